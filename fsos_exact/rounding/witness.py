"""Turning an exact PSD matrix into a block that the checker can verify without searching.

If Q - 2e I is PSD, a rounded Cholesky factor L of Q - e I leaves Q - L* L = e I + (small), which
is diagonally dominant. A small matrix is instead split into its squares by exact elimination,
which also copes with singular matrices and gives the shortest proofs.
"""

from __future__ import annotations

from dataclasses import replace
from math import isqrt

import numpy as np
from flint import fmpq

from ..sdp.dyadic import Array, as_array, as_flint, grid_matrix, lowest_terms, matrix_integers
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.rules.blocks import Block, Gram, Squares

# Elimination multiplies the length of entries by the order, so it is kept to short matrices.
SHORT_ORDER = 8
SHORT_BITS = 24
# A factor with at most this many bits can be found in double precision.
FLOAT_BITS = 42


def psd_block(
    support: tuple[Character, ...], gram: Matrix, basis: Matrix | None, least: int
) -> Block | None:
    """The block, if the least eigenvalue is at least 2^least or the matrix is short and PSD."""
    gram = lowest_terms(gram)
    if gram.rows <= SHORT_ORDER:
        rows = gram.to_rows()
        if gram.rows == 1 or max(entry.bits() for row in rows for entry in row) <= SHORT_BITS:
            return _squares(support, rows, basis)
    if basis is not None:
        support, basis = without_idle(support, basis)
    witness = cholesky_witness(gram, least)
    return None if witness is None else Gram(support, gram, witness, basis)


def scaled_block(block: Block, root: fmpq) -> Block:
    """The block times root^2."""
    if root == 1:
        return block
    if isinstance(block, Squares):
        return replace(block, weights=tuple(weight * root**2 for weight in block.weights))
    return replace(block, gram=block.gram * root**2, witness=block.witness * root)


def cholesky_witness(gram: Matrix, least: int) -> Matrix | None:
    order = gram.rows
    largest = int(np.abs(matrix_integers(gram, -least)[0].diagonal()).max()).bit_length() + least
    # Each of a row's entries is off by at most sqrt(largest) times the step of the factor.
    bits = (largest + 1) // 2 + order.bit_length() + 3 - least
    real, imag = matrix_integers(gram, 2 * bits)
    real[np.diag_indices(order)] -= 1 << max(2 * bits + least - 1, 0)
    factor = _float_cholesky if bits + largest // 2 <= FLOAT_BITS else _integer_cholesky
    parts = factor(real, imag)
    return None if parts is None else grid_matrix(*parts, fmpq(2) ** -bits)


def _float_cholesky(real: Array, imag: Array) -> tuple[Array, Array] | None:
    try:
        factor = np.rint(np.linalg.cholesky(real.astype(float) + 1j * imag.astype(float)).conj().T)
    except np.linalg.LinAlgError:
        return None
    return factor.real, factor.imag


def _integer_cholesky(real: Array, imag: Array) -> tuple[Array, Array] | None:
    """Each row is rounded before it is eliminated, so errors do not pile up."""
    top_real, top_imag = np.zeros_like(real), np.zeros_like(imag)
    for row in range(len(real)):
        if real[row, row] <= 0:
            return None
        pivot = isqrt(real[row, row])
        x, y = ((2 * part[row, row:] + pivot) // (2 * pivot) for part in (real, imag))
        top_real[row, row:], top_imag[row, row:] = x, y
        real[row:, row:] -= np.outer(x, x)
        if y.any():
            real[row:, row:] -= np.outer(y, y)
            imag[row:, row:] -= np.outer(x, y) - np.outer(y, x)
    return top_real, top_imag


def _squares(
    support: tuple[Character, ...], rows: list[list[Cyclotomic]], basis: Matrix | None
) -> Squares | None:
    weights, squares = [], []
    for index in range(len(rows)):
        row = rows[index]
        pivot = row[index]
        if pivot.sign() < 0 or (not pivot and any(row)):
            return None
        if pivot:
            inverse = pivot.inverse()
            square = [entry * inverse for entry in row]
            rows = [[x - other[index] * y for x, y in zip(other, square)] for other in rows]
            if basis is not None:
                square = (Matrix.from_rows([square]) @ basis).to_rows()[0]
            whole = primitive(square)
            ratio = next(x / y for x, y in zip(square, whole) if y)
            weights.append((pivot * ratio * ratio).simplified())
            squares.append(whole)
    support, matrix = without_idle(support, Matrix.from_rows(squares, len(support)))
    return Squares(support, tuple(weights), matrix)


def without_idle(
    support: tuple[Character, ...], functions: Matrix
) -> tuple[tuple[Character, ...], Matrix]:
    """The same rows of coefficients, less the characters that none of them uses."""
    parts = {power: as_array(part) for power, part in functions.parts.items()}
    used = [c for c in range(len(support)) if any(part[:, c].any() for part in parts.values())]
    kept = ((power, as_flint(part[:, used])) for power, part in parts.items())
    matrix = Matrix.of(
        (functions.rows, len(used)), functions.conductor, kept, functions.denominator
    )
    return tuple(support[column] for column in used), matrix


def primitive(row: list[Cyclotomic]) -> list[Cyclotomic]:
    """The rational multiple of a nonzero row with coprime integer coordinates, first one > 0."""
    row = [entry.simplified() for entry in row]
    coordinates = [value for entry in row for _, value in entry.terms()]
    content = fmpq()
    for value in coordinates:
        content = fmpq(content.p.gcd(value.p), content.q.lcm(value.q))
    factor = (1 if coordinates[0] > 0 else -1) / content
    return [entry * factor for entry in row]
