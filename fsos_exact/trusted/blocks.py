"""Blocks as Fourier series, and why they are nonnegative.

A Hermitian matrix whose diagonal entries each outweigh the rest of their row is PSD, by
Gershgorin's theorem. So is its sum with W* W for any W, and then v* Q v >= 0 for every v.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz

from . import limits
from .certificate import Block, Gram, Squares
from .cyclotomic import ZERO, Cyclotomic
from .errors import require
from .group import TRIVIAL, Character, Group
from .matrix import Matrix
from .series import Series


def require_characters(group: Group, characters: Sequence[Character]) -> None:
    require(all(map(group.contains, characters)), "a character is unreduced or outside the group")
    require(len(set(characters)) == len(characters), "a character is repeated")


def require_psd(matrix: Matrix, witness: Matrix) -> None:
    order = matrix.rows
    require(matrix.columns == order == witness.columns, "a witness does not fit its matrix")
    require(matrix == matrix.adjoint(), "a matrix is not Hermitian")
    excess = matrix - witness.adjoint() @ witness
    reason = "a matrix is not shown to be PSD: it is not diagonally dominant after its witness"
    if excess.conductor in (1, 4):
        # The parts are the real and imaginary parts, over one positive denominator.
        parts = {power: part.tolist() for power, part in excess.parts.items()}
        for row in range(order):
            total = sum((abs(value) for part in parts.values() for value in part[row]), fmpz())
            require(2 * (parts[0][row][row] if 0 in parts else 0) >= total, reason)
    else:
        for row, entries in enumerate(excess.to_rows()):
            others = sum((entry.taxicab() for entry in entries[:row] + entries[row + 1 :]), ZERO)
            require((entries[row] - others).sign() >= 0, reason)


def block_series(group: Group, block: Block) -> Series:
    """The block's function, without its constraint, after proving that it is nonnegative."""
    limits.GRAM_ORDER.enforce(len(block.support))
    require_characters(group, block.support)
    gram = _squares_gram(block) if isinstance(block, Squares) else _full_gram(block)
    require(gram.rows == len(block.support), "a matrix does not fit its support")
    return gram_series(group, block.support, gram)


def _squares_gram(block: Squares) -> Matrix:
    weights, rows = block.weights, block.rows
    require(len(weights) == rows.rows, "the weights do not fit the squares")
    require(all(w.is_real() and w.sign() >= 0 for w in weights), "a weight is negative or not real")
    if all(weight == weights[0] for weight in weights):
        return (rows.adjoint() @ rows) * (weights[0] if weights else ZERO)
    scaled = [[weight * entry for entry in row] for weight, row in zip(weights, rows.to_rows())]
    return rows.adjoint() @ Matrix.from_rows(scaled)


def _full_gram(block: Gram) -> Matrix:
    require_psd(block.gram, block.witness)
    if block.basis is None:
        return block.gram
    require(block.basis.rows == block.gram.rows, "a basis does not fit its Gram matrix")
    return block.basis.adjoint() @ block.gram @ block.basis


def gram_series(group: Group, support: Sequence[Character], gram: Matrix) -> Series:
    """v* Q v for a Hermitian Q: its trace, the upper triangle's sum, and that sum's conjugate."""
    order = len(support)
    parts = list(gram.parts.values())
    sums: list[dict[Character, fmpz]] = [{} for _ in parts]
    zero = fmpz()
    for row, quotients in enumerate(group.quotients(support)):
        for part, totals in zip(parts, sums):
            for column, character in enumerate(quotients, row + 1):
                totals[character] = totals.get(character, zero) + part[row, column]
    trace = gram.number([sum((part[a, a] for a in range(order)), zero) for part in parts])
    terms: dict[Character, Cyclotomic] = {TRIVIAL: trace} if trace else {}
    if group.is_boolean and gram.conductor == 1 and sums:
        # Everything is its own conjugate, and the largest certificates are of this kind.
        terms.update((c, gram.number([2 * total])) for c, total in sums[0].items() if total != 0)
        return Series(group, terms)
    integers = ((c, [totals[c] for totals in sums]) for c in (sums[0] if sums else ()))
    upper = Series(group, {c: gram.number(values) for c, values in integers if any(values)})
    return Series.sum(group, [Series(group, terms), upper, upper.conjugate()])
