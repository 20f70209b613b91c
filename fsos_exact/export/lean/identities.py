"""The one step that every proof is made of: factor * target = a sum whose sign is evident."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TypeVar

from flint import fmpq, fmpq_mpoly

from ...trusted.goal import Sign
from .values import Spelling, Value

T = TypeVar("T")
SIGNS = {Sign.ZERO: "zero", Sign.NONNEGATIVE: "nonneg", Sign.POSITIVE: "pos"}


@dataclass(frozen=True, eq=False)
class Known:
    """A proof that a value has a sign. The value is `ratio` times the certificate's series."""

    proof: str
    sign: Sign
    value: Value
    ratio: fmpq | int = 1


@dataclass(frozen=True)
class Summand:
    """weight * the factors * base^2. If the one factor is 0, the base is not squared."""

    weight: fmpq
    factors: tuple[Known, ...] = ()
    base: fmpq_mpoly | None = None

    @property
    def sign(self) -> Sign:
        signs = {factor.sign for factor in self.factors}
        if Sign.ZERO in signs:
            return Sign.ZERO
        return Sign.above(self.base is None and Sign.NONNEGATIVE not in signs)


@dataclass(frozen=True)
class Identity:
    """factor * target = the summands, so the target has this sign. All numbers are integers."""

    sign: Sign
    target: Value
    factor: Summand
    summands: Sequence[Summand]


class Method(ABC):
    """A way to prove identities. `declarations` has their text, each after those that it uses."""

    def __init__(self, fresh: Callable[[str], str]) -> None:
        self.fresh = fresh
        self.declarations: dict[str, str] = {}
        self._names: dict[str, str] = {}

    def declared(self, keyword: str, stem: str, rest: str) -> str:
        if rest not in self._names:
            self._names[rest] = name = self.fresh(stem)
            self.declarations[name] = f"{keyword} {name} {rest}"
        return self._names[rest]

    @abstractmethod
    def scale(self, value: Value) -> int:
        """In an identity a value stands for itself times this."""

    @abstractmethod
    def polynomial(self, spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
        """A polynomial with integer coefficients."""

    @abstractmethod
    def stated(self, sign: Sign, value: Value) -> str:
        """The proposition that a value has a sign."""

    @abstractmethod
    def proof(self, spelling: Spelling, identity: Identity) -> str:
        """A term that proves the target's sign."""


def written(spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
    total = None
    for exponents, coefficient in polynomial.terms():
        powers = [(spelling.variable(i), int(e)) for i, e in enumerate(exponents) if e]
        factors = [x if e == 1 else x**e for x, e in powers]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, spelling.constant(abs(coefficient)))
        if total is None:
            factors[0] = -factors[0] if coefficient < 0 else factors[0]
        term = reduce(Value.__mul__, factors)
        total = term if total is None else total - term if coefficient < 0 else total + term
    return total or spelling.constant(0)


def balanced(parts: Sequence[T], add: Callable[[T, T], T]) -> T:
    if (half := len(parts) // 2) == 0:
        return parts[0]
    return add(balanced(parts[:half], add), balanced(parts[half:], add))
