"""Fourier series in floats, with characters as rows of integer exponents.

To find equal characters among millions of quotients, each gets a 64-bit key. A collision of keys
can only spoil a proposal.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import CIRCLE, LINE, Character, Group
from ..trusted.algebra.series import Series

Array: TypeAlias = NDArray[Any]

_LARGEST_WORD_ORDER = 2**61
_WORD_PRIME = 2**64 - 59


def approximate(number: Cyclotomic, scale: fmpq | int = 1) -> complex:
    """number / scale in floats, whatever cancels in its terms."""
    if number.conductor == 1:
        return complex(float(arb(number.rational() / scale)))
    with ctx.workprec(128 + 2 * number.bits()):
        return complex(number.root_sum().ball() / arb(scale))


def magnitude(numbers: Iterable[Cyclotomic]) -> fmpq:
    """A power of two near the largest modulus, even far outside the range of floats."""
    exponents = []
    for number in numbers:
        with ctx.workprec(64 + 2 * number.bits() * (number.conductor > 1)):
            mantissa, exponent = abs(number.root_sum().ball()).mid().man_exp()
        if mantissa != 0:
            exponents.append(mantissa.bit_length() + int(exponent))
    return fmpq(2) ** max(exponents, default=0)


@dataclass(frozen=True)
class Characters:
    """Arithmetic on arrays whose last axis holds one exponent for each factor of the group."""

    group: Group

    @cached_property
    def dtype(self) -> Any:
        if self.group.is_boolean:
            return np.int8
        return object if max(self.group.orders, default=0) > _LARGEST_WORD_ORDER else np.int64

    @cached_property
    def _salts(self) -> Array:
        salts = np.random.default_rng(1).integers(2**64, size=self.rank, dtype=np.uint64)
        return salts | np.uint64(0 if self.group.is_boolean else 1)

    @property
    def rank(self) -> int:
        return len(self.group.orders)

    @property
    def count(self) -> int | None:
        """The group's order, if it is finite."""
        return prod(self.group.orders) if self.group.is_finite else None

    def rows(self, characters: Iterable[Character]) -> Array:
        listed = list(characters)
        rows = np.zeros((len(listed), self.rank), self.dtype)
        for row, character in enumerate(listed):
            for index, exponent in character:
                rows[row, index] = exponent
        return rows

    def exact(self, rows: Array) -> tuple[Character, ...]:
        character = self.group.character
        return tuple(character((int(i), int(row[i])) for i in np.flatnonzero(row)) for row in rows)

    def reduced(self, rows: Array) -> Array:
        orders = np.array(self.group.orders, self.dtype)
        finite = orders > 0
        return np.where(finite, rows % np.where(finite, orders, 1), rows).astype(self.dtype)

    def conjugates(self, rows: Array) -> Array:
        return self.reduced(np.where(np.array(self.group.orders) == LINE, rows, -rows))

    def centred(self, rows: Array) -> Array:
        """The exponents of least absolute value."""
        orders = np.array(self.group.orders, self.dtype)
        return np.where((orders > 0) & (2 * rows > orders), rows - orders, rows)

    def keys(self, rows: Array) -> Array:
        """The trivial character has the key 0."""
        keys: Array = self.quotient_keys(np.zeros((1, self.rank), self.dtype), rows)[0]
        return keys

    def quotient_keys(self, first: Array, second: Array) -> Array:
        """The key of conj(first[a]) * second[b] at [a, b]."""
        if self.group.is_boolean:
            return self._parities(first)[:, None] ^ self._parities(second)[None, :]
        keys = np.zeros((len(first), len(second)), np.uint64)
        for axis in np.flatnonzero((first != 0).any(axis=0) | (second != 0).any(axis=0)):
            order = self.group.orders[axis]
            steps = second[None, :, axis] + (1 if order == LINE else -1) * first[:, None, axis]
            if order > 0:
                steps %= order
            if self.dtype is object:
                steps %= _WORD_PRIME
            keys += steps.astype(np.uint64) * self._salts[axis]
        return keys

    def _parities(self, rows: Array) -> Array:
        keys = np.zeros(len(rows), np.uint64)
        which, axes = np.nonzero(rows)
        np.bitwise_xor.at(keys, which, self._salts[axes])
        return keys

    def distinct(self, rows: Array) -> Array:
        """The rows without repeats, in their order."""
        return rows[np.sort(np.unique(self.keys(rows), return_index=True)[1])]

    def phases(self, rows: Array, points: Array) -> Array:
        """At [x, a], the turns that rows[a] makes at points[x] through the finite factors."""
        turns = np.zeros((len(points), len(rows)))
        orders = self.group.orders
        for order in set(orders) - {CIRCLE, LINE}:
            axes = [axis for axis in range(self.rank) if orders[axis] == order]
            size = order**2 * len(axes)
            kind = float if size < 2**53 else np.int64 if size < 2**63 else object
            products = points[:, axes].astype(kind) @ rows[:, axes].T.astype(kind)
            turns += (products % order / order).astype(float)
        return turns


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The function scale * (sum of coefficients[a] * rows[a]), with coefficients of order 1."""

    characters: Characters
    rows: Array
    coefficients: Array
    scale: fmpq

    @staticmethod
    def of(series: Series, scale: fmpq | None = None) -> Spectrum:
        """The coefficients are real floats if the series' coefficients are real."""
        characters, values = Characters(series.group), series.terms.values()
        scale = scale or magnitude(values)
        floats = np.array([approximate(value, scale) for value in values], complex)
        real = all(value.is_real() for value in values)
        coefficients = floats.real.copy() if real else floats
        return Spectrum(characters, characters.rows(series.terms), coefficients, scale)

    @cached_property
    def keys(self) -> Array:
        return self.characters.keys(self.rows)

    @property
    def mean(self) -> float:
        return float(self.coefficients[self.keys == 0].real.sum())

    @property
    def norm(self) -> float:
        """The l1 norm of the coefficients, which bounds the values."""
        return float(np.abs(self.coefficients).sum())
