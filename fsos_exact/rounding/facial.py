"""Solving exactly when the margin is tiny or there is none.

Each round maximises the least eigenvalue, in double precision. A clear sign ends the work: a
positive margin is rounded, and a negative one gives a dual functional. Otherwise the program is
rescaled to look closer. Directions that keep shrinking are a true kernel: the face that is left
is recognised exactly, and the work starts again inside it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from flint import fmpq

from ..trusted.algebra.cyclotomic import modulus
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.certificate import Block
from .affine import Affine, Face
from .dyadic import Array, gaussian, grid_matrix
from .faces import LARGEST_LATTICE, MOST_GROWTH, field_basis, short_functions
from .layout import Layout
from .rescaling import Rescaled
from .wide import LIMB_BITS
from .witness import SHORT_ORDER, psd_block

DenseSolver: TypeAlias = Callable[[Sequence[Array], Array], tuple[list[Array], Array]]

# A margin is believed above this share of the largest eigenvalue.
CLEAR_MARGIN = 1e-9
# Each round magnifies by the inverse of this, which the solver's accuracy must exceed.
SMALL = 1e-6
MOST_ROUNDS = 12
MOST_REDUCTIONS = 5
# The wide constraints may take this many floats.
MOST_FLOATS = 5e7
# Bits added to the grid when the exact projection has moved too far.
EXTRA_BITS = (0, 10, 40, 120)
SHORT_ENTRIES = 60


@dataclass(frozen=True)
class Finding:
    """Blocks that sum to the target, or moments that are negative on it, or neither.

    `infeasible` says that the layout is too small, as far as floats can tell.
    """

    blocks: tuple[Block, ...] | None = None
    moments: Series | None = None
    infeasible: bool = False


def solve_exactly(
    target: Series, layout: Layout, solve: DenseSolver, faces: Sequence[Face] | None = None
) -> Finding:
    if not layout.covers(target):
        return Finding(infeasible=True)
    faces = [Face(frame) for frame in layout.frames] if faces is None else faces
    return _solve_on(target, layout, solve, [f for f in faces if f.rank], MOST_REDUCTIONS)


def _solve_on(
    target: Series, layout: Layout, solve: DenseSolver, faces: list[Face], reductions: int
) -> Finding:
    affine = Affine(layout, faces, layout.right_side(target))
    if affine.rows is None:
        return Finding(infeasible=True)
    if not affine.affordable:
        return Finding()
    program = Rescaled(affine)
    seen: list[list[int]] = []
    tried: list[list[int]] = []
    for round_ in range(MOST_ROUNDS):
        blocks, dual = solve(program.floats, program.right.floats())
        blocks = program.feasible(blocks)
        spectra = [np.linalg.eigh(block) for block in blocks]
        least = min(float(values.min()) for values, _ in spectra)
        largest = max(float(np.abs(values).max()) for values, _ in spectra)
        if least > CLEAR_MARGIN * largest:
            return Finding(_rounded(program, blocks, least))
        if program.right.floats() @ dual < -CLEAR_MARGIN * largest:
            moments = (np.linalg.eigvalsh(np.tensordot(dual, s, 1)).min() for s in program.floats)
            if min(moments) > -1e-3 * abs(least) / largest / len(dual):
                return Finding(None, _moments(program, dual) if affine.whole else None, True)
        small = max(SMALL * largest, -30 * least)
        if small > 0.01 * largest:
            return Finding(infeasible=True)
        steps = [(v * np.sqrt(w + small)[:, None, :]).conj().swapaxes(1, 2) for w, v in spectra]
        if round_ > 0 and reductions > 0 and (smaller := _recognised(target, program, steps)):
            ranks = [face.rank for face in smaller]
            visible = sum(int((w + small > MOST_GROWTH**-2).sum()) for w, _ in spectra)
            # A face below the numeric rank is either unfinished, or all that the field offers.
            settled = sum(ranks) >= visible or seen[-1:] == [ranks]
            seen.append(ranks)
            if settled and ranks not in tried and sum(ranks) < sum(f.rank for f in faces):
                tried.append(ranks)
                inner = [face for face in smaller if face.rank]
                found = _solve_on(target, layout, solve, inner, reductions - 1)
                if found.blocks is not None:
                    return found
        if (program.limbs + 4) * sum(stack.size for stack in program.floats) > MOST_FLOATS:
            break
        program.rescale(steps)
    return Finding()


def _recognised(target: Series, program: Rescaled, steps: list[Array]) -> list[Face] | None:
    affine = program.affine
    conductor = math.lcm(target.conductor, affine.conductor)
    if modulus(conductor).degree() > LARGEST_LATTICE:
        return None
    field, bits = field_basis(conductor, affine.layout.real), program.limbs * LIMB_BITS
    faces = []
    for stack, factors, changes in zip(affine.stacks, program.factors, steps):
        for face, real, imag, step in zip(stack, *factors.integers(bits), changes):
            growth = 1 / np.linalg.norm(step, axis=1)
            if growth.max() < MOST_GROWTH:
                faces.append(face)
            elif growth.min() > MOST_GROWTH:
                faces.append(Face(face.frame, Matrix.from_rows([], face.frame.size)))
            elif (short := short_functions((real, imag), bits, step, field)) is None:
                return None
            else:
                faces.append(Face(face.frame, short @ face.matrix))
    return faces


def _grids(program: Rescaled, needed: int) -> Iterator[int]:
    """Bits below the scale to round to. Short problems try small denominators first."""
    faces = program.affine.faces
    if sum(f.rank**2 for f in faces) <= SHORT_ENTRIES and max(f.rank for f in faces) <= SHORT_ORDER:
        coarsest = program.exponent if 0 < program.exponent < 20 else 0
        yield from range(coarsest, min(needed, coarsest + 10))
    yield from (needed + extra for extra in EXTRA_BITS)


def _rounded(program: Rescaled, blocks: list[Array], margin: float) -> tuple[Block, ...] | None:
    affine = program.affine
    least = math.floor(math.log2(margin) - program.lost) - 1
    needed = max(face.rank for face in affine.faces).bit_length() + 3 - least
    for bits in _grids(program, needed):
        step = fmpq(2) ** (program.exponent - bits)
        grams = [
            grid_matrix((real + real.T) // 2, np.triu(imag, 1) - np.triu(imag, 1).T, step)
            for stack in program.original(blocks, max(bits, needed))
            for real, imag in zip(*stack.integers(bits))
        ]
        exact = []
        for face, gram in zip(affine.faces, affine.project(grams)):
            support, functions = affine.layout.functions(face.frame)
            basis = face.basis if functions is None else face.matrix @ functions
            if (block := psd_block(support, gram, basis, least + program.exponent)) is None:
                break
            exact.append(block)
        else:
            return tuple(block for block in exact if block.support)
    return None


def _moments(program: Rescaled, dual: Array) -> Series:
    """The functional on characters, for a layout without mirrored axes."""
    layout, bits = program.affine.layout, program.limbs * LIMB_BITS
    constraints = list(layout.constraints)
    terms = []
    for row, value in zip(program.affine.rows or (), program.original_dual(dual).integers(bits)[0]):
        character, imaginary = constraints[row]
        half = gaussian(0, -value, bits + 1) if imaginary else gaussian(value, 0, bits + 1)
        terms += [(character, half), (layout.group.inverse(character), half.conjugate())]
    return Series.of(layout.group, terms)


def numeric_margin(target: Series, layout: Layout, solve: DenseSolver) -> tuple[float, fmpq | None]:
    """The best least eigenvalue over the largest, and about the best bound, in floats only."""
    if not layout.covers(target):
        return -math.inf, None
    affine = Affine(layout, [Face(frame) for frame in layout.frames], layout.right_side(target))
    if affine.rows is None:
        return -math.inf, None
    program = Rescaled(affine)
    blocks = program.feasible(solve(program.floats, program.right.floats())[0])
    values = np.concatenate([np.linalg.eigvalsh(block).ravel() for block in blocks])
    least, one = float(values.min()), layout.constraints[(), False]
    # The squares of all the functions sum to a constant, so a margin is also a bound.
    total = sum(
        float(f.doubled.real[(f.rows == one) & (f.first == f.second)].sum()) for f in layout.frames
    )
    bound = fmpq(*(least * total / 2).as_integer_ratio()) * fmpq(2) ** program.exponent
    return least / float(np.abs(values).max()), bound
