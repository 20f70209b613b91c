"""Options that take one of a few words."""

from __future__ import annotations

from enum import StrEnum
from typing import TypeVar

from .trusted.errors import InputError, quoted

Choice = TypeVar("Choice", bound=StrEnum)


def choose(choices: type[Choice], value: object, what: str) -> Choice:
    try:
        return choices(str(value))
    except ValueError:
        raise InputError(f"{what} is {quoted(value)}, not one of {', '.join(choices)}") from None
