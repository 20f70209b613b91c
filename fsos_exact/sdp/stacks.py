"""The constraints on a stack of blocks of one order, as the interior-point method applies them.

Its costly step is the Schur matrix, tr(A_i X A_j inv(Z)) at [i, j]. With X = R R* and
inv(Z) = H* H that is the Gram matrix of the H A_i R. Where the constraints are class sums, each A_i
has few entries, and X A_i inv(Z) is a short sum of outer products instead.
"""

from __future__ import annotations

import numpy as np

from .spectrum import Array

# Sparse products repay importing SciPy from this many floats on, up to this share of nonzero ones.
SPARSE_FLOATS = 1_000_000
SPARSE_SHARE = 0.03
# Up to this order the Kronecker product of X and inv(Z) is formed outright.
KRONECKER_ORDER = 12


def adjoint(stack: Array) -> Array:
    return stack.conj().swapaxes(-1, -2)


def flat(stack: Array) -> Array:
    """One real row for each constraint, so that inner products are real matrix products."""
    return np.ascontiguousarray(stack).reshape(len(stack), -1).view(float)


class DenseStack:
    """Only the constraints `rows` involve the stack."""

    def __init__(self, stack: Array) -> None:
        self.count, self.shape = len(stack), stack.shape[1:]
        self.rows = np.flatnonzero(flat(stack).any(axis=1))
        self.whole = 2 * len(self.rows) > self.count
        self.stack = stack if self.whole else stack[self.rows]
        self.matrix = flat(self.stack)

    def apply(self, blocks: Array) -> Array:
        values = np.asarray(self.matrix @ flat(blocks[None])[0])
        return values if self.whole else np.bincount(self.rows, values, self.count)

    def combine(self, vector: Array) -> Array:
        entries = (vector if self.whole else vector[self.rows]) @ self.matrix
        return np.asarray(entries.view(self.stack.dtype).reshape(self.shape))

    def normal(self) -> Array:
        system = np.zeros((self.count, self.count))
        self._add(system, self.matrix)
        return system

    def add_schur(self, system: Array, roots: Array, halves: Array) -> None:
        if self.shape[-1] == 1:
            self._add(system, flat(self.stack * (halves * roots)))
        else:
            self._add(system, flat(halves @ self.stack @ roots))

    def _add(self, system: Array, rows: Array) -> None:
        if self.whole:
            system += rows @ rows.T
        else:
            system[np.ix_(self.rows, self.rows)] += rows @ rows.T


class SparseStack:
    def __init__(self, stack: Array) -> None:
        from scipy import sparse

        self.shape = stack.shape[1:]
        self.matrix = sparse.csr_array(stack.reshape(len(stack), -1))
        self.conjugate = self.matrix.conj()
        self.transposed = sparse.csr_array(self.matrix.T)

    def apply(self, blocks: Array) -> Array:
        return np.asarray((self.conjugate @ blocks.ravel()).real)

    def combine(self, vector: Array) -> Array:
        return np.asarray((self.transposed @ vector).reshape(self.shape))

    def normal(self) -> Array:
        return np.asarray((self.conjugate @ self.transposed).toarray().real)

    def add_schur(self, system: Array, roots: Array, halves: Array) -> None:
        from scipy import sparse

        width, order, _ = self.shape
        primal, inverse = roots @ adjoint(roots), adjoint(halves) @ halves
        if order <= KRONECKER_ORDER:
            products = np.einsum("kac,kdb->kabcd", primal, inverse).reshape(width, order**2, -1)
            middle = sparse.bsr_array((products, np.arange(width), np.arange(width + 1))).tocsr()
            system += (self.conjugate @ middle @ self.transposed).toarray().real
            return
        for block, (x, w) in enumerate(zip(primal.conj(), inverse)):
            part = self.matrix[:, block * order**2 : (block + 1) * order**2]
            first, second = np.divmod(part.indices, order)
            conjugate = part.conj()
            for row in np.flatnonzero(np.diff(part.indptr)):
                own = slice(part.indptr[row], part.indptr[row + 1])
                product = (x[first[own]].T * part.data[own]) @ w[second[own]]
                system[row] += (conjugate @ product.ravel()).real


def as_operator(stack: Array) -> DenseStack | SparseStack:
    if stack.size >= SPARSE_FLOATS and np.count_nonzero(stack) <= SPARSE_SHARE * stack.size:
        return SparseStack(stack)
    return DenseStack(stack)
