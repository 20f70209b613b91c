"""Sparse Fourier series with cyclotomic coefficients.

Distinct characters are linearly independent, so two series are the same function exactly when
their nonzero coefficients agree. Cost follows the number of terms, never the group's order.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import lcm

from flint import fmpq, fmpq_poly

from .. import limits
from .cyclotomic import HALF, ZERO, Cyclotomic, I, Scalar, modulus
from .group import CIRCLE, TRIVIAL, Character, Group, character_steps
from .polynomials import Ring, is_compact

# From this many pairs of terms, and up to this conductor, a product is faster inside FLINT.
LONG_PRODUCT = 400
NARROW_FIELD = 24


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

    @cached_property
    def conductor(self) -> int:
        return lcm(*{value.conductor for value in self.terms.values()})

    def bits(self) -> int:
        """A bound on the size of the coefficients, when they share one denominator."""
        values = self.terms.values()
        if len(values) == 1:
            return 2 * next(iter(values)).bits()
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
        if not (self.terms and other.terms):
            return Series(self.group, {})
        conductor = lcm(self.conductor, other.conductor)
        if len(self.terms) * len(other.terms) >= LONG_PRODUCT and conductor <= NARROW_FIELD:
            pairs = {pair for series in (self, other) for c in series.terms for pair in c}
            axes, shift = {axis for axis, _ in pairs}, -min([0, *(e for _, e in pairs)])
            if is_compact(pairs) and all(self.group.orders[axis] <= CIRCLE for axis in axes):
                ring = Ring(self.group, axes, conductor, self.bits() + other.bits())
                product = ring.product(*(ring.polynomial(s.terms, shift) for s in (self, other)))
                return Series.of(self.group, ring.terms(product, 2 * shift))
        each = 6 + sum(max(map(character_steps, s.terms), default=0) for s in (self, other))
        each += limits.steps(1 + modulus(conductor).degree() // 2, self.bits() + other.bits())
        limits.spend(len(self.terms) * len(other.terms) * each)
        multiply = self.group.multiply
        if conductor == 1:
            return Series.of(self.group, self._rational_product(other).items())
        factors = [(character, c.over(conductor)) for character, c in other.terms.items()]
        sums: dict[Character, fmpq_poly] = {}
        for first, value in self.terms.items():
            polynomial = value.over(conductor)
            for second, factor in factors:
                character, term = multiply(first, second), polynomial * factor
                sums[character] = sums[character] + term if character in sums else term
        return Series.of(self.group, ((c, Cyclotomic(conductor, p)) for c, p in sums.items()))

    __radd__ = __add__
    __rmul__ = __mul__

    def _rational_product(self, other: Series) -> dict[Character, fmpq]:
        multiply, sums = self.group.multiply, dict[Character, fmpq]()
        factors = [(character, c.rational()) for character, c in other.terms.items()]
        for first, value in self.terms.items():
            rational = value.rational()
            for second, factor in factors:
                character, product = multiply(first, second), rational * factor
                sums[character] = sums[character] + product if character in sums else product
        return sums

    def conjugate(self) -> Series:
        limits.spend(2 * sum(map(character_steps, self.terms)))
        conjugate = self.group.conjugate
        return Series(self.group, {conjugate(c): v.conjugate() for c, v in self.terms.items()})

    @property
    def real(self) -> Series:
        return (self + self.conjugate()) * HALF

    @property
    def imag(self) -> Series:
        return (self.conjugate() - self) * (I * HALF)

    def is_constant(self) -> bool:
        return not any(self.terms)

    def is_real(self) -> bool:
        return self == self.conjugate()
