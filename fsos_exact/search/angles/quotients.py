"""Clearing a denominator of known sign, which leaves a goal on the circles alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.rules import Denominator, Lemma
from ...trusted.step import Step, terms_of
from ..points.region import axes_of
from ..univariate.lemmas import Term, identity
from ..univariate.tower import Relation
from .arcs import chained
from .equations import Restated, blanked


def without_inverse(goal: Goal, prove: Callable[[Goal], Step | None]) -> Restated | None:
    """The goal without its last name, if that is an inverse which only the target involves."""
    if not goal.names or (name := goal.names[-1]).root:
        return None
    others = [h.series for k, h in enumerate(goal.hypotheses) if k not in name.stated]
    if name.axis in axes_of(others):
        return None
    rest = replace(blanked(goal, set(name.stated)), names=goal.names[:-1])
    for sign in (1, -1):
        if (positive := prove(rest.proving(name.operand * sign, strict=True))) is not None:
            break
    else:
        return None
    denominator, index = name.operand * sign, len(goal.hypotheses)
    relation = Relation(name.axis, 1, denominator, Series.constant(goal.group, sign))
    count, quotient, target = relation.divide(goal.gap)
    last = identity([Term((index + 1,))], [(name.stated[0], quotient * sign)], goal.strict)

    def lift(step: Step) -> Step:
        cleared = chained([Denominator(index)] * count, last)
        return Lemma(terms_of(denominator), True).then(
            positive, Lemma(terms_of(target), goal.strict).then(step, cleared)
        )

    reduced = rest.assuming(Hypothesis(denominator, Sign.POSITIVE))
    return Restated(reduced.proving(target, goal.strict), lift)
