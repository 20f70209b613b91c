"""An enumeration, as cases: at each point the names have values, and some fact is absurd."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod

from ...trusted import rules
from ...trusted.algebra.composition import composed
from ...trusted.algebra.group import TRIVIAL
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal
from ...trusted.step import Step
from ..closed import Evaluation
from ..coverage import Uncovered
from .bounds import Bounds
from .steps import Scope, Steps

# Each point at which names are evaluated takes a few lines of the file for each.
EVALUATIONS = 8192


@dataclass(frozen=True, eq=False)
class AtPoint(Step):
    """A goal in which no variable is left but names."""

    rule = "enumeration"


def enumerated(goal: Goal) -> Step:
    """Steps that prove a goal on a finite domain, if it holds at each point."""
    orders = goal.group.orders
    series = [goal.target, *(hypothesis.series for hypothesis in goal.hypotheses)]
    axes = sorted({axis for s in series for c in s.terms for axis, _ in c if orders[axis] > 0})
    if not goal.names:
        given = tuple(range(len(goal.hypotheses)))
        return rules.Identity(remainder=rules.Pointwise(tuple(((a, 1),) for a in axes), given))
    if (points := prod(orders[axis] for axis in axes)) * len(goal.names) > EVALUATIONS:
        raise Uncovered(f"the step 'enumeration' with roots or quotients at {points} points")
    step: Step = AtPoint()
    for axis in reversed(axes):
        step = rules.Cases(((axis, 1),), axis).then(*[step] * orders[axis])
    return step


def at_point(steps: Steps, goal: Goal, scope: Scope) -> str:
    """Names are evaluated until a hypothesis fails, or else the negation does."""
    evaluation, values = Evaluation(), dict[int, Series]()
    names = {index: name for name in goal.names for index in name.stated}
    indices: list[int] = []
    bounds = Bounds(steps, indices)

    def value(series: Series) -> Series:
        return composed(series, evaluation.group, values)

    for index, hypothesis in enumerate(goal.hypotheses):
        if index not in names:
            if not hypothesis.sign.admits(evaluation.sign(value(hypothesis.series))):
                break
        elif (name := names[index]).axis not in values:
            fact, line = scope.facts[index], scope.indices[name.axis]
            values[name.axis] = result = evaluation.name(name.root, value(name.operand))
            if result.is_constant():
                bounds.fix(name.root, result[TRIVIAL], line, fact)
            else:
                indices.append(line)
                later = len(goal.names) - len(values) + 1
                bounds.enclose(evaluation.inexact[-1], len(indices) - 1, fact, later)
    else:
        evaluation.sign(value(goal.gap))
    return bounds.around("contradictory")
