"""A certificate as JSON data, in the current format version. docs/format.md specifies it."""

from __future__ import annotations

from typing import Any

from flint import fmpz_mat

from ..algebra.cyclotomic import Cyclotomic
from ..algebra.matrix import Matrix
from ..algebra.rootsum import RootSum
from ..certificate import (
    Block,
    Certificate,
    Coordinate,
    Dominated,
    Pointwise,
    Proof,
    Squares,
    Terms,
    Turn,
)
from ..language.domains import Kind, Variable
from ..language.expression import (
    Equal,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sqrt,
    Sum,
    Unary,
    Wave,
    Zeta,
)
from ..statement import Coloring, Cut, Formula, Function, Problem, Table

FORMAT = "fsos-certificate"
VERSION = 1


def encode(certificate: Certificate) -> dict[str, Any]:
    statement = certificate.statement
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION, "status": certificate.status}
    data["problem"] = _problem(statement.problem)
    if (claim := statement.claim) is not None:
        data["claim"] = {"relation": claim.relation, "right": _expression(claim.right)}
    if (point := certificate.point) is not None:
        coordinates = [_coordinate(coordinate) for coordinate in point.coordinates]
        data["point"] = {"coordinates": coordinates, "value": _number(point.value)}
    if certificate.proof is not None:
        data["proof"] = _proof(certificate.proof)
    if (dual := certificate.dual) is not None:
        data["dual"] = {
            "support": dual.support,
            "moments": _terms(dual.moments),
            "witness": _matrix(dual.witness),
        }
    return data


def _number(number: Cyclotomic | RootSum) -> object:
    roots = number.root_sum() if isinstance(number, Cyclotomic) else number
    if not any(roots.terms):
        return str(roots.terms.get(0, 0))
    return {"order": roots.order, "terms": [[power, str(c)] for power, c in roots.terms.items()]}


def _terms(terms: Terms) -> object:
    return [[character, _number(value)] for character, value in terms]


def _coordinate(coordinate: Coordinate) -> object:
    if isinstance(coordinate, Turn):
        return {"turn": str(coordinate.fraction)}
    return coordinate if isinstance(coordinate, int) else _number(coordinate)


def _expression(node: Expression) -> object:
    match node:
        case Number(value):
            return _number(value)
        case Zeta(order):
            return ["zeta", order]
        case Sqrt(radicand):
            return ["sqrt", str(radicand)]
        case Name(name):
            return ["var", name]
        case Sum(terms):
            return ["add", *map(_expression, terms)]
        case Product(factors):
            return ["mul", *map(_expression, factors)]
        case Power(base, exponent):
            return ["pow", _expression(base), exponent]
        case Unary(operator, operand):
            return [operator, _expression(operand)]
        case Wave(sine, multiples, phase):
            return ["sin" if sine else "cos", multiples, str(phase)]
        case Equal(first, second):
            return ["eq", first, second]


def _variable(variable: Variable) -> object:
    domain = variable.domain
    data: dict[str, object] = {"name": variable.name, "domain": domain.kind}
    if domain.kind is Kind.ROOTS:
        data["order"] = domain.order
    if domain.kind is Kind.INTERVAL:
        data |= {"low": _number(domain.low), "high": _number(domain.high)}
    return data


def _problem(problem: Problem) -> object:
    match problem:
        case Function(variables, expression):
            bound = [_variable(variable) for variable in variables]
            return {"kind": "function", "variables": bound, "expression": _expression(expression)}
        case Table(orders, values):
            return {"kind": "table", "orders": orders, "values": [_number(v) for v in values]}
        case Formula(size, clauses):
            rows = [["hard" if c.weight is None else str(c.weight), c.literals] for c in clauses]
            return {"kind": "formula", "size": size, "clauses": rows}
        case Cut(size, edges):
            return {"kind": "cut", "size": size, "edges": [[a, b, str(w)] for a, b, w in edges]}
        case Coloring(size, pairs):
            return {"kind": "coloring", "size": size, "edges": pairs}


def _rows(part: fmpz_mat) -> list[str]:
    lines = []
    for row in range(part.nrows()):
        values = [part[row, column] for column in range(part.ncols())]
        while values and values[-1] == 0:
            values.pop()
        lines.append(" ".join(map(str, values)))
    return lines


def _matrix(matrix: Matrix) -> object:
    return {
        "shape": [matrix.rows, matrix.columns],
        "order": matrix.conductor,
        "denominator": str(matrix.denominator),
        "parts": [{"power": power, "rows": _rows(part)} for power, part in matrix.parts.items()],
    }


def _block(block: Block) -> object:
    kind = "squares" if isinstance(block, Squares) else "gram"
    data: dict[str, object] = {"kind": kind, "support": block.support}
    if block.constraint is not None:
        data["constraint"] = block.constraint
    if isinstance(block, Squares):
        return data | {"weights": [_number(w) for w in block.weights], "rows": _matrix(block.rows)}
    if block.basis is not None:
        data["basis"] = _matrix(block.basis)
    return data | {"gram": _matrix(block.gram), "witness": _matrix(block.witness)}


def _proof(proof: Proof) -> object:
    data: dict[str, object] = {"bound": _number(proof.bound)}
    if proof.width is not None:
        data["width"] = proof.width
    if proof.colors is not None:
        data["colors"] = proof.colors
    data["blocks"] = [_block(block) for block in proof.blocks]
    if proof.multipliers:
        data["multipliers"] = [
            {"constraint": m.constraint, "terms": _terms(m.terms)} for m in proof.multipliers
        ]
    if isinstance(proof.remainder, Dominated):
        data["remainder"] = {"rule": "dominated"}
    if isinstance(proof.remainder, Pointwise):
        data["remainder"] = {"rule": "pointwise", "generators": proof.remainder.generators}
    return data
