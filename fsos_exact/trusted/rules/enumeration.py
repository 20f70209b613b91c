"""Enumeration: a statement about a finite domain holds if it holds at each point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import Rejection
from ..goal import Goal
from ..step import Step


@dataclass(frozen=True, eq=False)
class Enumeration(Step):
    """The whole proof. It is about the statement and not a goal, so the checker applies it."""

    rule = "enumeration"

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        raise Rejection("an enumeration is a whole proof, and no part of one")
