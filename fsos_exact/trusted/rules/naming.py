"""Name: a real function that is >= 0 has a real root, and one that is not 0 has an inverse.

So each point of the goal extends to one with a further real coordinate that meets its equation.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..goal import Goal
from ..step import Step, Terms, real_series


@dataclass(frozen=True, eq=False)
class Naming(Step):
    """The first child shows that the root or inverse exists. The second has a new line for it."""

    rule = "name"
    terms: Terms
    root: bool

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        return goal.naming(real_series(goal.group, self.terms, "a named function"), self.root)
