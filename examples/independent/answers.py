"""The ways in which a file can fail."""

from __future__ import annotations

from typing import Any

Json = Any


class Unreadable(Exception):
    """The file breaks a rule of Form."""


class Rejected(Exception):
    """The file breaks a rule of Checking."""


def must(condition: object, rule: str) -> None:
    if not condition:
        raise Rejected(rule)


class TooLarge(Unreadable):
    """Checking would take too long. This is no judgement."""


def afford(amount: int, most: int, what: str) -> None:
    if amount > most:
        raise TooLarge(f"too many {what}")
