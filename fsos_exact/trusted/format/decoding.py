"""From JSON data to a certificate. This judges the form only; the checker judges the content."""

from __future__ import annotations

import re

from flint import fmpq, fmpz, fmpz_mat

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import Character
from ..algebra.matrix import Matrix
from ..algebra.rootsum import RootSum
from ..certificate import (
    Block,
    Certificate,
    Coordinate,
    Dominated,
    Dual,
    Gram,
    Multiplier,
    Point,
    Pointwise,
    Proof,
    Squares,
    Status,
    Terms,
    Turn,
)
from ..language.domains import BITS, SIGNS, Domain, Kind, Variable
from ..language.expression import (
    Equal,
    Expression,
    Name,
    Number,
    Operator,
    Power,
    Product,
    Sqrt,
    Sum,
    Unary,
    Wave,
    Zeta,
)
from ..statement import (
    Claim,
    Clause,
    Coloring,
    Cut,
    Formula,
    Function,
    Problem,
    Relation,
    Statement,
    Table,
)
from .cursor import Cursor
from .encoding import FORMAT, VERSION

_ROW = re.compile(r"(?:(?:0|-?[1-9][0-9]*+)(?: (?:0|-?[1-9][0-9]*+))*+)?")
_HEADS = ("zeta", "sqrt", "var", "add", "mul", "pow", "cos", "sin", "eq", *Operator)


@limits.metered()
def decode(data: object) -> Certificate:
    root = Cursor(data)
    root.member("format").choice([FORMAT])
    if (version := root.member("version").integer()) != VERSION:
        root.member("version").fail(f"unknown format version {version}; this reads {VERSION}")
    return _Decoder().certificate(root)


