"""Using what a smaller search has proved, as a lemma of a larger proof."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import TRIVIAL
from ...trusted.algebra.matrix import Matrix
from ...trusted.goal import Goal
from ...trusted.rules import Identity, Squares
from ...trusted.step import Step
from ..best import Best
from ..task import Task

# The routes that can ignore the names which are left in a goal's hypotheses.
FINITE_ROUTES = ("constant", "halving", "elimination", "sums", "values")


def product_of(hypotheses: Iterable[int], weight: Cyclotomic = ONE) -> Squares:
    """A nonnegative multiple of a product of inequalities."""
    return Squares((TRIVIAL,), (weight,), Matrix.from_rows([[1]]), times=tuple(hypotheses))


def shifted_proof(
    task: Task, goal: Goal, found: Best, share: float, only: Collection[str] | None = None
) -> Step | None:
    """A proof that the target less its proved bound is at least 0, which is how a lemma says it."""
    if isinstance(found.step, Identity) and found.proved and not found.proved.strict:
        return found.step
    if found.lower is None:
        return None
    # Other rules name the target or its bound, so their steps do not carry over.
    return task.solve(goal.proving(goal.target - found.lower), share, only=only).step


def chained(steps: Sequence[tuple[Step, Sequence[Step]]], last: Step) -> Step:
    """Each step with its first children, and all that follows as its last."""
    for step, children in reversed(steps):
        last = replace(step, children=(*children, last))
    return last
