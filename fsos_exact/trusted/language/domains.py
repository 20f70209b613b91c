"""Variables and their domains.

Each variable has one factor of a group. A real variable is a line's generator. Any other is a
function of one unit complex number u, which ranges over a cyclic group or a circle. A closed
interval can be either.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise

from flint import acb, fmpq

from .. import limits
from ..algebra.cyclotomic import HALF, ZERO, Cyclotomic, Scalar
from ..algebra.group import CIRCLE, LINE, TRIVIAL, Group
from ..algebra.rootsum import nonzero_sign
from ..algebra.series import Series
from ..algebra.transform import interpolated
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
    RESIDUES = "residues"
    SET = "set"
    LINE = "line"
    ARC = "arc"


@dataclass(frozen=True)
class End:
    """An end of a line or an arc, at value + pi * (the number pi). A line's has no pi."""

    value: Cyclotomic
    pi: fmpq = field(default_factory=fmpq)
    open: bool = False

    def sign_against(self, other: End) -> int:
        """The sign of this end less the other. It is 0 only if both parts agree: pi is in no
        cyclotomic field."""
        value, pi = self.value - other.value, self.pi - other.pi
        return nonzero_sign(lambda: value.ball() + acb.pi() * pi) if pi != 0 else value.sign()


@dataclass(frozen=True)
class Domain:
    """The values that a variable takes. `order` is that of its factor.

    A closed and bounded INTERVAL has `low` and `high`. Any other range of a real variable is a
    LINE, and a range of an angle is an ARC: their `ends` are None where infinite. A finite SET
    lists its `members`, rising, and member k stands at u = zeta(order)^k.
    """

    kind: Kind
    order: int = CIRCLE
    low: Cyclotomic = ZERO
    high: Cyclotomic = ZERO
    ends: tuple[End | None, End | None] = (None, None)
    members: tuple[Cyclotomic, ...] = ()

    def __post_init__(self) -> None:
        kind, (low, high) = self.kind, self.bounds
        if kind in (Kind.ROOTS, Kind.RESIDUES):
            if self.order < 1:
                name = "roots" if kind is Kind.ROOTS else "Z"
                raise InputError(f"{name}(N) needs a positive integer N")
            limits.EXPONENT.enforce(self.order)
        elif self.order != (len(self.members) if kind is Kind.SET else _ORDERS.get(kind, CIRCLE)):
            raise InputError(f"the domain {kind} cannot have order {self.order}")
        if (kind is not Kind.INTERVAL and (self.low or self.high)) or (
            kind not in (Kind.LINE, Kind.ARC) and any(self.ends)
        ):
            raise InputError(f"the domain {kind} has no such ends")
        for end in filter(None, (low, high)):
            if not end.value.is_real() or (end.pi != 0 and kind is not Kind.ARC):
                raise InputError("the ends of an interval must be real, and only an arc's hold pi")
        if low and high and (width := high.sign_against(low)) < (low.open or high.open):
            fault = "reversed: its lower end must come first" if width else "empty"
            raise InputError(f"the interval is {fault}")
        limits.SET.enforce(len(members := self.members))
        rising = all((b - a).is_real() and (b - a).sign() > 0 for a, b in pairwise(members))
        if (kind is Kind.SET) != (bool(members) and members[0].is_real() and rising):
            raise InputError("a finite set lists one or more real numbers, rising")

    @staticmethod
    def roots(order: int) -> Domain:
        return Domain(Kind.ROOTS, order)

    @staticmethod
    def residues(order: int) -> Domain:
        return Domain(Kind.RESIDUES, order)

    @staticmethod
    def interval(low: Scalar, high: Scalar) -> Domain:
        return Domain(Kind.INTERVAL, CIRCLE, Cyclotomic.of(low), Cyclotomic.of(high))

    @staticmethod
    def line(low: End | None = None, high: End | None = None) -> Domain:
        """A range of a real variable. A closed and bounded one is an INTERVAL."""
        line = Domain(Kind.LINE, LINE, ends=(low, high))
        closed = low and high and not (low.open or high.open)
        return Domain.interval(low.value, high.value) if low and high and closed else line

    @staticmethod
    def arc(low: End | None = None, high: End | None = None) -> Domain:
        return Domain(Kind.ARC, ends=(low, high))

    @staticmethod
    def finite_set(members: Sequence[Cyclotomic]) -> Domain:
        return Domain(Kind.SET, len(members), members=tuple(members))

    @property
    def bounds(self) -> tuple[End | None, End | None]:
        return (End(self.low), End(self.high)) if self.kind is Kind.INTERVAL else self.ends

    @property
    def is_angle(self) -> bool:
        return self.kind in (Kind.ANGLES, Kind.ARC)

    def series(self, group: Group, index: int) -> Series:
        """The variable as a function of the group's factor `index`."""
        u = group.character([(index, 1)])
        if self.is_angle:
            raise InputError("an angle may appear only inside cos or sin")
        if self.kind is Kind.RESIDUES:
            raise InputError("a residue may appear only inside cos, sin, exp, eq or an exponent")
        if self.kind is Kind.BITS:
            return Series.of(group, [(TRIVIAL, HALF), (u, -HALF)])
        if self.kind is Kind.SET:
            return interpolated(group, [index], self.members)
        if self.kind is Kind.INTERVAL and (group.orders[index] != LINE or self.low == self.high):
            return cosine_series(group, index, self.low, self.high)
        return Series.of(group, [(u, 1)])


def cosine_series(group: Group, index: int, low: Cyclotomic, high: Cyclotomic) -> Series:
    """(low + high)/2 + (high - low)/2 * re(u), which maps a circle onto the interval."""
    u, quarter = ((index, 1),), (high - low) / 4
    return Series.of(group, [(TRIVIAL, (low + high) / 2), (u, quarter), (((index, -1),), quarter)])


_ORDERS = {Kind.SIGNS: 2, Kind.BITS: 2, Kind.LINE: LINE}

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
