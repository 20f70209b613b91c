"""Reading and writing certificate files."""

from __future__ import annotations

from os import PathLike

from . import limits
from .certificate import Certificate, loads
from .errors import InputError
from .format.storage import dumps, store

__all__ = ["dumps", "load", "loads", "save", "store"]


def load(path: str | PathLike[str]) -> Certificate:
    """Read a certificate file. Pass the result to `check` before believing it."""
    try:
        with open(path, "rb") as file:
            return loads(file.read(limits.FILE_BYTES.most + 1))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def save(certificate: Certificate, path: str | PathLike[str]) -> None:
    certificate.save(path)
