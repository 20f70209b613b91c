"""The infimum of a target in one real variable.

The signs of the hypotheses and of the derivative cut the line into points and open intervals. On
each interval the target is monotone, so the infimum is a value at a point, or a limit at an end.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import arb, ctx, fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..decimals import rational_of, simplest_between
from ..points.numbers import cyclotomic, recognised_number
from ..points.recognition import minimal_polynomial
from .covering import Covering, pivot_at
from .polynomials import Polynomial, X
from .signs import Place, RealRoot, rational_between
from .tower import Reading, Undefined, Undetermined, enclosure

# Values are compared, and recognised, at this many bits.
BITS = 256
# A limit is read off close to its end, with twice the bits for each root, up to this many.
MOST_NESTED = 3


@dataclass(frozen=True)
class Low:
    """The value at a point or, if the place has a side, the limit there. It may be infinite.

    `other` is the far end of the interval that the place lies in.
    """

    reading: Reading
    place: Place
    other: Place
    value: arb


def value_at(covering: Covering, reading: Reading, point: RealRoot, bits: int = BITS) -> arb:
    """The target to this many bits, or 0 if it is."""
    goal, precision = covering.goal, 2 * bits
    while True:
        with ctx.workprec(precision):
            value = enclosure(
                goal.target, reading.positions(x := point.ball(), len(goal.group.orders))
            )
            value /= (1 + x * x) ** covering.power
        if value.rel_accuracy_bits() >= bits:
            return value
        if precision == 2 * bits and not covering.reading(Place(point, 0)).sign(goal.target):
            return arb(0)
        limits.PRECISION.enforce(precision := 2 * precision)


def toward(place: Place, other: Place, bits: int) -> RealRoot:
    """A simple rational in the open interval between two places, about 2^-bits from the first."""
    ends = (place.number, other.number)[:: place.side]
    inner = rational_between(*ends)
    if place.number is None:
        return RealRoot.of(inner - place.side * (abs(inner) + 1) * (2**bits - 1))
    with ctx.workprec(bits + 64 + inner.q.bit_length() + inner.p.bit_length()):
        end = rational_of(place.number.ball())
    step = (inner - end) / 2**bits
    return RealRoot.of(simplest_between(*sorted([end + step / 2, end + step])))


def _limit(covering: Covering, reading: Reading, place: Place, other: Place) -> arb:
    if place.number is not None:
        try:
            return value_at(covering, covering.reading(Place(place.number, 0)), place.number)
        except (Undefined, Undetermined):
            pass
    roots = sum(link.relation.degree == 2 for link in covering.tower.links)
    near, nearer = (
        value_at(covering, reading, toward(place, other, bits << min(roots, MOST_NESTED)))
        for bits in (BITS, 2 * BITS)
    )
    if abs(nearer) > 2**32 * abs(near):
        return arb("-inf")
    return arb(0) if abs(nearer) * 2**32 < abs(near) else nearer


def _lows(covering: Covering) -> Iterator[Low]:
    domain = covering.domain
    place = domain.first
    while place <= domain.last:
        reading = covering.reading(place)
        feasible = next(covering.reasons(reading, target=False), None) is None
        slope = (
            reading.slope(covering.goal.target, covering.power) if feasible and place.side else 0
        )
        last = min(reading.extent()[1], domain.last) if place.side else place
        last = replace(last, side=-1) if place.side else last
        if feasible and not slope:
            point = rational_between(place.number, last.number) if place.side else None
            number = RealRoot.of(point) if point is not None else place.number
            if number is not None:
                at = Place(number, 0)
                yield Low(reading, at, at, value_at(covering, reading, number))
        elif feasible:
            end, other = (place, last) if slope > 0 else (last, place)
            if not _is_feasible(covering, end):
                yield Low(reading, end, other, _limit(covering, reading, end, other))
        if last.number is None:
            return
        place = last.next()


def _is_feasible(covering: Covering, end: Place) -> bool:
    """Whether the end of an interval is a point of the goal itself."""
    point, domain = Place(end.number, 0), covering.domain
    if end.number is None or not domain.first <= point <= domain.last:
        return False
    return next(covering.reasons(covering.reading(point), target=False), None) is None


def lowest(covering: Covering) -> Low | None:
    """None if no point meets the hypotheses."""
    return simplest_of(lows) if (lows := list(_lows(covering))) else None


def simplest_of(lows: list[Low]) -> Low:
    """The least value. Of equal ones, that which is met, and at the simplest point."""
    least = min(low.value.mid() for low in lows)
    with ctx.workprec(2 * BITS):
        level = least + abs(least) / 2 ** (BITS - 16) if least.is_finite() else least
    tied = (low for low in lows if low.value.mid() <= level.mid())
    return min(tied, key=_complexity)


def _complexity(low: Low) -> tuple[int, ...]:
    number = low.place.number
    if number is None or low.place.side:
        return (1,)
    return 0, number.minimal.degree(), number.minimal.height_bits()


def recognised(value: arb) -> Cyclotomic | None:
    """The cyclotomic number of low height that a value seems to be."""
    if value == 0:
        return ZERO
    with ctx.workprec(2 * BITS):
        size = fmpq(10) ** int(float(abs(value).log() / arb(10).log()))
        if (minimal := minimal_polynomial(value / size, BITS * 3 // 8)) is None:
            minimal = minimal_polynomial(value / size, BITS - 16)
        number = recognised_number(minimal, value / size)
    return number * size if isinstance(number, Cyclotomic) else None


def exact_least(covering: Covering, low: Low) -> Cyclotomic | None:
    """The value if it is cyclotomic. A limit, or a value in a tower, is only guessed."""
    point, target = low.place.number, covering.goal.target
    if point is None or covering.tower.top(target) is not None:
        return recognised(low.value)
    polynomial = Polynomial.from_series(target)
    known = [table.polynomial for table in low.reading.consulted] + [polynomial.derivative()]
    ends = (covering.domain.low, covering.domain.high)
    pivot = pivot_at(point, known + [side.polynomial for side in ends if side])
    rest, weight = polynomial % pivot, (X * X + 1) ** covering.power % pivot
    if rest == weight * (ratio := rest.leading / weight.leading):
        return ratio
    return recognised(low.value) if (x := cyclotomic(point)) is None else rest(x) / weight(x)


def close_interval(
    covering: Covering, low: Low, share: fmpq
) -> tuple[Reading, RealRoot | None, RealRoot | None] | None:
    """An open interval on which the value is within a share of the infimum, if there is one."""
    number = low.place.number
    for place in [low.place] if low.place.side else [Place(number, 1), Place(number, -1)]:
        reading, domain = covering.reading(place), covering.domain
        if not domain.first <= place <= domain.last or any(covering.reasons(reading, False)):
            continue
        reading.slope(covering.goal.target, covering.power)
        first, last = reading.extent()
        other = min(last, domain.last) if place.side > 0 else max(first, domain.first)
        allowed = abs(low.value) * share if low.value != 0 else arb(share)
        for step in range(40) if low.value.is_finite() else [0]:
            point = toward(place, other, int(3 * 1.25**step))
            with ctx.workprec(2 * BITS):
                gap = value_at(covering, reading, point) - low.value
            if gap < allowed or not low.value.is_finite():
                return (reading, number, point) if place.side > 0 else (reading, point, number)
    return None
