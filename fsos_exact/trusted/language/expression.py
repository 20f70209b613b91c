"""Expressions as the user wrote them: a tree, with nothing multiplied out."""

from __future__ import annotations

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


@dataclass(frozen=True)
class Unary(Node):
    operator: Operator
    operand: Expression


@dataclass(frozen=True)
class Wave(Node):
    """The cosine, or the sine, of phase * pi + the sum of multiple * angle."""

    sine: bool
    multiples: tuple[tuple[str, int], ...]
    phase: fmpq


@dataclass(frozen=True)
class Equal(Node):
    """1 where two variables of one finite domain agree, and 0 elsewhere."""

    first: str
    second: str


Expression: TypeAlias = Number | Zeta | Sqrt | Name | Sum | Product | Power | Unary | Wave | Equal
