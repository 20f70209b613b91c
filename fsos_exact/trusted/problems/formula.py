"""A weighted formula."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ..errors import InputError
from ..language.domains import BITS, Variable
from .weights import limit_weights, validate_size


@dataclass(frozen=True)
class Clause:
    """A disjunction of DIMACS literals. A hard clause has no weight."""

    literals: tuple[int, ...]
    weight: fmpq | None


@dataclass(frozen=True)
class Formula:
    """Its optimum is the least falsified weight of an assignment that meets the hard clauses."""

    size: int
    clauses: tuple[Clause, ...]

    def __post_init__(self) -> None:
        validate_size(self.size)
        for number, clause in enumerate(self.clauses, 1):
            if not all(1 <= abs(literal) <= self.size for literal in clause.literals):
                raise InputError(f"clause {number} has a literal out of range")
            if clause.weight is not None and clause.weight < 0:
                raise InputError(f"clause {number} has a negative weight")
        limit_weights(clause.weight for clause in self.clauses if clause.weight is not None)

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"x{i}", BITS) for i in range(1, self.size + 1))
