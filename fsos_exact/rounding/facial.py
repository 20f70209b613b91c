"""Solving a program exactly, even when the margin is tiny or there is none.

Each round maximises the least eigenvalue, in double precision. A clear sign ends the work: a
positive margin is rounded, and a negative one gives a dual functional. Otherwise the program is
rescaled to look closer. Directions that keep shrinking are a true kernel: the face that is left
is recognised exactly, and the work starts again inside it.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from flint import fmpq

from ..sdp.clock import Clock
from ..sdp.dyadic import Array, gaussian, grid_matrix, rational
from ..sdp.functionals import Key
from ..sdp.program import Program
from ..sdp.solvers import Solver
from ..sdp.stacks import adjoint
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.series import Series
from ..trusted.rules.blocks import Block
from .elimination import choose_pivots
from .faces import without_forced_zeros
from .recognition import FaceGuesses
from .rescaling import Rescaled
from .witness import SHORT_ORDER, psd_block

# A margin is believed above this share of the largest eigenvalue, and this multiple of the error.
CLEAR_MARGIN = 1e-10
CLEAR_OF_ERROR = 30
# Each round magnifies by the inverse of this, which the solver's accuracy must exceed.
SMALL = 1e-6
# A negative eigenvalue is shifted by this multiple of itself. Past HOPELESS, nothing is near.
SHIFT = 30
HOPELESS = 0.01
# A solution this many times the size of the right side, round after round, is only a ray.
RAY = 1e7
MOST_RAYS = 2
# The right side's weight in the trace. No program is likely to cancel this number exactly.
SCALE_WEIGHT = math.pi / 4
MOST_ROUNDS = 12
MOST_REDUCTIONS = 10
# The constraints may take this many floats, and in wide arithmetic this many.
MOST_FLOATS = 2.5e7
MOST_WIDE_FLOATS = 6e7
# A program is not started unless it might be solved in time, at this rate.
FLOATS_PER_SECOND = 1e7
# Bits added to the grid when the exact projection has moved too far.
EXTRA_BITS = (0, 10, 40, 120)
# Programs with this few entries try this many coarse grids first, from whole numbers on if their
# right side is below 2^WHOLE_BITS.
SHORT_ENTRIES = 60
COARSE_GRIDS = 10
WHOLE_BITS = 20


class Reason(Enum):
    """How an attempt ended. INFEASIBLE is only as sure as floats are."""

    FOUND = auto()
    INFEASIBLE = auto()
    UNDECIDED = auto()
    TOO_LARGE = auto()


@dataclass(frozen=True)
class Attempt:
    """Exact blocks by the index of their term, or the weights of a dual functional.

    `value` is about the best bound and `error` about how far off it is, where one was asked for.
    """

    reason: Reason
    blocks: dict[int, Block] = field(default_factory=dict)
    dual: dict[Key, Cyclotomic] = field(default_factory=dict)
    value: fmpq | None = None
    error: fmpq | None = None


@dataclass(frozen=True, eq=False)
class _Centre:
    """Blocks with the best least eigenvalue that meet `scale` / `size` times the right side."""

    blocks: list[Array]
    scale: float
    dual: Array
    spectra: list[tuple[Array, Array]]
    least: float
    largest: float
    size: float


@dataclass(frozen=True, eq=False)
class ExactSolver:
    """If there are terms in `positive`, one of their blocks must not be 0."""

    solver: Solver
    clock: Clock
    positive: Collection[int] = ()

    def solve(self, program: Program) -> Attempt:
        if not any(program.right):
            return Attempt(Reason.FOUND)
        with self.clock.stage("rounding"):
            nonzero = np.array([bool(value) for value in program.right])
            return self._solve(without_forced_zeros(program, nonzero), MOST_REDUCTIONS)

    def margin(self, program: Program) -> float:
        """The best least eigenvalue over the largest, in floats only."""
        try:
            rescaled = self._rescaled(program)
            centre = self._centre(rescaled) if isinstance(rescaled, Rescaled) else None
        except np.linalg.LinAlgError:
            centre = None
        return -math.inf if centre is None else centre.least / centre.largest

    def estimate(self, program: Program) -> Attempt:
        """About the largest constant that can be taken from the target, in floats only."""
        one = program.values(Series.constant(program.group, 1))
        if one is None or not any(one):
            return Attempt(Reason.UNDECIDED)
        nonzero = np.array([bool(a) or bool(b) for a, b in zip(program.right, one)])
        try:
            rescaled = self._rescaled(without_forced_zeros(program, nonzero))
            if isinstance(rescaled, Attempt):
                return rescaled
            unit = fmpq(2) ** rescaled.exponent
            direction = rescaled.recombined([value * unit for value in one])
            with self.clock.stage("sdp"):
                found = self.solver.dense(rescaled.floats, rescaled.right, self.clock, direction)
        except np.linalg.LinAlgError:
            return Attempt(Reason.UNDECIDED)
        if not math.isfinite(found.error):
            below = rescaled.right @ found.dual < -RAY
            return Attempt(Reason.INFEASIBLE if below else Reason.UNDECIDED)
        value, error = (rational(x) * unit for x in (found.value, found.error))
        return Attempt(Reason.FOUND, value=value, error=error)

    def _rescaled(self, program: Program) -> Rescaled | Attempt:
        if self.positive and not any(face.term in self.positive for face in program.blocks):
            return Attempt(Reason.INFEASIBLE)
        if program.floats > min(MOST_FLOATS, max(self.clock.remaining, 1) * FLOATS_PER_SECOND):
            return Attempt(Reason.TOO_LARGE)
        if (pivots := choose_pivots(program, self.clock)) is None:
            return Attempt(Reason.INFEASIBLE)
        return Rescaled(pivots, self.clock) if pivots.affordable else Attempt(Reason.TOO_LARGE)

    def _solve(self, program: Program, reductions: int) -> Attempt:
        try:
            rescaled = self._rescaled(program)
            return rescaled if isinstance(rescaled, Attempt) else self._rounds(rescaled, reductions)
        except np.linalg.LinAlgError:
            return Attempt(Reason.UNDECIDED)

    def _rounds(self, rescaled: Rescaled, reductions: int) -> Attempt:
        program, rays, guesses = rescaled.program, 0, FaceGuesses()
        for _ in range(MOST_ROUNDS):
            centre = self._centre(rescaled)
            clear = max(CLEAR_MARGIN, CLEAR_OF_ERROR * rescaled.error) * centre.largest
            if centre.least > clear:
                blocks = self._rounded(rescaled, centre)
                return Attempt(Reason.FOUND, blocks) if blocks else Attempt(Reason.UNDECIDED)
            if _separates(rescaled, centre, clear):
                return Attempt(Reason.INFEASIBLE, dual=_dual(rescaled, centre.dual))
            small = max(SMALL, -SHIFT * centre.least / centre.largest)
            rays = rays + 1 if centre.scale * RAY < centre.largest else 0
            if small > HOPELESS or rays == MOST_RAYS:
                return Attempt(Reason.INFEASIBLE)
            spectra = [(values / centre.largest, vectors) for values, vectors in centre.spectra]
            steps = [adjoint(v * np.sqrt(w + small)[:, None]) for w, v in spectra]
            for faces in guesses.new(rescaled, spectra, steps) if reductions else ():
                found = self._solve(program.on(faces), reductions - 1)
                if found.reason is not Reason.INFEASIBLE:
                    return found
            if (rescaled.limbs + 4) * sum(s.size for s in rescaled.floats) > MOST_WIDE_FLOATS:
                break
            rescaled.rescale(steps)
        return Attempt(Reason.UNDECIDED)

    def _centre(self, rescaled: Rescaled) -> _Centre:
        """The right side gets a free scale and the trace is fixed, so nothing is unbounded."""
        size = max(float(np.abs(block).max()) for block in rescaled.correction(rescaled.right))
        stacks = [*rescaled.floats, -rescaled.right[:, None, None, None] / size]
        order = sum(stack.shape[1] * stack.shape[2] for stack in stacks)
        traces = [np.broadcast_to(np.eye(s.shape[-1]), (1, *s.shape[1:])) for s in stacks]
        traces[-1] = traces[-1] * SCALE_WEIGHT
        stacks = [np.concatenate([s, t / math.sqrt(order)]) for s, t in zip(stacks, traces)]
        target = np.append(0 * rescaled.right, math.sqrt(order))
        with self.clock.stage("sdp"):
            found = self.solver.dense(stacks, target, self.clock)
        *blocks, last = found.blocks
        scale = float(last.real.item())
        blocks = rescaled.feasible(blocks, scale / size)
        spectra = [(values, vectors) for values, vectors in map(np.linalg.eigh, blocks)]
        least = min(scale, *(float(values.min()) for values, _ in spectra))
        largest = max(abs(scale), *(float(np.abs(values).max()) for values, _ in spectra))
        if not largest > 0:
            raise np.linalg.LinAlgError
        return _Centre(blocks, scale, found.dual[:-1], spectra, least, largest, size)

    def _rounded(self, rescaled: Rescaled, centre: _Centre) -> dict[int, Block]:
        faces, factor = rescaled.program.stacked, centre.size / centre.scale
        blocks = [block * factor for block in centre.blocks]
        least = math.floor(math.log2(centre.least * factor) - rescaled.lost) - 1
        needed = max(face.rank for face in faces).bit_length() + 3 - least
        for bits in _grids(rescaled, needed):
            self.clock.tick()
            step = fmpq(2) ** (rescaled.exponent - bits)
            # Floats are often close enough, and spare the wide constraints.
            refined = rescaled.limbs or bits > needed + EXTRA_BITS[1]
            grams = [
                grid_matrix((real + real.T) // 2, np.triu(imag, 1) - np.triu(imag, 1).T, step)
                for stack in rescaled.original(blocks, max(bits, needed) if refined else None)
                for real, imag in zip(*stack.integers(bits))
            ]
            exact = {}
            for face, gram in zip(faces, rescaled.pivots.project(grams)):
                support = face.frame.support
                block = psd_block(support, gram, face.functions(), least + rescaled.exponent)
                if block is None:
                    break
                if block.support:
                    exact[face.term] = block
            else:
                if not self.positive or any(term in exact for term in self.positive):
                    return dict(sorted(exact.items()))
        return {}


def _separates(rescaled: Rescaled, centre: _Centre, clear: float) -> bool:
    """Whether the dual is PSD, and clearly negative on the right side."""
    if not rescaled.right @ centre.dual < -clear * centre.size:
        return False
    return all(
        np.linalg.eigvalsh(np.tensordot(centre.dual, s, 1)).min() > 0 for s in rescaled.floats
    )


def _dual(rescaled: Rescaled, dual: Array) -> dict[Key, Cyclotomic]:
    weights = rescaled.original_dual(dual)
    bits = weights.bits
    keys = (rescaled.program.keys[row] for row in rescaled.rows)
    return {key: gaussian(value, 0, bits) for key, value in zip(keys, weights.integers(bits)[0])}


def _grids(rescaled: Rescaled, needed: int) -> Iterator[int]:
    """Bits below the scale to round to. Short problems try small denominators first."""
    ranks = [face.rank for face in rescaled.program.blocks]
    if sum(rank**2 for rank in ranks) <= SHORT_ENTRIES and max(ranks) <= SHORT_ORDER:
        coarsest = rescaled.exponent if 0 < rescaled.exponent < WHOLE_BITS else 0
        yield from range(coarsest, min(needed, coarsest + COARSE_GRIDS))
    yield from (needed + extra for extra in EXTRA_BITS)
