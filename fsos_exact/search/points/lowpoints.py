"""Local search for low points, where the domain is too large to enumerate or is continuous.

The torus has no boundary, so the ends of an interval need no special care. A point is a row of
indices on the finite factors and a row of turns on the circles.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import prod

import numpy as np

from ...sdp.clock import Clock
from ...sdp.spectrum import Array, Spectrum
from ...trusted.algebra.group import CIRCLE
from ..supports.ranking import grid_values

# How many values of terms the sampling may compute, and each step of the descent.
SAMPLING_WORK = 3_000_000
DESCENT_WORK = 100_000
GRID_POINTS = 2**17
NEWTON_STEPS = 120
# A finite coordinate tries all its values up to this order, and steps of every size beyond it.
MOVES = 64


@dataclass(frozen=True, eq=False)
class Points:
    indices: Array
    turns: Array

    def __getitem__(self, chosen: Array) -> Points:
        return Points(self.indices[chosen], self.turns[chosen])


class Landscape:
    def __init__(self, spectrum: Spectrum, clock: Clock, seed: int) -> None:
        self.spectrum, self.clock = spectrum, clock
        self.random = np.random.default_rng(seed)
        self.orders = spectrum.characters.group.orders
        self.circles = [axis for axis, order in enumerate(self.orders) if order == CIRCLE]
        self.frequencies = spectrum.rows[:, self.circles].astype(float)

    def terms(self, points: Points) -> Array:
        """The value of each term at each point."""
        turns = self.spectrum.characters.phases(self.spectrum.rows, points.indices)
        turns += points.turns @ self.frequencies.T
        return np.asarray(np.exp(2j * np.pi * turns) * self.spectrum.coefficients)

    def values(self, points: Points) -> Array:
        return np.asarray(self.terms(points).real.sum(axis=1))

    def lowest(self) -> tuple[Points, Array]:
        """Local minima, lowest first, and their values."""
        count = int(np.clip(DESCENT_WORK // len(self.spectrum.rows), 8, 100))
        points = self._starts(count)
        for _ in range(30):
            moved = self._sweep(points)
            if self.circles:
                self._newton(points)
            if not moved:
                break
        values = self.values(points)
        order = np.argsort(values, kind="stable")
        return points[order], values[order]

    def _starts(self, count: int) -> Points:
        """Half are the lowest of many samples, and half are spread out."""
        samples = int(
            np.clip(SAMPLING_WORK // (len(self.spectrum.rows) + len(self.orders)), count, 20_000)
        )
        kind = object if self.spectrum.characters.dtype is object else np.int64
        indices = np.zeros((samples, len(self.orders)), kind)
        for axis, order in enumerate(self.orders):
            if order != CIRCLE:
                indices[:, axis] = self.random.integers(2**62, size=samples).astype(kind) % order
        turns = self.random.random((samples, len(self.circles)))
        # Corners of a box are likely minima, and so is the identity.
        turns[::4] = np.where(turns[::4] < 0.5, 1e-3, 0.5 + 1e-3)
        indices[0], turns[0] = 0, 0
        degrees = np.abs(self.spectrum.rows).max(axis=0)
        shape = tuple(order or 12 * int(d) + 1 for order, d in zip(self.orders, degrees))
        if prod(shape) <= GRID_POINTS and len(shape) <= 32:
            values = grid_values(self.spectrum, shape).ravel()
            grid = np.stack(np.unravel_index(np.argsort(values)[:count], shape), axis=1)
            turns[-len(grid) :] = grid[:, self.circles] / np.array(shape)[self.circles]
            grid[:, self.circles] = 0
            indices[-len(grid) :] = grid
        points = Points(indices, turns)
        low = np.argsort(self.values(points))[: count // 2]
        return points[np.union1d(low, np.arange(count // 2))]

    def _sweep(self, points: Points) -> bool:
        """Move each finite coordinate in turn to its best value."""
        moved, terms, rows = False, self.terms(points), self.spectrum.rows
        for axis, order in enumerate(self.orders):
            involved = np.flatnonzero(rows[:, axis])
            if order == CIRCLE or not len(involved):
                continue
            self.clock.tick()
            steps = list(range(order)) if order <= MOVES else _steps(order)
            products = np.outer(rows[involved, axis].astype(object), np.array(steps, object))
            rotations = np.exp(2j * np.pi * (products % order / order).astype(float))
            outcomes = (terms[:, involved] @ rotations).real
            best = outcomes.argmin(axis=1)
            best[outcomes.min(axis=1) > outcomes[:, 0] - 1e-13 * self.spectrum.norm] = 0
            terms[:, involved] *= rotations[:, best].T
            changes = np.array(steps, points.indices.dtype)[best]
            points.indices[:, axis] = (points.indices[:, axis] + changes) % order
            moved = moved or bool(best.any())
        return moved

    def derivatives(self, terms: Array) -> tuple[Array, Array]:
        """Gradients and Hessians with respect to the angles."""
        frequencies = self.frequencies
        return -terms.imag @ frequencies, -(frequencies.T * terms.real[:, None, :]) @ frequencies

    def _newton(self, points: Points) -> None:
        """Damped Newton steps, with the curvature taken absolutely so that they always descend."""
        terms = self.terms(points)
        damping = np.full(len(terms), 0.1 * self.spectrum.norm)
        for _ in range(NEWTON_STEPS):
            self.clock.tick()
            gradients, hessians = self.derivatives(terms)
            curvatures, axes = np.linalg.eigh(hessians)
            along = np.einsum("pij,pi->pj", axes, gradients) / (
                np.abs(curvatures) + damping[:, None]
            )
            moves = np.einsum("pij,pj->pi", axes, along) / (2 * np.pi)
            trial = self.terms(Points(points.indices, points.turns - moves))
            better = trial.real.sum(axis=1) <= terms.real.sum(axis=1) + 1e-16 * self.spectrum.norm
            points.turns[better] -= moves[better]
            terms[better] = trial[better]
            damping = np.clip(damping * np.where(better, 0.25, 8), 1e-15, 1e15)
            if np.abs(moves).max() < 1e-11:
                break


def _steps(order: int) -> list[int]:
    sizes = {order >> shift for shift in range(1, order.bit_length())} | {1, 2, 3}
    return [0, *sorted(sizes), *(order - size for size in sorted(sizes))]
