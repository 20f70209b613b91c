"""Round and project on a rational face, for supports too large for the general route.

The constraints are the class sums and Q K = 0, for a basis K of the kernel. The class sums are
met in closed form, and moving weight between two entries of one class keeps them. So only the
entries of Q K need a linear system, whose order is the support's size times the kernel's.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq, fmpq_mat

from ..sdp.dyadic import Array, as_array, as_flint, exponent_of, grid_matrix, sparse_matrix
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.rules.blocks import Block
from .faces import spanning_rows
from .projection import MOST_BITS, Projection
from .witness import SHORT_ORDER, psd_block

# The number of entries of Q K, at most.
MOST_EQUATIONS = 400


def round_on_face(
    target: Series,
    support: tuple[Character, ...],
    classes: Array,
    gram: Array,
    scale: fmpq,
    face: Matrix,
) -> Block | None:
    """Like `round_gram`, for a rational target and a face from `vanishing_functions`.

    Short proofs are left to the general route, which looks for small denominators.
    """
    size, functions = len(support), as_array(face.parts[0])
    if face.rows <= SHORT_ORDER or size * (size - face.rows) > MOST_EQUATIONS:
        return None
    null, nullity = face.parts[0].nullspace()
    kernel = as_array(null)[:, :nullity]
    kernel //= np.gcd.reduce(kernel, axis=0)
    # Each function of the face has a last character that no other has. R is Q on those.
    own = [int(np.flatnonzero(row)[-1]) for row in functions]
    basis = Matrix.from_rows([[fmpq(x, row[c]) for x in row] for row, c in zip(functions, own)])
    projection = Projection(target, support, classes)
    moves = _Moves(projection, kernel)
    gram = moves.nearest(gram)
    margin = float(np.linalg.eigvalsh(gram[np.ix_(own, own)])[0])
    steps = 2.0 ** np.ceil(np.log2(size / margin)) if margin > 0 else np.inf
    while steps * np.abs(gram).max() < 2**MOST_BITS:
        unit = scale / fmpq(*float(steps).as_integer_ratio())
        integers, leftovers = projection.onto(gram * steps, unit)
        exact = grid_matrix(integers.real, None, unit) + sparse_matrix(size, leftovers)
        if (exact_on_face := moves.exact(exact)) is None:
            return None
        inner = as_flint(as_array(exact_on_face.parts[0])[np.ix_(own, own)])
        least = exponent_of(Cyclotomic.of(fmpq(*margin.as_integer_ratio()) * scale)) - 1
        reduced = Matrix.from_integers(inner, None, exact_on_face.denominator)
        if (block := psd_block(support, reduced, basis, least)) is not None:
            return block
        steps *= 32
    return None


class _Moves:
    """Move j adds 1 to an entry and its mirror image, and takes it from its class's leader."""

    def __init__(self, projection: Projection, kernel: Array) -> None:
        self.projection, self.kernel = projection, kernel
        first, second = projection.first, projection.second
        self.leaders = projection.starts[projection.members]
        self.effects = np.zeros((len(first), *kernel.shape))
        entries = np.arange(len(first))
        self.effects[entries, first] = kernel[second]
        self.effects[entries, second] = kernel[first]
        self.effects = self.effects.reshape(len(first), -1)
        self.differences = self.effects - self.effects[self.leaders]
        self.chosen = spanning_rows(self.differences)

    def nearest(self, gram: Array) -> Array:
        """The least change within classes that brings Q K to 0, in floats."""
        projection = self.projection
        means = np.add.reduceat(self.effects, projection.starts) / projection.counts[:, None]
        centred = self.effects - means[projection.members]
        error = (gram @ self.kernel.astype(float)).ravel()
        weights = np.linalg.pinv(centred.T @ centred, 1e-11, hermitian=True) @ error
        change = np.zeros_like(gram)
        change[projection.first, projection.second] = centred @ weights
        change[projection.second, projection.first] = centred @ weights
        return np.asarray(gram - change)

    def exact(self, gram: Matrix) -> Matrix | None:
        error = as_array(gram.parts[0] * as_flint(self.kernel)).ravel()
        columns = self.differences[self.chosen].astype(np.int64).astype(object)
        echelon, rank = fmpq_mat(as_flint(np.vstack([columns, error]).T)).rref()
        if rank != len(self.chosen):
            return None
        changes: dict[tuple[int, int], Cyclotomic] = {}
        for row, entry in enumerate(self.chosen):
            amount = Cyclotomic.of(echelon[row, rank] / gram.denominator)
            for index, value in ((entry, -amount), (self.leaders[entry], amount)):
                a, b = int(self.projection.first[index]), int(self.projection.second[index])
                changes[a, b] = changes[b, a] = value + changes.get((a, b), 0)
        return gram + sparse_matrix(gram.rows, changes)
