"""Rounding large Gram matrices through their factors.

A rounded Cholesky factor is PSD by construction, and is half the size of a matrix with a witness.
What rounding leaves over is not projected away: by the l1 lemma a little more constant covers it.
Integrality usually leaves room for that, and the factor gets only the bits that the room needs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from flint import fmpq

from ..sdp.dyadic import Array, grid_matrix
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.certificate import Squares

MOST_BITS = 26


def round_factors(
    supports: Sequence[tuple[Character, ...]],
    grams: Sequence[Array],
    scale: fmpq,
    room: float,
    loss: Callable[[list[Array], float], float],
) -> tuple[tuple[Squares, ...], float] | None:
    """Squares near scale * grams, and the step of their grid.

    `loss` says how much constant given Gram matrices would cost. It must stay below `room`.
    """
    order = sum(len(gram) for gram in grams)
    shift = room / (8 * order)
    factors = [np.linalg.cholesky(gram + shift * np.eye(len(gram))).T for gram in grams]
    spread = sum(len(gram) ** 1.5 * math.sqrt(np.trace(gram) + shift) for gram in grams)
    step = 2.0 ** math.ceil(math.log2(4 * room / spread))
    while max(np.abs(factor).max() for factor in factors) < step * 2**MOST_BITS:
        whole = [np.rint(factor / step) for factor in factors]
        if loss([part.T @ part * step**2 for part in whole], step) < room:
            weight = Cyclotomic.of(fmpq(*step.as_integer_ratio()) ** 2 * scale)
            rows = (part[part.any(axis=1)] for part in whole)
            return tuple(
                Squares(support, (weight,) * len(part), grid_matrix(part, None, fmpq(1)))
                for support, part in zip(supports, rows)
            ), step
        step /= 2
    return None
