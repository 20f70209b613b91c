"""The least falsified weight of a formula.

A Boolean variable is b = (1 - u)/2. A clause gives two facts wherever it holds: the product of
its negated literals is 0, and the sum of its literals minus 1 is nonnegative. A soft clause may
serve as a constraint too, because an assignment that breaks it costs at least its weight.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from flint import fmpq

from ..algebra.clauses import falsified
from ..algebra.cyclotomic import ZERO, Cyclotomic
from ..algebra.group import TRIVIAL, Group
from ..algebra.series import Series
from ..errors import InputError, require
from ..evaluation import Coordinate, Value
from ..goal import Goal, Hypothesis, Sign
from ..language.claim import Claim
from ..language.domains import BITS, Variable
from ..opening import Opening, Relaxation
from .base import ProblemKind, counted, indices
from .weights import limit_weights, rounded_up, validate_size


@dataclass(frozen=True)
class Clause:
    """A disjunction of DIMACS literals. A hard clause has no weight."""

    literals: tuple[int, ...]
    weight: fmpq | None


@dataclass(frozen=True)
class Formula(ProblemKind):
    """Its optimum is the least falsified weight of an assignment that meets the hard clauses."""

    size: int
    clauses: tuple[Clause, ...]
    choices = ("width", "assumed")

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

    def relaxed(
        self, width: int | None
    ) -> tuple[list[Clause], list[tuple[tuple[int, ...], fmpq]], int]:
        """The clauses without repeated literals, those that make up the cost, and the variables.

        A soft clause with more than `width` literals is not multiplied out. It gets a new variable
        r that costs its weight, and becomes the hard clause "the clause or r". Setting r exactly
        where the clause fails keeps every assignment's cost, so a lower bound carries over.
        """
        clauses, size = [], self.size
        costs: list[tuple[tuple[int, ...], fmpq]] = []
        for clause in self.clauses:
            literals, weight = tuple(dict.fromkeys(clause.literals)), clause.weight
            if weight is not None and width is not None:
                if len(literals) > width:
                    size += 1
                    costs.append(((-size,), weight))
                    literals, weight = (*literals, size), None
                else:
                    costs.append((literals, weight))
            clauses.append(Clause(literals, weight))
        return clauses, costs, size

    def constraints(self, relaxation: Relaxation) -> dict[int, Clause]:
        """The clauses that are hard or assumed, by their number."""
        clauses, assumed = self.relaxed(relaxation.width)[0], set(relaxation.assumed)
        require(all(0 <= j < len(clauses) for j in assumed), "there is no such clause")
        return {j: c for j, c in enumerate(clauses) if c.weight is None or j in assumed}

    def open(self, claims: Sequence[Claim], sense: int, relaxation: Relaxation) -> Opening:
        _, costs, size = self.relaxed(relaxation.width)
        group, hypotheses = Group((2,) * size), []
        for clause in self.constraints(relaxation).values():
            vanishing = partial(falsified, group, [(clause.literals, fmpq(1))])
            hypotheses.append(Hypothesis(vanishing, Sign.ZERO))
            hypotheses.append(
                Hypothesis(partial(surplus, group, clause.literals), Sign.NONNEGATIVE)
            )
        return Opening(Goal(falsified(group, costs), hypotheses=tuple(hypotheses)))

    def value_at(self, claims: Sequence[Claim], sense: int, point: Sequence[Coordinate]) -> Value:
        bits, cost = indices(point, [2] * self.size), fmpq()
        for clause in self.clauses:
            if not any(bits[abs(literal) - 1] == (literal > 0) for literal in clause.literals):
                require(clause.weight is not None, "the assignment breaks a hard clause")
                cost += clause.weight or 0
        return Cyclotomic.of(cost).root_sum()

    def evident_bound(self) -> Cyclotomic:
        return ZERO

    def proved_bound(
        self, bound: Cyclotomic | None, strict: bool, relaxation: Relaxation
    ) -> Cyclotomic | None:
        """Either an assumed clause fails and is paid for, or the goal applies."""
        cases = [c.weight for c in self.constraints(relaxation).values() if c.weight is not None]
        if bound is not None and relaxation.width is None:
            require(
                Sign.above(not strict).admits(bound.sign()),
                "a contradiction needs a positive bound",
            )
        elif bound is not None:
            cases.append(rounded_up(bound, (c.weight or fmpq() for c in self.clauses), strict))
        return Cyclotomic.of(min(cases)) if cases else None

    def infinite_bound(self) -> Cyclotomic:
        return Cyclotomic.of(sum((clause.weight or fmpq() for clause in self.clauses), fmpq(1)))

    def from_version_1(
        self, relaxation: Relaxation, used: set[int]
    ) -> tuple[Relaxation, dict[int, int]]:
        relaxation = replace(relaxation, assumed=tuple(sorted(used)))
        return relaxation, {j: 2 * place for place, j in enumerate(self.constraints(relaxation))}

    def summary(self, claimed: bool, sense: int) -> str:
        hard = sum(clause.weight is None for clause in self.clauses)
        return (
            f"the least falsified weight of a formula with {counted(self.size, 'variable')}, "
            f"{len(self.clauses) - hard} soft and {hard} hard clauses"
        )

    def difference(self, other: Self) -> str | None:
        ours, theirs = (
            Counter((frozenset(c.literals), c.weight) for c in f.clauses) for f in (self, other)
        )
        return None if (self.size, ours) == (other.size, theirs) else "clauses"


def surplus(group: Group, literals: Sequence[int]) -> Series:
    """The number of true literals, minus 1."""
    terms = [(((abs(x) - 1, 1),), fmpq(-1 if x > 0 else 1, 2)) for x in literals]
    return Series.of(group, [(TRIVIAL, fmpq(len(literals), 2) - 1), *terms])
