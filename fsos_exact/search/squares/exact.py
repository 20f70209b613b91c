"""From a chosen support to exact blocks, by the cheapest route that works."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import gcd, lcm

import numpy as np
from flint import fmpq

from ...rounding.affine import Face
from ...rounding.faces import vanishing_functions
from ...rounding.facial import Finding, numeric_margin, solve_exactly
from ...rounding.kernel import round_on_face, spanning_rows
from ...rounding.layout import Layout, split_blocks
from ...rounding.projection import round_gram
from ...sdp.clock import Clock
from ...sdp.solvers import Solver
from ...sdp.spectrum import Array, Spectrum
from ...trusted.algebra.cyclotomic import Cyclotomic, modulus
from ...trusted.algebra.group import Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.certificate import Block
from ..supports.growth import Trial
from ..supports.selection import Selection

# The interior-point route stores (constraints x Gram entries) floats, a few times over.
MOST_DENSE_FLOATS = 1.6e7
# Its exact steps cannot be cut short, so it starts only if they would end in time at this rate.
FLOATS_PER_SECOND = 1e6
# Faces of zeros are computed over fields up to this degree.
MOST_FIELD_DEGREE = 48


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
    ) -> Layout | None:
        """None if the interior-point route cannot afford it."""
        entries = sum(len(block) ** 2 for block in split_blocks(vectors, mirrored).values())
        if entries * len(vectors) > MOST_DENSE_FLOATS:
            return None
        self.clock.tick()
        real = self.spectrum.coefficients.dtype.kind != "c"
        layout = Layout(self.target.group, vectors, real, mirrored)
        floats = entries * len(layout.constraints) * (1 if real else 2)
        affordable = min(MOST_DENSE_FLOATS, self.clock.remaining * FLOATS_PER_SECOND)
        return layout if floats <= affordable else None

    def solve(self, support: Sequence[Character], on_face: bool = True) -> Finding:
        layout = self.layout(support)
        if layout is None:
            return Finding()
        basis = self._vanishing(layout.frames[0].vectors) if on_face else None
        return self.solve_layout(layout, None if basis is None else [Face(layout.frames[0], basis)])

    def solve_layout(self, layout: Layout, faces: Sequence[Face] | None = None) -> Finding:
        self.clock.say(f"solving exactly with {len(layout.constraints)} constraints")
        with self.clock.stage("rounding"):
            try:
                return solve_exactly(self.target, layout, self._dense, faces)
            except np.linalg.LinAlgError:
                return Finding()

    def margin(self, layout: Layout, precise: bool = False) -> tuple[float, fmpq | None]:
        try:
            return numeric_margin(self.target, layout, partial(self._dense, precise=precise))
        except np.linalg.LinAlgError:
            return -np.inf, None

    def _dense(
        self, stacks: Sequence[Array], target: Array, precise: bool = False
    ) -> tuple[list[Array], Array]:
        with self.clock.stage("sdp"):
            return self.solver.dense(stacks, target, self.clock, precise)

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
