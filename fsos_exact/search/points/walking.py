"""A local search among small numbers, for a point that meets many constraints at once.

Such systems often force equalities that descent in floats only approaches. Each move changes one
variable so as to meet the most weight of constraints. If none gains, those that fail get heavier.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.goal import Goal, Hypothesis, Sign
from ..task import Task
from .floats import Array
from .offers import offer

# Floats compute with these exactly, while the coefficients are small integers.
VALUES = (0, 1, 2, -1, 3, 0.5, 4, -2, -0.5, 8, -3, 16)
MOVES, RESTART = 3000, 300
# The entries of the table of terms at all the neighbours of a point.
MOST_ENTRIES = 2**21


class _Conditions:
    """The hypotheses, and that the claim fails."""

    def __init__(self, goal: Goal) -> None:
        conditions = [*goal.hypotheses, Hypothesis(-goal.gap, Sign.above(not goal.strict))]
        characters = sorted({c for condition in conditions for c in condition.series.terms})
        self.exponents = np.array([goal.group.exponents(c) for c in characters])
        self.weights = np.array(
            [[float(h.series[c].rational()) for h in conditions] for c in characters]
        )
        self.admitted = np.array([[h.sign.admits(s) for h in conditions] for s in (-1, 0, 1)])

    def failing(self, terms: Array) -> Array:
        signs = np.nan_to_num(np.sign(terms @ self.weights)).astype(int)
        return np.asarray(~self.admitted[signs + 1, np.arange(self.admitted.shape[1])])


def by_walking(task: Task) -> None:
    conditions, count = _Conditions(task.goal), len(task.goal.group.orders)
    if conditions.exponents.size * len(VALUES) > MOST_ENTRIES:
        return
    # powers[axis, choice] has that variable's factor in each term.
    powers = np.array(VALUES)[None, :, None] ** conditions.exponents.T[:, None, :]
    random, ones = np.random.default_rng(task.options.seed), np.ones((1, powers.shape[2]))
    for _ in range(MOVES // RESTART):
        choices, weights = random.integers(3, size=count), np.ones(conditions.admitted.shape[1])
        for _ in range(RESTART):
            task.clock.tick()
            factors = powers[np.arange(count), choices]
            before = np.cumprod(np.vstack([ones, factors[:-1]]), axis=0)
            after = np.cumprod(np.vstack([ones, factors[:0:-1]]), axis=0)[::-1]
            failing = conditions.failing((before * after)[:, None, :] * powers)
            if not (now := failing[0, choices[0]]).any():
                point = [Cyclotomic.of(fmpq(*VALUES[k].as_integer_ratio())) for k in choices]
                if offer(task, point) and task.best.refuted:
                    return
                break
            costs = failing @ weights
            if costs.min() >= now @ weights:
                weights += now
            axis, choice = random.choice(np.argwhere(costs == costs.min()))
            choices[axis] = choice
