"""The semidefinite relaxation with cuts, by a low-rank augmented Lagrangian.

Each sign becomes a unit vector, a row of V, so X = V V^T has a unit diagonal and is PSD without any
eigenvalues being taken (Burer and Monteiro). A cut says that an odd sum of literals has a square of
at least 1, and a row that a quadratic form is nonnegative or zero. Both enter as penalties, and
L-BFGS minimises the sum between the updates of their multipliers. Single precision is enough,
since only the multipliers are kept, and their bound is worked out afresh.
"""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import native
from .native import Array, pointer
from .polynomials import signs_of

# The ranks for which the compiled loop is unrolled, and the pairs that L-BFGS remembers.
RANKS = (16, 32, 48, 64)
MEMORY = 4


@dataclass(frozen=True)
class Rows:
    """Row owners[t] has the term entries[t] * X[left[t], right[t]]. The owners rise.

    A row's multiplier is at least its floor: 0, or minus infinity for an equation.
    """

    owners: Array
    left: Array
    right: Array
    entries: Array
    floors: Array

    @cached_property
    def compiled(self) -> list[Array]:
        starts = np.searchsorted(self.owners, np.arange(len(self.floors) + 1))
        indices = [part.astype(np.int32) for part in (starts, self.left, self.right)]
        return [*indices, self.entries.astype(np.float32), self.floors.astype(np.float32)]

    def matrix(self, multipliers: Array, order: int) -> Array:
        """The symmetric matrix of a combination of the rows."""
        cells = self.left * order + self.right
        sums = np.bincount(cells, self.entries * multipliers[self.owners], order**2)
        sums = sums.reshape(order, order)
        return np.asarray(sums + sums.T) / 2


def cut_matrix(cuts: Array, multipliers: Array, order: int) -> Array:
    """The sum of multiplier * b b^T over the cuts b."""
    first, second = np.triu_indices(cuts.shape[1], 1)
    holders, pairs = np.nonzero(cuts[:, second] >= 0)
    a, b = cuts[holders, first[pairs]], cuts[holders, second[pairs]]
    sums = np.bincount(
        (a >> 1) * order + (b >> 1), multipliers[holders] * signs_of(a ^ b), order**2
    )
    sums = sums.reshape(order, order)
    return np.asarray(sums + sums.T + np.diag(loads(cuts, multipliers, order)))


def loads(cuts: Array, amounts: Array, order: int) -> Array:
    """For each sign, the total of an amount for each cut that holds it."""
    return np.bincount((cuts >> 1).ravel() + 1, np.repeat(amounts, cuts.shape[1]), order + 1)[1:]


def normalized(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True), np.float32)


@dataclass(frozen=True)
class Iterate:
    """The multipliers are those of the cuts and then of the rows. `value` estimates the bound."""

    vectors: Array
    cuts: Array
    multipliers: Array
    value: float = -np.inf


def descend(cost: Array, rows: Rows, start: Iterate, penalty: float, steps: int) -> Iterate:
    """Minimise for so many steps, and then move the multipliers."""
    order, cuts = len(cost), np.ascontiguousarray(start.cuts, np.int32)
    squares = rows.entries**2
    norms = np.bincount(rows.owners, squares, len(rows.floors))
    penalties = penalty * np.r_[3 / (cuts >= 0).sum(axis=1), 12 / np.maximum(norms, 1e-30)]
    # The inverse of each vector's curvature, roughly, is where L-BFGS starts from.
    bends = squares * penalties[len(cuts) + rows.owners] / 8
    curvatures = 4 * np.linalg.norm(cost, axis=1) + loads(cuts, penalties[: len(cuts)], order)
    curvatures += np.bincount(rows.left, bends, order) + np.bincount(rows.right, bends, order)
    scales = (1 / (curvatures + penalty)).astype(np.float32)
    penalties, multipliers = penalties.astype(np.float32), start.multipliers.astype(np.float32)
    vectors = start.vectors.copy()
    if (library := native.library()) is None:
        return _Lagrangian(cost, rows, start, penalties).minimized(scales[:, None], steps)
    value, sizes = ctypes.c_double(), (order, len(cuts), len(rows.floors))
    program = native.record(*sizes, cost, cuts, *rows.compiled, penalties, multipliers)
    arguments = pointer(program), vectors.shape[1], pointer(vectors), pointer(scales), steps
    native.require_memory(library.descend(*arguments, ctypes.byref(value)))
    return Iterate(vectors, cuts, multipliers, value.value)


class _Lagrangian:
    """The twin of `descend` in semidefinite.c."""

    def __init__(self, cost: Array, rows: Rows, start: Iterate, penalties: Array) -> None:
        from scipy.sparse import csr_array

        self.cost, self.rows, self.start, self.penalties = cost, rows, start, penalties
        holders, columns = np.nonzero(start.cuts >= 0)
        literals = start.cuts[holders, columns]
        entries = signs_of(literals).astype(np.float32), (holders, literals >> 1)
        self.sums = csr_array(entries, shape=(len(start.cuts), len(cost)))
        self.spread = self.sums.T.tocsr()
        self.floors = np.r_[np.zeros(len(start.cuts)), rows.floors].astype(np.float32)

    def at(self, vectors: Array) -> tuple[Iterate, Array]:
        rows, old, count = self.rows, self.start.multipliers, len(self.start.cuts)
        sums, gradient = self.sums @ vectors, self.cost @ vectors
        slacks = np.einsum("ij,ij->i", sums, sums) - 1
        if len(rows.floors):
            terms = rows.entries * (vectors @ vectors.T)[rows.left, rows.right]
            slacks = np.r_[slacks, np.bincount(rows.owners, terms, len(rows.floors))]
        new = np.maximum(old - self.penalties * slacks, self.floors).astype(np.float32)
        value = np.vdot(gradient, vectors) + np.vdot(new - old, (new + old) / self.penalties) / 2
        gradient -= self.spread @ (new[:count, None] * sums)
        if len(rows.floors):
            gradient -= rows.matrix(new[count:], len(vectors)) @ vectors
        gradient -= np.einsum("ij,ij->i", gradient, vectors)[:, None] * vectors
        return Iterate(vectors, self.start.cuts, new, float(value)), 2 * gradient

    def minimized(self, scales: Array, steps: int) -> Iterate:
        here, gradient = self.at(self.start.vectors)
        pairs: list[tuple[Array, Array, float]] = []
        gain = 1.0
        for _ in range(steps):
            way, shares = gradient.copy(), []
            for move, change, bend in reversed(pairs):
                shares.append(np.vdot(move, way) / bend)
                way -= shares[-1] * change
            way *= gain * scales
            for move, change, bend in pairs:
                way += (shares.pop() - np.vdot(change, way) / bend) * move
            for tries in range(8):
                there, turned = self.at(normalized(here.vectors - 0.3**tries * way))
                if there.value < here.value or np.vdot(way, turned + gradient / 2) > 0:
                    break
            move, change = there.vectors - here.vectors, turned - gradient
            bend, norm = float(np.vdot(move, change)), float(np.vdot(change, scales * change))
            curved = bend > 1e-12 and norm > 1e-20
            pairs = [*pairs[1 - MEMORY :], (move, change, bend)] if curved else []
            here, gradient, gain = there, turned, bend / norm if curved else 1.0
        return here
