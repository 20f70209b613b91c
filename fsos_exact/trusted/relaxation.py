"""What a proof may use of a problem: a target, constraints, and the rule of integrality.

A Boolean variable is b = (1 - u)/2. A clause gives two facts wherever it holds: the product of
its negated literals is 0, and the sum of its literals minus 1 is nonnegative. A soft clause may
serve as a constraint too, because an assignment that breaks it costs at least its weight.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from math import prod

from flint import fmpq

from . import limits
from .cyclotomic import Cyclotomic
from .errors import Rejection, require
from .expansion import agreement
from .group import TRIVIAL, Group
from .series import Series
from .statement import Clause, Coloring, Cut, Formula


class Relaxation:
    """A target to bound from below, without constraints."""

    def __init__(self, target: Series) -> None:
        self.target = target
        self.group = target.group

    def vanishing(self, constraint: int) -> Series:
        """A real function that is 0 wherever the constraint holds."""
        raise Rejection(f"there is no constraint {constraint}")

    def nonnegative(self, constraint: int) -> Series:
        """A real function that is at least 0 wherever the constraint holds."""
        raise Rejection(f"there is no inequality {constraint}")


class CutRelaxation(Relaxation):
    """The target is minus the cut: an edge is cut where (1 - u v)/2 is 1."""

    def __init__(self, graph: Cut) -> None:
        group = Group((2,) * graph.size)
        terms = [(group.character([(a - 1, 1), (b - 1, 1)]), w / 2) for a, b, w in graph.edges]
        terms += [(TRIVIAL, -weight / 2) for _, _, weight in graph.edges]
        super().__init__(Series.of(group, terms))


class ColoringRelaxation(Relaxation):
    """Colours are roots of unity, the target is 0, and each edge is a constraint."""

    def __init__(self, graph: Coloring, colors: int) -> None:
        require(colors >= 1, "the number of colours must be positive")
        super().__init__(Series(Group((colors,) * graph.size), {}))
        self._edges, self._colors = graph.edges, colors
        self._budget = limits.Budget(limits.EXPANSION)

    def vanishing(self, constraint: int) -> Series:
        require(0 <= constraint < len(self._edges), f"there is no edge {constraint}")
        self._budget.spend(self._colors)
        first, second = self._edges[constraint]
        return agreement(self.group, first - 1, second - 1)


class FormulaRelaxation(Relaxation):
    """The target is the cost, or 0 when `width` is None.

    A soft clause with more than `width` distinct literals is not multiplied out. It gets a new
    variable r that costs its weight, and becomes the hard clause "the clause or r". Setting r
    exactly where the clause fails keeps every assignment's cost, so a lower bound carries over.
    """

    def __init__(self, formula: Formula, width: int | None) -> None:
        require(width is None or width >= 0, "the width must not be negative")
        self._budget = limits.Budget(limits.EXPANSION)
        self.clauses: list[Clause] = []
        costs: list[tuple[tuple[int, ...], fmpq]] = []
        size = formula.size
        for clause in formula.clauses:
            literals, weight = tuple(dict.fromkeys(clause.literals)), clause.weight
            if weight is not None and width is not None:
                if len(literals) > width:
                    size += 1
                    costs.append(((-size,), weight))
                    literals, weight = (*literals, size), None
                else:
                    costs.append((literals, weight))
            self.clauses.append(Clause(literals, weight))
        self.group = Group((2,) * size)
        super().__init__(Series.sum(self.group, (self._failure(*cost) for cost in costs)))

    def _failure(self, literals: tuple[int, ...], weight: fmpq) -> Series:
        """The weight where every literal is false, and 0 elsewhere."""
        limits.CLAUSE_WIDTH.enforce(len(literals))
        self._budget.spend(2 ** len(literals))
        share = weight / 2 ** len(literals)
        subsets = (s for size in range(len(literals) + 1) for s in combinations(literals, size))
        character = self.group.character
        terms = (
            (character([(abs(x) - 1, 1) for x in subset]), share if prod(subset) > 0 else -share)
            for subset in subsets
        )
        return Series.of(self.group, terms)

    def _literals(self, constraint: int) -> tuple[int, ...]:
        require(0 <= constraint < len(self.clauses), f"there is no clause {constraint}")
        return self.clauses[constraint].literals

    def vanishing(self, constraint: int) -> Series:
        return self._failure(self._literals(constraint), fmpq(1))

    def nonnegative(self, constraint: int) -> Series:
        literals = self._literals(constraint)
        self._budget.spend(len(literals))
        terms = [(((abs(x) - 1, 1),), fmpq(-1 if x > 0 else 1, 2)) for x in literals]
        return Series.of(self.group, [(TRIVIAL, fmpq(len(literals), 2) - 1), *terms])


def granularity(weights: Iterable[fmpq]) -> fmpq:
    """The largest rational of which all the weights, and so all their sums, are multiples."""
    step = fmpq()
    for weight in weights:
        step = fmpq(step.p.gcd(weight.p), step.q.lcm(weight.q))
        limits.enforce_bits(step.q.bit_length())
    return step if step != 0 else fmpq(1)


def rounded_up(bound: Cyclotomic, weights: Iterable[fmpq]) -> fmpq:
    """Integrality: a sum of weights that is at least `bound` is at least the next multiple."""
    require(bound.conductor == 1, "a bound on a formula or graph must be rational")
    step = granularity(weights)
    return (bound.rational() / step).ceil() * step
