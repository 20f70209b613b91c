"""Problems and claims, read from JSON and written to it."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from .. import limits
from ..language.claim import AngleEquation, Comparison, Constraint, Equality
from ..language.domains import BITS, SIGNS, Domain, End, Kind, Variable
from ..language.expression import (
    Agree,
    Congruent,
    Equal,
    Exponential,
    Expression,
    Extremum,
    Multiples,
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
from ..statement import Claim, Function, Problem, Relation, Table
from . import version1
from .cursor import Cursor
from .discrete import read_discrete, write_discrete
from .numbers import read_number, write_number

_FIRST_HEADS = ("zeta", "sqrt", "var", "add", "mul", "pow", "cos", "sin", "eq", *version1.OPERATORS)
_HEADS = (*_FIRST_HEADS, "abs", "root", "min", "max", "exp", "agree", "congruent")


@dataclass(frozen=True)
class StatementReader:
    """Reads what version 1 has and, if `later`, what version 2 adds."""

    later: bool

    def expression(self, at: Cursor, depth: int = 1) -> Expression:
        at.build(limits.NESTING.enforce, depth)
        limits.spend(24)
        if not isinstance(at.value, list) or not at.value:
            return Number(read_number(at))
        items = at.items()
        match head := items[0].choice(_HEADS if self.later else _FIRST_HEADS):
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
            case "cos" | "sin" | "exp":
                _, multiples, phase = at.items(3)
                angle = self.multiples(multiples), phase.rational()
                return Exponential(*angle) if head == "exp" else Wave(head == "sin", *angle)
            case "min" | "max":
                return Extremum(
                    head == "max", tuple(self.expression(i, depth + 1) for i in items[1:])
                )
            case "agree":
                return Agree(*(self.expression(item, depth + 1) for item in at.items(3)[1:]))
            case "congruent":
                _, multiples, constant = at.items(3)
                pairs = (item.items(2) for item in multiples.items())
                return Congruent(
                    tuple((n.text(), k.integer()) for n, k in pairs), constant.integer()
                )
        return Unary(Operator(head), self.expression(at.items(2)[1], depth + 1))

    def multiples(self, at: Cursor) -> Multiples:
        pairs = (item.items(2) for item in at.items())
        return tuple(
            (name.text(), k.rational() if self.later and isinstance(k.value, str) else k.integer())
            for name, k in pairs
        )

    def variable(self, at: Cursor) -> Variable:
        kind = Kind(at.member("domain").choice(Kind if self.later else version1.KINDS))
        if kind in (Kind.ROOTS, Kind.RESIDUES):
            domain = at.build(Domain, kind, at.fields("name", "domain", "order")["order"].integer())
        elif kind is Kind.INTERVAL:
            fields = at.fields("name", "domain", "low", "high")
            domain = at.build(
                Domain.interval, read_number(fields["low"]), read_number(fields["high"])
            )
        elif kind is Kind.SET:
            members = at.fields("name", "domain", "members")["members"].each(read_number)
            domain = at.build(Domain.finite_set, members)
        elif kind in (Kind.LINE, Kind.ARC):
            fields = at.fields("name", "domain", optional=("low", "high"))
            ends = (_end(fields[key]) if key in fields else None for key in ("low", "high"))
            domain = at.build(Domain.arc if kind is Kind.ARC else Domain.line, *ends)
            if domain.kind is not kind:
                at.fail("a line with two closed ends is an interval")
        else:
            at.fields("name", "domain")
            domain = {Kind.SIGNS: SIGNS, Kind.BITS: BITS}.get(kind) or Domain(kind)
        return at.build(Variable, at.member("name").text(), domain)

    def constraint(self, at: Cursor) -> Constraint:
        if at.has("angles"):
            fields = at.fields("angles", "pi")
            return AngleEquation(self.multiples(fields["angles"]), fields["pi"].rational())
        fields = at.fields("left", "relation", "right")
        text = fields["relation"].choice([*Relation, *Equality])
        relation = Relation(text) if text in list(Relation) else Equality(text)
        return Comparison(
            self.expression(fields["left"]), relation, self.expression(fields["right"])
        )

    def problem(self, at: Cursor) -> Problem:
        match at.member("kind").choice(["function", "table", "formula", "cut", "coloring"]):
            case "function":
                fields = at.fields(
                    "kind", "variables", "expression", optional=["where"] * self.later
                )
                variables = fields["variables"].each(self.variable)
                where = fields["where"].each(self.constraint) if "where" in fields else ()
                return at.build(Function, variables, self.expression(fields["expression"]), where)
            case "table":
                fields = at.fields("kind", "orders", "values")
                orders = fields["orders"].each(Cursor.integer)
                return at.build(Table, orders, fields["values"].each(read_number))
        return read_discrete(at)

    def claim(self, at: Cursor) -> Claim:
        fields = at.fields("relation", "right")
        relation = Relation(fields["relation"].choice(Relation))
        return Claim(relation, self.expression(fields["right"]))


def _end(at: Cursor) -> End:
    key = "open" if at.has("open") else "closed"
    fields = at.fields(key, optional=["pi"])
    pi = fields["pi"].rational() if "pi" in fields else fmpq()
    return End(read_number(fields[key]), pi, key == "open")


def write_expression(node: Expression) -> object:
    match node:
        case Number(value):
            return write_number(value)
        case Zeta(order):
            return ["zeta", order]
        case Sqrt(radicand):
            return ["sqrt", str(radicand)]
        case Name(name):
            return ["var", name]
        case Sum(terms):
            return ["add", *map(write_expression, terms)]
        case Product(factors):
            return ["mul", *map(write_expression, factors)]
        case Power(base, exponent):
            return ["pow", write_expression(base), exponent]
        case Unary(operator, operand):
            return [operator, write_expression(operand)]
        case Wave(sine, multiples, phase):
            return ["sin" if sine else "cos", _multiples(multiples), str(phase)]
        case Exponential(multiples, phase):
            return ["exp", _multiples(multiples), str(phase)]
        case Extremum(largest, operands):
            return ["max" if largest else "min", *map(write_expression, operands)]
        case Agree(left, right):
            return ["agree", write_expression(left), write_expression(right)]
        case Congruent(integers, constant):
            return ["congruent", integers, constant]
        case Equal(first, second):
            return ["eq", first, second]


def _variable(variable: Variable) -> object:
    domain = variable.domain
    data: dict[str, object] = {"name": variable.name, "domain": domain.kind}
    if domain.kind in (Kind.ROOTS, Kind.RESIDUES):
        data["order"] = domain.order
    if domain.kind is Kind.INTERVAL:
        data |= {"low": write_number(domain.low), "high": write_number(domain.high)}
    if domain.members:
        data["members"] = list(map(write_number, domain.members))
    for key, end in zip(("low", "high"), domain.ends):
        if end is not None:
            pi = {"pi": str(end.pi)} if end.pi != 0 else {}
            data[key] = {"open" if end.open else "closed": write_number(end.value), **pi}
    return data


def _multiples(multiples: Multiples) -> object:
    return [[name, int(k) if fmpq(k).q == 1 else str(k)] for name, k in multiples]


def _constraint(constraint: Constraint) -> object:
    if isinstance(constraint, AngleEquation):
        return {"angles": _multiples(constraint.multiples), "pi": str(constraint.phase)}
    left, right = write_expression(constraint.left), write_expression(constraint.right)
    return {"left": left, "relation": constraint.relation, "right": right}


def write_claim(claim: Claim) -> object:
    return {"relation": claim.relation, "right": write_expression(claim.right)}


def write_problem(problem: Problem) -> object:
    match problem:
        case Function(variables, expression, constraints):
            bound = [_variable(variable) for variable in variables]
            data = {
                "kind": "function",
                "variables": bound,
                "expression": write_expression(expression),
            }
            return data | ({"where": list(map(_constraint, constraints))} if constraints else {})
        case Table(orders, values):
            return {"kind": "table", "orders": orders, "values": [write_number(v) for v in values]}
    return write_discrete(problem)
