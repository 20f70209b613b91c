"""The chromatic number of a graph.

Colours are the Kth roots of unity, and each edge is the equation that its ends do not agree. A
contradiction among these shows that K colours are too few.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import Group
from ..algebra.series import Series
from ..errors import InputError, require
from ..evaluation import Coordinate, Value
from ..goal import Goal, Hypothesis, Sign
from ..language.claim import Claim
from ..language.indicators import agreement
from ..opening import Opening, Relaxation
from .base import ProblemKind, counted, indices
from .weights import validate_size


@dataclass(frozen=True)
class Coloring(ProblemKind):
    """A graph on the vertices 1..size without loops. Its optimum is the chromatic number."""

    size: int
    edges: tuple[tuple[int, int], ...]
    choices = ("colors",)

    def __post_init__(self) -> None:
        validate_size(self.size)
        for number, (first, second) in enumerate(self.edges, 1):
            if not (1 <= first <= self.size and 1 <= second <= self.size) or first == second:
                raise InputError(f"edge {number} is a loop or has a vertex out of range")

    def open(self, claims: Sequence[Claim], sense: int, relaxation: Relaxation) -> Opening:
        colors = relaxation.colors or 0
        require(colors >= 1, "a proof about a colouring needs a positive number of colors")
        limits.spend(4 * len(self.edges))
        group = Group((colors,) * self.size)
        quotients = (group.character([(a - 1, 1), (b - 1, -1)]) for a, b in self.edges)
        edges = (Hypothesis(partial(agreement, group, g, colors), Sign.ZERO) for g in quotients)
        return Opening(Goal(Series(group, {}), hypotheses=tuple(edges)))

    def value_at(self, claims: Sequence[Claim], sense: int, point: Sequence[Coordinate]) -> Value:
        colors = indices(point, [self.size] * self.size)
        proper = all(colors[a - 1] != colors[b - 1] for a, b in self.edges)
        require(proper, "the colouring gives both ends of an edge one colour")
        return Cyclotomic.of(len(set(colors))).root_sum()

    def evident_bound(self) -> Cyclotomic:
        return Cyclotomic.of(min(self.size, 1))

    def proved_bound(
        self, bound: Cyclotomic | None, strict: bool, relaxation: Relaxation
    ) -> Cyclotomic | None:
        absurd = bound is None or Sign.above(not strict).admits(bound.sign())
        require(absurd, "a contradiction needs a positive bound")
        return Cyclotomic.of((relaxation.colors or 0) + 1)

    def from_version_1(
        self, relaxation: Relaxation, used: set[int]
    ) -> tuple[Relaxation, dict[int, int]]:
        return relaxation, {edge: edge for edge in used}

    def summary(self, claimed: bool, sense: int) -> str:
        counts = (
            f"{counted(self.size, 'vertex', 'vertices')} and {counted(len(self.edges), 'edge')}"
        )
        return f"the chromatic number of a graph with {counts}"

    def difference(self, other: Self) -> str | None:
        ours, theirs = ((g.size, set(map(frozenset, g.edges))) for g in (self, other))
        return None if ours == theirs else "edges"
