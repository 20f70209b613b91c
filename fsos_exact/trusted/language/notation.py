"""Numbers and statements written in the claim language, from the checked data."""

from __future__ import annotations

from collections.abc import Container, Iterable
from itertools import groupby
from typing import Protocol

from flint import fmpq

from .. import limits
from ..algebra.algebraic import Root
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.rootsum import RootSum
from .claim import AngleEquation, Constraint
from .domains import NAME, Domain, End, Kind, Variable
from .expression import (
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

# Up to this conductor it is cheap to look for a smaller field and for a square root.
TIDY_CONDUCTOR = 1024

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def combination_text(terms: Iterable[tuple[fmpq, str]]) -> str:
    """A rational combination of symbols; the empty symbol stands for 1."""
    text = ""
    for coefficient, symbol in terms:
        if coefficient != 0:
            size = abs(coefficient)
            body = str(size) if not symbol else symbol if size == 1 else f"{size}*{symbol}"
            signs = (" - ", " + ") if text else ("-", "")
            text += signs[coefficient > 0] + body
    return text or "0"


def number_text(number: Cyclotomic | RootSum | Root) -> str:
    """
    >>> number_text(Cyclotomic.zeta(5) + Cyclotomic.zeta(5, -1))
    '-1/2 + 1/2*sqrt(5)'
    """
    if isinstance(number, Root):
        powers = reversed(list(enumerate(number.coefficients)))
        terms = ((fmpq(c), "" if k == 0 else "x" if k == 1 else f"x^{k}") for k, c in powers)
        return f"root({combination_text(terms)}, {number.low}, {number.high})"
    if isinstance(number, Cyclotomic) and number.conductor == 1:
        return str(number.rational())
    roots = number.root_sum() if isinstance(number, Cyclotomic) else number
    if roots.order <= TIDY_CONDUCTOR:
        value = Cyclotomic.from_terms(roots.order, roots.terms.items()).simplified()
        if value.conductor > 4 and (text := _quadratic_text(value)):
            return text
        if len(value.terms()) <= len(roots.terms):
            roots = value.root_sum()
    return combination_text((c, _root_text(k, roots.order)) for k, c in roots.terms.items())


def _root_text(power: int, order: int) -> str:
    turn = fmpq(power, order)
    if turn == 0:
        return ""
    base = "I" if turn.q == 4 else f"zeta({turn.q})"
    return base if turn.p == 1 else f"{base}^{turn.p}"


def _quadratic_text(value: Cyclotomic) -> str | None:
    """a + b*sqrt(d), if the irrational number is of that form."""
    power, coefficient = value.terms()[-1]
    middle = (value * value).over(value.conductor)[power] / coefficient / 2
    square = (value - middle) * (value - middle)
    if square.conductor != 1:
        return None
    conductor = value.conductor
    radicand = conductor if conductor % 2 else conductor // 4
    radicand *= square.sign()
    return combination_text(
        [
            (middle, ""),
            (((value - middle) / Cyclotomic.sqrt(radicand)).rational(), f"sqrt({radicand})"),
        ]
    )


def expression_text(expression: Expression, integers: Container[str] = ()) -> str:
    """`integers` holds the names of residues and bits, which a wave multiplies by pi."""
    return _Writer(integers).written(expression, _SUM, 1)


def _name(name: str) -> str:
    # Only an unbound name can be anything else, and the checker rejects it.
    return name if NAME.fullmatch(name) else "?"


class _Writer:
    def __init__(self, integers: Container[str]) -> None:
        self.integers = integers

    def written(self, node: Expression, context: int, depth: int) -> str:
        limits.NESTING.enforce(depth)
        text, binding = self._bare(node, depth + 1)
        return text if binding >= context else f"({text})"

    def _bare(self, node: Expression, depth: int) -> tuple[str, int]:
        """The text, and how tightly it binds. A leading minus sign binds like a sum."""
        match node:
            case Number(value):
                text = number_text(value)
                loose = text.startswith("-") or " " in text
                return text, _SUM if loose else _ATOM if text.isalnum() else _PRODUCT
            case Zeta(order):
                return "I" if order == 4 else f"zeta({order})", _ATOM
            case Sqrt(radicand):
                return f"sqrt({radicand})", _ATOM
            case Name(name):
                return _name(name), _ATOM
            case Sum(terms):
                texts = [self.written(term, _SUM, depth) for term in terms] or ["0"]
                rest = (f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in texts[1:])
                return texts[0] + "".join(rest), _SUM
            case Product(factors):
                return self._product_text(factors, depth), _PRODUCT
            case Power(base, exponent):
                power = str(exponent) if exponent >= 0 else f"({exponent})"
                return f"{self.written(base, _ATOM, depth)}^{power}", _POWER
            case Unary(Operator.NEGATE, operand):
                return "-" + self.written(operand, _PRODUCT, depth), _SUM
            case Unary(Operator.SQUARED_MODULUS, operand):
                return f"abs({self.written(operand, _SUM, depth)})^2", _POWER
            case Unary(operator, operand):
                function = "sqrt" if operator is Operator.ROOT else operator
                return f"{function}({self.written(operand, _SUM, depth)})", _ATOM
            case Extremum(largest, operands):
                listed = ", ".join(self.written(operand, _SUM, depth) for operand in operands)
                return f"{'max' if largest else 'min'}({listed})", _ATOM
            case Wave(sine, multiples, phase):
                return f"{'sin' if sine else 'cos'}({self._angle(multiples, phase)})", _ATOM
            case Exponential(multiples, phase):
                parts = [*((fmpq(k), _name(name)) for name, k in multiples), (phase, "")]
                if all(k.q == 1 for k, _ in parts) and all(
                    n in self.integers for n, _ in multiples
                ):
                    return f"(-1)^({combination_text(parts)})", _POWER
                return f"exp(I*({self._angle(multiples, phase)}))", _ATOM
            case Equal(first, second):
                return f"eq({_name(first)}, {_name(second)})", _ATOM
            case Agree(first, second):
                return (
                    f"eq({self.written(first, _SUM, depth)}, {self.written(second, _SUM, depth)})",
                    _ATOM,
                )
            case Congruent(multiples, constant):
                left = combination_text((fmpq(k), _name(name)) for name, k in multiples if k > 0)
                # Without a residue in it, the text would read as an equation between integers.
                left += "".join(f" + 0*{_name(name)}" for name, k in multiples if k == 0)
                right = [(fmpq(-k), _name(name)) for name, k in multiples if k < 0]
                return f"eq({left}, {combination_text([*right, (fmpq(-constant), '')])})", _ATOM

    def _angle(self, multiples: Multiples, phase: fmpq) -> str:
        parts = [(fmpq(k), "pi*" * (name in self.integers) + _name(name)) for name, k in multiples]
        return combination_text([*parts, (phase, "pi")])

    def _product_text(self, factors: tuple[Expression, ...], depth: int) -> str:
        text = "".join(
            f"/{self.written(factor.base, _POWER, depth + 1)}"
            if isinstance(factor, Power) and factor.exponent == -1
            else f"*{self.written(factor, _PRODUCT, depth)}"
            for factor in factors
        )
        return text[1:] if text.startswith("*") else f"1{text}"


def domain_text(domain: Domain) -> str:
    match domain.kind:
        case Kind.ROOTS:
            return f"roots({domain.order})"
        case Kind.SIGNS:
            return "{-1, 1}"
        case Kind.BITS:
            return "{0, 1}"
        case Kind.INTERVAL:
            return f"[{number_text(domain.low)}, {number_text(domain.high)}]"
        case Kind.RESIDUES:
            return f"Z({domain.order})"
        case Kind.SET:
            return f"{{{', '.join(map(number_text, domain.members))}}}"
        case Kind.LINE | Kind.ARC:
            low, high = domain.ends
            start = "(-oo" if low is None else "[("[low.open] + end_text(low)
            stop = "oo)" if high is None else end_text(high) + "])"[high.open]
            return f"{start}, {stop}" if low or high else "reals"
    return str(domain.kind)


def end_text(end: End) -> str:
    value, pi = number_text(end.value), combination_text([(end.pi, "pi")])
    return value if end.pi == 0 else pi if not end.value else f"{value} + {pi}".replace("+ -", "- ")


def bindings_text(variables: Iterable[Variable]) -> str:
    runs = groupby(variables, key=lambda variable: variable.domain)
    return ", ".join(
        f"{', '.join(v.name for v in run)} in {domain_text(domain)}" for domain, run in runs
    )


def constraint_text(constraint: Constraint, integers: Container[str] = ()) -> str:
    if isinstance(constraint, AngleEquation):
        angles = combination_text((fmpq(k), _name(name)) for name, k in constraint.multiples)
        return f"{angles} = {combination_text([(-constraint.phase, 'pi')])}"
    left, right = (expression_text(side, integers) for side in (constraint.left, constraint.right))
    return f"{left} {constraint.relation} {right}"


class Printable(Protocol):
    def text(self) -> str: ...


def statement_text(statement: Printable) -> str:
    return statement.text()
