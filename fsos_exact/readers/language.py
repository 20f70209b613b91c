"""Text in the claim language, parsed by the LALR(1) grammar in claim.lark and never evaluated."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import cache
from itertools import islice
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.language.domains import Domain, Variable
from ..trusted.language.expression import Expression
from ..trusted.limits import NESTING, metered
from ..trusted.statement import Statement
from . import hints
from .builder import Builder, place_of, validate
from .limits import CLAIM_LENGTH, TOKENS
from .numerals import Numerals
from .places import at, error_at
from .typography import plain

# The parser is built once, while each input has a builder of its own.
_BUILDER: ContextVar[Builder] = ContextVar("builder")
_ROUGH_TOKEN = re.compile(r"#[^\n]*|[\w.]+|\S")


def statement(text: str, given: Sequence[Variable] = ()) -> Statement:
    """`given` holds variables that are bound outside the text."""
    parsed: Statement = _parse(text, "statement", Builder(Numerals(), given))
    return parsed


def domain(text: str) -> Domain:
    parsed: Domain = _parse(text, "domain", Builder(Numerals()))
    return parsed


def names(text: str) -> list[str]:
    """Names and runs of names, between commas."""
    return [name for run, _ in _parse(text, "names", Builder(Numerals())) for name in run]


def constant(text: str) -> Expression:
    """An expression without variables, as it was written."""
    parsed: Expression = _parse(text, "constant", Builder(Numerals()))
    validate(parsed, None)
    return parsed


def number(text: str, numerals: Numerals) -> Cyclotomic:
    builder = Builder(numerals)
    return builder.value_of(_parse(text, "constant", builder))


def expressions(text: str) -> list[Expression]:
    """Expressions between commas. The caller validates them against its own variables."""
    parsed: list[Expression] = _parse(text, "expressions", Builder(Numerals()))
    return parsed


@cache
def _parser() -> Lark:
    def forward(rule: str) -> Callable[[list[Any]], Any]:
        method = getattr(Builder, rule)
        return lambda children: method(_BUILDER.get(), children)

    rules = {rule: forward(rule) for rule in vars(Builder) if not rule.startswith("_")}
    return Lark(
        Path(__file__).with_name("claim.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=["statement", "constant", "expressions", "domain", "names"],
        transformer=SimpleNamespace(**rules),
    )


@metered()
def _parse(text: str, start: str, builder: Builder) -> Any:
    CLAIM_LENGTH.enforce(len(text))
    text = plain(text).replace("\r\n", "\n").replace("\r", "\n")
    if len(text) > TOKENS.most:
        TOKENS.enforce(sum(1 for _ in islice(_ROUGH_TOKEN.finditer(text), TOKENS.most + 1)))
    parser = _parser().parse_interactive(text, start)
    tokens: list[Token] = []
    depth = 0
    previous = _BUILDER.set(builder)
    try:
        for token in _parser().lex(text):
            depth += (token.type == "LPAR") - (token.type == "RPAR")
            if depth > NESTING.most or len(tokens) >= TOKENS.most:
                with at(place_of(token)):
                    NESTING.enforce(depth)
                    TOKENS.enforce(len(tokens) + 1)
            parser.feed_token(token)
            tokens.append(token)
        line, column = (tokens[-1].end_line, tokens[-1].end_column) if tokens else (1, 1)
        return parser.feed_token(Token("$END", "", line=line, column=column))
    except UnexpectedCharacters as error:
        place = f"line {error.line}, column {error.column}"
        raise error_at(place, hints.unexpected_character(error.char)) from None
    except UnexpectedToken as error:
        cause = hints.unexpected_token(error.token, tokens, error.expected)
        raise error_at(place_of(error.token), cause) from None
    finally:
        _BUILDER.reset(previous)
