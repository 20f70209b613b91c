"""A goal in one real variable: its proof or a counterexample, and its infimum."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from flint import arb, ctx, fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.evaluation import Coordinate
from ...trusted.goal import Goal
from ...trusted.rules import Cosine
from ...trusted.step import Step
from ..decimals import rational_below
from ..points.elimination import Equations
from ..points.numbers import recognised_number, stated
from ..points.region import linear_axis
from .covering import Covering
from .fejer import interval_identity
from .least import BITS, Low, close_interval, exact_least, lowest
from .polynomials import Polynomial
from .signs import Place, RealRoot, SignTables, rational_between
from .tower import NO_AXIS, Reading, Tower

# The coordinates of the factors that a tower involves, but for the named lines.
Spot: TypeAlias = dict[int, Coordinate]

# A best point that is not exact is this close to the infimum, relatively.
CLOSE = fmpq(1, 10**13)
# Fourier coefficients grow as the width to the power of the degree. Past this, monomials are used.
FOURIER_BITS = 4096


@dataclass(frozen=True)
class Infimum:
    """Its value, which may be minus infinity, and the number that it seems to be.

    `spot` gives a point at or near it. `end` is where it is approached, if it is not met.
    """

    value: arb
    exact: Cyclotomic | None
    spot: Callable[[], Spot | None]
    end: Place | None = None


class Variable(Protocol):
    """The one variable of a goal."""

    def settle(self, goal: Goal) -> Step | Spot:
        """A proof, or else a counterexample."""

    def infimum(self, goal: Goal) -> Infimum | None:
        """None if no point meets the hypotheses."""


def witness(
    covering: Covering, reading: Reading
) -> tuple[Reading, RealRoot | None, RealRoot | None]:
    """Where a goal fails: on an open interval if it can, or else between two equal ends."""
    place, domain = reading.place, covering.domain
    if not place.side:
        beside = covering.reading(place.next())
        is_simple = place.number is not None and place.number.minimal.degree() == 1
        if is_simple or domain.last <= place or any(covering.reasons(beside)):
            return reading, place.number, place.number
        reading = beside
    first, last = reading.extent()
    return reading, max(first, domain.first).number, min(last, domain.last).number


def linked(goal: Goal, reading: Reading, point: RealRoot, tick: Callable[[], None]) -> Spot:
    """The lines that the links give at a point, unless the goal names them."""
    tower, spot = reading.tower, Spot()
    axes = {link.relation.axis for link in tower.links} - {name.axis for name in goal.names}
    axes = {axis for axis in axes if axis < len(goal.group.orders)}
    if axes:
        relations = [reading.relation(link).series for link in tower.links]
        with ctx.workprec(4 * BITS + 4 * point.minimal.height_bits()):
            positions = reading.positions(point.ball(), len(relations[0].group.orders))
            system = Equations(relations, positions, tick)
            system.know(tower.axis, point.minimal)
            for axis in axes:
                minimal = system.minimal_polynomial(axis)
                if (number := recognised_number(minimal, positions[axis])) is not None:
                    spot[axis] = number
    return spot


def chosen(
    covering: Covering, low: Low, is_exact: bool
) -> tuple[Reading, RealRoot | None, RealRoot | None] | None:
    """The point of a least value that is met exactly, and else an interval beside it."""
    at = None if low.place.side else (low.reading, low.place.number, low.place.number)
    return at if at and is_exact else close_interval(covering, low, CLOSE) or at


class Line:
    def __init__(self, tower: Tower, tables: SignTables) -> None:
        self.tower, self.tables = tower, tables

    def _spot(
        self, goal: Goal, reading: Reading, low: RealRoot | None, high: RealRoot | None
    ) -> Spot:
        point = low if low is not None and low == high else RealRoot.of(rational_between(low, high))
        spot = linked(goal, reading, point, self.tables.tick)
        if self.tower.axis == NO_AXIS:
            return spot
        # An end is written as it was given, however wide its field.
        for index in self.tower.constraints if point.minimal.degree() > 1 else ():
            series = goal.hypotheses[index].series
            if linear_axis(series) == self.tower.axis:
                end = Polynomial.from_series(series)
                if self.tables[end].roots == [point]:
                    return spot | {self.tower.axis: -end[0] / end[1]}
        return spot | {self.tower.axis: stated(point)}

    def counterexample(self, covering: Covering) -> Spot | None:
        if (reading := covering.counterexample()) is None:
            return None
        return self._spot(covering.goal, *witness(covering, reading))

    def settle(self, goal: Goal) -> Step | Spot:
        covering = Covering(goal, self.tower, self.tables)
        if (spot := self.counterexample(covering)) is not None:
            return spot
        domain, axis = covering.domain, self.tower.axis
        closed = not domain.first.side and not domain.last.side and domain.first < domain.last
        if not (closed and domain.low and domain.high) or len(self.tower.hypotheses) > 2:
            return covering.proof()
        gap = Polynomial.from_series(goal.gap)
        low, high = (-side.polynomial[0] / side.polynomial[1] for side in (domain.low, domain.high))
        width = rational_below((high - low).root_sum(), 1)
        if width.ceil().bit_length() * gap.degree > FOURIER_BITS:
            return covering.proof()
        identity = interval_identity(gap, goal.strict, domain.low, domain.high, axis, self.tables)
        return Cosine(((axis, domain.low.index, domain.high.index),)).then(identity)

    def infimum(self, goal: Goal) -> Infimum | None:
        covering = Covering(goal, self.tower, self.tables)
        if (low := lowest(covering)) is None:
            return None
        exact = exact_least(covering, low) if low.value.is_finite() else None

        def spot() -> Spot | None:
            is_simple = low.place.number is not None and low.place.number.minimal.degree() == 1
            found = chosen(covering, low, exact is not None or is_simple)
            return found and self._spot(goal, *found)

        return Infimum(low.value, exact, spot, low.place if low.place.side else None)
