"""Errors that say where they stand."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..trusted.errors import InputError


def error_at(place: str, cause: str) -> InputError:
    return InputError(f"{place}: {cause}" if place else cause)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in front of any input error that is raised inside."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise type(error)(f"{place}: {error}") from None
