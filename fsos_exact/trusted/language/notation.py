"""Numbers and statements written in the claim language, from the checked data."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.rootsum import RootSum
from ..statement import Coloring, Cut, Formula, Function, Statement, Table
from .domains import NAME, Domain, Kind, Variable
from .expression import (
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


def number_text(number: Cyclotomic | RootSum) -> str:
    """
    >>> number_text(Cyclotomic.zeta(5) + Cyclotomic.zeta(5, -1))
    '-1/2 + 1/2*sqrt(5)'
    """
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


def expression_text(expression: Expression) -> str:
    return _written(expression, _SUM, 1)


def _written(node: Expression, context: int, depth: int) -> str:
    limits.NESTING.enforce(depth)
    text, binding = _bare(node, depth + 1)
    return text if binding >= context else f"({text})"


def _bare(node: Expression, depth: int) -> tuple[str, int]:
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
            # Only an unbound name can be anything else, and the checker rejects it.
            return name if NAME.fullmatch(name) else "?", _ATOM
        case Sum(terms):
            texts = [_written(term, _SUM, depth) for term in terms] or ["0"]
            rest = (f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in texts[1:])
            return texts[0] + "".join(rest), _SUM
        case Product(factors):
            return _product_text(factors, depth), _PRODUCT
        case Power(base, exponent):
            power = str(exponent) if exponent >= 0 else f"({exponent})"
            return f"{_written(base, _ATOM, depth)}^{power}", _POWER
        case Unary(Operator.NEGATE, operand):
            return "-" + _written(operand, _PRODUCT, depth), _SUM
        case Unary(Operator.SQUARED_MODULUS, operand):
            return f"abs({_written(operand, _SUM, depth)})^2", _POWER
        case Unary(operator, operand):
            return f"{operator}({_written(operand, _SUM, depth)})", _ATOM
        case Wave(sine, multiples, phase):
            parts = [(fmpq(k), _bare(Name(name), depth)[0]) for name, k in multiples]
            return f"{'sin' if sine else 'cos'}({combination_text([*parts, (phase, 'pi')])})", _ATOM
        case Equal(first, second):
            return f"eq({_bare(Name(first), depth)[0]}, {_bare(Name(second), depth)[0]})", _ATOM


def _product_text(factors: tuple[Expression, ...], depth: int) -> str:
    text = ""
    for factor in factors:
        if isinstance(factor, Power) and factor.exponent == -1:
            text = f"{text or 1}/{_written(factor.base, _POWER, depth + 1)}"
        else:
            text += ("*" if text else "") + _written(factor, _PRODUCT, depth)
    return text or "1"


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
    return str(domain.kind)


def bindings_text(variables: Iterable[Variable]) -> str:
    runs = groupby(variables, key=lambda variable: variable.domain)
    return ", ".join(
        f"{', '.join(v.name for v in run)} in {domain_text(domain)}" for domain, run in runs
    )


def _counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def statement_text(statement: Statement) -> str:
    """For a function, text that reads back as the same statement. Otherwise a summary."""
    problem, claim = statement.problem, statement.claim
    ending = "" if claim is None else f" {claim.relation} {expression_text(claim.right)}"
    match problem:
        case Function(variables, expression):
            bindings = f" for {bindings_text(variables)}" if variables else ""
            return expression_text(expression) + ending + bindings
        case Table(orders):
            subject = "the least value" if claim is None else "every value"
            return f"{subject} of a table on {' x '.join(f'Z_{n}' for n in orders)}{ending}"
        case Formula(size, clauses):
            hard = sum(clause.weight is None for clause in clauses)
            return (
                f"the least falsified weight of a formula with {_counted(size, 'variable')}, "
                f"{len(clauses) - hard} soft and {hard} hard clauses{ending}"
            )
        case Cut(size, edges) | Coloring(size, edges):
            subject = "largest cut" if isinstance(problem, Cut) else "chromatic number"
            counts = f"{_counted(size, 'vertex', 'vertices')} and {_counted(len(edges), 'edge')}"
            return f"the {subject} of a graph with {counts}{ending}"
