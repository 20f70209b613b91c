"""A cut."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ..errors import InputError
from ..language.domains import BITS, Variable
from .weights import limit_weights, validate_size


@dataclass(frozen=True)
class Cut:
    """A graph on the vertices 1..size with weighted edges. Its optimum is the largest cut."""

    size: int
    edges: tuple[tuple[int, int, fmpq], ...]

    def __post_init__(self) -> None:
        validate_size(self.size)
        for number, (first, second, _) in enumerate(self.edges, 1):
            if not (1 <= first <= self.size and 1 <= second <= self.size):
                raise InputError(f"edge {number} has a vertex out of range")
        limit_weights(weight for _, _, weight in self.edges)

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"v{i}", BITS) for i in range(1, self.size + 1))
