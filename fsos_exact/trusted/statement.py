"""A statement: a problem, and what is said about it, in the user's own terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TypeAlias

from .errors import InputError, require
from .evaluation import Coordinate, Value
from .language.claim import Claim, Relation
from .opening import Opening, Relaxation
from .problems.coloring import Coloring
from .problems.cut import Cut
from .problems.formula import Clause, Formula
from .problems.function import Function
from .problems.table import Table

__all__ = [
    "Claim",
    "Clause",
    "Coloring",
    "Cut",
    "Formula",
    "Function",
    "Problem",
    "Relation",
    "Statement",
    "Table",
]

Problem: TypeAlias = Function | Table | Formula | Cut | Coloring


@dataclass(frozen=True)
class Statement:
    """A problem with a claim to decide or, without one, an optimum to bound.

    Each claim of `chain` goes on from the right side of the one before, so -2 <= e <= 2 is the
    expression -2, the claim "<= e" and the chain ("<= 2",). `maximize` asks for bounds on the
    largest value of a function or table.
    """

    problem: Problem
    claim: Claim | None = None
    chain: tuple[Claim, ...] = ()
    maximize: bool = False

    def __post_init__(self) -> None:
        if self.chain and (self.claim is None or not isinstance(self.problem, Function)):
            raise InputError("only a claim about an expression can have several relations")
        if self.maximize and (self.claim or not isinstance(self.problem, Function | Table)):
            raise InputError("only the bound of an expression or a table can be a maximum")

    @property
    def claims(self) -> tuple[Claim, ...]:
        return () if self.claim is None else (self.claim, *self.chain)

    @property
    def sense(self) -> int:
        """-1 if the target is minus what the user sees, as for a cut or a maximum, else 1."""
        return -1 if self.maximize else self.problem.sense

    def open(self, relaxation: Relaxation | None = None) -> Opening:
        """The goal and its sides. A statement that means nothing raises InputError."""
        relaxation = relaxation or Relaxation()
        for choice in fields(relaxation):
            unused = getattr(relaxation, choice.name) == choice.default
            require(
                unused or choice.name in self.problem.choices,
                f"this kind of problem has no {choice.name}",
            )
        return self.problem.open(self.claims, self.sense, relaxation)

    def target_at(self, point: Sequence[Coordinate]) -> Value:
        return self.problem.value_at(self.claims, self.sense, point)

    def text(self) -> str:
        """For an expression, text that reads back as the same statement. Otherwise a summary."""
        return self.problem.text(self.claims, self.sense)
