"""Graphs, as rudy and Gset edge lists or in the DIMACS .col format.

Either format may stand for either problem. An edge list is a multigraph, whose repeated edges add
up. A DIMACS graph is simple, and may list each edge in both directions.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from flint import fmpq

from ...trusted.errors import InputError, quoted
from ...trusted.limits import VARIABLES
from ...trusted.statement import Coloring, Cut
from ..kinds import DIMACS_FORMS
from ..limits import ENTRIES
from ..numerals import Numerals
from .lines import Records, count, integer, miscount

Edge: TypeAlias = tuple[int, int, fmpq]

# Vertex weights, and the dimension, coordinates and parameters of a geometric graph.
_ANNOTATIONS = ("n", "d", "v", "x")


def read_graph(text: str, *, colored: bool) -> tuple[Cut | Coloring, tuple[str, ...]]:
    """The graph, and any warning. In a colouring, every listed edge counts, whatever its weight."""
    reader = _Reader(text, loops=not colored)
    size, edges = reader.graph()
    if colored:
        pairs = dict.fromkeys((min(a, b), max(a, b)) for a, b, _ in edges)
        return Coloring(size, tuple(pairs)), reader.warnings
    return Cut(size, tuple(edges)), reader.warnings


class _Reader:
    def __init__(self, text: str, *, loops: bool) -> None:
        self._records, self._numerals, self._loops = Records(text), Numerals(), loops
        self._size = 0
        self.warnings: tuple[str, ...] = ()

    def graph(self) -> tuple[int, list[Edge]]:
        lines = iter(self._records)
        with self._records.placing_errors():
            header = next(lines, [])
            if len(header) == 1:
                return self._under_one_count(lines, count(header[0], "vertices"))
            dimacs = len(header) == 4 and header[0] in "pP" and header[1].lower() in DIMACS_FORMS
            if not dimacs and len(header) != 2:
                raise InputError(
                    "a graph begins with the line 'VERTICES', 'VERTICES EDGES' or "
                    "'p edge VERTICES EDGES'"
                )
            self._size, promised = count(header[-2], "vertices"), count(header[-1], "edges")
            VARIABLES.enforce(self._size)
            ENTRIES.enforce(promised)
            return self._size, (self._dimacs if dimacs else self._edge_list)(lines, promised)

    def _under_one_count(self, lines: Iterator[list[str]], number: int) -> tuple[int, list[Edge]]:
        """The count is of the vertices, unless only the edges fit it."""
        VARIABLES.enforce(number)
        listed = sum(1 for _ in Records(self._records.text)) - 1
        ENTRIES.enforce(listed)
        self._size = VARIABLES.most if listed == number else number
        edges = self._edge_list(lines, listed)
        return max([number, *(max(first, second) for first, second, _ in edges)]), edges

    def _edge_list(self, lines: Iterator[list[str]], promised: int) -> list[Edge]:
        edges: list[Edge] = []
        width = None
        for fields in lines:
            if len(edges) == promised:
                raise miscount(promised, promised + 1, "edges")
            width = width or len(fields)
            if len(fields) != width:
                raise InputError(f"this edge has {len(fields)} fields, and the first has {width}")
            edges.append(self._edge(fields))
        if len(edges) < promised:
            raise miscount(promised, len(edges), "edges")
        return edges

    def _dimacs(self, lines: Iterator[list[str]], promised: int) -> list[Edge]:
        """The header may count the lines, the edges, or each edge in both directions."""
        weights: dict[tuple[int, int], fmpq] = {}
        listed = 0
        for mark, *fields in lines:
            if mark.lower() in _ANNOTATIONS:
                continue
            if mark not in "eE":
                raise InputError(f"an edge is written 'e VERTEX VERTEX', not with {quoted(mark)}")
            first, second, weight = self._edge(fields)
            if weights.setdefault((min(first, second), max(first, second)), weight) != weight:
                raise InputError("this edge was listed before with another weight")
            listed += 1
            if len(weights) > promised:
                raise miscount(promised, len(weights), "edges")
        if promised == 2 * listed == 2 * len(weights) != 0:
            self.warnings = (
                f"the header states {promised} edges and {listed} are listed: it counts each edge "
                "twice, unless the file is cut short",
            )
        elif promised not in (listed, len(weights)):
            raise miscount(promised, listed, "edges")
        return [(first, second, weight) for (first, second), weight in weights.items()]

    def _edge(self, fields: list[str]) -> Edge:
        if len(fields) not in (2, 3):
            raise InputError("an edge is two vertices, and perhaps a weight")
        first, second = integer(fields[0], "a vertex"), integer(fields[1], "a vertex")
        for vertex in (first, second):
            if not 1 <= vertex <= self._size:
                raise InputError(
                    f"the vertex {vertex} is out of range: by the header, which is the first line, "
                    f"vertices run from 1 to {self._size}"
                )
        if first == second and not self._loops:
            raise InputError(f"the vertex {first} has a loop, so the graph has no colouring")
        return first, second, self._numerals.read(fields[2] if len(fields) == 3 else "1")