class _Decoder:
    """Holds the budget of matrix entries, since a few bytes can describe a large matrix."""

    def __init__(self) -> None:
        self.cells = limits.Budget(limits.MATRIX_CELLS)

    def certificate(self, root: Cursor) -> Certificate:
        fields = root.fields(
            "format", "version", "status", "problem", optional=("claim", "proof", "point", "dual")
        )
        status = Status(fields["status"].choice(s for s in Status if s is not Status.UNKNOWN))
        claim = self.claim(fields["claim"]) if "claim" in fields else None
        return Certificate(
            Statement(self.problem(fields["problem"]), claim),
            status,
            self.proof(fields["proof"]) if "proof" in fields else None,
            self.point(fields["point"]) if "point" in fields else None,
            self.dual(fields["dual"]) if "dual" in fields else None,
        )

    def number(self, at: Cursor) -> Cyclotomic:
        if isinstance(at.value, str):
            return Cyclotomic.of(at.rational())
        order, terms = _roots(at)
        return at.build(Cyclotomic.from_terms, order, terms)

    def terms(self, at: Cursor) -> Terms:
        pairs = (item.items(2) for item in at.items())
        return tuple((_character(character), self.number(value)) for character, value in pairs)

    def expression(self, at: Cursor, depth: int = 1) -> Expression:
        at.build(limits.NESTING.enforce, depth)
        limits.spend(24)
        if not isinstance(at.value, list) or not at.value:
            return Number(self.number(at))
        items = at.items()
        match head := items[0].choice(_HEADS):
            case "add":
                return Sum(tuple(self.expression(item, depth + 1) for item in items[1:]))
            case "mul":
                return Product(tuple(self.expression(item, depth + 1) for item in items[1:]))
            case "zeta":
                return Zeta(at.items(2)[1].integer(1))
            case "sqrt":
                return Sqrt(at.items(2)[1].rational())
            case "var":
                return Name(at.items(2)[1].text())
            case "pow":
                _, base, exponent = at.items(3)
                return Power(self.expression(base, depth + 1), exponent.integer())
            case "eq":
                _, first, second = at.items(3)
                return Equal(first.text(), second.text())
            case "cos" | "sin":
                _, multiples, phase = at.items(3)
                pairs = (item.items(2) for item in multiples.items())
                angles = tuple((name.text(), multiple.integer()) for name, multiple in pairs)
                return Wave(head == "sin", angles, phase.rational())
        return Unary(Operator(head), self.expression(at.items(2)[1], depth + 1))

    def variable(self, at: Cursor) -> Variable:
        kind = Kind(at.member("domain").choice(Kind))
        if kind is Kind.ROOTS:
            domain = at.build(Domain.roots, at.fields("name", "domain", "order")["order"].integer())
        elif kind is Kind.INTERVAL:
            fields = at.fields("name", "domain", "low", "high")
            low, high = self.number(fields["low"]), self.number(fields["high"])
            domain = at.build(Domain.interval, low, high)
        else:
            at.fields("name", "domain")
            domain = {Kind.SIGNS: SIGNS, Kind.BITS: BITS}.get(kind) or Domain(kind)
        return at.build(Variable, at.member("name").text(), domain)

    def problem(self, at: Cursor) -> Problem:
        match at.member("kind").choice(["function", "table", "formula", "cut", "coloring"]):
            case "function":
                fields = at.fields("kind", "variables", "expression")
                variables = fields["variables"].each(self.variable)
                return at.build(Function, variables, self.expression(fields["expression"]))
            case "table":
                fields = at.fields("kind", "orders", "values")
                orders = fields["orders"].each(Cursor.integer)
                return at.build(Table, orders, fields["values"].each(self.number))
            case "formula":
                fields = at.fields("kind", "size", "clauses")
                return at.build(Formula, fields["size"].integer(), fields["clauses"].each(_clause))
            case "cut":
                fields = at.fields("kind", "size", "edges")
                triples = (edge.items(3) for edge in fields["edges"].items())
                edges = tuple((a.integer(), b.integer(), w.rational()) for a, b, w in triples)
                return at.build(Cut, fields["size"].integer(), edges)
        fields = at.fields("kind", "size", "edges")
        return at.build(Coloring, fields["size"].integer(), fields["edges"].each(_pair))

    def claim(self, at: Cursor) -> Claim:
        fields = at.fields("relation", "right")
        relation = Relation(fields["relation"].choice(Relation))
        return Claim(relation, self.expression(fields["right"]))

    def matrix(self, at: Cursor) -> Matrix:
        fields = at.fields("shape", "order", "denominator", "parts")
        rows, columns = (size.integer(0) for size in fields["shape"].items(2))
        at.build(limits.GRAM_ORDER.enforce, max(rows, columns))
        order, denominator = fields["order"].integer(1), fields["denominator"].rational()
        if denominator <= 0 or "/" in fields["denominator"].text():
            fields["denominator"].fail("expected a positive integer")
        parts = [part.fields("power", "rows") for part in fields["parts"].items()]
        at.build(self.cells.spend, rows * columns * max(len(parts), 1))
        at.build(limits.CONDUCTOR.enforce, order)
        limits.spend(order)
        read = [(p["power"].integer(), _integers(p["rows"], rows, columns)) for p in parts]
        matrix = at.build(Matrix.of, (rows, columns), order, read, denominator.p)
        at.build(self.cells.spend, rows * columns * max(len(matrix.parts) - len(parts), 0))
        return matrix

    def block(self, at: Cursor) -> Block:
        if at.member("kind").choice(["squares", "gram"]) == "squares":
            fields = at.fields("kind", "support", "weights", "rows", optional=["constraint"])
        else:
            keys = ("kind", "support", "gram", "witness")
            fields = at.fields(*keys, optional=["basis", "constraint"])
        support, constraint = _support(fields["support"]), _optional(fields, "constraint")
        if "rows" in fields:
            weights = fields["weights"].each(self.number)
            return Squares(support, weights, self.matrix(fields["rows"]), constraint)
        basis = self.matrix(fields["basis"]) if "basis" in fields else None
        gram, witness = self.matrix(fields["gram"]), self.matrix(fields["witness"])
        return Gram(support, gram, witness, basis, constraint)

    def multiplier(self, at: Cursor) -> Multiplier:
        fields = at.fields("constraint", "terms")
        return Multiplier(fields["constraint"].integer(0), self.terms(fields["terms"]))

    def proof(self, at: Cursor) -> Proof:
        optional = ("multipliers", "remainder", "width", "colors")
        fields = at.fields("bound", "blocks", optional=optional)
        return Proof(
            self.number(fields["bound"]),
            fields["blocks"].each(self.block),
            fields["multipliers"].each(self.multiplier) if "multipliers" in fields else (),
            _remainder(fields["remainder"]) if "remainder" in fields else None,
            _optional(fields, "width"),
            _optional(fields, "colors"),
        )

    def coordinate(self, at: Cursor) -> Coordinate:
        if isinstance(at.value, int):
            return at.integer()
        if isinstance(at.value, dict) and "turn" in at.value:
            return Turn(at.fields("turn")["turn"].rational())
        return self.number(at)

    def point(self, at: Cursor) -> Point:
        fields = at.fields("coordinates", "value")
        value = fields["value"]
        order, terms = (
            (1, [(0, value.rational())]) if isinstance(value.value, str) else _roots(value)
        )
        return Point(fields["coordinates"].each(self.coordinate), RootSum.of(order, terms))

    def dual(self, at: Cursor) -> Dual:
        fields = at.fields("support", "moments", "witness")
        moments, witness = self.terms(fields["moments"]), self.matrix(fields["witness"])
        return Dual(_support(fields["support"]), moments, witness)


