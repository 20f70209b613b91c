"""Counterexamples and best points of a goal on a continuous domain.

Descent in floats proposes points. Where floats cannot tell the sign or the order of their values,
they are polished in high precision, or the search starts again with its origin there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
from flint import arb, ctx, fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Coordinate
from ...trusted.goal import Goal, Hypothesis, Sign
from ..decimals import rational_of, simplest_between
from ..task import Task
from .descent import Batch, descended
from .floats import TINY, Array, FloatRegion
from .goals import region_of
from .nearby import Candidate, Judge, Neighbourhood
from .numbers import recognised_number
from .recognition import minimal_polynomial
from .snapping import snapped
from .starts import SAMPLES_PER_START, chosen_starts, feasible_samples

# Floats show the sign of a value above this share of its terms, and plainly above the second.
VISIBLE = 1e-12
PLAIN = 1e-4
SIMPLE_DIGITS = (0, 1, 2, 3, 4, 6, 9)
# A best point that is not exact is this close to the least value near it, relatively.
CLOSE = 1e-13
# A value this far below the first ones, and still falling, seems unbounded.
PLUNGE = 1e12
# The starts times the terms times the axes that one step of descent may cost.
STEP_WORK = 2_000_000
# Strict hypotheses are kept this far from 0, for their least coefficients, in a second search.
ROOMS = (fmpq(1, 2), fmpq(1, 1000))
LEAST_BITS, MOST_BITS = 400, 4000


@dataclass(frozen=True)
class Effort:
    """How many points descend, for how long, how many are made exact, and how often it zooms."""

    starts: int
    steps: int
    examined: int
    zooms: int
    wide: bool


QUICK = Effort(starts=24, steps=30, examined=2, zooms=0, wide=False)
CAREFUL = Effort(starts=64, steps=100, examined=4, zooms=1, wide=False)
THOROUGH = Effort(starts=160, steps=150, examined=8, zooms=4, wide=True)


def precision_for(goal: Goal) -> int:
    functions = (goal.gap, *(hypothesis.series for hypothesis in goal.hypotheses))
    longest = max((v.bits() for series in functions for v in series.terms.values()), default=0)
    return min(LEAST_BITS + 4 * longest, MOST_BITS)


class PointSearch:
    """One search, which must run at the goal's precision and with NumPy's warnings off.

    Once it has run, `escape` is a point far along a path on which the objective seems unbounded.
    With `root`, it looks only for a point at which that series is 0.
    """

    def __init__(self, task: Task, effort: Effort, root: Series | None = None) -> None:
        self.goal = goal = task.goal
        self.opening, self.effort, self.tick = task.opening, effort, task.clock.tick
        self.objective = objective = goal.gap if task.best.deciding else goal.target
        self.region, self.judge = region_of(goal, objective), Judge(goal, objective)
        if root is not None:
            self.goal = replace(goal, strict=True)
            equations = (*self.region.equations, root)
            self.region = replace(self.region, objective=objective * 0, equations=equations)
            self.judge = Judge(goal.assuming(Hypothesis(root, Sign.ZERO)), objective * 0)
        self.random = np.random.default_rng([task.options.seed, effort.starts])
        longer = (digits for digits in (12, 16, 22, 30, 45, 70, 110, 170, 260, 400))
        self.digits = (*SIMPLE_DIGITS, *(digits for digits in longer if 9 * digits < ctx.prec))
        self.needs_point = task.best.point is None and task.is_root
        self.escape: list[fmpq] | None = None

    def _starts(self, floats: FloatRegion, signs_only: bool) -> tuple[Batch, Batch]:
        """Feasible points, and the samples that came closest to being so."""
        work = (len(floats.table.owners) + len(floats.scales) * len(floats.orders)) * len(
            floats.orders
        )
        count = min(self.effort.starts, max(STEP_WORK // (work + 1), 6))
        found, failed = feasible_samples(floats, self.random, SAMPLES_PER_START * count, self.tick)
        if self.effort.wide or len(found) < count // 4:
            more, failed = feasible_samples(
                floats, self.random, SAMPLES_PER_START * count, self.tick, True
            )
            found = (found + more)[self.random.permutation(len(found) + len(more))]
        found, at = found[self._on_sheet(floats, found.points)], floats.at(failed.points)
        faults = np.where(floats.is_equation, np.abs(at.values[:, 1:]), -at.values[:, 1:])
        closest = np.argsort(np.nan_to_num(faults, nan=np.inf).max(axis=1, initial=0))
        return chosen_starts(floats, found, count, signs_only), failed[closest]

    def _on_sheet(self, floats: FloatRegion, points: Array) -> Array:
        """Whether the equations between arcs hold, and not only up to whole turns."""
        kept = np.ones(len(points), bool)
        for multiples, phase in self.opening.equations:
            axes = list(multiples)
            if np.isfinite(floats.high[axes] - floats.low[axes]).all():
                weights = [float(multiples[axis]) * self.opening.scales[axis] for axis in axes]
                kept &= np.abs(points[:, axes] @ weights + np.pi * float(phase)) < PLAIN
        return kept

    def _near(self, floats: FloatRegion, batch: Batch, count: int) -> Iterator[Neighbourhood]:
        """The neighbourhoods of the first distinct points."""
        keys = np.round(np.arcsinh(batch.points), 3) + 0.0
        for row in np.sort(np.unique(keys, axis=0, return_index=True)[1])[:count]:
            if np.isfinite(batch.points[row]).all():
                yield Neighbourhood(self.judge, floats, batch[row : row + 1], self.tick)

    def _exact(
        self,
        near: Neighbourhood,
        digits: tuple[int, ...],
        wanted: Callable[[arb], bool],
        solving: bool = True,
    ) -> Iterator[list[Coordinate]]:
        on_boundary = near.candidates(digits, boundary=True) if solving else ()
        for candidate in chain(near.candidates(digits, solving=solving), on_boundary):
            if wanted(candidate.value) and (found := near.coordinates(candidate)) is not None:
                yield found

    def _refutes(self, value: arb) -> bool:
        return bool(value <= 0 if self.goal.strict else value < 0)

    def against_claim(self) -> Iterator[list[Coordinate]]:
        """Points that seem to refute the goal. Others show that the hypotheses can be met."""
        origin = None
        for zoom in range(self.effort.zooms + 1):
            floats = FloatRegion(self.region, origin)
            starts, failed = self._starts(floats, signs_only=True)
            batch = descended(
                floats,
                starts,
                self.effort.steps,
                self.tick,
                lambda at: bool((at.values[:, 0] < -PLAIN * at.sizes[:, 0]).any()),
            )[0]
            at = floats.at(batch.points)
            shares = at.values[:, 0] / (at.sizes[:, 0] + TINY**0.5)
            # Of the points that plainly refute the goal, those near the origin read best.
            distances = np.abs(np.arcsinh(batch.points)).max(axis=1, initial=0)
            order = np.lexsort((distances, np.maximum(shares, -PLAIN)))
            batch, shares = batch[order], shares[order]
            batch, count = Batch.of(floats, batch.points), self.effort.examined
            for near in self._near(floats, batch[shares < -VISIBLE], 2 * count):
                yield from islice(self._exact(near, self.digits, self._refutes), 2)
            yield from self._at_zeros(floats, batch[np.abs(shares) <= VISIBLE])
            for near in self._near(floats, failed, count if self.effort.wide or not batch else 0):
                yield from islice(self._exact(near, SIMPLE_DIGITS, self._refutes, False), 1)
            for near in self._near(
                floats, batch + failed, 2 * count * (self.needs_point and not zoom)
            ):
                if found := next(self._exact(near, self.digits[2:], lambda _: True), None):
                    yield found
                    break
            if (origin := self._next_origin(floats, batch + failed)) is None:
                return

    def well_inside(self) -> Iterator[list[Coordinate]]:
        """Refuting points clear of the strict hypotheses, where others may be forced to be 0."""
        if all(hypothesis.sign is not Sign.POSITIVE for hypothesis in self.goal.hypotheses):
            return
        for room in ROOMS[: 1 + self.effort.wide]:
            floats = FloatRegion(region_of(self.goal, self.objective, room))
            starts = self._starts(floats, signs_only=True)[0]
            batch = descended(floats, starts, QUICK.steps, self.tick)[0]
            at = floats.at(batch.points)
            batch = Batch.of(floats, batch.points[at.values[:, 0] <= VISIBLE * at.sizes[:, 0]])
            for near in self._near(floats, batch, 2 * self.effort.examined):
                yield from islice(self._exact(near, SIMPLE_DIGITS, self._refutes), 1)

    def _at_zeros(self, floats: FloatRegion, zeros: Batch) -> Iterator[list[Coordinate]]:
        """Refuting points where floats see the value 0."""
        if not self.goal.strict and not self.effort.zooms:
            return
        count = self.effort.examined * (1 if self.region.objective.terms else 4)
        for near in self._near(floats, zeros, count):
            solving = not self.region.objective.terms and (self.effort.zooms or near.is_inside())
            yield from islice(self._exact(near, SIMPLE_DIGITS, self._refutes, bool(solving)), 1)
        if not self.effort.zooms or not len(zeros):
            return
        zeros = snapped(floats, zeros[: 4 * count], self.tick)
        for near in self._near(floats, zeros, count):
            if near.polish() and (level := near.level()) is not None and self._refutes(level):
                if level < 0:
                    yield from islice(self._exact(near, self.digits, self._refutes), 2)
                if (candidate := near.stationary()) and (found := near.coordinates(candidate)):
                    yield found

    def _next_origin(self, floats: FloatRegion, batch: Batch) -> dict[int, fmpq] | None:
        """The first point, or a simple one that floats cannot tell from it."""
        if not self.effort.zooms or not len(batch) or not np.isfinite(batch.points[0]).all():
            return None
        origin = {}
        for axis in np.flatnonzero(floats.lines).tolist():
            reach = np.hypot(y := batch.points[0, axis], 1) * VISIBLE**0.5
            origin[axis] = simplest_between(
                *(floats.position(axis, y + k * reach) for k in (-1, 1))
            )
        return None if origin == floats.origin or not any(origin.values()) else origin

    def best_points(self) -> Iterator[list[Coordinate]]:
        """Ever lower points. The last is the least that was found, or very near it."""
        origin, record = None, arb("inf")
        for _ in range(self.effort.zooms + 1):
            floats = FloatRegion(self.region, origin)
            starts, failed = self._starts(floats, signs_only=False)
            batch, moving = descended(floats, starts, self.effort.steps, self.tick)
            at = floats.at(batch.points)
            order = np.argsort(at.values[:, 0], kind="stable")
            batch, values, sizes = batch[order], at.values[order, 0], at.sizes[order, 0]
            real = values < -VISIBLE * sizes
            if real.any() and self._escapes(floats, starts, batch[real], moving[order][real][0]):
                batch = starts[np.argsort(floats.at(starts.points).values[:, 0])]
                for near in self._near(floats, batch, self.effort.examined):
                    yield from islice(self._exact(near, self.digits, lambda _: True), 1)
                return
            batch = Batch.of(floats, batch.points)
            tied = batch[values <= values[0] + VISIBLE * sizes[0]] if len(batch) else batch
            for near, level in self._minima(floats, tied):
                if level < record and (found := list(self._approaching(near, level))):
                    record = level
                    yield from found
            if not record.is_finite():
                for near in self._near(floats, batch + failed, 4 * self.effort.examined):
                    yield from islice(self._exact(near, self.digits[2:], lambda _: True), 1)
            resolved = len(batch) and abs(values[0]) > VISIBLE**0.5 * sizes[0]
            if resolved or (origin := self._next_origin(floats, batch)) is None:
                return

    def _escapes(self, floats: FloatRegion, starts: Batch, batch: Batch, moving: bool) -> bool:
        """Whether the first point has fallen without end: it still moves, or floats gave out."""
        value = floats.at(batch.points[:1]).values[0, 0]
        typical = np.median(floats.at(starts.points).sizes[:, 0])
        if value < -PLUNGE * typical and (moving or np.abs(batch.points[0]).max() > PLUNGE):
            self.escape = floats.positions(batch.points[0])
        return self.escape is not None

    def _minima(self, floats: FloatRegion, tied: Batch) -> list[tuple[Neighbourhood, arb]]:
        """The polished points with their values, the least first."""
        found = []
        if len(tied):
            tied = snapped(floats, tied[: 4 * self.effort.examined], self.tick)
        for near in self._near(floats, tied, self.effort.examined):
            level = near.level() if near.polish() else None
            if level is None:
                level = min((c.value for c in near.candidates(self.digits)), default=None)
            found += [] if level is None else [(near, level)]
        return sorted(found, key=lambda pair: pair[1])

    def _approaching(self, near: Neighbourhood, level: arb) -> Iterator[list[Coordinate]]:
        """A point at which the level is met, if one is simple. Otherwise a point close to it."""
        noise = abs(level) * self.judge.noise**0.5
        found = next(self._exact(near, SIMPLE_DIGITS, lambda v: bool(v <= level + noise)), None)
        if found is None and _is_cyclotomic(level) and (candidate := near.stationary()):
            found = near.coordinates(candidate)
        if found is None:
            close = level + abs(level) * CLOSE
            found = next(self._exact(near, self.digits, lambda v: bool(v <= close)), None)
        if found is None:
            last: Candidate | None = min(
                near.candidates(self.digits[:10]), key=lambda c: c.value, default=None
            )
            found = None if last is None else near.coordinates(last)
        return iter([found] if found else [])


def _is_cyclotomic(value: arb) -> bool:
    minimal = minimal_polynomial(arb(rational_of(value)), ctx.prec // 2)
    return isinstance(recognised_number(minimal, value), Cyclotomic)
