"""From a chosen support to exact blocks, by the cheapest route that works."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, lcm

import numpy as np

from ...rounding.faces import spanning_rows, vanishing_functions
from ...rounding.facial import ExactSolver, Reason
from ...rounding.kernel import round_on_face
from ...rounding.projection import round_gram
from ...sdp.clock import Clock
from ...sdp.functionals import Key
from ...sdp.program import Program
from ...sdp.solvers import Solver
from ...sdp.spectrum import Array, Spectrum
from ...trusted.algebra.cyclotomic import Cyclotomic, modulus
from ...trusted.algebra.group import Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.certificate import Block
from ..supports.growth import Trial
from ..supports.mirrors import mirrored_bases, split_blocks
from ..supports.selection import Selection

# The interior-point route stores (constraints x Gram entries) floats, a few times over.
MOST_DENSE_FLOATS = 1.6e7
# Its exact steps cannot be cut short, so it starts only if they would end in time at this rate.
FLOATS_PER_SECOND = 1e6
# Faces of zeros are computed over fields up to this degree.
MOST_FIELD_DEGREE = 48


@dataclass(frozen=True)
class Finding:
    blocks: tuple[Block, ...] | None = None
    dual: dict[Key, Cyclotomic] | None = None
    program: Program | None = None
    infeasible: bool = False

    @property
    def moments(self) -> Series | None:
        return self.program.functionals.moments(self.dual) if self.program and self.dual else None


@dataclass(eq=False)
class Task:
    """A function to write as a sum of squares, with its known zeros on a finite group."""

    target: Series
    solver: Solver
    clock: Clock
    zeros: Array | None = None

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum.of(self.target)

    @cached_property
    def selection(self) -> Selection:
        values = None if self.zeros is None else self._values_at_zeros
        return Selection(self.spectrum, self.solver, self.clock, values)

    def _values_at_zeros(self, rows: Array) -> Array:
        return np.exp(2j * np.pi * self.spectrum.characters.phases(rows, np.asarray(self.zeros)))

    def blocks(self, trial: Trial) -> tuple[Block, ...] | None:
        """Exact blocks on the support of a trial that looked feasible."""
        support = self.spectrum.characters.exact(trial.support)
        with self.clock.stage("rounding"):
            block = self._projected(trial, support) if trial.feasible else None
        return self.solve(support).blocks if block is None else (block,)

    def _projected(self, trial: Trial, support: tuple[Character, ...]) -> Block | None:
        size, estimate, scale = len(support), trial.estimate, self.spectrum.scale
        classes = trial.problem.classes.reshape(size, size)
        if trial.problem.face is None:
            gram = estimate.grams[0] + estimate.lower / size * np.eye(size)
            return round_gram(self.target, support, classes, gram, scale)
        if self.target.conductor != 1 or (face := self._vanishing(support)) is None:
            return None
        return round_on_face(self.target, support, classes, estimate.grams[0], scale, face)

    def layout(
        self, vectors: Sequence[Character], mirrored: frozenset[int] = frozenset()
    ) -> Program | None:
        """None if the interior-point route cannot afford it."""
        entries = sum(len(block) ** 2 for block in split_blocks(vectors, mirrored).values())
        if entries * len(vectors) > MOST_DENSE_FLOATS:
            return None
        group = self.target.group
        terms = [(Series.constant(group, 1), b) for b in mirrored_bases(group, vectors, mirrored)]
        program = Program.of(self.target, terms, self.clock, mirrored=mirrored)
        affordable = min(MOST_DENSE_FLOATS, self.clock.remaining * FLOATS_PER_SECOND)
        return program if program.floats <= affordable else None

    def solve(self, support: Sequence[Character], on_face: bool = True) -> Finding:
        program = self.layout(support)
        if program is None:
            return Finding()
        if on_face and (basis := self._vanishing(support)) is not None:
            program = program.on([replace(program.blocks[0], basis=basis)])
        return self.solve_layout(program)

    def solve_layout(self, program: Program) -> Finding:
        self.clock.say(f"solving exactly with {len(program.keys)} constraints")
        attempt = ExactSolver(self.solver, self.clock).solve(program)
        blocks = tuple(attempt.blocks.values()) if attempt.reason is Reason.FOUND else None
        return Finding(blocks, attempt.dual, program, attempt.reason is Reason.INFEASIBLE)

    def margin(self, program: Program) -> float:
        return ExactSolver(self.solver, self.clock).margin(program)

    def _vanishing(self, support: Sequence[Character]) -> Matrix | None:
        """The functions on the support that vanish at the zeros."""
        if self.zeros is None:
            return None
        orders = self.target.group.orders
        floats = self._values_at_zeros(self.spectrum.characters.rows(support))
        values = []
        for zero in self.zeros[spanning_rows(floats)].tolist():
            order = lcm(*(n // gcd(n, k) for n, k in zip(orders, zero)))
            if order > 4 * MOST_FIELD_DEGREE**2 or modulus(order).degree() > MOST_FIELD_DEGREE:
                return None
            powers = (sum(e * zero[i] * order // orders[i] for i, e in c) for c in support)
            values.append([Cyclotomic.zeta(order, power) for power in powers])
        return vanishing_functions(values, self.target.conductor == 1)
