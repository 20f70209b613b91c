"""The program in changing coordinates, so that double precision can see any margin.

If X nearly solves the program, substitute R = T* X T with T = sqrt(X + small). Directions of tiny
weight are then magnified by 1/small, and a margin below double precision comes into view. The
constraints are recombined to stay well conditioned. That cancels digits, so they are kept wide.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..trusted.algebra.cyclotomic import Cyclotomic
from .affine import Affine
from .dyadic import Array, exponent_of, matrix_integers, scaled_integers
from .wide import LIMB_BITS, Wide

# A change of coordinates only has to be roughly right, but is then applied exactly.
STEP_LIMBS = 3
# Constraints are recombined until their Gram matrix has at most this condition number.
MOST_CONDITION = 1e6
LEAST_LIMBS = 5


def _mix(combination: Array, rows: Array) -> Array:
    return np.asarray(combination @ _flat(rows)).view(rows.dtype).reshape(rows.shape)


def _flat(stack: Array) -> Array:
    return np.ascontiguousarray(stack).reshape(len(stack), -1).view(float)


def _pair(stack: Array, blocks: Array) -> Array:
    return np.asarray(_flat(stack) @ _flat(blocks[None].astype(stack.dtype))[0])


class Rescaled:
    """Constraints `tensors` with the right side `right`, on X with R = 2^exponent * T* X T."""

    def __init__(self, affine: Affine) -> None:
        self.affine = affine
        self.exponent = 1 + max((exponent_of(value) for value in affine.right if value), default=0)
        self.history: list[Wide | list[Wide]] = []
        self.limbs = 0
        # 2^-lost bounds from below how much T* T shrinks any direction.
        self.lost = 0.0
        self.widen(LEAST_LIMBS * LIMB_BITS)
        steps = []
        for stack in affine.stacks:
            bases = np.array([_wide(*matrix_integers(f.matrix, 72), 4).floats() for f in stack])
            vectors, lengths, _ = np.linalg.svd(bases, full_matrices=False)
            steps.append((vectors / lengths[:, None, :]).conj().swapaxes(1, 2))
        if affine.whole:
            self._condition()
        else:
            self.rescale(steps)

    def widen(self, bits: float) -> None:
        """Make sure of this precision, by starting again from the exact data if need be."""
        if self.limbs * LIMB_BITS >= bits:
            return
        affine, self.limbs = self.affine, max(int(bits) // LIMB_BITS + 1, self.limbs * 3 // 2)
        limbs, rows = self.limbs, affine.rows or []
        self.tensors, self.factors = [], []
        for stack in affine.stacks:
            tensor = Wide.of_floats(affine.layout.tensor([f.frame for f in stack])[rows] / 2, 3)
            if any(face.basis is not None for face in stack):
                parts = [matrix_integers(face.matrix, limbs * LIMB_BITS) for face in stack]
                basis = _wide(
                    np.array([p[0] for p in parts]), np.array([p[1] for p in parts]), limbs
                )
                tensor = basis.times(tensor, limbs).times(basis.adjoint(), limbs)
            self.tensors.append(tensor)
            self.factors.append(Wide.of_floats(np.array([np.eye(f.rank) for f in stack]), 1))
        values: Sequence[Cyclotomic] = [affine.right[row] for row in rows]
        whole = [scaled_integers(value, limbs * LIMB_BITS - self.exponent)[0] for value in values]
        self.right = _wide(np.array(whole, object), np.zeros(len(whole), object), limbs)
        for step in self.history:
            self._apply(step)

    def _apply(self, step: Wide | list[Wide]) -> None:
        limbs = self.limbs
        for index, tensor in enumerate(self.tensors):
            if isinstance(step, Wide):
                self.tensors[index] = step.times(tensor, limbs, _mix)
            else:
                change = step[index]
                self.tensors[index] = change.times(tensor, limbs).times(change.adjoint(), limbs)
                self.factors[index] = change.times(self.factors[index], limbs)
        if isinstance(step, Wide):
            self.right = step.times(self.right, limbs)

    def rescale(self, steps: list[Array]) -> None:
        """Substitute X = step* X' step in each block."""
        singular = np.concatenate([np.linalg.svd(s, compute_uv=False).ravel() for s in steps])
        self.lost -= 2 * np.log2(singular.min())
        self.widen(self.lost + LEAST_LIMBS * LIMB_BITS - 10)
        self.history.append([Wide.of_floats(step, STEP_LIMBS) for step in steps])
        self._apply(self.history[-1])
        self._condition()

    def _condition(self) -> None:
        for _ in range(4):
            self.floats = [tensor.floats() for tensor in self.tensors]
            self.normal = np.asarray(sum(_flat(stack) @ _flat(stack).T for stack in self.floats))
            values, vectors = np.linalg.eigh(self.normal)
            if values[-1] <= MOST_CONDITION * values[0]:
                return
            combination = (vectors / np.sqrt(np.maximum(values, 1e-14 * values[-1]))).T
            self.history.append(Wide.of_floats(combination, STEP_LIMBS))
            self._apply(self.history[-1])

    def correction(self, residual: Array) -> list[Array]:
        """The least change of X that makes up for a residual."""
        weights = np.linalg.solve(self.normal, residual)
        return [np.tensordot(weights, stack, 1) for stack in self.floats]

    def feasible(self, blocks: list[Array]) -> list[Array]:
        """The nearest blocks that meet the constraints in double precision."""
        residual = self.right.floats() - sum(map(_pair, self.floats, blocks))
        return [block + change for block, change in zip(blocks, self.correction(residual))]

    def original(self, blocks: list[Array], bits: int) -> list[Wide]:
        """R / 2^exponent for X near these blocks, with the constraints met to 2^-bits."""
        self.widen(bits + 3 * LIMB_BITS)
        limbs = self.limbs
        solution = [Wide.of_floats(block, 4) for block in blocks]
        for _ in range(limbs):
            residual = self.right
            for tensor, block in zip(self.tensors, solution):
                residual = residual.plus(tensor.times(block, limbs, _pair), limbs, -1)
            if np.abs(residual.floats()).max() < 2.0 ** -(bits + 10):
                break
            changes = map(partial(Wide.of_floats, count=4), self.correction(residual.floats()))
            solution = [block.plus(change, limbs) for block, change in zip(solution, changes)]
        return [t.adjoint().times(x, limbs).times(t, limbs) for t, x in zip(self.factors, solution)]

    def original_dual(self, dual: Array) -> Wide:
        """The same functional, on the constraints as they first were."""
        vector = Wide.of_floats(dual, 4)
        for step in reversed(self.history):
            if isinstance(step, Wide):
                vector = step.adjoint().times(vector, self.limbs + 2)
        return vector


_wide = Wide.of_integers
