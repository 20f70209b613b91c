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
from ...trusted.rules import Identity, Pointwise
from ..supports.families import degrees
from ..supports.growth import Trial
from ..supports.ranking import fft_bytes, grid_values, polynomial_ranking, root_ranking
from .bounding import Bounding
from .degrees import may_suffice
from .loop import BYTES_PER_ENTRY, GENERAL_COST

SOLVER_STEPS = 400
MOST_GRID_DOUBLINGS = 2
MOST_SIZE = 1200
# On a grid, this many times as many characters are ranked as may be used, since few of them lift.
RANKED = 50
# A dual bound below this shows that a support is too small, even without a margin.
CLEARLY_NEGATIVE = -1e-6


def by_paper(bounding: Bounding) -> bool:
    """If no prefix of the ranking can be rounded, a finite group still has the dense proof."""
    if any(_by_prefixes(bounding, ranked) for ranked in _rankings(bounding)):
        return True
    function = bounding.function
    dense = Identity(remainder=Pointwise(function.subgroup.generators))
    return function.finite and bounding.offer(dense)


def _rankings(bounding: Bounding) -> Iterator[Array]:
    function, spectrum, group = bounding.function, bounding.spectrum, bounding.goal.group
    clock, memory = function.task.clock, function.task.options.memory * 2**30
    most = min(MOST_SIZE, isqrt(int(memory) // (GENERAL_COST * BYTES_PER_ENTRY)))
    if group.is_finite:
        yield function.ranking(bounding.bound, most)
        return
    circles = np.array(group.orders) == CIRCLE
    sides = [4 * degree + 4 for degree in degrees(group, list(bounding.goal.gap.terms))]
    for doubling in range(MOST_GRID_DOUBLINGS + 1):
        shape = tuple(order or side << doubling for order, side in zip(group.orders, sides))
        if fft_bytes(shape) > memory:
            yield polynomial_ranking(spectrum, most)[0]
            return
        with clock.stage("fft"):
            rows, _ = root_ranking(grid_values(spectrum, shape), min(prod(shape), RANKED * most))
        lifted = np.where(circles & (2 * rows >= shape), rows - shape, rows)
        liftable = (~circles | (4 * np.abs(lifted) < shape)).all(axis=1)
        yield lifted[liftable][:most]


def _by_prefixes(bounding: Bounding, ranked: Array) -> bool:
    trials: dict[int, Trial] = {}
    latest: Trial | None = None
    # Without a margin or a known face, first-order steps cannot show a support to be feasible.
    blind = bounding.slim and bounding.trials.zeros is None

    def feasible(count: int) -> bool:
        nonlocal latest
        trial = trials[count] = bounding.trials.attempt(ranked[:count], SOLVER_STEPS, latest)
        latest = trial if trial.estimate.primal else latest
        doubtful = blind and trial.problem.covered and trial.estimate.upper >= CLEARLY_NEGATIVE
        return trial.feasible or (doubtful and may_suffice(bounding, trial.support))

    low, high = 0, min(isqrt(len(bounding.goal.gap.terms) - 1) + 1, len(ranked))
    while not feasible(high):
        if high == len(ranked):
            return False
        low, high = high, min(2 * high, len(ranked))
    found = [high]
    while high - low > 1:
        if feasible(middle := (low + high) // 2):
            found.append(high := middle)
        else:
            low = middle
    return any(bounding.prove(trials[count]) for count in reversed(found))
