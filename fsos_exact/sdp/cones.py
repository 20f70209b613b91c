"""Projection onto the PSD cone, the one costly step of the built-in solver.

Iterates change little from step to step, so most eigendecompositions can be spared, in two ways.
Where the negative part has low rank, its eigenspace is tracked by one Rayleigh-Ritz step on the
space and its residual. Elsewhere the projection is replaced by its derivative at the last
decomposition: in that eigenbasis it multiplies entry [i, j] by a divided difference of max(x, 0).
Both need only a few thin matrix products. Neither has to be exact, since bounds are taken apart.
"""

from __future__ import annotations

import numpy as np

from .spectrum import Array

# Tracking pays from this order on, while the tracked space is at most this share of the order.
TRACKED_ORDER = 200
TRACKED_SHARE = 0.13
SPARE_VECTORS = 12
# A full decomposition at this interval finds any negative direction that tracking has missed.
TRACKED_STEPS = 100
# The derivative is used from this order on, and for this many steps after each decomposition.
LINEARISED_ORDER = 24
LINEARISED_STEPS = 5
# The first steps move too far for it.
FIRST_STEPS = 2


class NegativePart:
    """Maps Z to the PSD matrix S for which Z + S is the nearest PSD matrix."""

    def __init__(self) -> None:
        self._steps = 0
        self._space: Array | None = None
        self._derivative: tuple[Array, Array, Array] | None = None

    def __call__(self, matrix: Array, out: Array) -> None:
        self._steps += 1
        if self._derivative is not None and self._steps % LINEARISED_STEPS:
            vectors, adjoint, slopes = self._derivative
            rank = len(slopes)
            half = vectors[:, :rank] @ ((adjoint[:rank] @ matrix @ vectors * slopes) @ adjoint)
            np.add(half, half.conj().T, out=out)
            return
        if self._space is None or self._steps % TRACKED_STEPS == 0:
            values, vectors = _decompose(matrix)
        else:
            values, vectors = _refine(matrix, self._space)
        rank = int(values.searchsorted(0))
        order, wanted = len(matrix), rank + SPARE_VECTORS + rank // 10
        self._space = self._derivative = None
        if order >= TRACKED_ORDER and wanted <= TRACKED_SHARE * order:
            self._space = np.ascontiguousarray(vectors[:, :wanted])
        elif order >= LINEARISED_ORDER and len(values) == order and self._steps >= FIRST_STEPS:
            slopes = np.full((rank, order), -0.5, values.dtype)
            slopes[:, rank:] = values[:rank, None] / (values[rank:] - values[:rank, None])
            self._derivative = vectors, np.ascontiguousarray(vectors.conj().T), slopes
        factor = vectors[:, :rank] * np.sqrt(-values[:rank])
        np.matmul(factor, factor.conj().T.copy(), out=out)


def _decompose(matrix: Array) -> tuple[Array, Array]:
    if matrix.dtype.char in "fF":
        # NumPy would do this in double precision.
        from scipy.linalg import eigh

        values, vectors = eigh(matrix, driver="evd", check_finite=False)
    else:
        values, vectors = np.linalg.eigh(matrix)
    return values, vectors


def _refine(matrix: Array, space: Array) -> tuple[Array, Array]:
    image = matrix @ space
    inner = space.conj().T @ image
    residual = image - space @ inner
    for _ in range(2):
        residual = _orthonormal(residual - space @ (space.conj().T @ residual))
    cross = residual.conj().T @ image
    outer = residual.conj().T @ (matrix @ residual)
    values, mixtures = np.linalg.eigh(np.block([[inner, cross.conj().T], [cross, outer]]))
    kept = min(len(values), space.shape[1] + 2 * SPARE_VECTORS + space.shape[1] // 10)
    return values[:kept], np.hstack([space, residual]) @ mixtures[:, :kept]


def _orthonormal(columns: Array) -> Array:
    """An orthonormal basis of the columns' span, less the directions that rounding blurs."""
    columns = columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-15)
    values, vectors = np.linalg.eigh(columns.conj().T @ columns)
    clear = values > 1000 * np.finfo(columns.dtype).eps * values.max(initial=1)
    return np.asarray(columns @ (vectors[:, clear] / np.sqrt(values[clear])))
