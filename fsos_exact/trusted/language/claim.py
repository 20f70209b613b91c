"""Claims and constraints."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from flint import fmpq

from .expression import Expression, Multiples


class Relation(StrEnum):
    AT_LEAST = ">="
    ABOVE = ">"
    AT_MOST = "<="
    BELOW = "<"

    @property
    def strict(self) -> bool:
        return self in (Relation.ABOVE, Relation.BELOW)

    @property
    def sign(self) -> int:
        """1 if the left side is the larger one, else -1."""
        return 1 if self in (Relation.AT_LEAST, Relation.ABOVE) else -1

    def holds(self, gap_sign: int) -> bool:
        """Whether the relation holds, given the sign of the larger side minus the smaller."""
        return gap_sign > 0 if self.strict else gap_sign >= 0


@dataclass(frozen=True)
class Claim:
    """For a function or table, a claim at every point. Otherwise a claim about the optimum."""

    relation: Relation
    right: Expression


class Equality(StrEnum):
    EQUAL = "="
    UNEQUAL = "!="


@dataclass(frozen=True)
class Comparison:
    """A constraint between two expressions."""

    left: Expression
    relation: Relation | Equality
    right: Expression


@dataclass(frozen=True)
class AngleEquation:
    """The constraint that phase * pi + the sum of multiple * angle is 0."""

    multiples: Multiples
    phase: fmpq


Constraint: TypeAlias = Comparison | AngleEquation
