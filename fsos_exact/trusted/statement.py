"""A statement: a problem, and what is said about it, in the user's own terms."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from .errors import InputError
from .language.claim import Claim, Relation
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
