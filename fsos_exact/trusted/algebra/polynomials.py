"""Long products of series, inside FLINT.

A series is a polynomial in its factors' generators and in zeta, once negative exponents are
shifted away. Products of such polynomials are products of the series.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import comb, prod
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .. import limits
from .cyclotomic import Cyclotomic
from .group import Character, Group

Coefficients: TypeAlias = Mapping[Character, Cyclotomic]


def is_compact(pairs: set[tuple[int, int]]) -> bool:
    """A polynomial stores an exponent for each variable in each term. Keep them few and short."""
    return len(dict(pairs)) <= 24 and all(abs(exponent) < 2**16 for _, exponent in pairs)


class Ring:
    """Polynomials in some factors' generators and, last, in zeta(conductor)."""

    def __init__(self, group: Group, axes: Iterable[int], conductor: int, bits: int) -> None:
        """`bits` is about the size of the coefficients that will arise."""
        self.group, self.axes, self.conductor, self.bits = group, sorted(axes), conductor, bits
        self.context = fmpq_mpoly_ctx.get(("u", len(self.axes) + 1))

    def polynomial(self, terms: Coefficients, shift: int = 0) -> fmpq_mpoly:
        """The series times each generator to the power `shift`."""
        entries: dict[tuple[int, ...], fmpq] = {}
        for character, value in terms.items():
            exponents = dict(character)
            vector = [exponents.get(axis, 0) + shift for axis in self.axes]
            coefficients = value.over(self.conductor).coeffs()
            limits.spend(limits.steps(len(coefficients) * (2 + len(vector) // 4), self.bits))
            entries.update(((*vector, k), c) for k, c in enumerate(coefficients) if c != 0)
        return self.context.from_dict(entries)

    def product(self, first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
        pairs = size = len(first) * len(second)
        if min(len(first), len(second)) > 8:
            box = prod(int(a + b + 1) for a, b in zip(first.degrees(), second.degrees()))
            degree = int(first.total_degree() + second.total_degree())
            size = min(pairs, box, comb(degree + len(self.axes) + 1, len(self.axes) + 1))
        limits.spend(2 + size * (64 + self.bits) // 2048, 4 * pairs * (1 + self.bits // 128) ** 2)
        limits.MATRIX_BYTES.enforce(size * (64 + self.bits // 8))
        return first * second

    def terms(self, polynomial: fmpq_mpoly, shift: int = 0) -> list[tuple[Character, Cyclotomic]]:
        """The series that `polynomial` would give this for. Characters may repeat."""
        limits.spend(limits.steps(len(polynomial) * (4 + len(self.axes) // 2), self.bits))
        powers: dict[Character, list[tuple[int, fmpq]]] = {}
        for vector, value in zip(polynomial.monoms(), polynomial.coeffs()):
            pairs = [(axis, int(e) - shift) for axis, e in zip(self.axes, vector)]
            powers.setdefault(self.group.character(pairs), []).append((int(vector[-1]), value))
        if self.conductor == 1:
            return [(c, Cyclotomic.of(v)) for c, parts in powers.items() for _, v in parts]
        return [(c, Cyclotomic.from_terms(self.conductor, parts)) for c, parts in powers.items()]
