"""What each rule of claim.lark means. The parser calls a method as it completes the rule."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq
from lark import Token

from ..trusted import limits
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import ANGLES, BITS, SIGNS, UNIT_CIRCLE, Domain, Variable
from ..trusted.language.expansion import constant_value
from ..trusted.language.expression import (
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
from ..trusted.statement import Claim, Function, Relation, Statement
from . import hints, linear
from .limits import NAME_LENGTH
from .numerals import Numerals
from .places import at, error_at
from .typography import lowered

_OPERATORS = {"conj": Operator.CONJUGATE, "re": Operator.REAL, "im": Operator.IMAGINARY}
_RELATIONS = {"≥": ">=", "≤": "<="}
_NUMBERED = re.compile(r"(.*?)([0-9]+)")
_DOMAINS = "roots(N), {-1, 1}, {0, 1}, circle, angles and [a, b]"


def place_of(token: Token) -> str:
    return f"line {token.line}, column {token.column}"


@dataclass(frozen=True)
class _Modulus(Unary):
    """abs(e), which has a Fourier series only once it is raised to an even power."""


class Builder:
    """Builds the values of one input. Sums and products are flat, so the trees stay shallow."""

    def __init__(self, numerals: Numerals, given: Sequence[Variable] = ()) -> None:
        self._given = given
        self._numerals = numerals
        self._budget = numerals.budget
        self._bound = limits.Budget(limits.VARIABLES)

    def statement(self, children: list[Any]) -> Statement:
        left, relation, right, *bindings = children
        variables = {variable.name: variable for variable in self._given}
        for variable, token in (pair for binding in bindings for pair in binding or ()):
            if variables.setdefault(variable.name, variable) is not variable:
                cause = f"the variable {quoted(variable.name)} is bound twice"
                raise error_at(place_of(token), cause)
        function = Function(tuple(variables.values()), left)
        validate(left, variables)
        if relation is None:
            return Statement(function)
        validate(right, variables)
        return Statement(function, Claim(Relation(_RELATIONS.get(relation, str(relation))), right))

    def constant(self, children: list[Expression]) -> Expression:
        return children[0]

    def expressions(self, children: list[Expression]) -> list[Expression]:
        return children

    def value_of(self, node: Expression) -> Cyclotomic:
        """The value of an expression that must have no variable."""
        validate(node, None)
        value = node.value if isinstance(node, Number) else constant_value(node)
        with at(node.place):
            self._budget.spend(value.polynomial.length() * (value.bits() // 3 + 20))
        return value

    def binding(self, children: list[Any]) -> list[tuple[Variable, Token]]:
        runs, domain = children
        pairs = []
        for names, token in runs:
            with at(place_of(token)):
                pairs += [(Variable(name, domain), token) for name in names]
        return pairs

    def names(self, runs: list[tuple[list[str], Token]]) -> list[tuple[list[str], Token]]:
        return runs

    def run(self, children: list[Token]) -> tuple[list[str], Token]:
        first, last = children
        with at(place_of(first)):
            NAME_LENGTH.enforce(max(len(first), len(last or "")))
            if last is None:
                self._bound.spend(1)
                return ["pi" if first == "π" else str(first)], first
            start, end = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(last)
            if not start or not end or start[1] != end[1]:
                raise InputError("a run needs one name with two numbers, as in x1..x10")
            if int(start[2]) > int(end[2]):
                raise InputError("the run is reversed: its lower number must come first")
            self._bound.spend(int(end[2]) - int(start[2]) + 1)
            numbers = range(int(start[2]), int(end[2]) + 1)
            stem, width = start[1], len(start[2])
            if stem + str(numbers[-1]).zfill(width) != last:
                raise InputError("the two ends of the run are padded with zeros differently")
            return [stem + str(number).zfill(width) for number in numbers], first

    def named_domain(self, children: list[Any]) -> Domain:
        name, order = children
        with at(place_of(name)):
            if name == "roots" and order is not None:
                return Domain.roots(self._integer(order, "roots(N) needs a positive integer N"))
            if name in ("circle", "angles") and order is None:
                return UNIT_CIRCLE if name == "circle" else ANGLES
            raise InputError(f"{quoted(name)} is not a domain: the domains are {_DOMAINS}")

    def set_domain(self, children: list[Any]) -> Domain:
        brace, *members = children
        with at(place_of(brace)):
            values = [linear.rational(member, self._budget) for member in members]
            if values in ([-1, 1], [1, -1]):
                return SIGNS
            if values in ([0, 1], [1, 0]):
                return BITS
            raise InputError(f"this set is not a domain: the domains are {_DOMAINS}")

    def interval(self, children: list[Any]) -> Domain:
        bracket, low, high = children
        ends = self.value_of(low), self.value_of(high)
        with at(place_of(bracket)):
            return Domain.interval(*ends)

    def sum(self, children: list[Any]) -> Expression:
        terms = [children[0]]
        for sign, term in zip(children[1::2], children[2::2]):
            terms.append(_negated(term, term.place) if sign == "-" else term)
        return Sum(tuple(terms), place=terms[0].place)

    def product(self, children: list[Any]) -> Expression:
        operators: list[Any] = ["*", *children[1::2]]
        place, negative = children[0].place, False
        factors: list[Expression] = []
        for operator, factor in zip(operators, children[::2]):
            if _is_negative(factor):
                factor, negative = _negated(factor, factor.place), not negative
            if operator == "*":
                factors.append(factor)
            elif _is_integer(factors[-1]) and _is_integer(factor) and factor.value:
                last: Any = factors[-1]
                factors[-1] = Number(last.value / factor.value, place=last.place)
            else:
                factors.append(Power(factor, -1, place=place_of(operator)))
        whole = factors[0] if len(factors) == 1 else Product(tuple(factors), place=place)
        return _negated(whole, place) if negative else whole

    def signed(self, children: list[Any]) -> Expression:
        operand: Expression = children.pop()
        place = place_of(children[0])
        return _negated(operand, place) if children.count("-") % 2 else operand

    def power(self, children: list[Any]) -> Expression:
        base, operator, exponent = children
        with at(exponent.place):
            cause = "an exponent must be an integer"
            return _raised(base, self._integer(exponent, cause), place_of(operator))

    def superscript(self, children: list[Any]) -> Expression:
        base, digits = children
        with at(place_of(digits)):
            return _raised(base, int(self._numerals.read(lowered(digits)).p), place_of(digits))

    def number(self, children: list[Token]) -> Expression:
        place = place_of(children[0])
        with at(place):
            return Number(Cyclotomic.of(self._numerals.read(children[0])), place=place)

    def fraction(self, children: list[Token]) -> Expression:
        numerator, denominator = unicodedata.normalize("NFKD", children[0]).split("⁄")
        value = Cyclotomic.of(fmpq(int(numerator), int(denominator)))
        return Number(value, place=place_of(children[0]))

    def name(self, children: list[Token]) -> Expression:
        (token,) = children
        if token == "I":
            return Zeta(4, place=place_of(token))
        return Name("pi" if token == "π" else str(token), place=place_of(token))

    def radical(self, children: list[Any]) -> Expression:
        return self.call([children[0].update(value="sqrt"), children[1]])

    def call(self, children: list[Any]) -> Expression:
        token, *arguments = children
        name, place, argument = str(token), place_of(token), arguments[0]
        with at(place):
            if name not in hints.FUNCTIONS:
                raise InputError(hints.unknown_function(name))
            if name == "eq":
                if len(arguments) != 2 or not all(isinstance(a, Name) for a in arguments):
                    raise InputError("eq takes two variables of the same finite domain")
                return Equal(argument.name, arguments[1].name, place=place)
            if len(arguments) != 1:
                raise InputError(f"{name} takes one argument")
            if name in _OPERATORS:
                return Unary(_OPERATORS[name], argument, place=place)
            if name == "abs":
                return _Modulus(Operator.SQUARED_MODULUS, argument, place=place)
            if name == "zeta":
                order = self._integer(argument, "zeta(n) needs a positive integer n")
                if order < 1:
                    raise InputError("zeta(n) needs a positive integer n")
                return Zeta(order, place=place)
            if name == "sqrt":
                if (radicand := linear.rational(argument, self._budget)) is None:
                    raise InputError("sqrt takes only a rational number")
                return Sqrt(radicand, place=place)
            return replace(linear.wave(name == "sin", argument, self._budget), place=place)

    def _integer(self, node: Expression, cause: str) -> int:
        value = linear.rational(node, self._budget)
        if value is None or value.q != 1:
            raise InputError(cause)
        limits.EXPONENT.enforce(abs(int(value.p)))
        return int(value.p)


def _is_integer(node: Expression) -> bool:
    return isinstance(node, Number) and node.value.rational().q == 1


def _is_negative(node: Expression) -> bool:
    if isinstance(node, Number):
        return node.value.sign() < 0
    return isinstance(node, Unary) and node.operator is Operator.NEGATE


def _negated(node: Expression, place: str) -> Expression:
    match node:
        case Number(value):
            return Number(-value, place=place)
        case Unary(Operator.NEGATE, operand):
            return operand
    return Unary(Operator.NEGATE, node, place=place)


def _raised(base: Expression, exponent: int, place: str) -> Expression:
    limits.EXPONENT.enforce(abs(exponent))
    if not isinstance(base, _Modulus) or exponent % 2:
        return Power(base, exponent, place=place)
    square = Unary(Operator.SQUARED_MODULUS, base.operand, place=base.place)
    return square if exponent == 2 else Power(square, exponent // 2, place=place)


def validate(root: Expression, bound: Mapping[str, Variable] | None) -> None:
    """Refuse, in reading order, what the grammar lets through. A constant has no `bound`."""
    pending = [(root, 1)]
    while pending:
        node, depth = pending.pop()
        if depth > limits.NESTING.most:
            with at(node.place):
                limits.NESTING.enforce(depth)
        children: Sequence[Expression] = ()
        names: Sequence[str] = ()
        match node:
            case _Modulus():
                raise error_at(node.place, "abs(e) needs an even power, as in abs(e)^2")
            case Sum(parts) | Product(parts):
                children = parts
            case Power(child) | Unary(_, child):
                children = [child]
            case Name(name):
                names = [name]
            case Wave(_, multiples):
                names = [name for name, _ in multiples]
            case Equal(first, second):
                names = [first, second]
        for name in names:
            if bound is None or name not in bound:
                raise error_at(node.place, hints.unbound_name(name, bound))
        pending += [(child, depth + 1) for child in reversed(children)]
