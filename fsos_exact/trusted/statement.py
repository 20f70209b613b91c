"""Problems, and statements about them, in the user's own terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from math import prod
from typing import TypeAlias

from flint import fmpq

from . import limits
from .algebra.cyclotomic import Cyclotomic
from .errors import InputError, quoted
from .language.domains import BITS, Domain, Variable
from .language.expression import Expression


@dataclass(frozen=True)
class Function:
    """An expression on the product of its variables' domains."""

    variables: tuple[Variable, ...]
    expression: Expression

    def __post_init__(self) -> None:
        limits.VARIABLES.enforce(len(self.variables))
        for name, count in Counter(variable.name for variable in self.variables).items():
            if count > 1:
                raise InputError(f"the variable {quoted(name)} is bound twice")


@dataclass(frozen=True)
class Table:
    """Real values on Z_orders[0] x Z_orders[1] x ..., the last index running fastest."""

    orders: tuple[int, ...]
    values: tuple[Cyclotomic, ...]

    def __post_init__(self) -> None:
        limits.TABLE.enforce(len(self.values))
        if not 0 < len(self.orders) <= 64 or min(self.orders) < 1:
            raise InputError("a table's group needs 1 to 64 positive orders")
        limits.TABLE.enforce(points := prod(self.orders))
        if points != len(self.values):
            group = "x".join(map(str, self.orders))
            raise InputError(
                f"the group {group} has {points} points, but the table has "
                f"{len(self.values)} values"
            )
        for position, value in enumerate(self.values, 1):
            if not value.is_real():
                raise InputError(f"value {position} of the table is not real")

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"z{i}", Domain.roots(n)) for i, n in enumerate(self.orders, 1))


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
        _validate_size(self.size)
        for number, clause in enumerate(self.clauses, 1):
            if not all(1 <= abs(literal) <= self.size for literal in clause.literals):
                raise InputError(f"clause {number} has a literal out of range")
            if clause.weight is not None and clause.weight < 0:
                raise InputError(f"clause {number} has a negative weight")
        _limit_weights(clause.weight for clause in self.clauses if clause.weight is not None)

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"x{i}", BITS) for i in range(1, self.size + 1))


@dataclass(frozen=True)
class Cut:
    """A graph on the vertices 1..size with weighted edges. Its optimum is the largest cut."""

    size: int
    edges: tuple[tuple[int, int, fmpq], ...]

    def __post_init__(self) -> None:
        _validate_size(self.size)
        for number, (first, second, _) in enumerate(self.edges, 1):
            if not (1 <= first <= self.size and 1 <= second <= self.size):
                raise InputError(f"edge {number} has a vertex out of range")
        _limit_weights(weight for _, _, weight in self.edges)

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"v{i}", BITS) for i in range(1, self.size + 1))


@dataclass(frozen=True)
class Coloring:
    """A graph on the vertices 1..size without loops. Its optimum is the chromatic number."""

    size: int
    edges: tuple[tuple[int, int], ...]

    def __post_init__(self) -> None:
        _validate_size(self.size)
        for number, (first, second) in enumerate(self.edges, 1):
            if not (1 <= first <= self.size and 1 <= second <= self.size) or first == second:
                raise InputError(f"edge {number} is a loop or has a vertex out of range")


def _limit_weights(weights: Iterable[fmpq]) -> None:
    """Keep sums of the weights small, however many there are."""
    denominators = [weight.denominator for weight in weights]
    bits = limits.common_multiple(denominators).bit_length()
    limits.spend(limits.steps(len(denominators), bits))


def _validate_size(size: int) -> None:
    if size < 0:
        raise InputError("the number of variables or vertices is negative")
    limits.VARIABLES.enforce(size)


Problem: TypeAlias = Function | Table | Formula | Cut | Coloring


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


@dataclass(frozen=True)
class Statement:
    """A problem with a claim to decide or, without one, an optimum to bound."""

    problem: Problem
    claim: Claim | None = None
