"""Exact matrices over a cyclotomic field.

A matrix is (sum of zeta^power * part) / denominator, where the parts are integer matrices and
the powers lie below the field's degree. That form is unique, and products run inside FLINT.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from math import lcm

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from .. import limits
from .cyclotomic import Cyclotomic, Scalar, modulus


@dataclass(frozen=True, eq=False)
class Matrix:
    """Build one with `of`, `from_rows` or `from_integers`, which reduce it."""

    rows: int
    columns: int
    conductor: int
    parts: Mapping[int, fmpz_mat]
    denominator: fmpz

    def __post_init__(self) -> None:
        if self.denominator <= 0:
            raise ValueError("a matrix's denominator must be positive")
        if any((p.nrows(), p.ncols()) != (self.rows, self.columns) for p in self.parts.values()):
            raise ValueError("a part does not have its matrix's shape")

    @cached_property
    def bits(self) -> int:
        """The size of the largest integer in the parts."""
        limits.spend(len(self.parts) * self.rows * (4 + self.columns // 8))
        return max(map(fmpz.bit_length, chain(*self.parts.values())), default=0)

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
            for lower, factor in Cyclotomic.from_terms(conductor, [(power, fmpq(1))]).terms():
                _add(reduced, lower, part * factor.p)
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
        denominator = limits.common_multiple(polynomial.denom() for polynomial in polynomials)
        bits = denominator.bit_length() + max((entry.bits() for entry in entries), default=0)
        limits.spend(limits.steps(4 * len(entries) + sum(map(len, polynomials)), bits))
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

    @staticmethod
    def diagonal(entries: Sequence[Scalar]) -> Matrix:
        row, order = Matrix.from_rows([entries]), len(entries)
        limits.MATRIX_CELLS.enforce(len(row.parts) * order**2)
        parts = {power: fmpz_mat(order, order) for power in row.parts}
        for power, part in parts.items():
            for index in range(order):
                part[index, index] = row.parts[power][0, index]
        return Matrix(order, order, row.conductor, parts, row.denominator)

    def to_rows(self) -> list[list[Cyclotomic]]:
        limits.spend(self.rows * self.columns * (4 + 2 * len(self.parts)))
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
        limits.spend(len(coefficients) // 4 + len(integers))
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
        conductor = lcm(self.conductor, other.conductor)
        cells, products = self.rows * other.columns, len(self.parts) * len(other.parts)
        bits = self.bits + other.bits + self.columns.bit_length()
        _make_room(cells, min(products, conductor), bits)
        limits.spend(8 * products, products * cells * self.columns * _product_cost(bits))
        right = other._over(conductor)
        parts = ((j + k, a * b) for j, a in self._over(conductor) for k, b in right)
        denominator = self.denominator * other.denominator
        return Matrix.of((self.rows, other.columns), conductor, parts, denominator)

    def __mul__(self, factor: Scalar) -> Matrix:
        factor = Cyclotomic.of(factor)
        conductor = lcm(self.conductor, factor.conductor)
        polynomial = factor.over(conductor)
        integers = [(k, c) for k, c in enumerate(polynomial.numer().coeffs()) if c != 0]
        if any(abs(c) != 1 for _, c in integers):
            count = min(len(self.parts) * len(integers), conductor)
            _make_room(self.rows * self.columns, count, self.bits + factor.bits())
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
        scaled = (matrix * (denominator // matrix.denominator) for matrix in (self, other))
        parts = (part for matrix in scaled for part in matrix._over(conductor))
        return Matrix.of((self.rows, self.columns), conductor, parts, denominator)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + other * -1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return (self.rows, self.columns) == (other.rows, other.columns) and not (self - other).parts


def _make_room(cells: int, parts: int, bits: int) -> None:
    """Refuse a result that is too large. FLINT keeps an integer of up to 62 bits in place."""
    limits.MATRIX_CELLS.enforce(cells * parts)
    limits.MATRIX_BYTES.enforce(size := cells * parts * (8 if bits <= 62 else 40 + bits // 8))
    limits.spend(size // 64)


def _product_cost(bits: int) -> int:
    """The word multiplications that one product of this size counts for."""
    return 1 if bits <= 64 else 2 + bits // 64 + (bits // 512) ** 2


def _add(parts: dict[int, fmpz_mat], power: int, part: fmpz_mat) -> None:
    cells = part.nrows() * part.ncols()
    limits.spend(4 + cells // 32)
    if power in parts:
        parts[power] = parts[power] + part
    else:
        limits.MATRIX_CELLS.enforce((len(parts) + 1) * cells)
        parts[power] = part


def _collect(parts: Iterable[tuple[int, fmpz_mat]]) -> dict[int, fmpz_mat]:
    collected: dict[int, fmpz_mat] = {}
    for power, part in parts:
        _add(collected, power, part)
    return collected
