"""Lemma: what one child proves under the goal's hypotheses, the other may assume."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..goal import Goal, Hypothesis, Sign
from ..step import Step, Terms, real_series


@dataclass(frozen=True, eq=False)
class Lemma(Step):
    """The first child proves that the function is >= 0, or > 0. The second has that too."""

    rule = "lemma"
    terms: Terms
    strict: bool = False

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        series = real_series(goal.group, self.terms, "a lemma")
        fact = Hypothesis(series, Sign.above(self.strict))
        return goal.proving(series, self.strict), goal.assuming(fact)
