"""Sums: a function of a few weighted sums of signs is checked at the values of those sums.

A character whose square is 1 is 1 or -1. Giving each such character either sign, whatever the
others have, reaches every value that the sums take together.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from .. import limits
from ..algebra.composition import composed
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import LINE, TRIVIAL, Group
from ..algebra.series import Series
from ..algebra.subgroup import character_order
from ..errors import require
from ..evaluation import Place
from ..goal import Goal, Sign
from ..step import Step, Terms, real_series


@dataclass(frozen=True, eq=False)
class Sums(Step):
    """The target is the polynomial `outer` of the `sums`, and meets the bound at their values.

    `given` pairs hypotheses with their own polynomials of the sums. Values at which one fails do
    not count.
    """

    rule = "sums"
    sums: tuple[Terms, ...]
    outer: Terms
    given: tuple[tuple[int, Terms], ...] = ()

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        group, lines = goal.group, Group((LINE,) * len(self.sums))
        sums = [real_series(group, terms, "a sum") for terms in self.sums]

        def polynomial(terms: Terms, series: Series) -> Series:
            outer = real_series(lines, terms, "a polynomial of sums")
            same = composed(outer, group, dict(enumerate(sums))) == series
            require(same, "a function is not the stated polynomial of the sums")
            return outer

        gap = polynomial(self.outer, goal.target) - goal.bound
        hypotheses = [(goal.hypothesis(index), terms) for index, terms in self.given]
        given = [(h.sign, polynomial(terms, h.series)) for h, terms in hypotheses]
        for values in reachable(group, sums):
            place = Place(lines, [Cyclotomic.of(value) for value in values])
            if all(sign.admits(place.value(outer).sign()) for sign, outer in given):
                holds = Sign.above(goal.strict).admits(place.value(gap).sign())
                require(holds, "the bound fails at a value of the sums")
        return ()


def reachable(group: Group, sums: Sequence[Series]) -> set[tuple[fmpq, ...]]:
    """The values of the sums, with each of their characters given either sign."""
    require(all(series.conductor == 1 for series in sums), "a sum has an irrational weight")
    cost = limits.steps(4 + 4 * len(sums), max((series.bits() for series in sums), default=0))
    values = {tuple(series[TRIVIAL].rational() for series in sums)}
    for character in dict.fromkeys(c for series in sums for c in series.terms if c):
        require(character_order(group, character) == 2, "a term of a sum is no sign")
        limits.spend(len(values) * cost)
        weights = [series[character].rational() for series in sums]
        values = {tuple(v + s * w for v, w in zip(old, weights)) for old in values for s in (1, -1)}
    return values
