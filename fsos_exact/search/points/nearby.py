"""Exact points of a goal near an approximate one.

Most coordinates are rounded to the simplest rationals within a tolerance, perhaps after a step
away from the boundary. The equations then determine the others, as algebraic numbers. Each
candidate is judged in high precision first, and made exact only if it is wanted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb, ctx, fmpq, fmpz_poly

from ...trusted.algebra.algebraic import Root
from ...trusted.algebra.cyclotomic import Cyclotomic, I
from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Coordinate, Turn, Unit
from ...trusted.goal import Goal, Sign
from ..decimals import ball_of, rational_of, simplest_between
from .descent import Batch, active, normals_at, stretches
from .elimination import Equations
from .floats import Array, FloatRegion, end_ball
from .numbers import recognised_number
from .precise import PreciseFunction, polished
from .recognition import minimal_polynomial
from .region import axes_of, substituted

# A constraint this close to 0, as a share of its terms and its slope, is taken to hold the point.
HOLDING = 1e-9
# Gradients are independent if they leave this much after projection.
INDEPENDENT = 1e-6
# Where further exact arithmetic follows, an angle is a fraction of a turn only if it divides this.
SIMPLE_TURNS = 24


@dataclass(frozen=True, eq=False)
class Candidate:
    """The objective's value at some positions, of which `known` gives some exactly.

    The `equations` determine the others.
    """

    value: arb
    positions: list[arb]
    known: dict[int, Coordinate]
    equations: Sequence[Series] = ()


class Judge:
    """A goal's functions at the working precision, where a value within the noise counts as 0."""

    def __init__(self, goal: Goal, objective: Series) -> None:
        self.goal, self.noise = goal, arb(2) ** (-ctx.prec * 3 // 5)
        self.axes = [
            a for a in range(len(goal.group.orders)) if a not in {n.axis for n in goal.names}
        ]
        self._objective = PreciseFunction(objective)
        self._operands = [PreciseFunction(name.operand) for name in goal.names]
        self._hypotheses = [(PreciseFunction(h.series), h.sign) for h in goal.hypotheses]

    def _value(self, function: PreciseFunction, positions: Sequence[arb]) -> arb:
        terms = function.terms(positions)
        value = sum((term.real for term in terms), arb(0)).mid()
        return value if abs(value) > self.noise * sum(map(abs, terms), arb(0)).mid() else arb(0)

    def named(self, positions: list[arb]) -> bool:
        """Compute the named lines in place, and say whether they are defined."""
        for name, operand in zip(self.goal.names, self._operands):
            value = self._value(operand, positions)
            if value < 0 if name.root else value == 0:
                return False
            positions[name.axis] = (value.sqrt() if name.root else 1 / value).mid()
        return True

    def value(self, positions: list[arb], closure: bool = False) -> arb | None:
        """The objective, if the point meets the hypotheses, or else their closure."""
        if not self.named(positions):
            return None
        signs = [(self._value(f, positions), sign) for f, sign in self._hypotheses]
        for span in self.goal.arcs:
            for end, side in ((span.low, 1), (span.high, -1)):
                gap = ((positions[span.axis] - end_ball(end)) * side).mid()
                signs.append((gap if abs(gap) > self.noise else arb(0), Sign.above(end.open)))
        met = all(sign.admits((v > 0) - (v < 0)) or (closure and v == 0) for v, sign in signs)
        return self._value(self._objective, positions) if met else None


class Neighbourhood:
    """The exact points near one float point. Its coordinates that are not `free` are simple."""

    def __init__(
        self, judge: Judge, region: FloatRegion, batch: Batch, tick: Callable[[], None]
    ) -> None:
        self.judge, self.region, self.tick = judge, region, tick
        self._free = np.flatnonzero(batch.free[0]).tolist()
        batch = Batch.of(region, batch.points)
        at = region.at(batch.points)
        self._normals = normals_at(region, batch, at)[1][0]
        self._held = active(region, batch, at, HOLDING)[0] | region.is_equation
        scales = zip(stretches(region, batch)[0], region.units)
        self._units = [arb(stretch) * arb(2) ** int(unit) for stretch, unit in scales]
        self.positions = [arb(position) for position in region.positions(batch.points[0])]
        self._point, self._plain = (
            batch.points[0],
            not judge.goal.names and not region.is_equation.any(),
        )

    def _constraints(self, chosen: Array) -> list[Series]:
        return [series for series, kept in zip(self.region.region.functions[1:], chosen) if kept]

    def polish(self) -> bool:
        """Move to the stationary point in high precision, and say whether that worked."""
        region, start = self.region, list(self.positions)
        ends = (self._point <= region.low + HOLDING) | (self._point >= region.high - HOLDING)
        free = [axis for axis in self._free if region.lines[axis] or not ends[axis]]
        for axis in set(range(len(start))) - set(free):
            start[axis] = self._rounded(axis, start[axis], fmpq(1, 10**12), True)[0]
        units = [self._units[axis] for axis in free]
        equations = self._constraints(self._held)
        found = polished(region.region.objective, equations, start, free, units, self.tick)
        if found is not None:
            tiny = self.judge.noise
            self.positions = [
                x if abs(x) > u * tiny else arb(0) for x, u in zip(found, self._units)
            ]
        return found is not None

    @cached_property
    def _inward(self) -> list[arb]:
        """A direction along the equations, into the inequalities, and otherwise generic."""
        region, point = self.region, self._point
        rates = np.where(region.is_equation, 0.0, 1.0)
        for first, second in region.region.kinks:
            rates[[first, second]] = 0
        normals, rates = self._normals[self._held], rates[self._held]
        generic = np.cos(1 + 2.0 * np.arange(len(point))) / 2
        ends = (point <= region.low + HOLDING) * 1.0 - (point >= region.high - HOLDING)
        generic = np.where(region.lines | (ends == 0), generic, ends)
        direction = generic + np.linalg.lstsq(normals, rates - normals @ generic, INDEPENDENT)[0]
        return [unit * arb(step) for unit, step in zip(self._units, direction.tolist())]

    def _dependence(self, chosen: Array) -> tuple[list[Series], list[int]]:
        """The chosen constraints that bind the variables, and the axes to solve them for."""
        goal, region = self.judge.goal, self.region
        functions = region.region.functions[1:]
        stated = [goal.hypotheses[k].series for name in goal.names for k in name.stated]
        own = {k for pair in region.region.kinks for k in pair}
        own |= {k for k, series in enumerate(functions) if series in stated}
        rows = [k for k in np.flatnonzero(chosen).tolist() if k not in own]
        rows += [k for pair in region.region.kinks if chosen[list(pair)].all() for k in pair]
        for name in reversed(goal.names):
            if name.axis in axes_of([functions[k] for k in rows]):
                defining = (k for k in own if max(axes_of([functions[k]])) == name.axis)
                rows += [k for k in defining if self._held[k] and k not in rows]
        equations = [functions[k] for k in rows]

        def cost(axis: int) -> tuple[bool, bool, int, int]:
            powers = (abs(dict(c).get(axis, 0)) for series in equations for c in series.terms)
            at_end = not region.low[axis] < self._point[axis] < region.high[axis]
            return axis in self.judge.axes, at_end, max(powers), -axis

        left, axes = self._normals[rows].copy(), []
        for axis in sorted(axes_of(equations), key=cost):
            if (length := np.linalg.norm(column := left[:, axis].copy())) > INDEPENDENT:
                left -= np.outer(column, column @ left) / length**2
                axes.append(axis)
            elif axis not in self.judge.axes:
                axes.append(axis)
        return equations, axes

    def _rounded(
        self, axis: int, position: arb, tolerance: fmpq, any_turn: bool
    ) -> tuple[arb, Coordinate]:
        order, centre = self.region.orders[axis], rational_of(position)
        if order == LINE:
            reach = rational_of(self._units[axis]) * tolerance
            for ends in self.region.region.ends:
                if axis in ends:
                    end = ball_of(ends[axis], ctx.prec).real.mid()
                    if abs(end - position) < reach:
                        return end, ends[axis]
            near = simplest_between(centre - reach, centre + reach)
            return arb(near).mid(), Cyclotomic.of(near)
        turn = rational_of(position / 2 / arb.pi())
        if order != CIRCLE:
            index = int((turn * order + fmpq(1, 2)).floor()) % order
            return (2 * arb.pi() * index / order).mid(), index
        near = simplest_between(turn - tolerance / 6, turn + tolerance / 6)
        if any_turn or SIMPLE_TURNS % near.q == 0:
            return (2 * arb.pi() * near).mid(), Turn(near)
        slope = rational_of((position / 2).tan())
        reach = tolerance * (1 + slope * slope) / 2
        near = simplest_between(slope - reach, slope + reach)
        angle = position + 2 * (arb(near).atan() - arb(slope).atan())
        return angle.mid(), (I * near + 1) ** 2 / (near * near + 1)

    def candidates(
        self, digits: Sequence[int], boundary: bool = False, solving: bool = True
    ) -> Iterator[Candidate]:
        """Ever closer points of the goal. On the `boundary`, what holds the point stays 0.

        Without `solving`, only points that meet the equations as they are rounded are given.
        """
        if boundary and (self._held == self.region.is_equation).all():
            return
        equations, axes = self._dependence(self._held if boundary else self.region.is_equation)
        seen = set[str]()
        for count in digits:
            tolerance, reach = fmpq(1, 10**count), arb(10) ** -count
            moved = [x + step * reach for x, step in zip(self.positions, self._inward)]
            for centre, within in ((self.positions, tolerance), (moved, tolerance / 4)):
                self.tick()
                pairs = {
                    axis: self._rounded(axis, centre[axis], within, self._plain and not boundary)
                    for axis in self.judge.axes
                }
                positions = [pairs[a][0] if a in pairs else x for a, x in enumerate(centre)]
                known = {axis: coordinate for axis, (_, coordinate) in pairs.items()}
                free = {a: coordinate for a, coordinate in known.items() if a not in axes}
                if str(known) in seen:
                    continue
                is_new = str(free) not in seen
                seen |= {str(known), str(free)}
                if (value := self.judge.value(positions)) is not None:
                    yield Candidate(value, positions, known)
                elif axes and is_new and solving:
                    start = [centre[a] if a in axes else x for a, x in enumerate(positions)]
                    yield from self._solved(start, free, equations, axes)

    def _solved(
        self,
        start: list[arb],
        known: dict[int, Coordinate],
        equations: list[Series],
        axes: list[int],
    ) -> Iterator[Candidate]:
        units = [self._units[axis] for axis in axes]
        if (positions := polished(None, equations, start, axes, units, self.tick)) is not None:
            for axis, unit in zip(axes, units):
                if abs(positions[axis]) < unit * self.judge.noise:
                    positions[axis] = arb(0)
            if (value := self.judge.value(positions)) is not None:
                yield Candidate(value, positions, known, equations)

    def is_inside(self) -> bool:
        """Whether the point is clear of every strict hypothesis, as far as floats tell."""
        strict = [h.series for h in self.judge.goal.hypotheses if h.sign is Sign.POSITIVE]
        at_end = (self._point <= self.region.low + HOLDING) | (
            self._point >= self.region.high - HOLDING
        )
        is_open = any(at_end[s.axis] and (s.low.open or s.high.open) for s in self.judge.goal.arcs)
        return not is_open and not any(series in strict for series in self._constraints(self._held))

    def level(self) -> arb | None:
        """The objective at the point itself, which may lie just outside an open set."""
        return self.judge.value(list(self.positions), closure=True)

    def stationary(self) -> Candidate | None:
        """The polished point itself, whose coordinates are yet to be recognised."""
        value = self.judge.value(positions := list(self.positions))
        return None if value is None else Candidate(value, positions, {})

    def coordinates(self, candidate: Candidate) -> list[Coordinate] | None:
        known, orders = dict(candidate.known), self.region.orders
        system = None
        if candidate.equations:
            values = {a: _generator(orders[a], x) for a, x in known.items()}
            equations = [substituted(series, values) for series in candidate.equations]
            system = Equations(equations, candidate.positions, self.tick)

        def number(axis: int, part: int, ball: arb) -> Cyclotomic | Root | None:
            minimal: fmpz_poly | None
            if system is None:
                minimal = minimal_polynomial(ball, ctx.prec * 3 // 5)
            else:
                minimal = system.minimal_polynomial(axis, part)
            return recognised_number(minimal, ball)

        for axis in self.judge.axes:
            if axis in known:
                continue
            x, tolerance = candidate.positions[axis], fmpq(1, 2 ** (ctx.prec // 2))
            simple = self._rounded(axis, x, tolerance, True)[1]
            if isinstance(simple, int) or (isinstance(simple, Turn) and simple.fraction.q < 2**16):
                known[axis] = simple
                continue
            balls = [x] if orders[axis] == LINE else [x.cos(), x.sin()]
            parts = [part for k, b in enumerate(balls) if (part := number(axis, k, b)) is not None]
            if len(parts) < len(balls):
                return None
            known[axis] = parts[0] if len(parts) == 1 else unit_of(*parts)
        return [known[axis] for axis in self.judge.axes]


def unit_of(real: Cyclotomic | Root, imag: Cyclotomic | Root) -> Cyclotomic | Unit:
    if isinstance(real, Cyclotomic) and isinstance(imag, Cyclotomic):
        return real + I * imag
    return Unit(real, imag)


def _generator(order: int, coordinate: Coordinate) -> Cyclotomic:
    """The value of a factor's generator at a rounded coordinate."""
    match coordinate:
        case int():
            return Cyclotomic.zeta(order, coordinate)
        case Turn(fraction):
            return Cyclotomic.zeta(int(fraction.q), int(fraction.p))
        case Cyclotomic():
            return coordinate
    raise TypeError("a rounded coordinate is cyclotomic")
