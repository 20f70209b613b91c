"""Graphs, formulas and quadratics that are Python objects.

Objects of networkx, PySAT, dimod and SciPy are known by their attributes, so none is imported.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

from flint import fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.errors import InputError, quoted
from ..trusted.statement import Clause, Coloring, Cut, Formula, Statement
from .arrays import is_array, listed
from .formats.models import from_serializable
from .formats.polynomials import Quadratic, in_order
from .formats.quadratics import DIAGONAL_OF_SIGNS
from .inputs import Input
from .kinds import InputKind
from .limits import CELLS, ENTRIES, LITERALS
from .places import at
from .scalars import exact_number

_Entries = dict[tuple[int, int], Cyclotomic]


def own_kind(obj: Any, colored: bool) -> InputKind | None:
    """The kind that an object's type tells."""
    if _is_graph(obj):
        if not colored:
            raise InputError("a graph needs kind='maxcut' or kind='coloring'")
        return InputKind.COLORING
    if hasattr(obj, "nv") and (hasattr(obj, "clauses") or hasattr(obj, "wght")):
        return InputKind.MAXSAT
    if (vartype := _vartype(obj)) is not None:
        return InputKind.ISING if vartype == "SPIN" else InputKind.QUBO
    return None


def _is_graph(obj: Any) -> bool:
    return all(hasattr(obj, name) for name in ("nodes", "edges", "is_directed"))


def _vartype(obj: Any) -> str | None:
    if isinstance(obj, Mapping) and "variable_type" in obj:
        return str(obj["variable_type"])
    if all(hasattr(obj, name) for name in ("linear", "quadratic", "offset", "vartype")):
        if getattr(obj.vartype, "name", None) not in ("SPIN", "BINARY"):
            raise InputError("of dimod's models, only a BinaryQuadraticModel is read")
        return str(obj.vartype.name)
    return None


def _members(obj: Any, what: str) -> Sequence[Any]:
    if is_array(obj):
        members: Sequence[Any] = listed(obj)
        return members
    if isinstance(obj, Set | Iterator):
        return list(obj)
    raise InputError(f"{what}, not a value of type {quoted(type(obj).__name__)}")


def read_clauses(obj: Any) -> Input:
    """A PySAT formula, or a list of clauses, which are soft with weight 1 as in a CNF file."""
    if getattr(obj, "atmosts", None) or getattr(obj, "atms", None):
        raise InputError("cardinality constraints are not read: encode them as clauses")
    weighted: list[tuple[Any, Any]]
    if hasattr(obj, "wght"):
        weighted = [*((clause, None) for clause in obj.hard), *zip(obj.soft, obj.wght, strict=True)]
    else:
        members = _members(getattr(obj, "clauses", obj), "a formula is a list of clauses")
        weighted = [(clause, 1) for clause in members]
    ENTRIES.enforce(len(weighted))
    clauses, length = [], 0
    for number, (clause, weight) in enumerate(weighted, 1):
        with at(f"clause {number}"):
            try:
                literals = tuple(map(operator.index, _members(clause, "a clause is a list")))
            except TypeError:
                raise InputError("a literal must be an integer") from None
            if 0 in literals:
                raise InputError("0 is no literal: variables count from 1, and no 0 ends a clause")
            LITERALS.enforce(length := length + len(literals))
            clauses.append(Clause(literals, None if weight is None else _rational(weight)))
    used = max((abs(literal) for clause in clauses for literal in clause.literals), default=0)
    formula = Formula(max(used, getattr(obj, "nv", 0)), tuple(clauses))
    labels = {f"x{number}": number for number in range(1, formula.size + 1)}
    return Input(Statement(formula), InputKind.MAXSAT, labels=labels)


def _rational(weight: Any) -> fmpq:
    if (number := exact_number(weight)).conductor != 1:
        raise InputError("a weight must be rational")
    return number.rational()


def read_graph(obj: Any, kind: InputKind) -> Input:
    """The vertices are numbered in the order of their labels."""
    nodes, edges = _nodes_and_edges(obj, kind)
    ENTRIES.enforce(len(edges))
    try:
        labels = in_order([*nodes, *(end for edge in edges for end in edge[:2])])
    except TypeError:
        raise InputError("a vertex must be hashable, as a number or a string is") from None
    numbers = {label: number for number, label in enumerate(labels, 1)}
    graph: Cut | Coloring
    if kind is InputKind.COLORING:
        if loops := [first for first, second, _ in edges if first == second]:
            raise InputError(f"the vertex {quoted(loops[0])} has a loop, so there is no colouring")
        ends = ((numbers[first], numbers[second]) for first, second, _ in edges)
        graph = Coloring(len(labels), tuple(dict.fromkeys((min(e), max(e)) for e in ends)))
    else:
        weighted = []
        for first, second, weight in edges:
            with at(f"the edge {quoted((first, second))}"):
                weighted.append((numbers[first], numbers[second], _rational(weight)))
        graph = Cut(len(labels), tuple(weighted))
    return Input(Statement(graph), kind, labels={f"v{n}": label for label, n in numbers.items()})


