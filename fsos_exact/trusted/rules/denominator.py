"""Denominator: multiplying by a function that is positive changes no sign.

It must be positive by a hypothesis, at every point that the goal is about. Points where it is 0
are never waved away by density: x^2 (x - 1) >= 0 holds at the isolated point 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..goal import Goal
from ..step import Step


@dataclass(frozen=True, eq=False)
class Denominator(Step):
    """Multiply target - bound by a strict hypothesis, or by the square of one that is not 0."""

    rule = "denominator"
    hypothesis: int

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        return [goal.proving(goal.gap * goal.positive(self.hypothesis), goal.strict)]
