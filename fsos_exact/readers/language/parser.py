"""Expressions, by recursive descent. docs/language.md gives the grammar.

Two operands side by side are a product. After `/`, `^` or `√` people read that in two ways, so it
is an error there, and it never crosses a line break, where a comma is more likely to be missing.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import NoReturn, TypeVar

from flint import fmpq

from ...trusted.errors import InputError, quoted
from ...trusted.limits import NESTING
from ..numerals import Numerals
from ..places import at, error_at
from ..typography import lowered
from . import hints
from .bars import pair_bars
from .syntax import (
    Addition,
    Call,
    Chain,
    Divisor,
    Element,
    Fold,
    Literal,
    Loop,
    Multiplication,
    Negation,
    Raising,
    Range,
    Syntax,
    Word,
    walk,
)
from .tokens import CONNECTIVES, Sort, Token, normalised, tokenize

_T = TypeVar("_T")


class Parser:
    """A position in the tokens of one text. Each method reads one construct and moves past it."""

    def __init__(self, text: str, numerals: Numerals, source: str = "") -> None:
        self._text = normalised(text)
        self._numerals = numerals
        self._tokens = tokenize(self._text, source)
        if "|" in self._text:
            pair_bars(self._tokens)
        self._position = 0
        self._depth = 0
        # The outermost factor that followed a space and no operator, with its depth.
        self._spaced: tuple[Token, int] | None = None
        self.token = self._tokens[0]

    def advance(self) -> Token:
        passed = self.token
        self._position += 1
        self.token = self._tokens[self._position]
        return passed

    def peek(self, distance: int = 1) -> Token:
        return self._tokens[min(self._position + distance, len(self._tokens) - 1)]

    def accept(self, *texts: str) -> Token | None:
        return self.advance() if self.token.text in texts else None

    def expect(self, *texts: str, hint: str = "") -> Token:
        return self.accept(*texts) or self.fail(hint)

    def fail(self, hint: str = "", *, operand: bool = False) -> NoReturn:
        """Refuse the current token. `operand` says that an operand had to come here."""
        before = self._tokens[: self._position]
        raise error_at(
            self.token.place, hints.unexpected(self.token, self.peek(), before, hint, operand)
        )

    def whole(self, read: Callable[[], _T]) -> _T:
        """What `read` finds, which must be all of the text."""
        found = read()
        self.expect_end()
        return found

    def expect_end(self, hint: str = "") -> None:
        if self.token.sort is not Sort.END:
            self.fail(hint)

    def listed(self, read: Callable[[], _T]) -> tuple[_T, ...]:
        items = [read()]
        while self.accept(","):
            items.append(read())
        return tuple(items)

    def chain(self, first: Syntax | None = None) -> Chain:
        sides, relations = [first or self.sum()], list[Token]()
        while self.token.sort is Sort.RELATION:
            if relations and self._spaced and self._spaced[1] == self._depth:
                _refuse_missing_comma(sides[-2], sides[-1], self._spaced[0])
            relations.append(self.advance())
            self._spaced = None
            sides.append(self.sum())
        texts, places = (tuple(r.text for r in relations), tuple(r.place for r in relations))
        return Chain(tuple(sides), texts, places)

    def sum(self) -> Syntax:
        terms = [self._product()]
        while self.token.text in ("+", "-"):
            negative = self.advance().text == "-"
            term = self._product()
            terms.append(Negation(term, term.place) if negative else term)
        return terms[0] if len(terms) == 1 else Addition(tuple(terms), terms[0].place)

    def sum_or_range(self) -> Syntax:
        low = self.sum()
        return Range(low, self.sum(), low.place) if self.accept("..") else low

    def loops(self) -> tuple[Loop, ...]:
        """`for i in 1..n`, as often as it comes. A comma may stand for a later `for`."""
        loops: list[Loop] = []
        while self.token.text == "for" or (loops and self._another_loop()):
            self.advance()
            counters = self.listed(self._counter)
            self.expect("in", hint=hints.LOOP)
            if self.token.text in ("[", "{", "range"):
                self.fail(hints.LOOP)
            values = self.sum_or_range()
            if not isinstance(values, Range):
                self.fail(hints.LOOP)
            loops += [Loop(counter, values) for counter in counters]
            if self.accept("if"):
                if not (condition := self.chain()).relations:
                    self.fail("'if' takes a relation between indices, as in 'if i < j'")
                loops[-1] = loops[-1]._replace(condition=condition)
            with at(values.place):
                NESTING.enforce(len(loops))
        return tuple(loops)

    def _another_loop(self) -> bool:
        return self.token.text == "," and self.peek(2).text == "in"

    def _counter(self) -> Word:
        if self.token.sort is not Sort.NAME:
            self.fail(hints.LOOP)
        return Word(self.token.text, self.advance().place)

    def _product(self) -> Syntax:
        first, divided, operations = self.token, None, 0
        factors = [self._factor()]
        while True:
            token = self.token
            if token.text in ("*", "/"):
                self.advance()
                divided = token if token.text == "/" else None
                factor = self._factor()
                factors.append(Divisor(factor, token.place) if divided else factor)
            elif token.text in ("%", "//"):
                self.advance()
                divided, operations = token, operations + 1
                with at(token.place):
                    NESTING.enforce(operations)
                factors = [Call(token.text, (_product(factors), self._factor()), token.place)]
            elif self._continues_product():
                if divided:
                    self._refuse_two_readings(first, divided)
                outermost = self._spaced is None or self._depth < self._spaced[1]
                if outermost and token.start > self.peek(-1).end:
                    self._spaced = token, self._depth
                factors.append(self._factor())
            else:
                return _product(factors)

    def _continues_product(self) -> bool:
        token = self.token
        if token.sort is Sort.NAME:
            starts = token.text not in CONNECTIVES
        else:
            starts = token.sort is Sort.OPENING_BAR or token.text in ("(", "√")
        return starts and token.line == self.peek(-1).line

    def _refuse_two_readings(self, first: Token, operator: Token) -> NoReturn:
        token, end = self.token, self.peek(-1).end
        self._factor()
        left, middle = self._text[first.start : operator.end], self._text[operator.end : end]
        right = self._text[token.start : self.peek(-1).end]
        readings = f"({left}{middle})*{right}", f"{left}({middle.strip()}*{right})"
        cause = f"this can be read in two ways: write {' or '.join(map(quoted, readings))}"
        raise error_at(token.place, cause)

    def _factor(self) -> Syntax:
        sign, negative = self.token, False
        while self.token.text in ("+", "-"):
            negative ^= self.advance().text == "-"
        first = self.token
        self._depth += 1
        if self._depth > NESTING.most + 1:
            with at(first.place):
                NESTING.enforce(self._depth - 1)
        node = self._atom()
        if operator := self.accept("^"):
            node = Raising(node, self._factor(), operator.place)
            last = self.peek(-1)
            if last.text != ")" and self.token.start == last.end and self._continues_product():
                self._refuse_two_readings(first, operator)
        elif self.token.sort is Sort.SUPERSCRIPT:
            node = Raising(node, exponent := self._numeral(), exponent.place)
        self._depth -= 1
        return Negation(node, sign.place) if negative else node

    def _atom(self) -> Syntax:
        token = self.token
        if token.sort in (Sort.NUMBER, Sort.FRACTION):
            return self._numeral()
        if token.sort is Sort.NAME:
            self.advance()
            if token.text in hints.FUNCTIONS and self.token.text == "(":
                return self._call(token)
            return self._named(token)
        if self.accept("("):
            inner = self.sum()
            self.expect(")")
            return inner
        if token.sort is Sort.OPENING_BAR:
            self.advance()
            inner = self.sum()
            if self.token.sort is not Sort.CLOSING_BAR:
                self.fail()
            self.advance()
            return Call("abs", (inner,), token.place)
        if self.accept("√"):
            if self.token.sort not in (Sort.NUMBER, Sort.NAME) and self.token.text != "(":
                self.fail("write sqrt(...) with parentheses")
            bare, inner = self.token.text != "(", self._atom()
            if bare and self.token.text != "√" and self._continues_product():
                self._refuse_two_readings(token, token)
            return Call("sqrt", (inner,), token.place)
        return self.fail(operand=True)

    def _numeral(self) -> Literal:
        token = self.advance()
        if token.sort is Sort.FRACTION:
            top, bottom = unicodedata.normalize("NFKD", token.text).split("⁄")
            return Literal(fmpq(int(top), int(bottom)), token.place)
        text = lowered(token.text) if token.sort is Sort.SUPERSCRIPT else token.text
        try:
            return Literal(self._numerals.read(text), token.place)
        except InputError:
            with at(token.place):
                raise

    def _named(self, name: Token) -> Syntax:
        if self.accept("["):
            indices = self.listed(self.sum_or_range)
            self.expect("]")
            return Element(name.text, indices, name.place)
        if name.text in hints.TRIGONOMETRIC and (power := self._power_of_function(name)):
            return power
        if name.text in hints.RESERVED_FUNCTIONS and self._starts_operand():
            self.fail(f"write {name.text}(...) with parentheses")
        return Word(name.text, name.place, self.token.text == "(")

    def _starts_operand(self) -> bool:
        return self.token.sort is Sort.NUMBER or self._continues_product()

    def _power_of_function(self, name: Token) -> Syntax | None:
        """sin^2(t). The power -1 is left out, since it also denotes the inverse function."""
        if (self.token.text, self.peek().text, self.peek(3).text) == ("^", "-", "("):
            raise error_at(self.token.place, hints.negative_power_of(name.text))
        if self.token.text == "^" and self.peek().sort is Sort.NUMBER and self.peek(2).text == "(":
            self.advance()
        elif self.token.sort is not Sort.SUPERSCRIPT or self.peek().text != "(":
            return None
        exponent = self._numeral()
        if exponent.value < 0:
            raise error_at(exponent.place, hints.negative_power_of(name.text))
        return Raising(self._call(name), exponent, exponent.place)

    def _call(self, name: Token) -> Syntax:
        self.advance()
        arguments = [self.sum()]
        node: Syntax
        if self.token.text == "for" and name.text in hints.FOLDS:
            node = Fold(name.text, arguments[0], self.loops(), name.place)
        else:
            while self.accept(","):
                arguments.append(self.sum())
            node = Call(name.text, tuple(arguments), name.place)
        self.expect(")")
        return node


def _refuse_missing_comma(before: Syntax, middle: Syntax, token: Token) -> None:
    """In `x >= 0 y >= 0` the middle side is hardly meant to be 0*y. In `0 <= 2 x <= 1` it is 2*x,
    since a comma would leave a relation between two numbers."""
    for node in (before, middle):
        if any(isinstance(part, Word | Element) for part in _before(node, token)):
            raise error_at(token.place, f"write a comma or '*' before {quoted(token.text)}")


def _before(node: Syntax, token: Token) -> Iterator[Syntax]:
    return takewhile(lambda part: part.place != token.place, walk(node))


def _product(factors: list[Syntax]) -> Syntax:
    return factors[0] if len(factors) == 1 else Multiplication(tuple(factors), factors[0].place)
