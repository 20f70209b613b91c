"""Moving between exact numbers and arrays of integers on a grid."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq, fmpz, fmpz_mat
from numpy.typing import NDArray

from ..trusted.algebra.cyclotomic import Cyclotomic, I
from ..trusted.algebra.matrix import Matrix

Array: TypeAlias = NDArray[Any]


def rational(value: float) -> fmpq:
    """The float's own value."""
    return fmpq(*float(value).as_integer_ratio())


def scaled_integers(number: Cyclotomic, bits: int) -> tuple[int, int]:
    """The real and imaginary parts of number * 2^bits, rounded."""
    if number.conductor == 1:
        return int((number.rational() * fmpq(2) ** bits + fmpq(1, 2)).floor()), 0
    with ctx.workprec(64 + max(bits, 0) + number.bits()):
        ball = number.root_sum().ball() * arb(2) ** bits
        return nearest(ball.real), nearest(ball.imag)


def nearest(ball: arb) -> int:
    mantissa, exponent = ball.mid().man_exp()
    return shifted(int(mantissa), int(exponent)) if exponent > -(2**30) else 0


def shifted(integers: Any, bits: int) -> Any:
    """integers * 2^bits, rounded. It takes a Python integer or an array of them."""
    return integers << bits if bits >= 0 else (integers + (1 << (-bits - 1))) >> -bits


def gaussian(real: int, imag: int, bits: int) -> Cyclotomic:
    """(real + i * imag) / 2^bits."""
    return (I * imag + real) * fmpq(2) ** -bits


def exponent_of(number: Cyclotomic) -> int:
    """The e with 2^e <= |number| < 2^(e + 2), for a number that is not 0."""
    if number.conductor == 1:
        numerator, denominator = abs(number.rational().p), number.rational().q
        exponent = int(numerator.bit_length() - denominator.bit_length())
        return exponent - (fmpq(numerator, denominator) < fmpq(2) ** exponent)
    bits = 64
    while (size := max(map(abs, scaled_integers(number, bits)))) < 2**16:
        bits *= 2
    return size.bit_length() - 1 - bits


def as_array(matrix: fmpz_mat) -> Array:
    flat = np.array([int(entry) for entry in matrix.entries()], object)
    return flat.reshape(matrix.nrows(), matrix.ncols())


def as_flint(array: Array) -> fmpz_mat:
    integers = array if array.dtype == object else array.astype(np.int64)
    return fmpz_mat(len(array), array.shape[1], integers.ravel().tolist())


def grid_matrix(real: Array, imag: Array | None, step: fmpq) -> Matrix:
    """step * (real + i * imag), for arrays of whole numbers."""
    parts = as_flint(real), None if imag is None or not imag.any() else as_flint(imag)
    return Matrix.from_integers(*parts) * step


def matrix_integers(matrix: Matrix, bits: int) -> tuple[Array, Array]:
    """The real and imaginary parts of matrix * 2^bits, rounded."""
    parts = {power: as_array(part) for power, part in matrix.parts.items()}
    height = max((int(np.abs(part).max()).bit_length() for part in parts.values()), default=0)
    guard = height + 16
    real, imag = (np.zeros((matrix.rows, matrix.columns), object) for _ in range(2))
    for power, part in parts.items():
        root = Cyclotomic.zeta(matrix.conductor, power) / matrix.denominator
        cosine, sine = scaled_integers(root, bits + guard)
        real, imag = real + part * cosine, imag + part * sine
    return shifted(real, -guard), shifted(imag, -guard)


def matrix_floats(matrix: Matrix) -> Array:
    """The entries in double precision. They are real floats if they are all real."""
    if matrix.conductor == 1 and matrix.parts:
        return np.asarray(as_array(matrix.parts[0]) / int(matrix.denominator), float)
    bits = 128 + matrix.denominator.bit_length()
    real, imag = (np.asarray(part / 2**bits, float) for part in matrix_integers(matrix, bits))
    return real + 1j * imag if np.abs(imag).max(initial=0) > 2.0 ** (8 - bits) else real


def sparse_matrix(order: int, entries: dict[tuple[int, int], Cyclotomic]) -> Matrix:
    """The square matrix with these entries and zeros elsewhere."""
    values = Matrix.from_rows([list(entries.values())])
    parts = []
    for power, integers in values.parts.items():
        part = fmpz_mat(order, order)
        for place, integer in zip(entries, integers.entries()):
            part[place] = integer
        parts.append((power, part))
    return Matrix.of((order, order), values.conductor, parts, values.denominator)


def lowest_terms(matrix: Matrix) -> Matrix:
    common = fmpz(matrix.denominator)
    for entry in (entry for part in matrix.parts.values() for entry in part.entries()):
        if (common := common.gcd(entry)) == 1:
            return matrix
    parts = ((power, part / common) for power, part in matrix.parts.items())
    shape = matrix.rows, matrix.columns
    return Matrix.of(shape, matrix.conductor, parts, matrix.denominator // common)
