"""Recognising a goal on a box, a torus or a finite group, before anything heavy is loaded."""

from __future__ import annotations

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import LINE, TRIVIAL
from ...trusted.goal import Goal, Sign
from ...trusted.rules import Cosine


def interval_ends(goal: Goal) -> dict[tuple[int, int], int] | None:
    """The tightest hypothesis for each (line, direction), if all are ends of intervals."""
    ends: dict[tuple[int, int], tuple[Cyclotomic, int]] = {}
    if goal.arcs or goal.names or (goal.hypotheses and goal.group.is_finite):
        return None
    for index, hypothesis in enumerate(goal.hypotheses):
        series = hypothesis.series
        if not (terms := [character for character in series.terms if character]):
            continue
        (axis, exponent), *others = terms[0]
        linear = len(terms) == 1 == exponent and not others and goal.group.orders[axis] == LINE
        if not linear or hypothesis.sign not in (Sign.NONNEGATIVE, Sign.POSITIVE):
            return None
        direction = series[terms[0]].sign()
        reach = series[TRIVIAL] / series[terms[0]] * direction
        if (axis, direction) not in ends or (reach - ends[axis, direction][0]).sign() < 0:
            ends[axis, direction] = reach, index
    return {key: index for key, (_, index) in ends.items()}


def is_compact(goal: Goal) -> bool:
    """Whether the goal has no hypotheses but ends, and both for each line of its target."""
    if (ends := interval_ends(goal)) is None:
        return False
    axes = {axis for character in goal.target.terms for axis, _ in character}
    lines = (axis for axis in axes if goal.group.orders[axis] == LINE)
    return bool(axes) and all((axis, 1) in ends and (axis, -1) in ends for axis in lines)


def cosine_step(goal: Goal) -> Cosine | None:
    """The step that turns each line with two ends into a circle, if there is such a line."""
    ends = interval_ends(goal) or {}
    axes = sorted(axis for axis, direction in ends if direction > 0 and (axis, -1) in ends)
    return Cosine(tuple((axis, ends[axis, 1], ends[axis, -1]) for axis in axes)) if axes else None
