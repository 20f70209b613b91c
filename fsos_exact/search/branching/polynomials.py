"""Polynomials in signs, in floats, and what merging signs does to them.

Sign 0 is the constant 1, and sign i + 1 is the generator of axis i. So fixing a variable is merging
its sign with sign 0, and a polynomial of degree 2 is a quadratic form. The literal 2i + s stands
for (-1)^s times sign i.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...trusted.algebra.group import Character
from .native import Array


def signs_of(literals: Array) -> Array:
    return 1 - 2 * (literals & 1)


def character(signs: Iterable[int]) -> Character:
    return tuple((int(sign) - 1, 1) for sign in sorted(signs) if sign)


def mapped(literals: Array, image: Array) -> Array:
    """`image` gives the literal that each sign has become. Padding of -1 stays."""
    return np.where(literals < 0, -1, image[literals >> 1] ^ (literals & 1))


def merged(image: Array, kept: int, dropped: int, opposite: int) -> Array:
    """The image once the sign `dropped` equals the sign `kept`, or its negative."""
    return np.where(image >> 1 == dropped, 2 * kept + ((image & 1) ^ opposite), image)


@dataclass(frozen=True)
class Polynomials:
    """`count` functions of `size` signs, term by term.

    Term t belongs to function owners[t]. It is values[t] times the signs in factors[t], which
    fall, and are padded with 0 to a width of at least 2.
    """

    size: int
    count: int
    owners: Array
    factors: Array
    values: Array

    @staticmethod
    def of(size: int, functions: Sequence[Sequence[tuple[Character, float]]]) -> Polynomials:
        terms = [term for function in functions for term in function]
        width = max([2, *(len(character) for character, _ in terms)])
        rows = [[axis + 1 for axis, _ in c[::-1]] + [0] * (width - len(c)) for c, _ in terms]
        owners = np.repeat(np.arange(len(functions)), [len(function) for function in functions])
        factors = np.array(rows, np.int32).reshape(len(terms), width)
        return Polynomials(size, len(functions), owners, factors, np.array([v for _, v in terms]))

    @cached_property
    def degrees(self) -> Array:
        return np.asarray((self.factors > 0).sum(axis=1))

    def select(self, terms: Array) -> Polynomials:
        parts = self.owners[terms], self.factors[terms], self.values[terms]
        return Polynomials(self.size, self.count, *parts)

    def sums(self, amounts: Array) -> Array:
        """For each function, the total of an amount for each of its terms."""
        return np.bincount(self.owners, amounts, self.count)

    def terms_at(self, signs: Array) -> Array:
        return np.asarray(self.values * signs[self.factors].prod(axis=1))

    def substituted(self, image: Array) -> Polynomials:
        literals = image[self.factors]
        values = self.values * signs_of(literals.sum(axis=1))
        factors = -np.sort(-(literals >> 1), axis=1)
        for column in range(factors.shape[1] - 1):
            factors[factors[:, column] == factors[:, column + 1], column : column + 2] = 0
        factors = -np.sort(-factors, axis=1)
        order = np.lexsort((*factors.T, self.owners))
        owners, factors = self.owners[order], factors[order]
        first = np.ones(len(order), bool)
        first[1:] = (owners[1:] != owners[:-1]) | (factors[1:] != factors[:-1]).any(axis=1)
        values = np.bincount(first.cumsum() - 1, values[order])
        collected = Polynomials(self.size, self.count, owners[first], factors[first], values)
        return collected.select(values != 0)

    def terms(self, function: int) -> list[tuple[Character, float]]:
        own = self.select(self.owners == function)
        return list(zip(map(character, own.factors.tolist()), own.values.tolist()))
