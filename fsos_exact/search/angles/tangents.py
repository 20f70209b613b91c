"""Angles as real variables, by the tangents of their halves.

The hypotheses that an arc gives become quadratics in one tangent. They are replaced by the ends of
its interval, which suit a proof in real variables far better.
"""

from __future__ import annotations

from collections.abc import Callable

from ...trusted.algebra.group import CIRCLE
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.rules import Lemma, Tangent
from ...trusted.step import Step, terms_of
from ..points.numbers import cyclotomic
from ..points.region import axes_of
from ..univariate.covering import Covering
from ..univariate.polynomials import X
from ..univariate.signs import FIRST, LAST, Place, SignTables
from ..univariate.tower import Tower
from .equations import Restated, blanked, continued


def by_tangents(
    goal: Goal, solve: Callable[[Goal], Step | None], tables: SignTables
) -> Step | None:
    """A proof, if `solve` finds one for each case. The case of real variables alone comes first."""
    used = axes_of([goal.target, *(hypothesis.series for hypothesis in goal.hypotheses)])
    circles = [axis for axis in sorted(used) if goal.group.orders[axis] == CIRCLE]
    if not circles or any(hypothesis.is_absurd for hypothesis in goal.hypotheses):
        return solve(goal)
    line, point = (step := Tangent(circles[0])).subgoals(goal)
    between = _with_ends(line, circles[0], tables)
    if (first := by_tangents(between.goal, solve, tables)) is None:
        return None
    second = by_tangents(point, solve, tables)
    return second and step.then(between.lift(first), second)


def _with_ends(goal: Goal, axis: int, tables: SignTables) -> Restated:
    """The goal with the ends of an interval in place of the hypotheses on one line alone."""
    own = tuple(k for k, h in enumerate(goal.hypotheses) if axes_of([h.series]) == {axis})
    tower = Tower(axis, (), own, own)
    covering = Covering(goal.proving(goal.target * 0, strict=True), tower, tables)
    places, place = list[Place](), covering.domain.first
    while place <= covering.domain.last:
        reading = covering.reading(place)
        feasible = not any(covering.reasons(reading))
        last = min(reading.extent()[1], covering.domain.last)
        if feasible:
            is_next = places and places[-1].next() == place
            places = [*places[:-1], last] if is_next else [*places, place, last]
        if last == LAST:
            break
        place = last.next()
    steps, reduced = list[Step](), goal
    for end, sign in zip(places if len(places) == 2 else (), (1, -1)):
        if end in (FIRST, LAST) or end.number is None:
            continue
        if (value := cyclotomic(end.number)) is None:
            return Restated(goal, lambda step: step)
        series, strict = ((X - value) * sign).series(goal.group, axis), bool(end.side)
        bounded = Covering(reduced.proving(series, strict), tower, tables)
        bounded.counterexample()
        steps.append(Lemma(terms_of(series), strict).then(bounded.proof()))
        reduced = reduced.assuming(Hypothesis(series, Sign.above(strict)))
    return Restated(blanked(reduced, set(own)) if steps else goal, lambda s: continued(steps, s))
