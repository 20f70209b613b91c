"""Strict access to parsed JSON. Every complaint names its place in the document."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from flint import fmpq, fmpz

from .. import limits
from ..errors import InputError, quoted

T = TypeVar("T")

# FLINT would read "1 2" as 12, so the text is matched first.
_RATIONAL = re.compile(r"(0|-?[1-9][0-9]*)(?:/([1-9][0-9]*))?")


@dataclass(frozen=True, slots=True)
class Cursor:
    value: object
    parent: Cursor | None = None
    key: str | int = ""

    @property
    def place(self) -> str:
        if self.parent is None:
            return "$"
        step = f"[{self.key}]" if isinstance(self.key, int) else f".{self.key}"
        return self.parent.place + step

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause}")

    def build(self, make: Callable[..., T], *arguments: object) -> T:
        """Call `make`, and place here any complaint that it has."""
        try:
            return make(*arguments)
        except InputError as error:
            raise type(error)(f"{self.place}: {error}") from None

    def _object(self) -> dict[str, object]:
        if not isinstance(self.value, dict):
            self.fail("expected an object")
        return self.value

    def has(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def member(self, key: str) -> Cursor:
        if key not in (members := self._object()):
            self.fail(f"the key {key!r} is missing")
        return Cursor(members[key], self, key)

    def fields(self, *required: str, optional: Iterable[str] = ()) -> dict[str, Cursor]:
        """The members of an object that has these keys and no others."""
        members = {key: self.member(key) for key in required}
        for key in self._object():
            if key not in members and key not in optional:
                self.fail(f"unknown key {quoted(key)}")
            members[key] = self.member(key)
        return members

    def items(self, length: int | None = None) -> list[Cursor]:
        if not isinstance(self.value, list):
            self.fail("expected an array")
        if length is not None and len(self.value) != length:
            self.fail(f"expected {length} items, found {len(self.value)}")
        self.build(limits.spend, 6 * len(self.value))
        return [Cursor(item, self, index) for index, item in enumerate(self.value)]

    def each(self, read: Callable[[Cursor], T]) -> tuple[T, ...]:
        return tuple(map(read, self.items()))

    def integer(self, least: int | None = None) -> int:
        if type(self.value) is not int:
            self.fail("expected an integer")
        if least is not None and self.value < least:
            self.fail(f"expected an integer of at least {least}")
        return self.value

    def text(self) -> str:
        if not isinstance(self.value, str):
            self.fail("expected a string")
        return self.value

    def choice(self, options: Iterable[str]) -> str:
        if self.text() not in (names := [str(option) for option in options]):
            self.fail(f"expected one of {', '.join(names)}; found {quoted(self.value)}")
        return self.text()

    def rational(self) -> fmpq:
        if (match := _RATIONAL.fullmatch(self.text())) is None:
            self.fail(f'expected a rational such as "-3/7", found {quoted(self.value)}')
        numerator, denominator = match[1], match[2] or "1"
        self.build(limits.DIGITS.enforce, max(len(numerator.lstrip("-")), len(denominator)))
        limits.spend(limits.steps(4, 3 * len(match[0])))
        return fmpq(fmpz(numerator), fmpz(denominator))
