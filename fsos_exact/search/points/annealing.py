"""Simulated annealing on weighted clauses, many replicas at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...sdp.clock import Clock
from ...sdp.spectrum import Array

REPLICAS = 48
# Replicas times clauses, above which fewer replicas are run.
MOST_COUNTS = 5_000_000


class Annealer:
    """A hard clause has the weight infinity. Assignments are columns of booleans."""

    def __init__(
        self, size: int, clauses: Sequence[tuple[Sequence[int], float]], seed: int
    ) -> None:
        self.size, self.random = size, np.random.default_rng(seed)
        sets = ((set(literals), weight) for literals, weight in clauses if weight > 0)
        kept = [(c, weight) for c, weight in sets if not any(-x in c for x in c)]
        weights = np.array([weight for _, weight in kept])
        self.hard = np.isinf(weights)
        self.weights = np.where(self.hard, 0, weights)
        self.replicas = int(np.clip(MOST_COUNTS // max(len(kept), 1), 2, REPLICAS))
        occurrences: dict[int, list[tuple[int, bool]]] = {}
        for index, (literals, _) in enumerate(kept):
            for literal in literals:
                occurrences.setdefault(abs(literal) - 1, []).append((index, literal > 0))
        self.occurrences = [
            (variable, np.array([c for c, _ in pairs]), np.array([[s] for _, s in pairs]))
            for variable, pairs in sorted(occurrences.items())
        ]

    def run(
        self, sweeps: int, clock: Clock, starts: Array | None = None
    ) -> Iterator[tuple[Array, bool]]:
        """Ever better assignments, each with whether it meets the hard clauses."""
        bits = self.random.random((self.size, self.replicas)) < 0.5 if starts is None else starts
        counts = np.zeros((len(self.weights), bits.shape[1]), np.int32)
        for variable, clauses, signs in self.occurrences:
            counts[clauses] += bits[variable] == signs
        soft = self.weights[~self.hard] if not self.hard.all() else np.ones(1)
        weights = np.where(self.hard, 1.5 * soft.max(), self.weights)
        degree = sum(len(clauses) for _, clauses, _ in self.occurrences) / max(self.size, 1)
        hot = soft.mean() * max(math.sqrt(degree) / 4, 0.5) * (1 if starts is None else 0.4)
        cold = min(float(np.quantile(soft, 0.2)), hot) / 8
        best = (math.inf, math.inf)
        for temperature in [*np.geomspace(hot, cold, sweeps), 0, 0]:
            broken = counts == 0
            breaches, costs = broken[self.hard].sum(axis=0), self.weights @ broken
            leader = np.lexsort((costs, breaches))[0]
            if (breaches[leader], costs[leader]) < best:
                best = (breaches[leader], costs[leader])
                yield bits[:, leader].copy(), not breaches[leader]
            if best == (0, 0):
                return
            # A hard clause that the replicas keep breaking becomes dearer.
            weights[self.hard] *= 1 + 0.2 * broken[self.hard].mean(axis=1)
            thresholds = temperature * self.random.exponential(size=bits.shape)
            for variable, clauses, signs in self.occurrences:
                clock.tick()
                true, local = bits[variable] == signs, counts[clauses]
                change = np.where(true, -1, 1)
                flips = weights[clauses] @ ((local == true) * change) + thresholds[variable] > 0
                counts[clauses] = local + change * flips
                bits[variable] ^= flips

    def rounded(self, moments: Array) -> Array:
        """Assignments from random hyperplanes, for the moment matrix of 1 and the variables."""
        values, vectors = np.linalg.eigh(moments.astype(float))
        normals = self.random.standard_normal((len(values), self.replicas))
        sides = (vectors * np.sqrt(np.maximum(values, 0))) @ normals > 0
        return np.asarray(sides[1:] != sides[0])
