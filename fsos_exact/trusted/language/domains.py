"""Variables and their domains.

Each variable is a function of one unit complex number u, which ranges over a cyclic group or a
circle, and that function maps onto the variable's domain.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from .. import limits
from ..algebra.cyclotomic import HALF, ZERO, Cyclotomic, Scalar
from ..algebra.group import CIRCLE, TRIVIAL, Group
from ..algebra.series import Series
from ..errors import InputError, quoted

RESERVED = frozenset(
    {"I", "pi", "for", "in", "zeta", "sqrt", "conj", "re", "im", "abs", "cos", "sin", "eq"}
)

# Latin, Greek and Cyrillic letters. Identifiers at large include invisible letters, and letters
# that turn the direction of the text, with which a printed statement could read as another.
_LETTER = "A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u017f\u0391-\u03a1\u03a3-\u03f5\u0400-\u045f"
NAME = re.compile(f"[{_LETTER}][{_LETTER}0-9]*")


class Kind(StrEnum):
    ROOTS = "roots"
    SIGNS = "signs"
    BITS = "bits"
    CIRCLE = "circle"
    ANGLES = "angles"
    INTERVAL = "interval"


@dataclass(frozen=True)
class Domain:
    """`order` is that of the factor, 0 for a circle. Only an interval has ends."""

    kind: Kind
    order: int = CIRCLE
    low: Cyclotomic = ZERO
    high: Cyclotomic = ZERO

    def __post_init__(self) -> None:
        if self.kind is Kind.ROOTS:
            if self.order < 1:
                raise InputError("roots(N) needs a positive integer N")
            limits.EXPONENT.enforce(self.order)
        elif self.order != (2 if self.kind in (Kind.SIGNS, Kind.BITS) else CIRCLE):
            raise InputError(f"the domain {self.kind} cannot have order {self.order}")
        if self.kind is not Kind.INTERVAL:
            if self.low or self.high:
                raise InputError(f"the domain {self.kind} has no ends")
        elif not (self.low.is_real() and self.high.is_real()):
            raise InputError("the ends of an interval must be real")
        elif (self.high - self.low).sign() < 0:
            raise InputError("the interval is reversed: its lower end must come first")

    @staticmethod
    def roots(order: int) -> Domain:
        return Domain(Kind.ROOTS, order)

    @staticmethod
    def interval(low: Scalar, high: Scalar) -> Domain:
        return Domain(Kind.INTERVAL, CIRCLE, Cyclotomic.of(low), Cyclotomic.of(high))

    def series(self, group: Group, index: int) -> Series:
        """The variable as a function of the group's factor `index`."""
        u = group.character([(index, 1)])
        if self.kind is Kind.ANGLES:
            raise InputError("an angle may appear only inside cos or sin")
        if self.kind is Kind.BITS:
            return Series.of(group, [(TRIVIAL, HALF), (u, -HALF)])
        if self.kind is Kind.INTERVAL:
            middle, quarter = (self.low + self.high) / 2, (self.high - self.low) / 4
            return Series.of(group, [(TRIVIAL, middle), (u, quarter), (group.inverse(u), quarter)])
        return Series.of(group, [(u, 1)])


SIGNS = Domain(Kind.SIGNS, 2)
BITS = Domain(Kind.BITS, 2)
UNIT_CIRCLE = Domain(Kind.CIRCLE)
ANGLES = Domain(Kind.ANGLES)


@dataclass(frozen=True)
class Variable:
    name: str
    domain: Domain

    def __post_init__(self) -> None:
        # A name is printed in statements, where it must not pass for anything else.
        if not NAME.fullmatch(self.name) or self.name in RESERVED:
            raise InputError(f"{quoted(self.name)} cannot be the name of a variable")


def group_of(variables: Sequence[Variable]) -> Group:
    return Group(tuple(variable.domain.order for variable in variables))
