"""Real angles at a point, and how they compare with the ends of arcs.

An angle is times * arg(u) + r * pi for an algebraic u on the circle. If a rational combination of
such angles equals v + r * pi for an algebraic v, then exp(i v) is algebraic, and v = 0 by
Lindemann's theorem. With v = 0, a combination is 0 when it is small and its exponential is 1.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, fmpq

from .. import limits
from ..algebra.algebraic import Algebraic
from ..algebra.cyclotomic import ONE, Cyclotomic
from ..algebra.group import CIRCLE, Group
from ..algebra.rootsum import RootSum, nonzero_sign
from ..algebra.series import Series
from ..errors import Rejection, require
from ..evaluation import OUTSIDE, Angle, Coordinate, Place, Turn, Unit, algebraic
from .domains import End


def as_angle(coordinate: Coordinate) -> Angle:
    """A turn q stands for the angle 2 pi q, and a point of the circle for its argument."""
    match coordinate:
        case Angle():
            return coordinate
        case Turn(fraction):
            return Angle(2 * fraction, 0, ONE)
        case Cyclotomic() | Unit():
            return Angle(fmpq(), 1, coordinate)
    raise Rejection(OUTSIDE)


def _place(angles: Sequence[Angle], half_turns: fmpq) -> Place:
    """The angles' units, and then exp(i pi * half_turns)."""
    circles = Group((CIRCLE,) * (len(angles) + 1))
    return Place(circles, [*(angle.unit for angle in angles), Turn(half_turns / 2)])


def _monomial(place: Place, exponents: Sequence[int]) -> Series:
    limits.DEGREE.enforce(max(map(abs, exponents), default=0))
    return Series.of(place.group, [(place.group.from_exponents([*exponents, 1]), 1)])


def exponential(angle: Angle, scale: int) -> Turn | Cyclotomic | Algebraic:
    """exp(i * angle / scale)."""
    require(angle.times % scale == 0, f"an angle's multiple of arg is no multiple of {scale}")
    place = _place([angle], angle.pi / scale)
    if angle.times == 0:
        return Turn(angle.pi / scale / 2)
    value = place.value(_monomial(place, [angle.times // scale]))
    if isinstance(value, RootSum):
        return Cyclotomic.from_terms(value.order, value.terms.items())
    return value


def sign_against(terms: Sequence[tuple[int | fmpq, Angle]], end: End) -> int:
    """The sign of the sum of multiple * angle, less the end."""
    pi = sum((multiple * angle.pi for multiple, angle in terms), -end.pi)
    angles, times = [a for _, a in terms], [fmpq(m * a.times) for m, a in terms]
    common = limits.common_multiple(multiple.q for multiple in times)
    place = _place(angles, pi * common)
    # Only at -1 does the argument jump, and there it is pi.
    reals = (Series.of(place.group, [(((j, 1),), 1)]).real + 1 for j in range(len(angles)))
    units = [
        algebraic(place.values[j]) if place.value(x).sign() else None for j, x in enumerate(reals)
    ]

    def ball() -> acb:
        arguments = (acb.pi() if unit is None else unit.ball().arg() for unit in units)
        return sum((a * m for a, m in zip(arguments, times)), acb.pi() * pi) - end.value.ball()

    whole = _monomial(place, [int(multiple * common) for multiple in times]).real - 1
    if end.value or place.value(whole).sign():
        return nonzero_sign(ball)
    # Now common * (the difference) is a multiple of 2 pi, so the difference is 0 or it is large.
    above = nonzero_sign(lambda: ball() * common + 1)
    return -1 if above < 0 else int(nonzero_sign(lambda: ball() * common - 1) > 0)