def _nodes_and_edges(obj: Any, kind: InputKind) -> tuple[Iterable[Hashable], list[tuple[Any, ...]]]:
    if _is_graph(obj):
        if obj.is_directed() and kind is InputKind.MAXCUT:
            raise InputError("the graph is directed: pass graph.to_undirected()")
        return obj.nodes, list(obj.edges(data="weight", default=1))
    if hasattr(obj, "_viewer") or hasattr(obj, "_adjdict"):
        # A view of networkx's edges is also a mapping, to their attributes.
        obj = list(obj)
    if isinstance(obj, Mapping):
        if all(isinstance(value, list | tuple | Set) for value in obj.values()):
            pairs = {frozenset((a, b)): (a, b, 1) for a in obj for b in obj[a]}
            return obj, list(pairs.values())
        if not all(isinstance(key, tuple) and len(key) == 2 for key in obj):
            raise InputError("a mapping goes from edges to weights, or from vertices to neighbours")
        return (), [(*key, weight) for key, weight in obj.items()]
    if not hasattr(obj, "shape"):
        what = "a graph is a networkx graph, a list of edges or a matrix"
        obj = [_members(edge, "an edge is a pair") for edge in _members(obj, what)]
    if _is_adjacency_matrix(obj):
        size, entries = _matrix(obj)
        return range(size), [(*ends, w) for ends, w in _one_triangle(entries).items()]
    edges = []
    for number, edge in enumerate(listed(obj), 1):
        if not is_array(edge) or len(edge) not in (2, 3):
            raise InputError(f"edge {number}: an edge is two vertices, and perhaps a weight")
        weight = edge[2] if len(edge) == 3 else 1
        weight = weight.get("weight", 1) if isinstance(weight, Mapping) else weight
        edges.append((edge[0], edge[1], weight))
    return (), edges


def _is_adjacency_matrix(obj: Any) -> bool:
    """Two pairs or three triples are edges, unless they are the matrix of a loopless graph."""
    if hasattr(obj, "shape"):
        return hasattr(obj, "tocoo") or len(obj.shape) != 2 or obj.shape[0] == obj.shape[1]
    if not obj or any(len(row) != len(obj) for row in obj):
        return False
    if len(obj) not in (2, 3):
        return True
    try:
        return all(a != b for a, b in _one_triangle(_matrix(obj)[1]))
    except InputError:
        return False


def _one_triangle(entries: _Entries) -> _Entries:
    if all(a <= b for a, b in entries) or all(a >= b for a, b in entries):
        return entries
    for (a, b), weight in entries.items():
        if entries.get((b, a)) != weight:
            raise InputError(
                f"the entries [{a}, {b}] and [{b}, {a}] differ: the matrix of a graph is symmetric "
                "or triangular, as (A + A.T)/2 is"
            )
    return {(a, b): weight for (a, b), weight in entries.items() if a <= b}


def _matrix(obj: Any) -> tuple[int, _Entries]:
    """A square matrix's order and its nonzero entries."""
    cells: Iterable[tuple[int, int, Any]]
    shape = tuple(getattr(obj, "shape", ()))
    if shape and (len(shape) != 2 or shape[0] != shape[1]):
        raise InputError(f"the matrix is not square: its shape is {shape}")
    if hasattr(obj, "tocoo"):
        size, sparse = shape[0], obj.tocoo()
        ENTRIES.enforce(sparse.nnz)
        cells = zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data.tolist())
    else:
        CELLS.enforce(shape[0] ** 2 if shape else 0)
        rows = [_members(row, "a row is a list") for row in _members(obj, "a matrix is needed")]
        CELLS.enforce((size := len(rows)) ** 2)
        if any(len(row) != size for row in rows):
            raise InputError(f"the matrix is not square: each row needs {size} entries")
        cells = ((a, b, value) for a, row in enumerate(rows) for b, value in enumerate(row))
    entries: _Entries = {}
    for a, b, value in cells:
        if type(value) not in (int, float) or value:
            with at(f"the entry [{a}, {b}]"):
                entries[a, b] = exact_number(value) + entries.get((a, b), 0)
    return size, {place: weight for place, weight in entries.items() if weight}


def read_quadratic(obj: Any, kind: InputKind) -> Input:
    """A dimod model; Q or (Q, offset); and in signs also (h, J) or (h, J, offset)."""
    quadratic = Quadratic(signs=kind is InputKind.ISING)
    if _vartype(obj) is not None:
        if (own := own_kind(obj, False)) is not kind and own is not None:
            raise InputError(f"the model is {own.noun}, not {kind.noun}")
        if isinstance(obj, Mapping):
            return Input.of_quadratic(from_serializable(obj))
        linear, pairs, offset = obj.linear, obj.quadratic, obj.offset
    else:
        linear, pairs, offset = _parts(obj)
    with at("the offset"):
        quadratic.add((), exact_number(offset))
    if not isinstance(linear, Mapping):
        linear = dict(enumerate(_members(linear, "h is a mapping or a list")))
    for label, weight in linear.items():
        with at(f"the coefficient of {quoted(label)}"):
            quadratic.add((label,), exact_number(weight))
    if not isinstance(pairs, Mapping):
        size, pairs = _matrix(pairs)
        quadratic.declare(range(size))
        if quadratic.signs and any(a == b for a, b in pairs):
            raise InputError(DIAGONAL_OF_SIGNS)
    for key, weight in pairs.items():
        with at(f"the coefficient of {quoted(key)}"):
            if not isinstance(key, tuple | frozenset) or len(key) > 2:
                raise InputError("a key is a pair of variables, as in (0, 1) or (0, 0)")
            quadratic.add(tuple(key), exact_number(weight))
    return Input.of_quadratic(quadratic)


def _parts(obj: Any) -> tuple[Any, Any, Any]:
    """The linear part, the quadratic part and the offset."""

    def has_pairs(part: Any) -> bool:
        nested = isinstance(part, Sequence) and len(part) > 0 and is_array(part[0])
        return isinstance(part, Mapping) or len(getattr(part, "shape", ())) == 2 or nested

    if isinstance(obj, tuple | list) and len(obj) in (2, 3):
        if has_pairs(obj[1]):
            return obj[0], obj[1], obj[2] if len(obj) == 3 else 0
        if has_pairs(obj[0]) and len(obj) == 2:
            return {}, obj[0], obj[1]
    return {}, obj, 0
