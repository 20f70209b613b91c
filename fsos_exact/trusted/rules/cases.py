"""Cases: a character of order d is a dth root of unity, and a real number has a sign.

If g = u * h for a generator u of order d, and h does not involve u, then g = zeta(d)^k says that
u = zeta(d)^k * conj(h). Putting that for u changes no value at the points of that case.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import Character, character_steps
from ..algebra.series import Series
from ..algebra.subgroup import character_order
from ..errors import require
from ..goal import Goal, Hypothesis, Sign
from ..step import Step, Terms, real_series, require_characters


@dataclass(frozen=True, eq=False)
class Cases(Step):
    """Child k is the case character = zeta(d)^k, in which the factor `axis` is eliminated."""

    rule = "cases"
    character: Character
    axis: int

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        group = goal.group
        require_characters(group, [self.character])
        order = character_order(group, self.character)
        solvable = (self.axis, 1) in self.character and group.orders[self.axis] == order
        require(solvable, "the character cannot be solved for that factor")
        limits.STEPS.enforce(order)
        return [goal.substituted(partial(self.in_case, k)) for k in range(order)]

    def in_case(self, case: int, series: Series) -> Series:
        limits.spend(4 + len(series.terms) + sum(map(len, series.terms)) // 8)
        return Series.of(series.group, self._terms(case, series))

    def _terms(self, case: int, series: Series) -> Iterator[tuple[Character, Cyclotomic]]:
        # A list of these would set off the garbage collector, to scan all earlier cases again.
        group, order = series.group, series.group.orders[self.axis]
        for character, value in series.terms.items():
            if exponent := next((e for axis, e in character if axis == self.axis), 0):
                limits.spend(4 + character_steps(character) + character_steps(self.character))
                character = group.multiply(character, group.power(self.character, -exponent))
                if turn := case * exponent % order:
                    value = -value if 2 * turn == order else value * Cyclotomic.zeta(order, turn)
            yield character, value


@dataclass(frozen=True, eq=False)
class Split(Step):
    """The cases g >= 0 and -g > 0 or, if `strict`, the cases g > 0, -g > 0 and g = 0."""

    rule = "split"
    terms: Terms
    strict: bool = False

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        series = real_series(goal.group, self.terms, "a function that splits cases")
        cases = [Hypothesis(series, Sign.above(self.strict)), Hypothesis(-series, Sign.POSITIVE)]
        cases += [Hypothesis(series, Sign.ZERO)] if self.strict else []
        return [goal.assuming(case) for case in cases]