def _optional(fields: dict[str, Cursor], key: str) -> int | None:
    return fields[key].integer(0) if key in fields else None


def _roots(at: Cursor) -> tuple[int, list[tuple[int, fmpq]]]:
    fields = at.fields("order", "terms")
    pairs = (term.items(2) for term in fields["terms"].items())
    terms = [(power.integer(), c.rational()) for power, c in pairs]
    bits = at.build(limits.common_multiple, (c.q for _, c in terms)).bit_length()
    limits.spend(limits.steps(len(terms), bits))
    return fields["order"].integer(1), terms


def _pair(at: Cursor) -> tuple[int, int]:
    first, second = at.items(2)
    return first.integer(), second.integer()


def _character(at: Cursor) -> Character:
    return at.each(_pair)


def _support(at: Cursor) -> tuple[Character, ...]:
    if isinstance(at.value, list):
        at.build(limits.GRAM_ORDER.enforce, len(at.value))
    return at.each(_character)


def _clause(at: Cursor) -> Clause:
    weight, literals = at.items(2)
    return Clause(
        literals.each(Cursor.integer), None if weight.value == "hard" else weight.rational()
    )


def _remainder(at: Cursor) -> Dominated | Pointwise:
    if at.member("rule").choice(["dominated", "pointwise"]) == "dominated":
        at.fields("rule")
        return Dominated()
    return Pointwise(_support(at.fields("rule", "generators")["generators"]))


def _integers(at: Cursor, rows: int, columns: int) -> fmpz_mat:
    matrix = fmpz_mat(rows, columns)
    for row, line in enumerate(at.items(rows)):
        text = line.text()
        if text and text.count(" ") >= columns:
            line.fail(f"the row has more than {columns} entries")
        if not _ROW.fullmatch(text):
            line.fail("expected integers separated by single spaces")
        words = text.split()
        limits.spend(8 + len(words))
        longest = max(map(len, words), default=0)
        line.build(limits.DIGITS.enforce, longest - 1)
        line.build(limits.MATRIX_DIGITS.enforce, longest * max(rows, columns) ** 2)
        for column, word in enumerate(words):
            matrix[row, column] = int(word) if longest < 20 else fmpz(word)
    return matrix
