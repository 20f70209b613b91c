"""Scaling: a form keeps its sign when its variables are divided by a positive number.

Dividing by the largest of their moduli takes every point but the origin to a face of the unit
cube. If no sign changes when they are all negated, the faces x = 1 are enough.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from .. import limits
from ..algebra.composition import composed
from ..algebra.cyclotomic import ZERO
from ..algebra.group import LINE
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal, Hypothesis, Sign
from ..step import Step, require_characters


@dataclass(frozen=True, eq=False)
class Scaling(Step):
    """Target - bound and the hypotheses to `keep` are forms in the lines `axes`.

    The children are the faces x = 1 and x = -1 for each of those lines, and then the origin. One
    at which a hypothesis is a false constant is left out.
    """

    rule = "scaling"
    axes: tuple[int, ...]
    keep: tuple[int, ...] = ()

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        return [subgoal for _, subgoal in self.faces(goal)]

    def faces(self, goal: Goal) -> list[tuple[dict[int, int], Goal]]:
        """Each child's goal, with the values that it gives to lines."""
        group, axes = goal.group, self.axes
        require_characters(group, [((axis, 1),) for axis in axes])
        require(all(group.orders[axis] == LINE for axis in axes), "only real variables are scaled")
        limits.spend(64 * len(axes) * (len(axes) + len(self.keep)))
        kept = tuple(goal.hypothesis(index) for index in self.keep)
        degree = self.degree(goal.gap)
        odd = [h.sign for h in kept if self.degree(h.series) % 2]
        even = degree % 2 == 0 and set(odd) <= {Sign.ZERO, Sign.NONZERO}
        lines = {axis: Series.of(group, [(((axis, 1),), 1)]) for axis in axes}
        cases = []
        for axis in axes:
            others = (side + 1 for a, x in lines.items() if a != axis for side in (-x, x))
            cube = tuple(Hypothesis(side, Sign.NONNEGATIVE) for side in others)
            face = Goal(goal.gap, ZERO, goal.strict, kept + cube, goal.arcs)
            cases += [({axis: value}, face) for value in ((1,) if even else (1, -1))]
        if goal.strict or degree == 0:
            cases.append((dict.fromkeys(axes, 0), replace(goal, names=())))
        fixed = ((values, case.substituted(partial(_fixed, values))) for values, case in cases)
        return [(v, case) for v, case in fixed if not any(h.is_absurd for h in case.hypotheses)]

    def degree(self, form: Series) -> int:
        """The degree in the scaled lines, which must be the same in every term. That of 0 is 2."""
        limits.spend(sum(map(len, form.terms)))
        axes = set(self.axes)
        degrees = {sum(e for axis, e in character if axis in axes) for character in form.terms}
        require(len(degrees) <= 1, "a function is no form in the scaled variables")
        return max(degrees, default=2)


def _fixed(values: dict[int, int], series: Series) -> Series:
    group = series.group
    return composed(series, group, {a: Series.constant(group, v) for a, v in values.items()})
