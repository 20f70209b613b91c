"""Expressions as the user wrote them: a tree, with nothing multiplied out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

from flint import fmpq

from ..algebra.cyclotomic import Cyclotomic, Scalar


@dataclass(frozen=True)
class Node:
    """`place` says where the text stood, for error messages. It is not stored."""

    place: str = field(default="", compare=False, kw_only=True, repr=False)


@dataclass(frozen=True)
class Number(Node):
    value: Cyclotomic

    @staticmethod
    def of(value: Scalar) -> Number:
        return Number(Cyclotomic.of(value))


@dataclass(frozen=True)
class Zeta(Node):
    """exp(2 pi i / order)."""

    order: int


@dataclass(frozen=True)
class Sqrt(Node):
    """The principal square root."""

    radicand: fmpq


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Sum(Node):
    terms: tuple[Expression, ...]


@dataclass(frozen=True)
class Product(Node):
    factors: tuple[Expression, ...]


@dataclass(frozen=True)
class Power(Node):
    """Division is a product with the power -1."""

    base: Expression
    exponent: int


class Operator(StrEnum):
    NEGATE = "neg"
    CONJUGATE = "conj"
    REAL = "re"
    IMAGINARY = "im"
    SQUARED_MODULUS = "abs2"
    MODULUS = "abs"
    # The root of a real expression, which is undefined where that is negative.
    ROOT = "root"


@dataclass(frozen=True)
class Unary(Node):
    operator: Operator
    operand: Expression


@dataclass(frozen=True)
class Extremum(Node):
    """The largest, or the least, of one or more real expressions."""

    largest: bool
    operands: tuple[Expression, ...]


# The sum of multiple * t over angles t, and of multiple * pi * k over residues and bits k.
Multiples: TypeAlias = tuple[tuple[str, int | fmpq], ...]


@dataclass(frozen=True)
class Wave(Node):
    """The cosine, or the sine, of phase * pi + the multiples."""

    sine: bool
    multiples: Multiples
    phase: fmpq


@dataclass(frozen=True)
class Exponential(Node):
    """exp(i * (phase * pi + the multiples))."""

    multiples: Multiples
    phase: fmpq


@dataclass(frozen=True)
class Equal(Node):
    """1 where two variables of one finite domain agree, and 0 elsewhere."""

    first: str
    second: str


@dataclass(frozen=True)
class Agree(Node):
    """1 where two expressions in finite variables have one value, and 0 elsewhere."""

    first: Expression
    second: Expression


@dataclass(frozen=True)
class Congruent(Node):
    """1 where constant + the sum of multiple * residue is 0 modulo their one modulus, else 0."""

    multiples: tuple[tuple[str, int], ...]
    constant: int


Expression: TypeAlias = (
    Number
    | Zeta
    | Sqrt
    | Name
    | Sum
    | Product
    | Power
    | Unary
    | Extremum
    | Wave
    | Exponential
    | Equal
    | Agree
    | Congruent
)


def nodes(*expressions: Expression) -> Iterator[Expression]:
    """Every node of the expressions, in no particular order."""
    pending = list(expressions)
    while pending:
        yield (node := pending.pop())
        match node:
            case Sum(operands) | Product(operands) | Extremum(_, operands):
                pending += operands
            case Power(operand) | Unary(_, operand):
                pending.append(operand)
            case Agree(first, second):
                pending += first, second


def difference(left: Expression, right: Expression) -> Expression:
    return Sum((left, Unary(Operator.NEGATE, right)), place=left.place)
