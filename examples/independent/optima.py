"""Formulas and graphs: their series, the values of their points, and the status of a claim."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from .answers import Json, afford, must
from .cyclotomic import ONE, ZERO, Number, rational, rational_gcd
from .series import MOST_POINTS, Group, Series, add, constant, scale, subtract


@dataclass(frozen=True)
class Bounds:
    """L and U. A problem with no feasible point has neither."""

    lower: Number | None = None
    upper: Number | None = None
    infeasible: bool = False


def whole(coordinate: Json, limit: int) -> int:
    must(type(coordinate) is int and 0 <= coordinate < limit, "a coordinate is out of range")
    return int(coordinate)


def coordinates(point: Json, count: int) -> list[Json]:
    must(len(point["coordinates"]) == count, "the point has the wrong number of coordinates")
    return list(point["coordinates"])


def power_group(order: int, count: int) -> Group:
    afford(count, MOST_POINTS, "variables")
    return Group([order] * count)


def round_up(bound: Number, weights: Sequence[Fraction], relation: str = ">=") -> Fraction:
    """The least multiple of the weights' step that stands in the relation to the bound."""
    step = rational_gcd(weights) or Fraction(1)
    return step * least_integer(bound.fraction() / step, relation)


def least_integer(bound: Fraction, relation: str) -> int:
    return ceil(bound) if relation == ">=" else floor(bound) + 1


class Cut:
    def __init__(self, problem: Json) -> None:
        self.size: int = problem["size"]
        self.edges = [(a - 1, b - 1, Fraction(weight)) for a, b, weight in problem["edges"]]
        self.weights = [weight for _, _, weight in self.edges]

    def value(self, point: Json) -> Number:
        side = [whole(coordinate, 2) for coordinate in coordinates(point, self.size)]
        return rational(sum(w for a, b, w in self.edges if side[a] != side[b]))

    def target(self) -> tuple[Group, Series]:
        group, one = power_group(2, self.size), constant(ONE)
        terms = (scale(rational(w), subtract(group.equal(a, b), one)) for a, b, w in self.edges)
        return group, add(*terms)

    def upper(self, bound: Number | None, relation: str = ">=") -> Number:
        """U, from a proof's bound on the target."""
        upper = Fraction(sum(weight for weight in self.weights if weight > 0))
        if bound is not None:
            upper = min(upper, -round_up(bound, self.weights, relation))
        return rational(upper)


class Coloring:
    def __init__(self, problem: Json) -> None:
        self.size: int = problem["size"]
        self.edges = [(a - 1, b - 1) for a, b in problem["edges"]]

    def value(self, point: Json) -> Number:
        color = [whole(coordinate, self.size) for coordinate in coordinates(point, self.size)]
        must(all(color[a] != color[b] for a, b in self.edges), "an edge's ends have one colour")
        return rational(len(set(color)))

    def group(self, colors: int) -> Group:
        must(colors >= 1, "a proof needs at least one colour")
        return power_group(colors, self.size)


def cost(problem: Json, point: Json) -> Number:
    """The weight of the clauses that a point fails."""
    truth = [whole(coordinate, 2) for coordinate in coordinates(point, problem["size"])]
    true = {x if value else -x for x, value in enumerate(truth, 1)}
    failed = [weight for weight, literals in problem["clauses"] if true.isdisjoint(literals)]
    must("hard" not in failed, "the point fails a hard clause")
    return rational(sum(map(Fraction, failed)))


class Formula:
    """A formula whose soft clauses of more than `width` literals have gained a new variable."""

    def __init__(self, problem: Json, width: int | None) -> None:
        clauses = problem["clauses"]
        self.width = width
        self.clauses: list[set[int]] = [set(literals) for _, literals in clauses]
        self.weights = {j: Fraction(w) for j, (w, _) in enumerate(clauses) if w != "hard"}
        long = [j for j in self.weights if width is not None and len(self.clauses[j]) > width]
        self.new = {j: r for r, j in enumerate(long, problem["size"] + 1)}
        for j, r in self.new.items():
            self.clauses[j].add(r)
        self.soft = self.weights.keys() - self.new.keys()
        self.group = power_group(2, problem["size"] + len(long))

    def literal(self, x: int) -> Series:
        bit = self.group.bit(abs(x) - 1)
        return bit if x > 0 else subtract(constant(ONE), bit)

    def clause(self, j: int) -> set[int]:
        must(j < len(self.clauses), f"there is no clause {j}")
        return self.clauses[j]

    def vanishing(self, j: int) -> Series:
        afford(2 ** len(self.clause(j)), MOST_POINTS, "terms")
        return self.group.product(self.literal(-x) for x in self.clause(j))

    def inequality(self, j: int) -> Series:
        return add(constant(-ONE), *map(self.literal, self.clause(j)))

    def target(self) -> Series:
        if self.width is None:
            return {}
        terms = (
            scale(rational(w), self.literal(self.new[j]) if j in self.new else self.vanishing(j))
            for j, w in self.weights.items()
        )
        return add(*terms)

    def bounds(
        self, assumed: Iterable[int], bound: Number | None, relation: str, upper: Number | None
    ) -> Bounds:
        """From a bound on the target under the assumed clauses, or None for a contradiction."""
        costs = [self.weights[j] for j in assumed if j in self.soft]
        if bound is not None:
            costs.append(round_up(bound, list(self.weights.values()), relation))
        return Bounds(max(ZERO, rational(min(costs))), upper) if costs else Bounds(infeasible=True)


def status_of_claim(relation: str, right: Number, bounds: Bounds) -> str | None:
    # Either the optimum is on the high side of `right`, or on the low side. A tie is high for
    # ">=" and "<", and low for the other two.
    lower, upper = bounds.lower, bounds.upper
    tie_is_high = relation in (">=", "<")
    if bounds.infeasible or (
        lower is not None and (lower >= right if tie_is_high else lower > right)
    ):
        return "proved" if relation in (">=", ">") else "refuted"
    if upper is not None and (upper < right if tie_is_high else upper <= right):
        return "refuted" if relation in (">=", ">") else "proved"
    return None
