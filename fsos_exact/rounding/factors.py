"""Rounding large Gram matrices through their factors.

A rounded Cholesky factor is PSD by construction, and is half the size of a matrix with a witness.
What rounding leaves over is not projected away: by the l1 lemma a little more constant covers it.
Integrality usually leaves room for that, and the factor gets only the bits that the room needs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpq

from ..sdp.dyadic import Array, grid_matrix, rational
from ..sdp.partition import Estimate, Partition
from ..sdp.spectrum import Spectrum
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import TRIVIAL, Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.rules import Dominated, Identity, Multiplier, Squares

# Products of entries with this many bits, summed over a block, are about exact in floats.
MOST_BITS = 26
# The share of the room that is spent on making the matrices definite, and on all losses.
SHIFT_SHARE = 1 / 8
USABLE_SHARE = 0.98
# The first grid is this many times coarser than the usual loss allows.
FIRST_COARSENESS = 4
# Multipliers are rounded to this share of the factors' step.
MULTIPLIER_STEP = 1 / 16


def rounded_factors(
    grams: Sequence[Array], room: float, bits: int = MOST_BITS
) -> Iterator[tuple[list[Array], float]]:
    """Whole factors of the matrices, and their grid's step, on ever finer grids."""
    shift = SHIFT_SHARE * room / sum(map(len, grams))
    factors = [np.linalg.cholesky(gram + shift * np.eye(len(gram))).conj().T for gram in grams]
    spread = sum(len(gram) ** 1.5 * math.sqrt(np.trace(gram).real + shift) for gram in grams)
    step = 2.0 ** math.ceil(math.log2(FIRST_COARSENESS * room / spread))
    while max(np.abs(factor).max() for factor in factors) < step * 2**bits:
        yield [np.rint(factor / step) for factor in factors], step
        step /= 2


def round_factors(
    spectrum: Spectrum,
    supports: Sequence[Array],
    partition: Partition,
    estimate: Estimate,
    room: float,
) -> Identity | None:
    """An identity for the estimate's safe bound less `room`, in the spectrum's units."""
    room *= USABLE_SHARE
    for whole, step in rounded_factors(estimate.grams, room):
        amounts = np.rint(estimate.amounts / (step * MULTIPLIER_STEP)) * (step * MULTIPLIER_STEP)
        entries = np.concatenate([(part.conj().T @ part).ravel() for part in whole]) * step**2
        rest = partition.target - partition.sums(entries)
        if partition.columns:
            rest -= partition.multipliers @ amounts
        others = np.abs(rest[1:].real).sum() + np.abs(rest[1:].imag).sum()
        if estimate.lower - rest[0].real + others < room:
            weight = Cyclotomic.of(rational(step) ** 2 * spectrum.scale)
            blocks = [
                grid_squares(spectrum.characters.exact(rows), weight, part[part.any(axis=1)])
                for rows, part in zip(supports, whole)
            ]
            return _with_multipliers(blocks, spectrum, partition, amounts)
    return None


def grid_squares(support: tuple[Character, ...], weight: Cyclotomic, rows: Array) -> Squares:
    return Squares(support, (weight,) * len(rows), grid_matrix(rows.real, rows.imag, fmpq(1)))


def _with_multipliers(
    blocks: list[Squares], spectrum: Spectrum, partition: Partition, amounts: Array
) -> Identity:
    group = spectrum.characters.group
    terms: dict[int, list[tuple[Character, fmpq]]] = {}
    for (index, character), amount in zip(partition.columns, amounts.tolist()):
        value = rational(amount) * spectrum.scale
        if amount and character is None:
            one = Matrix.from_rows([[1]])
            blocks.append(Squares((TRIVIAL,), (Cyclotomic.of(value),), one, times=(index,)))
        elif amount and character is not None:
            halves = [(character, value / 2), (group.conjugate(character), value / 2)]
            terms.setdefault(index, []).extend(halves)
    series = ((index, Series.of(group, pairs)) for index, pairs in terms.items())
    multipliers = tuple(Multiplier(index, tuple(s.terms.items())) for index, s in series)
    return Identity(tuple(blocks), multipliers, remainder=Dominated())
