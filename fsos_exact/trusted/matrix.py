"""Exact matrices over a cyclotomic field.

A matrix is (sum of zeta^power * part) / denominator, where the parts are integer matrices and
the powers lie below the field's degree. That form is unique, and products run inside FLINT.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import lcm

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from . import limits
from .cyclotomic import Cyclotomic, Scalar, modulus


@dataclass(frozen=True, eq=False)
class Matrix:
    """Build one with `of`, `from_rows` or `from_integers`, which reduce it."""

    rows: int
    columns: int
    conductor: int
    parts: Mapping[int, fmpz_mat]
    denominator: fmpz

    @staticmethod
    def of(
        shape: tuple[int, int],
        conductor: int,
        parts: Iterable[tuple[int, fmpz_mat]],
        denominator: int | fmpz = 1,
    ) -> Matrix:
        """The matrix (sum of zeta(conductor)^power * part) / denominator, for any powers."""
        reducer = modulus(conductor).numer()
        reduced: dict[int, fmpz_mat] = {}
        for power, part in _collect((power % conductor, part) for power, part in parts).items():
            if power < reducer.degree():
                _add(reduced, power, part)
                continue
            for lower, factor in enumerate((fmpz_poly([1]).left_shift(power) % reducer).coeffs()):
                if factor != 0:
                    _add(reduced, lower, part * factor)
        kept = {power: reduced[power] for power in sorted(reduced) if not reduced[power].is_zero()}
        return Matrix(*shape, conductor if any(kept) else 1, kept, fmpz(denominator))

    @staticmethod
    def from_integers(
        real: fmpz_mat, imag: fmpz_mat | None = None, denominator: int | fmpz = 1
    ) -> Matrix:
        """The matrix (real + i * imag) / denominator."""
        parts = [(0, real)] if imag is None else [(0, real), (1, imag)]
        return Matrix.of((real.nrows(), real.ncols()), 4, parts, denominator)

    @staticmethod
    def from_rows(rows: Sequence[Sequence[Scalar]], columns: int | None = None) -> Matrix:
        """`columns` is needed only when there is no row."""
        shape = len(rows), len(rows[0]) if rows else columns or 0
        entries = [Cyclotomic.of(entry) for row in rows for entry in row]
        conductor = lcm(*{entry.conductor for entry in entries})
        polynomials = [entry.over(conductor) for entry in entries]
        denominator = fmpz(lcm(*{int(polynomial.denom()) for polynomial in polynomials}))
        parts: dict[int, list[fmpz]] = {}
        for position, polynomial in enumerate(polynomials):
            for power, value in enumerate((polynomial * denominator).numer().coeffs()):
                if value != 0:
                    if power not in parts:
                        limits.MATRIX_CELLS.enforce((len(parts) + 1) * len(entries))
                        parts[power] = [fmpz()] * len(entries)
                    parts[power][position] = value
        matrices = ((power, fmpz_mat(*shape, values)) for power, values in parts.items())
        return Matrix.of(shape, conductor, matrices, denominator)

    def to_rows(self) -> list[list[Cyclotomic]]:
        flat = [part.entries() for part in self.parts.values()]
        return [
            [
                self.number([values[row * self.columns + column] for values in flat])
                for column in range(self.columns)
            ]
            for row in range(self.rows)
        ]

    def number(self, integers: Sequence[fmpz]) -> Cyclotomic:
        """The number that has these integers in the parts, over the denominator."""
        coefficients = [fmpz()] * (1 + max(self.parts, default=0))
        for power, value in zip(self.parts, integers):
            coefficients[power] = value
        return Cyclotomic(self.conductor, fmpq_poly(fmpz_poly(coefficients), self.denominator))

    def _over(self, conductor: int) -> list[tuple[int, fmpz_mat]]:
        return [(power * (conductor // self.conductor), part) for power, part in self.parts.items()]

    def adjoint(self) -> Matrix:
        """The conjugate transpose."""
        parts = ((-power, part.transpose()) for power, part in self.parts.items())
        return Matrix.of((self.columns, self.rows), self.conductor, parts, self.denominator)

    def __matmul__(self, other: Matrix) -> Matrix:
        if self.columns != other.rows:
            raise ValueError("the matrices' shapes do not fit")
        limits.MATRIX_CELLS.enforce(self.rows * other.columns)
        conductor = lcm(self.conductor, other.conductor)
        right = other._over(conductor)
        parts = ((j + k, a * b) for j, a in self._over(conductor) for k, b in right)
        denominator = self.denominator * other.denominator
        return Matrix.of((self.rows, other.columns), conductor, parts, denominator)

    def __mul__(self, factor: Scalar) -> Matrix:
        factor = Cyclotomic.of(factor)
        conductor = lcm(self.conductor, factor.conductor)
        polynomial = factor.over(conductor)
        integers = [(k, c) for k, c in enumerate(polynomial.numer().coeffs()) if c != 0]
        parts = (
            (j + k, a if c == 1 else a * c) for j, a in self._over(conductor) for k, c in integers
        )
        denominator = self.denominator * polynomial.denom()
        return Matrix.of((self.rows, self.columns), conductor, parts, denominator)

    def __add__(self, other: Matrix) -> Matrix:
        if (self.rows, self.columns) != (other.rows, other.columns):
            raise ValueError("the matrices' shapes do not fit")
        conductor = lcm(self.conductor, other.conductor)
        denominator = self.denominator.lcm(other.denominator)
        parts = (
            (power, part * (denominator // matrix.denominator))
            for matrix in (self, other)
            for power, part in matrix._over(conductor)
        )
        return Matrix.of((self.rows, self.columns), conductor, parts, denominator)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + other * -1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return (self.rows, self.columns) == (other.rows, other.columns) and not (self - other).parts


def _add(parts: dict[int, fmpz_mat], power: int, part: fmpz_mat) -> None:
    if power in parts:
        parts[power] = parts[power] + part
    else:
        # Unreduced products hold up to twice the parts of their result.
        limits.MATRIX_CELLS.enforce((len(parts) + 1) * part.nrows() * part.ncols() // 2)
        parts[power] = part


def _collect(parts: Iterable[tuple[int, fmpz_mat]]) -> dict[int, fmpz_mat]:
    collected: dict[int, fmpz_mat] = {}
    for power, part in parts:
        _add(collected, power, part)
    return collected
