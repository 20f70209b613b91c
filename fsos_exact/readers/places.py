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


class Places:
    """Places errors in a tree: each gets the innermost place that is known, and no other."""

    def __init__(self) -> None:
        self._last: InputError | None = None

    def placed(self, error: InputError, place: str) -> InputError:
        if place and error is not self._last:
            self._last = error = type(error)(f"{place}: {error}")
        return error

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.placed(error, place) from None
