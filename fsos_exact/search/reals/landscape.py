"""A goal in floats: points that meet its hypotheses, its lowest ones, and slopes there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite, prod

import numpy as np
from flint import fmpq

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal
from ..decimals import ball_of, rational_of, simplest_between
from ..points.descent import descended
from ..points.floats import FloatRegion
from ..points.goals import region_of
from ..points.starts import chosen_starts, feasible_samples
from ..task import Task
from .proofs import Unproved
from .samples import Array

SAMPLES, STARTS, STEPS = 200, 9, 40
MOST_MINIMA = 3
# Errors up to this share of a function's terms are put down to floats.
NOISE = 1e-7
# The imaginary step whose effect on a function is its slope.
STEP = 1e-30
# A number is recognised by a denominator, and a radicand, of at most these sizes.
LARGEST_DENOMINATOR, LARGEST_RADICAND = 3000, 100


@dataclass(frozen=True, eq=False)
class Landscape:
    """A point is a row with one entry for each line of the goal."""

    goal: Goal
    samples: Array
    minima: Array

    @staticmethod
    def of(task: Task) -> Landscape:
        goal, tick = task.goal, task.clock.tick
        region = FloatRegion(region_of(goal, goal.gap))
        batch, _ = feasible_samples(region, np.random.default_rng(task.options.seed), SAMPLES, tick)
        if not len(batch):
            return Landscape(goal, batch.points, batch.points)
        low = descended(region, chosen_starts(region, batch, STARTS, False), STEPS, tick)[0]
        origin = np.array([float(x) for x in region.positions(np.zeros(len(region.orders)))])
        samples, minima = (origin + own.points * np.exp2(region.units) for own in (batch, low))
        # Descent takes a form to the origin, where a root has no slope.
        minima = np.concatenate([minima, *_uniform(goal)])
        values = _terms(goal, goal.gap, minima).sum(axis=1)
        smooth = np.abs(minima).max(axis=1) > NOISE**0.5
        kept = np.flatnonzero(smooth & (values <= np.fmin.reduce(values) + NOISE))
        kept = kept[np.unique(minima[kept].round(4), axis=0, return_index=True)[1]]
        return Landscape(goal, samples, minima[kept[np.argsort(values[kept])][:MOST_MINIMA]])

    def value_and_size(self, series: Series, point: Array) -> tuple[float, float]:
        terms = _terms(self.goal, series, point[None])
        return float(terms.sum()), float(np.abs(terms).sum())

    def admits(self, series: Series) -> bool:
        """Whether the function is nonnegative at the samples."""
        terms = _terms(self.goal, series, self.samples)
        return not (terms.sum(axis=1) < -NOISE * (1 + np.abs(terms).sum(axis=1))).any()

    def gradient(self, series: Series, point: Array) -> Array:
        moved = point + 1j * STEP * np.eye(len(point))
        return np.asarray(_terms(self.goal, series, moved).sum(axis=1).imag / STEP)

    def multipliers(self, series: Series, constraints: Sequence[Series], point: Array) -> Array:
        """Lagrange's, from the slopes along the lines on which no other hypothesis is tight."""
        free = np.ones(len(point), bool)
        defining = {at for name in self.goal.names for at in name.stated}
        for at, hypothesis in enumerate(self.goal.hypotheses):
            value, size = self.value_and_size(hypothesis.series, point)
            other = at not in defining and hypothesis.series not in constraints
            if other and abs(value) <= NOISE * (1 + size):
                free &= self.gradient(hypothesis.series, point) == 0
        slopes = np.array([self.gradient(own, point)[free] for own in (series, *constraints)])
        if not np.isfinite(slopes).all():
            raise Unproved
        return np.asarray(np.linalg.lstsq(slopes[1:].T, slopes[0], rcond=None)[0])


def _uniform(goal: Goal) -> list[Array]:
    """The point whose coordinates are all 1, if it meets the hypotheses."""
    point = np.ones((1, len(goal.group.orders)))
    defining = {at for name in goal.names for at in name.stated}
    given = (h for at, h in enumerate(goal.hypotheses) if at not in defining)
    values = ((h.sign, float(_terms(goal, h.series, point).sum())) for h in given)
    return [point] * all(sign.admits((value > 0) - (value < 0)) for sign, value in values)


def _terms(goal: Goal, series: Series, points: Array) -> Array:
    """The value of each term at each point, whose named lines are worked out from the others."""
    points = points.copy()

    def listed(series: Series) -> Array:
        columns = [
            float(ball_of(value).real) * prod((points[:, a] ** e for a, e in c), start=ones)
            for c, value in series.terms.items()
        ]
        return np.stack(columns or [0 * ones], axis=1)

    ones = np.ones(len(points), points.dtype)
    for name in goal.names:
        operand = listed(name.operand).sum(axis=1)
        inside = np.where(operand.real < 0, 0, operand)
        points[:, name.axis] = np.sqrt(inside) if name.root else 1 / operand
    return listed(series)


def rounded(number: float, error: float) -> fmpq:
    if not isfinite(number) or not isfinite(error):
        raise Unproved
    return simplest_between(rational_of(number - error), rational_of(number + error))


def recognised(number: float) -> Cyclotomic:
    """A simple rational, or the square root of one, near a float."""
    if abs(number) < NOISE:
        return ZERO
    plain, square = (rounded(x, NOISE * abs(x)) for x in (number, number * number))
    if plain.q <= min(int(square.q), LARGEST_DENOMINATOR) and abs(number) < 1 / NOISE:
        return Cyclotomic.of(plain)
    if square.q <= LARGEST_DENOMINATOR and number**2 < 1 / NOISE:
        factors = (square.p * square.q).factor()
        if prod(int(prime) for prime, power in factors if power % 2) <= LARGEST_RADICAND:
            return Cyclotomic.sqrt(square) * (1 if number > 0 else -1)
    raise Unproved
