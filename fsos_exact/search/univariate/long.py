"""A long polynomial on one circle or arc: its lowest point and a spectral factor, from floats.

Outside an arc the function may be negative. The chord across each interval where it is so is a
hypothesis, and the quotient by them all is positive on the whole circle. If the intervals are many,
the arc's own chord times the square of a window is subtracted instead.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import pi, tan, tau

import numpy as np
from flint import arb, ctx, fmpq

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic, I
from ...trusted.algebra.series import Series
from ...trusted.errors import Rejection
from ...trusted.evaluation import Turn
from ...trusted.goal import Goal
from ...trusted.rules import Arc, Bearing, Identity
from ...trusted.step import Step
from ..angles.arcs import Fineness, chained, widened
from ..decimals import ball_of, rational_of, rounded_down, simplest_between
from ..points.floats import Array, end_ball
from ..points.offers import completed, offer
from ..task import Task
from .cells import squares_block
from .fejer import compressed, degree_and_stride, fejer_identity, spread
from .filters import (
    FLOAT_BITS,
    clears,
    crossings,
    lowest_angles,
    over_chord,
    rounded_factor,
    spectral_factor,
    value_at,
    window,
)
from .polynomials import UNIT, Polynomial, X

# The gaps that a bound may leave, as shares of the least value. The first that works is kept.
GAPS = (9e-13, 1e-11, 1e-9, 1e-7, 9e-7, 1e-4)
# Floats see a value above this share of the coefficients' l2 norm.
VISIBLE = 1e-13
# Floats cannot see the ends move by so little, and the chord stays in a small field.
ENDS = Fineness(digits=18, any_field=False)
# The quotient by more chords than this varies too much in size for floats.
MOST_CHORDS = 8
SPARE_BITS = 4
# A window's degree is the function's times one of these, and at most the last number.
WINDOWS = (0.5, 1, 2, 4, 8, 16)
LONGEST_WINDOW = 2**14


def _floats(function: Polynomial, scale: fmpq) -> Array:
    """The coefficients from the middle one on, over a scale."""
    upper = function.coefficients[function.degree // 2 :]
    return np.array([complex(ball_of(value) / scale) for value in upper])


def _polynomial(integers: Array, unit: fmpq) -> Polynomial:
    real, imag = (Polynomial.of(map(int, part.tolist())) for part in (integers.real, integers.imag))
    return (real + imag * I) * unit


def _function(series: Series) -> Polynomial:
    return Polynomial.from_series(series, max((c[0][1] for c in series.terms if c), default=0))


def _bearing(angle: float) -> Bearing:
    half_turns = round(angle / pi)
    return Bearing(fmpq(half_turns), rational_of(tan((angle - pi * half_turns) / 2)))


class LongGoal:
    """The target over `unit`^2 has coefficients of moderate size."""

    def __init__(self, goal: Goal, axis: int, tick: Callable[[], None]) -> None:
        self.axis, self.tick = axis, tick
        steps, self.given = widened(goal, ENDS)[0], goal
        arcs = [s for s in steps if isinstance(s, Arc) and goal.arcs[s.arc].axis == axis]
        self.steps = [step for step in arcs[-1:] if step.start.unit != step.end.unit]
        self.span = goal.arcs[self.steps[0].arc] if self.steps else None
        self.stride = 1 if self.steps else degree_and_stride(goal.target)[1]
        self.function = _function(compressed(goal.target, self.stride))
        size = max(abs(ball_of(value)).mid() for value in self.function.coefficients)
        mantissa, exponent = size.man_exp()
        self.unit = fmpq(2) ** ((int(exponent) + mantissa.bit_length()) // 2)
        self.floats = _floats(self.function, self.unit**2)
        self.ends = (0.0, tau)
        if self.span is not None:
            self.ends = float(end_ball(self.span.low)), float(end_ball(self.span.high))

    def lowest(self) -> tuple[float, Turn]:
        """The least value over unit^2, and a simple point where it is all but met."""
        (low, high), noise = self.ends, VISIBLE / 10
        angles, values = lowest_angles(
            self.floats, lambda a: (a - low) % tau < high - low, self.tick
        )
        options: list[tuple[float, ...]] = []
        for angle, value in zip(low + (angles[:1] - low) % tau, values):
            reach = noise**0.5 / len(self.floats)
            options.append((value, max(angle - reach, low), min(angle + reach, high)))
        for angle, side in zip(self.ends if self.span else (), (1, -1)):
            inner = sorted(angle + side * k * noise * (1 + abs(angle)) for k in (0.1, 1))
            options.append((value_at(self.floats, angle), *inner))
        value, *between = min(options)
        with ctx.workprec(128):
            first, last = (rational_of(angle / arb.pi() / 2 / self.stride) for angle in between)
        return float(value), Turn(simplest_between(first, last))

    def margin(self, least: float, bound: Cyclotomic) -> float:
        """How far the least value is above a bound, or 0 if floats cannot see that it is."""
        margin = least - float(ball_of(bound).real / self.unit**2)
        return margin if margin > VISIBLE * float(np.linalg.norm(self.floats)) else 0.0

    def proof(self, bound: Cyclotomic, strict: bool, margin: float) -> Step | None:
        """For a bound that the function exceeds by the margin, over unit^2."""
        degree = self.function.degree // 2
        function = self.function - X**degree * bound
        if self.span is None:
            return self._square(function, strict, margin)
        return self._by_chords(function, strict, margin) or self._by_window(
            function, strict, margin
        )

    def _by_chords(self, function: Polynomial, strict: bool, margin: float) -> Step | None:
        floats = _floats(function, self.unit**2)
        floats[0] -= margin / 2
        low, high = self.ends
        zeros = np.sort(high + (crossings(floats, self.tick) - high) % tau)
        if not len(zeros):
            return self._square(function, strict, margin / 2)
        if len(zeros) > 2 * min(MOST_CHORDS, len(floats) - 2) or not zeros[-1] < low + tau:
            return None
        goal, steps, times, chords = self.given, [], [], UNIT
        for first, last in zeros.reshape(-1, 2).tolist():
            steps.append(Arc(self.steps[0].arc, _bearing(last - tau), _bearing(first)))
            times.append(len(goal.hypotheses))
            try:
                (goal,) = steps[-1].subgoals(goal)
            except Rejection:
                return None
            chord = _function(goal.hypotheses[times[-1]].series)
            floats, chords = over_chord(floats, _floats(chord, fmpq(1))), chords * chord
        if (factor := spectral_factor(floats, self.tick)) is None:
            return None
        # The rounding errors, times the factor and the chords, must stay well below the margin.
        size = np.abs(factor).sum() * np.abs(_floats(chords, fmpq(1))).sum() * len(factor)
        bits = int(np.log2(size / margin)) + SPARE_BITS
        root = _polynomial(np.round(factor * 2.0**bits), self.unit / fmpq(2) ** bits)
        step = self._with_block(function, root, chords, tuple(times), strict, margin / 4)
        return step and chained(steps, step)

    def _by_window(self, function: Polynomial, strict: bool, margin: float) -> Step | None:
        index = len(self.given.hypotheses)
        chord = _function(self.steps[0].subgoals(self.given)[0].hypotheses[index].series)
        floats, heights = _floats(function, self.unit**2), _floats(chord, fmpq(1))
        for length in (int(share * (function.degree // 2)) for share in WINDOWS):
            if length > LONGEST_WINDOW:
                break
            smooth = window(floats, heights, self.ends, length)
            if margin < VISIBLE * np.linalg.norm(smooth) ** 2:
                break
            if clears(floats, heights, smooth, margin / 2, self.tick):
                bits = FLOAT_BITS // 2 - int(np.log2(np.abs(smooth).max()))
                root = _polynomial(np.round(smooth * 2.0**bits), self.unit / fmpq(2) ** bits)
                step = self._with_block(function, root, chord, (index,), strict, margin / 2)
                return step and chained(self.steps, step)
        return None

    def _with_block(
        self,
        function: Polynomial,
        root: Polynomial,
        chords: Polynomial,
        times: tuple[int, ...],
        strict: bool,
        margin: float,
    ) -> Identity | None:
        """For a function that exceeds |root|^2 times some chords by the margin, all round."""
        # Coefficients that round to 0 shorten the product at both ends.
        degree, reach = function.degree // 2, root.degree + len(times)
        middle, product = max(reach, degree), root * root.mirrored() * chords
        rest = function * X ** (middle - degree) - product * X ** (middle - reach)
        rest //= X ** (2 * middle - rest.degree)
        if (step := self._square(rest, strict, margin)) is None:
            return None
        return replace(step, blocks=(*step.blocks, squares_block([(ONE, root)], self.axis, times)))

    def _square(self, function: Polynomial, strict: bool, margin: float) -> Identity | None:
        found = rounded_factor(_floats(function, self.unit**2), margin, self.tick)
        factors = [] if found is None else [_polynomial(found[0], self.unit / 2 ** found[1])]
        identity = fejer_identity(function, UNIT, factors, strict, self.axis)
        return identity and spread(identity, self.stride)


def settle_long(task: Task, axis: int) -> None:
    goal, best = task.goal, task.best
    long = LongGoal(goal, axis, task.clock.tick)
    least, point = long.lowest()
    noise, scale = VISIBLE * float(np.linalg.norm(long.floats)), long.unit**2
    margin = long.margin(least, goal.bound)
    if not best.deciding or not margin:
        offer(task, completed(task, {axis: point}))
    if best.deciding:
        if margin and (step := long.proof(goal.bound, goal.strict, margin)):
            task.offer(step)
        return
    for share in GAPS:
        gap = share * max(abs(least), noise**0.5)
        bound = rounded_down(rational_of(least - gap) * scale, 3 - int(np.log10(share)))
        if step := long.proof(Cyclotomic.of(bound), False, least - float(bound / scale)):
            task.offer(step, Cyclotomic.of(bound))
            if abs(least) > noise and best.point is not None:
                best.finish()
            return
