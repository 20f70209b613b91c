"""Exact arithmetic with the square roots of rationals, each of which is a variable of the proof."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import lcm, prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from ...trusted.algebra.cyclotomic import Cyclotomic
from ..coverage import Uncovered

# The field's degree is 2 to the power of their number. Further roots are only enclosed.
MOST = 6


class Surds:
    """`squares` has the square of each such variable. No product of them is a rational square."""

    def __init__(self, ring: fmpq_mpoly_ctx) -> None:
        self.ring = ring
        self.squares: dict[int, fmpq] = {}
        self._values: list[Cyclotomic] = []

    def _basis(self) -> Iterator[tuple[fmpq_mpoly, fmpq]]:
        """Each product of distinct variables, and its square."""
        for size in range(len(self.squares) + 1):
            for indices in combinations(self.squares, size):
                monomial = prod(map(self.ring.gen, indices), start=self.ring.constant(1))
                yield monomial, prod((self.squares[i] for i in indices), start=fmpq(1))

    def root(self, square: fmpq) -> fmpq_mpoly | None:
        """The root of a rational, if the field has it."""
        for monomial, divisor in self._basis():
            if (factor := _exact_root(square / divisor)) is not None:
                return monomial * factor
        return None

    def inverse(self, number: fmpq_mpoly) -> fmpq_mpoly | None:
        """A number times its conjugate in one variable is free of that variable."""
        if any(d > 0 and i not in self.squares for i, d in enumerate(number.degrees())):
            return None
        inverse = self.ring.constant(1)
        for index in self.squares:
            conjugate = 2 * number.subs({index: 0}) - number
            number, inverse = self._reduced(number * conjugate), self._reduced(inverse * conjugate)
        return None if number.is_zero() else inverse / number

    def _reduced(self, number: fmpq_mpoly) -> fmpq_mpoly:
        for index, square in self.squares.items():
            number %= self.ring.gen(index) ** 2 - square
        return number

    def number(self, value: Cyclotomic) -> fmpq_mpoly:
        """A number of the certificate, as a combination of the basis."""
        if value.conductor == 1:
            return self.ring.constant(value.rational())
        basis = list(self._basis())
        if len(self._values) != len(basis):
            self._values = [Cyclotomic.sqrt(square) for _, square in basis]
        numbers = [*self._values, value]
        conductor = lcm(*(number.conductor for number in numbers))
        columns = [number.over(conductor) for number in numbers]
        rows = range(max(map(len, columns)))
        solved, rank = fmpq_mat([[column[k] for column in columns] for k in rows]).rref()
        if rank > len(basis):
            raise Uncovered("an irrational number that the claim's square roots do not give")
        parts = (monomial * solved[j, len(basis)] for j, (monomial, _) in enumerate(basis))
        return sum(parts, self.ring.constant(0))


def _exact_root(square: fmpq) -> fmpq | None:
    if square < 0 or not (square.p * square.q).is_square():
        return None
    return fmpq(square.p.isqrt(), square.q.isqrt())
