"""Moving a minimum along its flat directions to a place where it is isolated and simple.

One coordinate is fixed at a simple rational, and the others descend again. That is kept if the
value has not risen, and repeated until no free direction is flat.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import tau

import numpy as np
from flint import arb, fmpq

from ..decimals import rational_of, simplest_between
from .descent import Batch, descended, model, returned
from .floats import Array, FloatRegion

STEPS = 25
# A value is 0, and a direction flat, below these shares of the terms.
ZERO_SHARE = 1e-13
FLAT_SHARE = 1e-5
# How far a flat coordinate may move to a simple value. The later ones serve if the first fails.
SNAPS = (3e-2, 2e-3, 1e-5)


def flat_weights(region: FloatRegion, batch: Batch) -> Array:
    """The diagonal of the projection on the flat directions. It sums to their number."""
    local = model(region, batch, region.at(batch.points))
    flat = np.abs(local.curvatures) < FLAT_SHARE
    return np.asarray((local.directions**2 * flat[:, None, :]).sum(axis=2))


def simple_position(region: FloatRegion, point: Array, axis: int, tolerance: float) -> fmpq:
    """The simplest value near one coordinate: of x on a line, and else of the turn."""
    y, spread = point[axis], tolerance * np.hypot(point[axis], 1)
    ends = (min(max(y + sign * spread, region.low[axis]), region.high[axis]) for sign in (-1, 1))
    on_line = region.lines[axis]
    low, high = (region.position(axis, end) if on_line else rational_of(end / tau) for end in ends)
    slack = (abs(low) + abs(high)) / 2**50
    return simplest_between(low - slack, high + slack)


def snapped(region: FloatRegion, batch: Batch, tick: Callable[[], None]) -> Batch:
    points, free = batch.points.copy(), batch.free.copy()
    batch, levels = replace(batch, points=points, free=free), region.at(points).values[:, 0]
    failures = np.zeros(len(batch), int)
    for _ in range(len(region.orders) + len(SNAPS)):
        weights = flat_weights(region, batch)
        rows = np.flatnonzero((weights.sum(axis=1) > 0.5) & (failures < len(SNAPS)))
        if not len(rows):
            break
        trial = batch[rows]
        for k, row in enumerate(rows):
            axis = int(weights[row].argmax())
            near = simple_position(region, points[row], axis, SNAPS[failures[row]])
            exact = near if region.lines[axis] else 2 * arb.pi() * near
            trial.points[k, axis], trial.free[k, axis] = region.coordinate(axis, exact), False
        trial, _, feasible = returned(region, trial, steps=STEPS)
        trial = descended(region, trial, STEPS, tick)[0]
        at = region.at(trial.points)
        noise = ZERO_SHARE * (at.sizes[:, 0] + ZERO_SHARE**2)
        kept = feasible & (at.values[:, 0] <= levels[rows] + noise)
        points[rows[kept]], free[rows[kept]] = trial.points[kept], trial.free[kept]
        failures[rows[~kept]] += 1
    return batch
