"""The program in changing coordinates, so that double precision can see any margin.

If X nearly solves the program, substitute R = T* X T with T = sqrt(X + small). Directions of tiny
weight are then magnified by 1/small, and a margin below double precision comes into view. The
constraints are recombined to stay well conditioned. That cancels digits, so once floats have lost
too many, the same changes are made again on the exact data, in wide arithmetic.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from flint import fmpq

from ..sdp.clock import Clock
from ..sdp.dyadic import Array, exponent_of, matrix_floats, matrix_integers, scaled_integers
from ..sdp.program import Face
from ..sdp.spectrum import approximate
from ..sdp.stacks import adjoint, flat
from ..trusted.algebra.cyclotomic import Cyclotomic
from .elimination import Pivots
from .wide import LIMB_BITS, Wide

# A change of coordinates only has to be roughly right, but is then applied exactly.
STEP_LIMBS = 3
# Constraints are recombined until their Gram matrix has at most this condition number.
MOST_CONDITION = 1e6
# An eigenvalue of that matrix means nothing below this share of the largest.
NOISE = 1e-14
CLEARLY_INDEPENDENT = 1e-12
MOST_RECOMBINATIONS = 6
FLOAT_BITS = 52
# Floats serve until rounding errors may have grown by this many bits.
MOST_CANCELLED_BITS = 22
# Wide arithmetic keeps this many bits beyond those that cancel.
SPARE_BITS = 4 * LIMB_BITS


def _mix(combination: Array, rows: Array) -> Array:
    return np.asarray(combination @ flat(rows)).view(rows.dtype).reshape(rows.shape)


def _scale(factors: Array, rows: Array) -> Array:
    return np.asarray(factors.reshape(-1, *[1] * (rows.ndim - 1)) * rows)


def _pair(stack: Array, blocks: Array) -> Array:
    return np.asarray(flat(stack) @ flat(blocks[None].astype(stack.dtype))[0])


class Rescaled:
    """Constraints `floats` with the right side `right`, on X with R = 2^exponent * T* X T.

    `history` holds the changes so far: a step for each stack, or a vector or matrix on the rows.
    """

    def __init__(self, pivots: Pivots, clock: Clock) -> None:
        self.pivots, self.program, self.clock = pivots, pivots.program, clock
        program = self.program
        self.rows = list(range(len(program.keys)))
        self.exponent = 1 + max((exponent_of(value) for value in program.right if value), default=0)
        self.history: list[Wide | list[Wide]] = []
        self.limbs = 0
        # 2^-lost bounds from below how much T* T shrinks any direction.
        self.lost = self.cancelled = self._spread = 0.0
        self.right = self._floats_of(program.right)
        numbers = matrix_floats(program.numbers)[0].astype(float if program.real else complex)
        self.floats = [self._tensor(stack, numbers) for stack in program.stacks]
        self.factors = [np.array([np.eye(face.rank) for face in s]) for s in program.stacks]
        if any(face.basis is not None for face in program.blocks):
            self._orthonormalise()
        if len(pivots.rows) < len(self.rows):
            self._drop_dependent()
        self._condition()

    @property
    def error(self) -> float:
        """About how far the floats are from the true constraints, which have norm 1."""
        return float(2.0 ** ((0 if self.limbs else self.cancelled) - FLOAT_BITS))

    def _tensor(self, stack: Sequence[Face], numbers: Array) -> Array:
        tensor, rows = self.program.tensor(stack, numbers), self.rows
        return tensor if len(rows) == len(tensor) else tensor[rows]

    def _floats_of(self, values: Sequence[Cyclotomic]) -> Array:
        unit = fmpq(2) ** self.exponent
        return np.array([approximate(values[row], unit).real for row in self.rows])

    def _orthonormalise(self) -> None:
        steps = []
        for index, stack in enumerate(self.program.stacks):
            bases = np.array([matrix_floats(face.matrix) for face in stack])
            norms = np.linalg.norm(bases, axis=2)
            vectors, lengths, _ = np.linalg.svd(bases / norms[:, :, None], full_matrices=False)
            if stack[0].rank == stack[0].frame.size:
                # A basis of the whole frame was chosen for its scale, so it stays as it is.
                norms = np.broadcast_to(norms.max(axis=1, keepdims=True), norms.shape)
                vectors, lengths = self.factors[index], np.ones_like(lengths)
            lengths = np.maximum(lengths, NOISE)
            step = adjoint(vectors / lengths[:, None, :]) / norms[:, None, :]
            steps.append(_exactly(step, math.log2(norms.max() / norms.min() / lengths.min())))
            self.cancelled = max(self.cancelled, -math.log2(lengths.min()))
            self._spread = max(self._spread, 2 * math.log2(norms.max() / norms.min()))
            self.lost = max(self.lost, 2 * math.log2(norms.max() * lengths.max()))
            self.factors[index] = steps[-1].floats()
            if any(face.basis is not None for face in stack):
                functions = self.factors[index] @ bases
                self.floats[index] = functions @ self.floats[index] @ adjoint(functions)
        self._spread += self.cancelled
        self.history.append(steps)

    def _drop_dependent(self) -> None:
        """Any independent constraints will do, so the furthest from dependent are kept."""
        normal = np.asarray(sum(flat(stack) @ flat(stack).T for stack in self.floats))
        rest, count = normal.diagonal().copy(), len(self.pivots.rows)
        factor = np.zeros((count, len(rest)))
        chosen: list[int] = []
        least = CLEARLY_INDEPENDENT * rest.max()
        while len(chosen) < count and rest[row := int(rest.argmax())] > least:
            done = factor[: len(chosen)]
            factor[len(chosen)] = (normal[row] - done[:, row] @ done) / math.sqrt(rest[row])
            rest -= factor[len(chosen)] ** 2
            chosen.append(row)
        self.rows = sorted(chosen) if len(chosen) == count else self.pivots.rows
        self.floats, self.right = [s[self.rows] for s in self.floats], self.right[self.rows]

    def rescale(self, steps: list[Array]) -> None:
        """Substitute X = step* X' step in each block. The steps have norm at most 1."""
        singular = np.concatenate([np.linalg.svd(s, compute_uv=False).ravel() for s in steps])
        self.lost -= 2 * np.log2(singular.min())
        self._change([_exactly(step, 0) for step in steps])
        self._condition()

    def _condition(self) -> None:
        norms = np.sqrt(sum((flat(stack) ** 2).sum(axis=1) for stack in self.floats))
        norms = 2.0 ** np.rint(np.log2(np.maximum(norms, NOISE**4 * norms.max())))
        spread = math.log2(norms.max() / norms.min())
        if self.history:
            self.cancelled += max(-math.log2(norms.min()), 0)
        self._spread += spread
        self._change(_exactly(1 / norms, spread))
        for _ in range(MOST_RECOMBINATIONS):
            self.normal = np.asarray(sum(flat(stack) @ flat(stack).T for stack in self.floats))
            # By Gershgorin's theorem, a dominant diagonal needs no closer look.
            sums = np.abs(self.normal).sum(axis=1)
            if sums.max() <= MOST_CONDITION * (2 * self.normal.diagonal() - sums).min():
                return
            values, vectors = np.linalg.eigh(self.normal)
            if values[-1] <= MOST_CONDITION * values[0]:
                return
            values = np.maximum(values, NOISE * values[-1])
            self.cancelled -= math.log2(values[0]) / 2
            self._change(_exactly((vectors / np.sqrt(values)).T, 0))

    def _change(self, step: Wide | list[Wide]) -> None:
        self.clock.tick()
        if self.limbs or self.cancelled > MOST_CANCELLED_BITS:
            self.widen(0)
            self._apply(step)
            self._narrow()
        elif isinstance(step, Wide):
            floats = step.floats()
            product = _mix if floats.ndim == 2 else _scale
            self.floats = [product(floats, stack) for stack in self.floats]
            self.right = product(floats, self.right)
        else:
            changes = [change.floats() for change in step]
            self.floats = [c @ stack @ adjoint(c) for c, stack in zip(changes, self.floats)]
            self.factors = [c @ factor for c, factor in zip(changes, self.factors)]
        self.history.append(step)

    def widen(self, extra: float) -> None:
        """Keep this many more bits than floats would, by starting again from the exact data."""
        bits = self.cancelled + self._spread + SPARE_BITS + extra
        if self.limbs * LIMB_BITS >= bits:
            return
        program, rows = self.program, self.rows
        limbs = self.limbs = max(int(bits) // LIMB_BITS + 1, self.limbs * 3 // 2)
        numbers = Wide.of_integers(*matrix_integers(program.numbers, limbs * LIMB_BITS), limbs)
        numbers = numbers.map(lambda limb: limb[0].astype(float if program.real else complex))
        self._tensors, self._factors = [], []
        for stack in program.stacks:
            self.clock.tick()
            tensor = numbers.summed(partial(self._tensor, stack), limbs)
            if any(face.basis is not None for face in stack):
                parts = [matrix_integers(face.matrix, limbs * LIMB_BITS) for face in stack]
                real, imag = map(np.array, zip(*parts))
                basis = Wide.of_integers(real, imag, limbs)
                tensor = basis.times(tensor, limbs).times(basis.adjoint(), limbs)
            self._tensors.append(tensor)
            self._factors.append(Wide.of_floats(np.array([np.eye(f.rank) for f in stack]), 1))
        shift = limbs * LIMB_BITS - self.exponent
        whole = np.array([scaled_integers(program.right[row], shift)[0] for row in rows], object)
        self._right = Wide.of_integers(whole, 0 * whole, limbs)
        for step in self.history:
            self._apply(step)
        self._narrow()

    def _narrow(self) -> None:
        self.floats = [tensor.floats() for tensor in self._tensors]
        self.right = self._right.floats()

    def _apply(self, step: Wide | list[Wide]) -> None:
        limbs = self.limbs
        product = _scale if isinstance(step, Wide) and step.limbs.ndim == 2 else _mix
        for index, tensor in enumerate(self._tensors):
            self.clock.tick()
            if isinstance(step, Wide):
                self._tensors[index] = step.times(tensor, limbs, product)
            else:
                change = step[index]
                self._tensors[index] = change.times(tensor, limbs).times(change.adjoint(), limbs)
                self._factors[index] = change.times(self._factors[index], limbs)
        if isinstance(step, Wide):
            self._right = step.times(self._right, limbs, product)

    def wide_factors(self) -> list[Wide]:
        """T, for each stack."""
        return self._factors if self.limbs else [_exactly(f, self.lost) for f in self.factors]

    def correction(self, residual: Array) -> list[Array]:
        """The least change of X that makes up for a residual."""
        weights = np.linalg.solve(self.normal, residual)
        return [np.tensordot(weights, stack, 1) for stack in self.floats]

    def feasible(self, blocks: list[Array], scale: float) -> list[Array]:
        """The nearest blocks that meet `scale` times the right side in double precision."""
        residual = scale * self.right - sum(map(_pair, self.floats, blocks))
        return [block + change for block, change in zip(blocks, self.correction(residual))]

    def original(self, blocks: list[Array], bits: int | None) -> list[Wide]:
        """R / 2^exponent for X near these blocks, with the constraints met to 2^-bits if given."""
        solution = [Wide.of_floats(block, STEP_LIMBS + 1) for block in blocks]
        if bits is not None:
            self.widen(max(bits - self.cancelled - LIMB_BITS, 0))
            solution = self._refined(solution, bits)
        limbs = max(self.limbs, 2 * STEP_LIMBS + int(self.lost) // LIMB_BITS)
        pairs = zip(self.wide_factors(), solution)
        return [t.adjoint().times(x, limbs).times(t, limbs) for t, x in pairs]

    def _refined(self, solution: list[Wide], bits: int) -> list[Wide]:
        limbs = self.limbs
        for _ in range(limbs):
            self.clock.tick()
            residual = self._right
            for tensor, block in zip(self._tensors, solution):
                residual = residual.plus(tensor.times(block, limbs, _pair), limbs, -1)
            if np.abs(residual.floats()).max() < 2.0 ** -(bits + LIMB_BITS / 2):
                break
            changes = map(partial(_exactly, spread=LIMB_BITS), self.correction(residual.floats()))
            solution = [block.plus(change, limbs) for block, change in zip(solution, changes)]
        return solution

    def recombined(self, values: Sequence[Cyclotomic]) -> Array:
        """Another right side, in floats, on the constraints as they now are."""
        vector = self._floats_of(values)
        for step in self.history:
            if isinstance(step, Wide):
                vector = (_scale if step.limbs.ndim == 2 else _mix)(step.floats(), vector)
        return vector

    def original_dual(self, dual: Array) -> Wide:
        """The same functional, on the constraints as they first were."""
        vector, limbs = _exactly(dual, LIMB_BITS), max(self.limbs, 2 * STEP_LIMBS) + 2
        for step in reversed(self.history):
            if isinstance(step, Wide):
                by_rows = step.limbs.ndim == 2
                vector = (
                    step.times(vector, limbs, _scale)
                    if by_rows
                    else (step.adjoint().times(vector, limbs))
                )
        return vector


def _exactly(values: Array, spread: float) -> Wide:
    """Wide numbers near these floats, whose sizes may differ by `spread` bits."""
    return Wide.of_floats(values, STEP_LIMBS + round(spread / LIMB_BITS + 0.25))
