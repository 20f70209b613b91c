"""Terms as Lean reads them, each with the polynomial that it stands for.

A term has two spellings: its text, and data for `Checker.Term`, whose value unfolds to that text.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property, reduce
from math import comb, lcm

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from ..coverage import Uncovered
from ..terms import Formula, Op, Term

# Lean multiplies a power out one factor at a time, and takes minutes over this many terms.
DEGREE, TERMS = 2000, 200_000
# With this many products of inverses in an identity, `grind` may give up.
INVERSES = 16
FUNCTIONS = {Op.SQRT: "sqrt", Op.ABS: "Fsos.abs", Op.MAX: "Fsos.max", Op.MIN: "Fsos.min"}
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠"}


class Level(IntEnum):
    """How loosely a text binds."""

    ATOM = 0
    APPLICATION = 1
    POWER = 2
    NEGATION = 3
    PRODUCT = 4
    SUM = 5


@dataclass(frozen=True, eq=False)
class Value:
    """A term. The checker multiplies it by `denominator`, and takes `degree` from its form.

    Unless it is `typed` it holds no variable, and Lean would take it for a natural number. `work`
    is about the number of steps in which `grind` multiplies it out. It takes the inverse of each
    numeral for a variable, and `inverses` has the denominators of the terms that it then finds.
    """

    text: str
    level: Level
    data: str
    polynomial: fmpq_mpoly
    degree: int = 0
    denominator: int = 1
    typed: bool = True
    work: int = 0
    inverses: frozenset[int] = frozenset([1])

    def at(self, level: Level) -> str:
        return self.text if self.level <= level else f"({self.text})"

    def against(self, relation: str, other: Value) -> str:
        left = self.text if self.typed or other.typed else f"({self.text} : R)"
        return f"{left} {_RELATIONS.get(relation, relation)} {other.text}"

    @cached_property
    def bits(self) -> int:
        return height(self.polynomial * self.denominator)

    def __add__(self, other: Value) -> Value:
        return self._sum("+", "add", other, self.polynomial + other.polynomial)

    def __sub__(self, other: Value) -> Value:
        return self._sum("-", "sub", other, self.polynomial - other.polynomial)

    def _sum(self, symbol: str, name: str, other: Value, polynomial: fmpq_mpoly) -> Value:
        right = other.at(Level.ATOM if other.text[0] == "-" else Level.PRODUCT)
        return Value(
            f"{self.text} {symbol} {right}",
            Level.SUM,
            f"(.{name} {self.data} {other.data})",
            polynomial,
            max(self.degree, other.degree),
            lcm(self.denominator, other.denominator),
            self.typed or other.typed,
            self.work + other.work + len(polynomial),
            self.inverses | other.inverses,
        )

    def __mul__(self, other: Value) -> Value:
        _limit(len(self.polynomial) * len(other.polynomial), self, self.degree + other.degree)
        product = self.polynomial * other.polynomial
        return Value(
            f"{self.at(Level.PRODUCT)} * {other.at(Level.POWER)}",
            Level.PRODUCT,
            f"(.mul {self.data} {other.data})",
            product,
            self.degree + other.degree,
            self.denominator * other.denominator,
            self.typed or other.typed,
            self.work + other.work + len(self.polynomial) * len(product),
            _products(self.inverses, other.inverses),
        )

    def __truediv__(self, other: Value) -> Value:
        """Only a quotient by a numeral has data and a polynomial."""
        text = f"{self.at(Level.PRODUCT)} / {other.at(Level.POWER)}"
        whole = replace(self, text=text, level=Level.PRODUCT, typed=self.typed or other.typed)
        if not other.text.isdigit():
            return whole
        divisor = int(fmpz(other.text))
        return replace(
            whole,
            data=f"(.div {self.data} {other.text})",
            polynomial=self.polynomial / divisor,
            denominator=self.denominator * divisor,
            inverses=_products(self.inverses, frozenset([divisor])),
        )

    def __neg__(self) -> Value:
        text, data = f"-{self.at(Level.POWER)}", f"(.neg {self.data})"
        return replace(
            self, text=text, level=Level.NEGATION, data=data, polynomial=-self.polynomial
        )

    def __pow__(self, exponent: int) -> Value:
        if exponent > DEGREE:
            raise Uncovered(f"an exponent above {DEGREE}")
        _limit(comb(len(self.polynomial) + exponent, exponent), self, self.degree * exponent)
        power = self.polynomial**exponent
        return Value(
            f"{self.at(Level.APPLICATION)} ^ {exponent}",
            Level.POWER,
            f"(.pow {self.data} {exponent})",
            power,
            self.degree * exponent,
            self.denominator**exponent,
            self.typed,
            self.work + exponent * len(self.polynomial) * len(power) // 2,
            reduce(_products, [self.inverses] * min(exponent, INVERSES), frozenset([1])),
        )


def _products(first: frozenset[int], second: frozenset[int]) -> frozenset[int]:
    return frozenset(sorted({a * b for a in first for b in second})[:INVERSES])


def _limit(terms: int, value: Value, degree: int) -> None:
    if min(terms, comb(value.polynomial.context().nvars() + degree, degree)) > TERMS:
        raise Uncovered(f"a polynomial that may have more than {TERMS} terms")


def height(polynomial: fmpq_mpoly) -> int:
    """About the bits in the sum of the moduli of integer coefficients."""
    largest = max(map(abs, polynomial.coeffs()), default=fmpq())
    return int(largest.p.bit_length()) + len(polynomial).bit_length()


class Spelling:
    """Reads the terms of a statement as they stand. Variable number i is called `names[i]`."""

    def __init__(self, names: Sequence[str], count: int) -> None:
        self.names = list(names)
        self.ring = fmpq_mpoly_ctx.get(("x", max(count, 1)), "deglex")
        # Terms that stand for the statement's variables, at a point.
        self.point: Sequence[Term] = ()

    def variable(self, index: int) -> Value:
        data = f"(.poly (.var {index}))"
        return Value(self.names[index], Level.ATOM, data, self.ring.gen(index), 1)

    def constant(self, value: int | fmpq) -> Value:
        value = fmpq(value)
        size = abs(value.p)
        data, polynomial = f"(.poly (.num {size}))", self.ring.constant(size)
        whole = Value(str(size), Level.ATOM, data, polynomial, typed=False)
        whole = -whole if value < 0 else whole
        return whole if value.q == 1 else whole / self.constant(fmpq(value.q))

    def formula(self, formula: Formula) -> str:
        return self.term(formula.left).against(formula.relation, self.term(formula.right))

    def term(self, term: Term) -> Value:
        if term.is_complex:
            raise Uncovered("a complex number")
        match term.op:
            case Op.INTEGER:
                return self.constant(term.number)
            case Op.VARIABLE if self.point:
                return self.term(self.point[int(term.number)])
            case Op.VARIABLE:
                return self.variable(int(term.number))
            case Op.NEGATE:
                return -self.term(term.operands[0])
            case Op.POWER:
                return self.term(term.operands[0]) ** int(term.number)
            case Op.SUM | Op.PRODUCT:
                value = self.term(term.operands[0])
                for operand in term.operands[1:]:
                    value = self._joined(term.op, value, operand)
                return value
            case op if op in FUNCTIONS:
                return self.applied(term, [self.term(operand) for operand in term.operands])
        what = {Op.SAME: "eq", Op.COS: "a cosine", Op.SIN: "a sine"}
        raise Uncovered(what.get(term.op, "a complex number"))

    def _joined(self, op: Op, value: Value, operand: Term) -> Value:
        if op is Op.SUM and operand.op is Op.NEGATE:
            return value - self.term(operand.operands[0])
        if op is Op.PRODUCT and operand.op is Op.INVERT:
            return self.quotient(operand, value, self.term(operand.operands[0]))
        return value + self.term(operand) if op is Op.SUM else value * self.term(operand)

    def quotient(self, inverse: Term, numerator: Value, divisor: Value) -> Value:
        return numerator / divisor

    def applied(self, term: Term, operands: Sequence[Value]) -> Value:
        return application(term.op, operands)


def application(op: Op, operands: Sequence[Value]) -> Value:
    """A root, a modulus or an extremum. Only its text has a meaning."""
    text = " ".join([FUNCTIONS[op], *(operand.at(Level.ATOM) for operand in operands)])
    typed = op is Op.SQRT or any(operand.typed for operand in operands)
    return replace(operands[0], text=text, level=Level.APPLICATION, typed=typed)
