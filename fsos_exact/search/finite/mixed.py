"""Cases on a variable with few values, when the goal has continuous ones or long cycles too."""

from __future__ import annotations

from collections import Counter
from math import prod

from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.rules import Cases, Contradiction, Weakening
from ...trusted.step import Step
from ..best import Best
from ..task import Task

# Each case is a whole search of its own.
MOST_CASES = 1024


def branching_axis(task: Task) -> int | None:
    """The finite variable in most terms, if the cases are few and leave other variables."""
    goal = task.goal
    orders = goal.group.orders
    if len({0 < order <= MOST_CASES for order in orders}) < 2:
        return None
    functions = (goal.target, *(hypothesis.series for hypothesis in goal.hypotheses))
    counts = Counter(axis for series in functions for c in series.terms for axis, _ in c)
    finite = [axis for axis, _ in counts.most_common() if 0 < orders[axis] <= MOST_CASES]
    few = 0 < len(finite) < len(counts) and prod(orders[axis] for axis in finite) <= MOST_CASES
    return finite[0] if few else None


def by_cases(task: Task) -> None:
    if (axis := branching_axis(task)) is None:
        return
    cases, deciding, results = Cases(((axis, 1),), axis), task.best.deciding, list[Best]()
    goals = cases.subgoals(task.goal)
    for index, goal in enumerate(goals):
        # Most cases are quick, so each may take twice its equal share of what is left.
        found = task.solve(goal, min(1, 2 / (len(goals) - index + 0.5)), optimise=not deciding)
        if found.point is not None:
            point = found.point.coordinates
            task.best.offer_point([*point[:axis], index, *point[axis + 1 :]])
        if task.best.settled:
            return
        results.append(found)
    children: list[Step] = []
    lowest = None
    for found in results:
        if (step := found.step) is None or found.proved is None:
            return
        if not deciding and (lower := found.lower) is not None:
            step = Weakening(lower, found.proved.tree.strict).then(step)
            lowest = lower if lowest is None or (lower - lowest).sign() < 0 else lowest
        children.append(step)
    if all(found.infeasible for found in results):
        task.offer(Contradiction().then(cases.then(*children)), ZERO)
    else:
        task.offer(cases.then(*children), lowest)
