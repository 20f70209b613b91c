"""A colouring."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from .weights import validate_size


@dataclass(frozen=True)
class Coloring:
    """A graph on the vertices 1..size without loops. Its optimum is the chromatic number."""

    size: int
    edges: tuple[tuple[int, int], ...]

    def __post_init__(self) -> None:
        validate_size(self.size)
        for number, (first, second) in enumerate(self.edges, 1):
            if not (1 <= first <= self.size and 1 <= second <= self.size) or first == second:
                raise InputError(f"edge {number} is a loop or has a vertex out of range")
