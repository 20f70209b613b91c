"""Points to descend from: of every scale, on faces and diagonals, and at simple values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from flint import fmpq

from .descent import Batch, merits, returned
from .floats import Array, FloatRegion

SAMPLES_PER_START = 6
FIRST_RETURN_STEPS = 14
# The spreads of the samples' logarithms. Most are near the scale at which the terms balance.
SPREADS = (0.3, 0.3, 0.7, 0.7, 0.7, 1.5, 1.5, 4.0)
WIDE_SPREADS = (0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
RADII = (1.0, 1.0, 1.0, 1e-2, 1e-9)
# How often a coordinate of a special sample is an end or a simple value, or copies another.
SIMPLE_SHARE = 0.4
COPY_SHARE = 0.3


def simple_points(region: FloatRegion, random: np.random.Generator, count: int) -> Array:
    """Points whose lines are at 0, 1, -1 or an end, and whose angles are multiples of pi/6."""
    points = np.empty((count, len(region.orders)))
    for axis, order in enumerate(region.orders):
        if region.lines[axis]:
            low, high = region.low[axis], region.high[axis]
            choices = [region.coordinate(axis, fmpq(k)) for k in (0, 1, -1)] + [low, high]
            inside = [y for y in choices if low <= y <= high and np.isfinite(y)]
            points[:, axis] = random.choice(inside or [0.0], count)
        else:
            parts = min(order, 2**40) or 12
            points[:, axis] = 2 * np.pi * random.integers(parts, size=count) / parts
    return points


def samples(region: FloatRegion, random: np.random.Generator, count: int, wide: bool) -> Array:
    shape, low, high = (count, len(region.orders)), region.low, region.high
    spreads = random.choice(WIDE_SPREADS if wide else SPREADS, (count, 1))
    sizes = np.exp(spreads * (random.normal(size=shape) + random.normal(size=(count, 1)) / 2))
    points = sizes * random.choice([-1, 1], shape)
    points = np.where((points < low) | (points > high), -points, points)
    inward = np.where(np.isfinite(low), low + sizes, high - sizes)
    points = np.where((points < low) | (points > high), inward, points)
    uniform = low + (high - low) * random.random(shape)
    outside = (points < low) | (points > high) | (random.random((count, 1)) < 0.5)
    points = np.where(np.isfinite(uniform) & outside, uniform, points)
    points = np.where(region.lines, points, 2 * np.pi * random.random(shape))
    special = random.random((count, 1)) < 0.4
    donors = random.integers(shape[1], size=shape)
    copies = np.take_along_axis(points, donors, axis=1)
    copies *= np.exp2(region.units[donors] - region.units)
    points = np.where(special & (random.random(shape) < COPY_SHARE), copies, points)
    simple = (special & (random.random(shape) < SIMPLE_SHARE)) | ~region.movable
    simple[: count // 8] = True
    points = np.where(simple, simple_points(region, random, count), points)
    return np.clip(region.with_definitions(np.clip(points, low, high)), low, high)


def feasible_samples(
    region: FloatRegion,
    random: np.random.Generator,
    count: int,
    tick: Callable[[], None],
    wide: bool = False,
) -> tuple[Batch, Batch]:
    """Samples that were brought into the region, and those that could not be."""
    batch = Batch.of(region, samples(region, random, count, wide))
    batch = replace(batch, radii=random.choice(RADII, count))
    steps = FIRST_RETURN_STEPS * (4 if wide else 1)
    batch, _, feasible = returned(region, batch, steps=steps, tick=tick)
    return batch[feasible], batch[~feasible]


def chosen_starts(region: FloatRegion, batch: Batch, count: int, signs_only: bool) -> Batch:
    """A third are the lowest of some feasible points, and the others are as they came.

    Where only the sign of the objective matters, every other one minimises its relative value.
    """
    batch = batch[np.sort(np.unique(batch.points.round(9), axis=0, return_index=True)[1])]
    batch = replace(batch, relative=(np.arange(len(batch)) % 2 == 1) & signs_only)
    at = region.at(batch.points)
    ranked = replace(batch, relative=np.full(len(batch), signs_only))
    lowest = np.argsort(merits(region, ranked, at)[0], kind="stable")[: count // 3]
    others = np.setdiff1d(np.arange(len(batch)), lowest)[::-1][: count - len(lowest)]
    return batch[np.concatenate([lowest, others])]
