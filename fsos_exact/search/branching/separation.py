"""Finding cuts that a moment matrix X breaks.

A sum of an odd number of signs is odd, so b^T X b >= 1 for every b with 3, 5 or 7 entries of +-1.
Triangles are enumerated. Longer cuts come from exchanging the literals of cuts that are already
tight, which finds far more of them than random starts do.
"""

from __future__ import annotations

import ctypes

import numpy as np

from . import native
from .native import Array, pointer
from .polynomials import signs_of

# The longest cut, as in semidefinite.c. Longer ones hardly shrink the tree.
WIDTH = 7
# For each sign: the cuts that a round adds, and its searches for long ones.
NEW_CUTS, STARTS = 6, 10
LEAST_VIOLATION = 0.02
# Triangles are cheaper to solve with and to check, so their violation counts for more.
TRIANGLE_BONUS = 1.5
# Odd multipliers that turn a cut into one 64-bit key.
_HASH = np.random.default_rng(0).integers(2**62, size=WIDTH) | 1


def no_cuts() -> Array:
    return np.zeros((0, WIDTH), np.int32)


def canonical(cuts: Array) -> Array:
    """Literals rise, the padding comes last, and the first literal is positive."""
    cuts = np.sort(cuts.astype(np.uint32), axis=1).astype(np.int32)
    return np.where(cuts < 0, -1, cuts ^ (cuts[:, :1] & 1))


def violated(vectors: Array, known: Array, random: np.random.Generator) -> Array:
    """The most violated cuts that are not among the known ones."""
    order, moments = len(vectors), vectors @ vectors.T
    cuts, slacks = _triangles(moments)
    slacks *= TRIANGLE_BONUS
    if len(known) and order > WIDTH:
        starts = known[random.integers(len(known), size=STARTS * order)]
        every, lengths = np.arange(len(starts)), (starts >= 0).sum(axis=1)
        starts[every, random.integers(lengths)] = starts[every, lengths - 1]
        starts[every, lengths - 1] = -1
        sizes = np.clip(lengths + 2 * random.integers(2, size=len(starts)), 5, WIDTH)
        longer, more = _exchanged(moments, starts, sizes.astype(np.int32), random)
        cuts, slacks = np.r_[cuts, longer], np.r_[slacks, more]
    ranking = np.argsort(slacks)[: 4 * NEW_CUTS * order]
    cuts = canonical(cuts[ranking[slacks[ranking] < -LEAST_VIOLATION]])
    firsts = np.unique(np.r_[known, cuts] @ _HASH, return_index=True)[1] - len(known)
    return np.asarray(cuts[np.sort(firsts[firsts >= 0])[: NEW_CUTS * order]])


def _triangles(moments: Array) -> tuple[Array, Array]:
    """For each pair of signs, its most violated triangle with a later sign, and the slack."""
    order = len(moments)
    if (library := native.library()) is not None:
        cuts = np.empty((order**2 // 2, WIDTH), np.int32)
        slacks, least = np.empty(len(cuts), np.float32), ctypes.c_float(LEAST_VIOLATION)
        count = library.triangles(order, pointer(moments), least, pointer(cuts), pointer(slacks))
        return cuts[:count], slacks[:count]
    found, amounts = [no_cuts()], [np.zeros(0, np.float32)]
    for first in range(order - 2):
        row, rest = moments[first, first + 1 :], moments[first + 1 :, first + 1 :]
        for flip, sign in enumerate((1, -1)):
            sums = np.triu(row + sign * rest, 1)
            third = np.abs(sums).argmax(axis=1)
            sums = sums[np.arange(len(row)), third]
            slacks = 2 * (1 + sign * row - np.abs(sums))
            second = np.flatnonzero(slacks < -LEAST_VIOLATION)
            cuts = np.full((len(second), WIDTH), -1, np.int32)
            cuts[:, 0], cuts[:, 1] = 2 * first, 2 * (first + 1 + second) + flip
            cuts[:, 2] = 2 * (first + 1 + third[second]) + (sums[second] > 0)
            found.append(cuts)
            amounts.append(slacks[second])
    return np.concatenate(found), np.concatenate(amounts)


def _exchanged(
    moments: Array, cuts: Array, sizes: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """Fill each cut up to its size, and exchange literals while that lowers its slack."""
    order, count = len(moments), len(cuts)
    if (library := native.library()) is not None:
        padded, slacks = np.pad(moments, [(0, 0), (0, -order % 8)]), np.empty(count, np.float32)
        arguments = order, padded.shape[1], pointer(padded), count, pointer(cuts), pointer(sizes)
        seed = ctypes.c_uint64(int(random.integers(2**63)))
        native.require_memory(library.exchange(*arguments, pointer(slacks), seed))
        return cuts, slacks
    # A literal's row, and zeros for the padding.
    rows = np.r_[np.stack([moments, -moments], 1).reshape(-1, order), 0 * moments[:1]]
    sums = rows[cuts].sum(axis=1)
    for column in [*range(2, WIDTH), *range(WIDTH), *range(WIDTH)]:
        some = np.flatnonzero(sizes > column)
        rest, every = sums[some] - rows[cuts[some, column]], np.arange(len(some))
        cuts[some, column] = -1
        gains = np.c_[np.abs(rest), every]
        gains[every[:, None], cuts[some] >> 1] = -1
        best = gains[:, :-1].argmax(axis=1)
        cuts[some, column] = 2 * best + (rest[every, best] > 0)
        sums[some] = rest + rows[cuts[some, column]]
    terms = np.take_along_axis(sums, cuts >> 1, 1) * signs_of(cuts) * (cuts >= 0)
    return cuts, terms.sum(axis=1) - 1
