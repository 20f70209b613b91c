"""The connection to a Dask cluster, for the jobs of a batch and for the subtrees of one search."""

from __future__ import annotations

from typing import Any

from .trusted.errors import InputError

CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    """A `distributed.Client`, which the caller closes."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]" in a clone') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None
