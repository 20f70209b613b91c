"""The published algorithm: rank by the square root, double the support, then bisect.

On a torus the function is first restricted to a grid of more than four times its degree. Only
exponents below a quarter of the grid are kept, so that a sum of squares lifts. The grid is doubled
when all of those together are too few.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt, prod

import numpy as np

from ...sdp.spectrum import Array
from ...trusted.algebra.group import CIRCLE
from ...trusted.certificate import Block
from ..supports.families import degrees
from ..supports.growth import Trial
from ..supports.ranking import fft_bytes, grid_values, polynomial_ranking, root_ranking
from .exact import Task
from .ladder import NEARLY_FEASIBLE

SOLVER_STEPS = 400
MOST_GRID_DOUBLINGS = 2


def paper_search(
    task: Task, values: Array | None, most: int, memory: float, slim: bool
) -> Iterator[tuple[Block, ...]]:
    """`values` are those on the whole of a finite group. `slim` says that there is no margin."""
    spectrum, group = task.spectrum, task.target.group
    if group.is_finite:
        with task.clock.stage("fft"):
            ranked = (
                polynomial_ranking(spectrum, most) if values is None else root_ranking(values, most)
            )
        yield from _prefixes(task, ranked[0], slim and task.zeros is None)
        return
    circles = np.array(group.orders) == CIRCLE
    sides = [4 * degree + 4 for degree in degrees(group, list(task.target.terms))]
    for doubling in range(MOST_GRID_DOUBLINGS + 1):
        shape = tuple(order or side << doubling for order, side in zip(group.orders, sides))
        if fft_bytes(shape) > memory:
            yield from _prefixes(task, polynomial_ranking(spectrum, most)[0], slim)
            return
        with task.clock.stage("fft"):
            rows, _ = root_ranking(grid_values(spectrum, shape), min(prod(shape), 50 * most))
        lifted = np.where(circles & (2 * rows >= shape), rows - shape, rows)
        liftable = (~circles | (4 * np.abs(lifted) < shape)).all(axis=1)
        yield from _prefixes(task, lifted[liftable][:most], slim)


def _prefixes(task: Task, ranked: Array, slim: bool) -> Iterator[tuple[Block, ...]]:
    trials: dict[int, Trial] = {}
    latest: Trial | None = None

    def feasible(count: int) -> bool:
        nonlocal latest
        trial = trials[count] = task.selection.attempt(ranked[:count], SOLVER_STEPS, latest)
        latest = trial if trial.estimate.primal else latest
        if trial.feasible or not slim or not trial.problem.covered or trial.estimate.upper < -1e-6:
            return trial.feasible
        layout = task.layout(task.spectrum.characters.exact(trial.support))
        return layout is not None and task.margin(layout) > NEARLY_FEASIBLE

    low, high = 0, min(isqrt(len(task.target.terms) - 1) + 1, len(ranked))
    while not feasible(high):
        if high == len(ranked):
            return
        low, high = high, min(2 * high, len(ranked))
    found = [high]
    while high - low > 1:
        if feasible(middle := (low + high) // 2):
            found.append(high := middle)
        else:
            low = middle
    for count in reversed(found):
        if (blocks := task.blocks(trials[count])) is not None:
            yield blocks
