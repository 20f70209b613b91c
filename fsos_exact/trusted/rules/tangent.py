"""Tangent: every point of the circle but -1 is u = (1 + i t)/(1 - i t) for a real t.

A function of degree d in u keeps its sign when it is multiplied by (1 + t^2)^d, and u^k then
becomes the polynomial (1 + i t)^(d + k) (1 - i t)^(d - k).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from .. import limits
from ..algebra.composition import composed
from ..algebra.cyclotomic import ZERO, Cyclotomic, I
from ..algebra.group import CIRCLE, LINE, Character, Group
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal
from ..step import Step


@dataclass(frozen=True, eq=False)
class Tangent(Step):
    """In the first child the circle `axis` is the line of t. The second is the case u = -1."""

    rule = "tangent"
    axis: int

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        axis, orders = self.axis, goal.group.orders
        require(0 <= axis < len(orders) and orders[axis] == CIRCLE, "that factor is no circle")
        limits.spend(len(orders))
        group = Group((*orders[:axis], LINE, *orders[axis + 1 :]))
        arcs = tuple(span for span in goal.arcs if span.axis != axis)
        base = Goal(goal.gap, ZERO, goal.strict, goal.hypotheses, arcs)
        return base.substituted(partial(self.on_line, group)), base.substituted(self.at_half_turn)

    def _parts(self, series: Series) -> Iterator[tuple[int, Character, Cyclotomic]]:
        for character, value in series.terms.items():
            limits.spend(2 + 2 * len(character))
            rest = tuple(pair for pair in character if pair[0] != self.axis)
            yield dict(character).get(self.axis, 0), rest, value

    def at_half_turn(self, series: Series) -> Series:
        return Series.of(series.group, ((c, -v if k % 2 else v) for k, c, v in self._parts(series)))

    def on_line(self, group: Group, series: Series) -> Series:
        parts = list(self._parts(series))
        degree, first = max((abs(k) for k, _, _ in parts), default=0), len(group.orders)
        # Two spare lines stand for 1 + i t and 1 - i t.
        wider, it = Group((*group.orders, LINE, LINE)), Series.of(group, [(((self.axis, 1),), I)])
        powers = (((*c, (first, degree + k), (first + 1, degree - k)), v) for k, c, v in parts)
        form = Series.of(wider, ((wider.character(pairs), value) for pairs, value in powers))
        return composed(form, group, {first: it + 1, first + 1: -it + 1})
