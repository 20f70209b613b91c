"""The claim language. Text is parsed, and never evaluated as code.

`tokens`, `bars`, `parser` and `clauses` make a `syntax` tree. `sizes` holds it to the limits.
`variables` then reads the bindings, `builder` the expressions, and `meaning` joins them.
`linear` evaluates indices, exponents and angles, and `constants` and `roots` evaluate numbers.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.language.domains import Domain, End, Variable
from ...trusted.language.expression import Expression
from ...trusted.limits import metered
from ...trusted.statement import Statement
from ..numerals import Numerals
from . import clauses
from .constants import Constants
from .meaning import statement_of
from .parser import Parser
from .syntax import Condition, Syntax
from .variables import Binder


@metered()
def statement(text: str, given: Sequence[Variable] = ()) -> Statement:
    """`given` holds variables that are bound outside the text."""
    numerals = Numerals()
    return statement_of(clauses.sentence(Parser(text, numerals)), given, numerals.budget)


def conditions(text: str, numerals: Numerals, source: str) -> tuple[Condition, ...]:
    """Constraints between commas. `source` names the text, in front of each place."""
    parser = Parser(text, numerals, source)
    return parser.whole(lambda: clauses.conditions(parser))


@metered()
def domain(text: str) -> Domain:
    parser = Parser(text, numerals := Numerals())
    return Binder(Constants(numerals.budget)).domain(parser.whole(lambda: clauses.domain(parser)))


@metered()
def names(text: str) -> list[str]:
    """Names and runs of names, between commas."""
    parser = Parser(text, numerals := Numerals())
    binder = Binder(Constants(numerals.budget))
    runs = parser.whole(lambda: clauses.names(parser))
    return [name for run in runs for name in binder.names(run)]


@metered()
def constant(text: str) -> Expression:
    """An expression without variables, as it was written."""
    parser = Parser(text, numerals := Numerals())
    return Constants(numerals.budget).expression(parser.whole(parser.sum))


@metered()
def number(text: str, numerals: Numerals) -> Cyclotomic:
    parser = Parser(text, numerals)
    return Constants(numerals.budget).value(parser.whole(parser.sum))


@metered()
def end(text: str) -> End:
    """A constant plus a rational multiple of pi."""
    parser = Parser(text, numerals := Numerals())
    return Constants(numerals.budget).end(parser.whole(parser.sum))


def expressions(text: str) -> tuple[Syntax, ...]:
    """Expressions between commas, as they were typed."""
    parser = Parser(text, Numerals())
    return parser.whole(lambda: parser.listed(parser.sum))
