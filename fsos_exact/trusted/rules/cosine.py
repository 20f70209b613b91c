"""Cosine: each x with a <= x <= b is (a + b)/2 + (b - a)/2 * re(u) for some u on the circle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from .. import limits
from ..algebra.composition import composed
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import CIRCLE, LINE, TRIVIAL, Group
from ..errors import require
from ..goal import Goal, Sign
from ..language.domains import cosine_series
from ..step import Step, require_characters


@dataclass(frozen=True, eq=False)
class Cosine(Step):
    """Lines become circles. Each is given with the hypotheses that are its lower and upper end."""

    rule = "cosine"
    intervals: tuple[tuple[int, int, int], ...]

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        ends = self.ends(goal)
        limits.spend(len(goal.group.orders))
        group = Group(tuple(CIRCLE if i in ends else n for i, n in enumerate(goal.group.orders)))
        images = {axis: cosine_series(group, axis, *pair) for axis, pair in ends.items()}
        goal = replace(goal, names=tuple(name for name in goal.names if name.axis not in ends))
        return [goal.substituted(lambda series: composed(series, group, images))]

    def ends(self, goal: Goal) -> dict[int, tuple[Cyclotomic, Cyclotomic]]:
        require_characters(goal.group, [((axis, 1),) for axis, _, _ in self.intervals])
        return {
            axis: (_end(goal, axis, low, 1), _end(goal, axis, high, -1))
            for axis, low, high in self.intervals
        }


def _end(goal: Goal, axis: int, index: int, direction: int) -> Cyclotomic:
    """The end that a hypothesis slope * x + constant >= 0 gives."""
    require(goal.group.orders[axis] == LINE, "only a real variable has an interval")
    series, x = goal.hypothesis(index, Sign.NONNEGATIVE, Sign.POSITIVE).series, ((axis, 1),)
    linear = set(series.terms) <= {TRIVIAL, x} and series[x].sign() == direction
    require(linear, f"hypothesis {index} is not that end of an interval")
    return -series[TRIVIAL] / series[x]
