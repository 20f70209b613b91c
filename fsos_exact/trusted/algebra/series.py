"""Sparse Fourier series with cyclotomic coefficients.

Distinct characters are linearly independent, so two series are the same function exactly when
their nonzero coefficients agree. Cost follows the number of terms, never the group's order.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import lcm

from flint import fmpq_poly

from .. import limits
from .cyclotomic import ZERO, Cyclotomic, Scalar, modulus
from .group import TRIVIAL, Character, Group, character_steps


@dataclass(frozen=True)
class Series:
    """The function sum of coefficient * character. `terms` holds no zero coefficient."""

    group: Group
    terms: Mapping[Character, Cyclotomic]

    @staticmethod
    def of(group: Group, terms: Iterable[tuple[Character, Scalar]]) -> Series:
        """Collect terms whose characters are already reduced."""
        collected: dict[Character, Cyclotomic] = {}
        for character, value in terms:
            before = collected.get(character)
            collected[character] = Cyclotomic.of(value) if before is None else before + value
        return Series(group, {character: c for character, c in collected.items() if c})

    @staticmethod
    def constant(group: Group, value: Scalar) -> Series:
        return Series.of(group, [(TRIVIAL, value)])

    @staticmethod
    def sum(group: Group, summands: Iterable[Series]) -> Series:
        return Series.of(group, (term for series in summands for term in series.terms.items()))

    def __getitem__(self, character: Character) -> Cyclotomic:
        return self.terms.get(character, ZERO)

    @property
    def conductor(self) -> int:
        return lcm(*{value.conductor for value in self.terms.values()})

    def bits(self) -> int:
        """A bound on the size of the coefficients, when they share one denominator."""
        values = self.terms.values()
        common = limits.common_multiple(value.polynomial.denom() for value in values)
        return common.bit_length() + max((value.bits() for value in values), default=0)

    def _coerced(self, other: Series | Scalar) -> Series:
        if not isinstance(other, Series):
            return Series.constant(self.group, other)
        if other.group is not self.group and other.group != self.group:
            raise ValueError("the two series live on different groups")
        return other

    def __add__(self, other: Series | Scalar) -> Series:
        return Series.sum(self.group, [self, self._coerced(other)])

    def __neg__(self) -> Series:
        return Series(self.group, {character: -c for character, c in self.terms.items()})

    def __sub__(self, other: Series | Scalar) -> Series:
        return self + -self._coerced(other)

    def __mul__(self, other: Series | Scalar) -> Series:
        other = self._coerced(other)
        conductor = lcm(self.conductor, other.conductor)
        each = 6 + sum(max(map(character_steps, s.terms), default=0) for s in (self, other))
        each += limits.steps(1 + modulus(conductor).degree() // 2, self.bits() + other.bits())
        limits.spend(len(self.terms) * len(other.terms) * each)
        multiply = self.group.multiply
        factors = [(character, c.over(conductor)) for character, c in other.terms.items()]
        sums: dict[Character, fmpq_poly] = {}
        for first, value in self.terms.items():
            polynomial = value.over(conductor)
            for second, factor in factors:
                character, product = multiply(first, second), polynomial * factor
                sums[character] = sums[character] + product if character in sums else product
        return Series.of(self.group, ((c, Cyclotomic(conductor, p)) for c, p in sums.items()))

    def conjugate(self) -> Series:
        limits.spend(2 * sum(map(character_steps, self.terms)))
        inverse = self.group.inverse
        return Series(self.group, {inverse(c): v.conjugate() for c, v in self.terms.items()})

    def is_real(self) -> bool:
        return self == self.conjugate()
