"""Projection onto the PSD cone, the one costly step of the built-in solver.

Near a solution the negative part of the iterate is the moment matrix, whose rank is low. On large
blocks its eigenspace is therefore tracked from step to step, by one Rayleigh-Ritz step on the
space and its residual. That costs two thin matrix products in place of a full eigendecomposition.
"""

from __future__ import annotations

import numpy as np

from .spectrum import Array

# Below this order a full eigendecomposition is as cheap as tracking.
TRACKED_ORDER = 200
# Tracking pays while the tracked space is at most this share of the order.
TRACKED_SHARE = 0.28
SPARE_VECTORS = 12
# A full decomposition at this interval finds any negative direction that tracking has missed.
REFRESH_STEPS = 100


class NegativePart:
    """Maps Z to the PSD matrix S for which Z + S is the nearest PSD matrix."""

    def __init__(self) -> None:
        self.rank = 0
        self._space: Array | None = None
        self._steps = 0

    def __call__(self, matrix: Array, out: Array) -> None:
        self._steps += 1
        if self._space is None or self._steps % REFRESH_STEPS == 0:
            values, vectors = _decompose(matrix)
        else:
            values, vectors = _refine(matrix, self._space)
        self.rank = rank = int(np.searchsorted(values, 0))
        order, wanted = len(matrix), rank + SPARE_VECTORS + rank // 10
        tracked = order >= TRACKED_ORDER and wanted <= TRACKED_SHARE * order
        self._space = np.ascontiguousarray(vectors[:, :wanted]) if tracked else None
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
    kept = min(len(values), space.shape[1] + 2 * SPARE_VECTORS + space.shape[1] // 5)
    return values[:kept], np.hstack([space, residual]) @ mixtures[:, :kept]


def _orthonormal(columns: Array) -> Array:
    """Cholesky QR. The small shift keeps it defined when columns are nearly dependent."""
    columns = columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-30)
    gram = (columns.conj().T @ columns).astype(np.result_type(columns.dtype, np.float64))
    shift = 10 * len(gram) ** 0.5 * np.finfo(columns.dtype).eps
    inverse = np.linalg.inv(np.linalg.cholesky(gram + shift * np.eye(len(gram))))
    return np.asarray(columns @ inverse.conj().T.astype(columns.dtype))
