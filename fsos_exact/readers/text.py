"""The entry points of the claim language. They load the parser only when it is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.statement import Statement
from .numerals import NUMERAL, Numerals

if TYPE_CHECKING:
    from ..values import Number, RootNumber


def parse_statement(text: str) -> Statement:
    """A claim, or an expression to bound, with the domains of its variables.

    >>> [v.name for v in parse_statement("x1*x3 >= -1 for x1..x3 in {-1, 1}").problem.variables]
    ['x1', 'x2', 'x3']
    """
    from . import language

    _require_text(text)
    return language.statement(text)


def parse_number(text: str) -> Number | RootNumber:
    """The exact value of a constant, which may hold root(...).

    >>> parse_number("2*cos(pi/5) - sqrt(5)/2") == parse_number("0.5")
    True
    >>> round(float(parse_number("root(x^3 - x - 1, 1.3, 1.4)")), 4)
    1.3247
    """
    from ..values import Number
    from .language.roots import any_number

    _require_text(text)
    return Number(read_number(text, Numerals())) if is_plain_number(text) else any_number(text)


def _require_text(text: object) -> None:
    if not isinstance(text, str):
        raise TypeError(f"text is needed here, not a {type(text).__name__}")


def is_plain_number(text: str) -> bool:
    """Whether the text is a decimal or a quotient of two, which needs no parser."""
    return all(map(NUMERAL.fullmatch, text.split("/", 1)))


def read_number(text: str, numerals: Numerals) -> Cyclotomic:
    """One constant of many, which share the budget of `numerals`."""
    if is_plain_number(text):
        top, slash, bottom = text.partition("/")
        value = Cyclotomic.of(numerals.read(top))
        return value / numerals.read(bottom) if slash else value
    from . import language

    return language.number(text, numerals)
