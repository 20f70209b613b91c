"""The largest cut of a graph. A vertex is a sign u, and an edge is cut where (1 - u v)/2 is 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import TRIVIAL, Group
from ..algebra.series import Series
from ..errors import InputError
from ..evaluation import Coordinate, Value
from ..goal import Goal
from ..language.claim import Claim
from ..language.domains import BITS, Variable
from ..opening import Opening, Relaxation
from .base import ProblemKind, counted, indices
from .weights import limit_weights, rounded_up, validate_size


@dataclass(frozen=True)
class Cut(ProblemKind):
    """A graph on the vertices 1..size with weighted edges. Its optimum is the largest cut."""

    size: int
    edges: tuple[tuple[int, int, fmpq], ...]
    sense = -1

    def __post_init__(self) -> None:
        validate_size(self.size)
        for number, (first, second, _) in enumerate(self.edges, 1):
            if not (1 <= first <= self.size and 1 <= second <= self.size):
                raise InputError(f"edge {number} has a vertex out of range")
        limit_weights(weight for _, _, weight in self.edges)

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"v{i}", BITS) for i in range(1, self.size + 1))

    def open(self, claims: Sequence[Claim], sense: int, relaxation: Relaxation) -> Opening:
        limits.spend(8 * len(self.edges))
        group = Group((2,) * self.size)
        terms = [(group.character([(a - 1, 1), (b - 1, 1)]), w / 2) for a, b, w in self.edges]
        terms.append((TRIVIAL, -sum((weight for _, _, weight in self.edges), fmpq()) / 2))
        return Opening(Goal(Series.of(group, terms)))

    def value_at(self, claims: Sequence[Claim], sense: int, point: Sequence[Coordinate]) -> Value:
        bits = indices(point, [2] * self.size)
        cut = sum((w for a, b, w in self.edges if bits[a - 1] != bits[b - 1]), fmpq())
        return Cyclotomic.of(-cut).root_sum()

    def evident_bound(self) -> Cyclotomic:
        return Cyclotomic.of(-sum((w for _, _, w in self.edges if w > 0), fmpq()))

    def proved_bound(
        self, bound: Cyclotomic | None, strict: bool, relaxation: Relaxation
    ) -> Cyclotomic | None:
        if bound is None:
            return None
        return Cyclotomic.of(rounded_up(bound, (edge[2] for edge in self.edges), strict))

    def summary(self, claimed: bool, sense: int) -> str:
        vertices = counted(self.size, "vertex", "vertices")
        return f"the largest cut of a graph with {vertices} and {counted(len(self.edges), 'edge')}"

    def difference(self, other: Self) -> str | None:
        return None if (self.size, self._weights()) == (other.size, other._weights()) else "edges"

    def _weights(self) -> dict[frozenset[int], fmpq]:
        weights: dict[frozenset[int], fmpq] = {}
        for first, second, weight in self.edges:
            edge = frozenset((first, second))
            weights[edge] = weights.get(edge, fmpq()) + weight
        return {edge: weight for edge, weight in weights.items() if weight != 0}
