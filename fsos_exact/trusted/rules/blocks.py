"""Blocks as Fourier series, and why they are nonnegative.

A Hermitian matrix whose diagonal entries each outweigh the rest of their row is PSD, by
Gershgorin's theorem. So is its sum with W* W for any W, and then v* Q v >= 0 for every v.

The Gram convention, used everywhere: a matrix Q on a support v stands for the function

    v* Q v = sum over a, b of Q[a, b] * conj(v[a]) * v[b].

So the first index is conjugated, and the square |r v|^2 of a row r has the Gram matrix r* r.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpz

from .. import limits
from ..algebra.cyclotomic import ZERO, Cyclotomic
from ..algebra.group import Character, Group, character_steps
from ..algebra.matrix import Matrix
from ..algebra.series import Series
from ..errors import require
from ..step import require_characters

# Past these sizes, a few squares are cheaper to multiply out than their Gram matrix is to form.
LONG_SUPPORT = 64
WIDE_FIELD = 12


@dataclass(frozen=True)
class Squares:
    """The sum of weights[i] * |rows[i] v|^2, times the hypotheses that `times` names.

    A version-1 proof names at most one, a clause's inequality, as `constraint`.
    """

    support: tuple[Character, ...]
    weights: tuple[Cyclotomic, ...]
    rows: Matrix
    constraint: int | None = None
    times: tuple[int, ...] = ()


@dataclass(frozen=True)
class Gram:
    """The function (B v)* gram (B v), where B is `basis` or else the identity.

    `gram` is PSD because gram - witness* witness is diagonally dominant. It is multiplied by
    hypotheses as `Squares` is.
    """

    support: tuple[Character, ...]
    gram: Matrix
    witness: Matrix
    basis: Matrix | None = None
    constraint: int | None = None
    times: tuple[int, ...] = ()


Block: TypeAlias = Squares | Gram


def require_psd(matrix: Matrix, witness: Matrix) -> None:
    order = matrix.rows
    require(matrix.columns == order == witness.columns, "a witness does not fit its matrix")
    require(matrix == matrix.adjoint(), "a matrix is not Hermitian")
    excess = matrix - witness.adjoint() @ witness
    reason = "a matrix is not shown to be PSD: it is not diagonally dominant after its witness"
    if excess.conductor in (1, 4):
        # The parts are the real and imaginary parts, over one positive denominator.
        parts = excess.parts
        for a in range(order):
            total = sum((abs(part[a, b]) for part in parts.values() for b in range(order)), fmpz())
            require(2 * (parts[0][a, a] if 0 in parts else 0) >= total, reason)
    else:
        for row, entries in enumerate(excess.to_rows()):
            others = sum((entry.taxicab() for entry in entries[:row] + entries[row + 1 :]), ZERO)
            require((entries[row] - others).sign() >= 0, reason)


def limit_quotients(group: Group, supports: Iterable[Sequence[Character]]) -> int:
    """The weighted number of pairs. Too many are refused before any work on them is done."""
    total = 0
    for support in supports:
        limits.GRAM_ORDER.enforce(order := len(support))
        # A pair counts more where characters are long, or are not sets of variables.
        length = 2 * sum(map(character_steps, support)) // max(order, 1)
        total += (
            order * (order - 1) // 2 * (1 + length // 8 if group.is_boolean else 3 + length // 4)
        )
    limits.QUOTIENTS.enforce(total)
    return total


def block_gram(group: Group, block: Block) -> Matrix:
    """The block's Gram matrix on its support, after proving that it is PSD."""
    limit_quotients(group, [block.support])
    _require_parts(group, block)
    return _squares_gram(block) if isinstance(block, Squares) else _full_gram(block)


def block_series(group: Group, block: Block) -> Series:
    """The block's function, without its hypotheses, after proving that it is nonnegative."""
    if not (isinstance(block, Squares) and by_rows(block, group)):
        return gram_series(group, block.support, block_gram(group, block))
    _require_parts(group, block)
    roots = (Series.of(group, zip(block.support, row)) for row in block.rows.to_rows())
    return Series.sum(group, (r.conjugate() * r * w for w, r in zip(block.weights, roots)))


def by_rows(block: Block, group: Group) -> bool:
    """Whether it is faster to multiply the squares out one by one than to form their matrix."""
    if not isinstance(block, Squares) or block.rows.rows > limits.FEW_ROWS:
        return False
    long = len(block.support) > LONG_SUPPORT and not any(n > 0 for n in group.orders)
    conductors = (block.rows.conductor, *(weight.conductor for weight in block.weights))
    return long or (max(conductors) > WIDE_FIELD and len(block.support) <= LONG_SUPPORT)


def _require_parts(group: Group, block: Block) -> None:
    require_characters(group, block.support)
    outer = block.rows if isinstance(block, Squares) else block.basis or block.gram
    require(outer.columns == len(block.support), "a matrix does not fit its support")
    if isinstance(block, Squares):
        require(len(block.weights) == outer.rows, "the weights do not fit the squares")
        signed = any(not weight.is_real() or weight.sign() < 0 for weight in block.weights)
        require(not signed, "a weight is negative or not real")


def _squares_gram(block: Squares) -> Matrix:
    weights, rows = block.weights, block.rows
    if all(weight == weights[0] for weight in weights):
        return (rows.adjoint() @ rows) * (weights[0] if weights else ZERO)
    return rows.adjoint() @ (Matrix.diagonal(weights) @ rows)


def _full_gram(block: Gram) -> Matrix:
    require_psd(block.gram, block.witness)
    if block.basis is None:
        return block.gram
    require(block.basis.rows == block.gram.rows, "a basis does not fit its Gram matrix")
    return block.basis.adjoint() @ block.gram @ block.basis


def gram_series(group: Group, support: Sequence[Character], gram: Matrix) -> Series:
    """v* Q v."""
    limits.spend(len(support) ** 2 * (2 + len(gram.parts)))
    sums: dict[int, dict[Character, fmpz]] = {power: {} for power in gram.parts}
    add_gram(sums, group, support, gram)
    characters = next(iter(sums.values()), {})
    limits.spend(4 * len(characters))
    integers = ((c, [totals[c] for totals in sums.values()]) for c in characters)
    return Series(group, {c: gram.number(values) for c, values in integers if any(values)})


def add_gram(
    sums: dict[int, dict[Character, fmpz]], group: Group, support: Sequence[Character], gram: Matrix
) -> None:
    """Add entry [a, b] of each part to that part's total for the character conj(v[a]) v[b]."""
    zero = fmpz()
    for a, quotients in enumerate(group.quotients(support)):
        inverses = [] if group.is_boolean else [group.conjugate(c) for c in quotients]
        square = group.multiply(group.conjugate(support[a]), support[a])
        for power, part in gram.parts.items():
            totals = sums[power]
            totals[square] = totals.get(square, zero) + part[a, a]
            if group.is_boolean:
                # Each character is its own inverse, which halves the look-ups.
                for b, character in enumerate(quotients, a + 1):
                    totals[character] = totals.get(character, zero) + part[a, b] + part[b, a]
                continue
            for b, (character, inverse) in enumerate(zip(quotients, inverses), a + 1):
                totals[character] = totals.get(character, zero) + part[a, b]
                totals[inverse] = totals.get(inverse, zero) + part[b, a]
