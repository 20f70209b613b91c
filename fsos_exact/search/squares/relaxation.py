"""What a proof may use of a problem: a target, constraints, and the rule of integrality.

A Boolean variable is b = (1 - u)/2. A clause gives two facts wherever it holds: the product of
its negated literals is 0, and the sum of its literals minus 1 is nonnegative. A soft clause may
serve as a constraint too, because an assignment that breaks it costs at least its weight.
"""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.errors import Rejection, require
from ...trusted.language.indicators import agreement
from ...trusted.statement import Clause, Coloring, Cut, Formula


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
        limits.spend(8 * len(graph.edges))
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

    def vanishing(self, constraint: int) -> Series:
        require(0 <= constraint < len(self._edges), f"there is no edge {constraint}")
        limits.EXPANSION.enforce(self._colors)
        limits.spend(16 * self._colors)
        first, second = self._edges[constraint]
        return agreement(
            self.group, self.group.character([(first - 1, 1), (second - 1, -1)]), self._colors
        )


class FormulaRelaxation(Relaxation):
    """The target is the cost, or 0 when `width` is None.

    A soft clause with more than `width` distinct literals is not multiplied out. It gets a new
    variable r that costs its weight, and becomes the hard clause "the clause or r". Setting r
    exactly where the clause fails keeps every assignment's cost, so a lower bound carries over.
    """

    def __init__(self, formula: Formula, width: int | None) -> None:
        require(width is None or width >= 0, "the width must not be negative")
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
        super().__init__(self._cost(costs))

    def _cost(self, costs: list[tuple[tuple[int, ...], fmpq]]) -> Series:
        """The sum of the weights of the clauses whose literals are all false."""
        limits.CLAUSE_WIDTH.enforce(max((len(literals) for literals, _ in costs), default=0))
        limits.EXPANSION.enforce(count := sum(2 ** len(literals) for literals, _ in costs))
        bits = limits.common_multiple(weight.q for _, weight in costs).bit_length()
        bits += max((weight.p.bit_length() for _, weight in costs), default=0)
        limits.spend(limits.steps(6 * count, bits))
        totals: dict[Character, fmpq] = {}
        zero = fmpq()
        for literals, weight in costs:
            if any(-literal in literals for literal in literals):
                continue
            # A literal x is false where (1 + u)/2 is 1, and its negation where (1 - u)/2 is.
            terms: list[tuple[Character, fmpq]] = [(TRIVIAL, weight / 2 ** len(literals))]
            for literal in sorted(literals, key=abs):
                u = ((abs(literal) - 1, 1),)
                terms += [(c + u, value if literal > 0 else -value) for c, value in terms]
            for character, value in terms:
                totals[character] = totals.get(character, zero) + value
        return Series.of(self.group, totals.items())

    def _literals(self, constraint: int) -> tuple[int, ...]:
        require(0 <= constraint < len(self.clauses), f"there is no clause {constraint}")
        return self.clauses[constraint].literals

    def vanishing(self, constraint: int) -> Series:
        return self._cost([(self._literals(constraint), fmpq(1))])

    def nonnegative(self, constraint: int) -> Series:
        literals = self._literals(constraint)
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
