"""Tangent: every point of the circle but -1 is u = (1 + i t)/(1 - i t) for a real t.

A function of degree d in u keeps its sign when it is multiplied by (1 + t^2)^d, and u^k then
becomes the polynomial (1 + i t)^(d + k) (1 - i t)^(d - k).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import lcm

from flint import fmpq_poly

from .. import limits
from ..algebra.cyclotomic import ZERO, Cyclotomic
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
        degree, conductor = max((abs(k) for k, _, _ in parts), default=0), lcm(4, series.conductor)
        # With s = i t the images of the powers of u have integer coefficients.
        image = cache(
            lambda k: fmpq_poly([1, 1]) ** (degree + k) * fmpq_poly([1, -1]) ** (degree - k)
        )
        sums: dict[Character, dict[int, fmpq_poly]] = {}
        for k, rest, value in parts:
            own = sums.setdefault(rest, {})
            for power, rational in value.root_sum().over(conductor):
                limits.spend(limits.steps(1 + degree, 2 * degree + value.bits()))
                own[power] = image(k) * rational + own.get(power, 0)
        terms = []
        for rest, own in sums.items():
            limits.spend((2 * degree + 1) * (8 + len(rest)))
            for j in range(2 * degree + 1):
                roots = ((power + j * conductor // 4, p[j]) for power, p in own.items())
                character = group.multiply(rest, ((self.axis, j),) if j else ())
                terms.append((character, Cyclotomic.from_terms(conductor, roots)))
        return Series.of(group, terms)
