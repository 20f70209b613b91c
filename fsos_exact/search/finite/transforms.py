"""Exact tables of small functions with cyclotomic values, and their Fourier coefficients.

A table is an integer array with one axis for each variable, and a last one for the coordinates of
the value in the powers of zeta(n). Multiplying by a root of unity shifts that axis, so a transform
only adds integers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
from flint import fmpq_poly, fmpz_poly

from ...sdp.spectrum import Array
from ...trusted.algebra.cyclotomic import Cyclotomic, modulus
from ...trusted.algebra.group import Character
from ...trusted.step import Terms

# Longer axes go through an FFT, if the integers are so small that rounding gives them back.
SHORT_AXIS, EXACT_IN_FLOATS = 8, 2**42


class Field:
    """Tables over Z[zeta(conductor)] / denominator, with entries of NumPy's type `dtype`."""

    def __init__(self, conductor: int, denominator: int, dtype: Any) -> None:
        self.conductor, self.denominator, self.dtype = conductor, denominator, dtype
        reducer = modulus(conductor).numer()
        self.degree = reducer.degree()
        self._reduction = np.zeros((conductor, self.degree), dtype)
        for power, row in enumerate(self._reduction):
            reduced = (fmpz_poly([1]).left_shift(power) % reducer).coeffs()
            row[: len(reduced)] = list(map(int, reduced))
        self._cosines = np.cos(2 * np.pi * np.arange(self.degree) / conductor)
        self.number = cache(self._number)
        self._turns = cache(self._turns_of)

    def table(self, orders: Sequence[int], terms: Iterable[tuple[Character, Cyclotomic]]) -> Array:
        """The values of a series on the group with these orders."""
        sums = np.zeros((*orders, self.conductor), self.dtype)
        for character, value in terms:
            exponents = dict(character)
            entry = sums[tuple(exponents.get(axis, 0) for axis in range(len(orders)))]
            integers = (value.polynomial * self.denominator).numer().coeffs()
            entry[:: self.conductor // value.conductor][: len(integers)] = list(map(int, integers))
        return self._transformed(sums, 1)

    def terms(self, table: Array) -> Terms:
        """The series that has these values."""
        sums = np.zeros((*table.shape[:-1], self.conductor), self.dtype)
        sums[..., : self.degree] = table
        coefficients, size = self._transformed(sums, -1), table.size // self.degree
        present = (coefficients != 0).any(axis=-1)
        return tuple(
            (tuple((axis, e) for axis, e in enumerate(row) if e), self.number(tuple(value), size))
            for row, value in zip(np.argwhere(present).tolist(), coefficients[present].tolist())
        )

    def heights(self, table: Array) -> Array:
        """Real values, to compare by: exact where they are rational, and else in floats."""
        if not table[..., 1:].any():
            return table[..., 0]
        heights: Array = table.astype(float) @ self._cosines
        return heights

    def _number(self, coordinates: tuple[int, ...], size: int = 1) -> Cyclotomic:
        return Cyclotomic(self.conductor, fmpq_poly(list(coordinates), self.denominator * size))

    def _turns_of(self, order: int, sign: int) -> Array:
        """At [e, k, j], the power that zeta(order)^(sign e k) carries to j."""
        indices, powers = np.arange(order), np.arange(self.conductor)
        shifts = np.outer(indices, indices) * (sign * self.conductor // order)
        turns: Array = (powers - shifts[:, :, None]) % self.conductor
        return turns

    def _transformed(self, sums: Array, sign: int) -> Array:
        shape = sums.shape[:-1]
        if max(shape) > SHORT_AXIS and sums.dtype != object and abs(sums).sum() < EXACT_IN_FLOATS:
            # At each conjugate of the root of unity, this is an ordinary Fourier transform.
            spectrum, powers = np.fft.fftn(sums), np.arange(self.conductor)
            grids = np.indices((*shape, 1), sparse=True)[:-1]
            turned = [sign * grid * powers % order for grid, order in zip(grids, shape)]
            rounded: Array = np.fft.ifft(spectrum[(*turned, powers)]).real.round()
            return np.asarray(rounded @ self._reduction.astype(float), dtype=np.int64)
        for order in shape:
            # The first axis is transformed and becomes the last before the coordinates.
            slices = sums.reshape(order, -1, self.conductor)
            turns = self._turns(order, sign)
            sums = reduce(np.add, (part[:, turn] for part, turn in zip(slices, turns)))
        reduced: Array = sums.reshape(*shape, self.conductor) @ self._reduction
        return reduced
