"""The parts of a claim that are evaluated while it is read: indices, exponents, orders and angles.

Each is a rational combination of monomials, in which a variable, pi and I stand at most once.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ...trusted import limits
from ...trusted.errors import InputError, quoted
from ..limits import NAME_LENGTH, UNROLLED
from ..places import Places
from . import hints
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
    Syntax,
    Word,
)


class Monomial(NamedTuple):
    """A variable, or 1 if the name is empty, perhaps times pi and perhaps times I."""

    name: str = ""
    pi: bool = False
    imaginary: bool = False


Form: TypeAlias = dict[Monomial, fmpq]

ONE = Monomial()
PI = Monomial(pi=True)

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


class _NotLinearError(Exception):
    pass


class Evaluator:
    """Evaluates syntax at the present values of the indices, which `counters` holds."""

    def __init__(self, digits: limits.Budget) -> None:
        self.counters: dict[str, fmpq] = {}
        self.places = Places()
        self._digits = digits
        self._rounds = limits.Budget(UNROLLED)

    def form(self, node: Syntax) -> Form | None:
        """The nonzero coefficients, or None if the node is not linear."""
        try:
            return self._form(node)
        except _NotLinearError:
            return None

    def rational(self, node: Syntax) -> fmpq | None:
        if isinstance(node, Literal):
            return node.value
        if isinstance(node, Word) and node.text in self.counters:
            return self.counters[node.text]
        form = self.form(node)
        return None if form is None else rational_of(form)

    def integer(self, node: Syntax, cause: str) -> int:
        value = self.rational(node)
        if value is None or value.q != 1:
            if free := next((m.name for m in self.form(node) or () if m.name), None):
                cause += f", and {quoted(free)} is not an index of a sum or product"
            raise InputError(cause)
        limits.EXPONENT.enforce(abs(int(value.p)))
        return int(value.p)

    def name(self, node: Word | Element) -> str:
        if isinstance(node, Word):
            return node.text
        try:
            return indexed_name(node.stem, [self.index(index) for index in node.indices])
        except InputError as error:
            raise self.places.placed(error, node.place) from None

    def index(self, node: Syntax) -> int:
        index = self.integer(node, "an index must be an integer")
        if index < 0:
            raise InputError(f"an index may not be negative, and this one is {quoted(index)}")
        return index

    def values(self, loop: Loop) -> range:
        with self.places.at(loop.values.place):
            cause = "the ends of a range must be integers"
            low, high = self.integer(loop.values.low, cause), self.integer(loop.values.high, cause)
            UNROLLED.enforce(high - low)
            if loop.oriented and high < low - 1:
                raise InputError("the limits of a Sum or Product are reversed")
        return range(low, high + 1)

    def count(self, loop: Loop) -> Iterator[None]:
        """Give the loop's counter each of its values in turn."""
        counter, values = loop.counter, self.values(loop)
        with self.places.at(counter.place):
            if counter.text in self.counters:
                raise InputError(f"the index {quoted(counter.text)} is already in use")
            if counter.text in hints.CONSTANTS:
                raise InputError(f"{quoted(counter.text)} cannot be the name of an index")
            self._rounds.spend(1 + len(values))
        try:
            for value in values:
                self.counters[counter.text] = fmpq(value)
                yield
        finally:
            self.counters.pop(counter.text, None)

    def rounds(self, loops: Sequence[Loop]) -> Iterator[None]:
        """Set the counters to each combination of values that meets the loops' conditions."""
        if not loops:
            yield
            return
        for _ in self.count(loops[0]):
            if loops[0].condition is None or self._holds(loops[0].condition):
                yield from self.rounds(loops[1:])

    def _holds(self, chain: Chain) -> bool:
        with self.places.at(chain.places[0]):
            sides = [self.integer(side, "'if' compares integers") for side in chain.sides]
        return all(_COMPARISONS[r](a, b) for r, a, b in zip(chain.relations, sides, sides[1:]))

    def _form(self, node: Syntax) -> Form:
        match node:
            case Literal(value):
                return _constant(value)
            case Word(text) if text in self.counters:
                return _constant(self.counters[text])
            case Word("pi"):
                return {PI: fmpq(1)}
            case Word("I"):
                return {Monomial(imaginary=True): fmpq(1)}
            case Word() | Element():
                return {Monomial(self.name(node)): fmpq(1)}
            case Negation(operand):
                return {monomial: -c for monomial, c in self._form(operand).items()}
            case Addition(terms):
                return self._combined("sum", [self._form(term) for term in terms])
            case Multiplication(factors):
                return self._combined("prod", [self._form(factor) for factor in factors])
            case Divisor(operand):
                return _constant(_power(self._number(operand), -1))
            case Raising(base, exponent):
                value, power = self._number(base), self._number(exponent)
                if power.q == 1:
                    limits.EXPONENT.enforce(abs(int(power.p)))
                    return _constant(self._charged(_power(value, int(power.p))))
            case Fold(name, body, loops):
                return self._combined(name, [self._form(body) for _ in self.rounds(loops)])
            case Call("min" | "max" as name, arguments):
                return self._combined(name, [self._form(argument) for argument in arguments])
            case Call("abs", (argument,)):
                return _constant(abs(self._number(argument)))
            case Call("%" | "//" as name, (first, second)):
                return _constant(_integer_division(name, self._number(first), self._number(second)))
        raise _NotLinearError

    def _number(self, node: Syntax) -> fmpq:
        return _rational_or_fail(self._form(node))

    def _combined(self, name: str, parts: list[Form]) -> Form:
        if name == "sum":
            total: Form = {}
            for part in parts:
                for monomial, c in part.items():
                    total[monomial] = self._charged(total[monomial] + c) if monomial in total else c
            return {monomial: c for monomial, c in total.items() if c}
        if name == "prod":
            product = _constant(fmpq(1))
            for part in parts:
                product = self._times(product, part)
            return product
        if not parts:
            raise InputError(f"{name} of an empty range has no value")
        return _constant((max if name == "max" else min)(map(_rational_or_fail, parts)))

    def _times(self, first: Form, second: Form) -> Form:
        product: Form = {}
        for a, left in first.items():
            for b, right in second.items():
                if (a.name and b.name) or (a.pi and b.pi):
                    raise _NotLinearError
                monomial = Monomial(a.name or b.name, a.pi or b.pi, a.imaginary != b.imaginary)
                value = -left * right if a.imaginary and b.imaginary else left * right
                product[monomial] = self._charged(value + product.get(monomial, 0))
        limits.spend(len(product))
        return {monomial: c for monomial, c in product.items() if c}

    def _charged(self, value: fmpq) -> fmpq:
        bits = value.height_bits()
        limits.enforce_bits(bits)
        self._digits.spend(bits)
        return value


def rational_of(form: Form) -> fmpq | None:
    if not form:
        return fmpq()
    return form.get(ONE) if len(form) == 1 else None


def indexed_name(stem: str, indices: Sequence[int]) -> str:
    """
    >>> indexed_name("x", [3]), indexed_name("x", [1, 2])
    ('x3', 'x1_2')
    """
    name = stem + "_".join(map(str, indices))
    NAME_LENGTH.enforce(len(name))
    return name


def _constant(value: fmpq) -> Form:
    return {ONE: value} if value else {}


def _rational_or_fail(form: Form) -> fmpq:
    if (value := rational_of(form)) is None:
        raise _NotLinearError
    return value


def _integer_division(name: str, first: fmpq, second: fmpq) -> fmpq:
    if first.q != 1 or second.q != 1:
        raise _NotLinearError
    if second == 0:
        raise InputError("division by zero")
    return fmpq(first.p % second.p if name == "%" else first.p // second.p)


def _power(base: fmpq, exponent: int) -> fmpq:
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    if base in (-1, 0, 1):
        return base ** (2 - exponent % 2) if exponent else fmpq(1)
    limits.enforce_bits((base.height_bits() - 1) * abs(exponent))
    return base**exponent
