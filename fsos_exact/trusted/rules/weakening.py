"""Weakening and Contradiction: a goal follows from a higher bound, and from 0 > 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..algebra.cyclotomic import Cyclotomic
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal, Sign
from ..step import Step


@dataclass(frozen=True, eq=False)
class Weakening(Step):
    """The child proves this bound, which is at least as strong as the goal's."""

    rule = "weakening"
    bound: Cyclotomic
    strict: bool = False

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        require(self.bound.is_real(), "the bound is not real")
        needed = Sign.above(goal.strict and not self.strict)
        require(needed.admits((self.bound - goal.bound).sign()), "the child's bound is too weak")
        return [replace(goal, bound=self.bound, strict=self.strict)]


@dataclass(frozen=True, eq=False)
class Contradiction(Step):
    """The child proves 0 > 0, so no point meets the hypotheses."""

    rule = "contradiction"

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        return [goal.proving(Series(goal.group, {}), strict=True)]
