"""Formulas and graphs, read from JSON and written to it."""

from __future__ import annotations

from ..statement import Clause, Coloring, Cut, Formula
from .cursor import Cursor
from .numbers import read_pair


def read_discrete(at: Cursor) -> Formula | Cut | Coloring:
    if (kind := at.member("kind").text()) == "formula":
        fields = at.fields("kind", "size", "clauses")
        return at.build(Formula, fields["size"].integer(), fields["clauses"].each(_clause))
    fields = at.fields("kind", "size", "edges")
    if kind == "coloring":
        return at.build(Coloring, fields["size"].integer(), fields["edges"].each(read_pair))
    triples = (edge.items(3) for edge in fields["edges"].items())
    edges = tuple((a.integer(), b.integer(), w.rational()) for a, b, w in triples)
    return at.build(Cut, fields["size"].integer(), edges)


def _clause(at: Cursor) -> Clause:
    weight, literals = at.items(2)
    return Clause(
        literals.each(Cursor.integer), None if weight.value == "hard" else weight.rational()
    )


def write_discrete(problem: Formula | Cut | Coloring) -> object:
    match problem:
        case Formula(size, clauses):
            rows = [["hard" if c.weight is None else str(c.weight), c.literals] for c in clauses]
            return {"kind": "formula", "size": size, "clauses": rows}
        case Cut(size, edges):
            return {"kind": "cut", "size": size, "edges": [[a, b, str(w)] for a, b, w in edges]}
        case Coloring(size, pairs):
            return {"kind": "coloring", "size": size, "edges": pairs}
