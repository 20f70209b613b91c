"""The route for chains, rings, strips and trees: eliminate one variable after another."""

from __future__ import annotations

from dataclasses import replace

from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.algebra.series import Series
from ...trusted.rules import Contradiction, Positive
from ..task import Task
from .buckets import Elimination
from .offers import bound_to_prove, finite_hypotheses, is_finite, offer_indices

# The values in all the tables. The checker's limit on work admits about this many.
MOST_VALUES = 2**20


def elimination_in(task: Task) -> Elimination | None:
    if Elimination not in task.memo:
        goal, found = task.goal, None
        if is_finite(goal.target):
            found = Elimination.of(goal, finite_hypotheses(task), MOST_VALUES)
        task.memo[Elimination] = found
    known = task.memo[Elimination]
    return known if isinstance(known, Elimination) else None


def by_elimination(task: Task) -> None:
    if (elimination := elimination_in(task)) is None:
        return
    buckets, least = elimination.buckets(task.clock)
    if (2 * least - elimination.field.number((elimination.ceiling,))).sign() >= 0:
        # No point meets the hypotheses, so the same tables prove that 0 is positive.
        empty = task.goal.proving(Series(task.goal.group, {}))
        elimination = replace(elimination, goal=empty)
        buckets, least = elimination.buckets(task.clock)
        proof = replace(elimination.proof(buckets, task.clock), positive=Positive(least))
        task.offer(Contradiction().then(proof), ZERO)
        return
    offer_indices(task, elimination.point(buckets))
    if bound_to_prove(task, least.root_sum()) is not None:
        task.offer(elimination.proof(buckets, task.clock), least)
