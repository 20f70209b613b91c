"""Choosing a sparse support: grow it from the dual, prune it, and swap characters.

Weighting the trace against light diagonal entries empties rows, which are then dropped.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...sdp.clock import Clock
from ...sdp.partition import STEP, Estimate, Partition, Plan
from ...sdp.solvers import Solver
from ...sdp.spectrum import Array, Spectrum
from .covers import least_sparsity
from .growth import Trial, neighbours, promising, warm_start

# A row this much lighter than the mean is dropped during growth.
NEGLIGIBLE_ROW = 0.02
# A margin below this share of the mean value is left to the high-precision stage.
LEAST_MARGIN = 1e-7
# With zeros, the face is tried once the plain bound is within this share of the mean value.
NEARLY_TIGHT = 0.01
# Up to this size every character is tried for removal, not only the two lightest.
SMALL_SUPPORT = 20
OVERTIME = 3
GROWTH_STEPS = 40
PRUNING_STEPS = 60
REWEIGHTING_STEPS = 25
REWEIGHTING = 0.09


@dataclass(eq=False)
class Selection:
    """`zeros` maps characters to their values at the function's zeros, one row a zero.

    `closest` is the trial with the best safe bound so far.
    """

    spectrum: Spectrum
    solver: Solver
    clock: Clock
    zeros: Callable[[Array], Array] | None = None
    closest: Trial | None = None

    def attempt(
        self,
        support: Array,
        steps: int,
        after: Trial | None = None,
        costs: Array | None = None,
        on_face: bool = True,
    ) -> Trial:
        problem = Partition.of(self.spectrum, [support])
        if self.zeros is not None and on_face:
            problem = replace(problem, face=self._face(self.zeros(support)))
        if not problem.covered or (problem.face is not None and problem.face.shape[1] == 0):
            return Trial(support, problem, Estimate())
        goal = LEAST_MARGIN * self.spectrum.mean
        start = (
            warm_start(self.spectrum.characters, support, problem, after)
            if after and after.estimate.primal
            else None
        )
        step = min(STEP, 3 * after.estimate.step) if after and on_face else STEP
        overtime = OVERTIME * steps if on_face and costs is None else 0
        plan = Plan(steps, goal if costs is None else None, costs, None, step, overtime, start)
        self.clock.say(f"trying {len(support)} characters")
        with self.clock.stage("sdp"):
            estimate = self.solver.gram(problem, plan, self.clock)
        trial = Trial(support, problem, estimate, estimate.lower > goal)
        best = self.closest.estimate.lower if self.closest else -np.inf
        if problem.face is None and estimate.lower > best:
            self.closest = trial
        return trial

    def _face(self, values: Array) -> Array:
        """Q v(x) = 0 at each zero x, so the range of Q is orthogonal to those vectors."""
        overlap = values.T @ values.conj()
        real = self.spectrum.coefficients.dtype.kind != "c"
        eigenvalues, vectors = np.linalg.eigh(overlap.real if real else overlap)
        return np.asarray(vectors[:, eigenvalues < 1e-12 * eigenvalues[-1]])

    def _candidates(self, trial: Trial, pool: Array, count: int) -> Array:
        pool = np.concatenate([pool, neighbours(self.spectrum, trial, 30)])
        return promising(self.spectrum.characters, trial, pool, count)

    def grow(self, seed: Array, pool: Array, most: int) -> Trial:
        """The first feasible trial, or the last one tried."""
        trial = self.attempt(seed, 50, on_face=False)
        for round_ in range(200):
            if trial.feasible or not trial.estimate.primal:
                break
            size = len(trial.support)
            if trial.estimate.value > -NEARLY_TIGHT * self.spectrum.mean:
                closer = self.attempt(trial.support, 2 * PRUNING_STEPS + 10 * round_, trial)
                if closer.feasible:
                    return closer
                trial = closer if self.zeros is None else trial
            added = self._candidates(trial, pool, min(max(6, size // 5), max(most - size, 0)))
            if not len(added):
                break
            idle = int((trial.weights < NEGLIGIBLE_ROW * trial.weights.mean()).sum())
            kept = self._lightened(trial, min(idle, len(added) // 2))
            trial = self.attempt(np.concatenate([kept, added]), GROWTH_STEPS, trial, on_face=False)
        return trial

    def _lightened(self, trial: Trial, count: int, skip: int = 0) -> Array:
        """The support less up to `count` light characters, such that the terms stay covered."""
        size, problem = len(trial.support), trial.problem
        classes, counts = problem.classes.reshape(size, size), problem.counts.copy()
        needed, kept = problem.target != 0, np.ones(size, bool)
        for row in np.argsort(trial.weights, kind="stable"):
            if size - kept.sum() >= count:
                break
            kept[row] = False
            lost, times = np.unique([classes[row, kept], classes[kept, row]], return_counts=True)
            if (needed[lost] & (counts[lost] == times)).any() or (skip := skip - 1) >= 0:
                kept[row] = True
            else:
                counts[lost] -= times
        return np.asarray(trial.support[kept])

    def _reweighted(self, trial: Trial, rounds: int) -> Trial:
        for _ in range(rounds):
            weights = np.maximum(trial.weights, 0)
            costs = 1 + REWEIGHTING / (weights / (weights.mean() or 1) + 0.1)
            result = self.attempt(trial.support, REWEIGHTING_STEPS, trial, costs)
            trial = result if result.estimate.primal else trial
        return trial

    def prune(self, trials: list[Trial]) -> None:
        """Append ever smaller feasible trials."""
        share, least = 0.3, least_sparsity(self.spectrum)
        while (size := len(trials[-1].support)) > least:
            guide, skip = self._reweighted(trials[-1], 2), 0
            while True:
                count = max(1, int(size * share))
                support = self._lightened(guide, count, skip)
                if len(support) == size:
                    return
                trial = self.attempt(support, PRUNING_STEPS, guide)
                if trial.feasible:
                    trials.append(trial)
                    break
                share, skip = share / 2, skip + (count == 1)
                if skip > (size if size <= SMALL_SUPPORT else 1):
                    return

    def swap(self, trials: list[Trial], pool: Array, patience: int, seed: int) -> None:
        """Walk among supports smaller than the best, until `patience` moves in a row fail."""
        random, least = np.random.default_rng(seed), least_sparsity(self.spectrum)
        current, failures = trials[-1], 0
        while failures < patience and (best := len(trials[-1].support)) > least:
            failures += 1
            if current.feasible:
                support = self._lightened(current, max(1, best // 12))
                current = self.attempt(support, GROWTH_STEPS, current, on_face=False)
            if not current.estimate.primal:
                return
            count = max(4, best // 6)
            options = self._candidates(current, pool, 2 * count)
            added = options[np.sort(random.permutation(len(options))[:count])]
            wider = self.attempt(np.concatenate([current.support, added]), 20, current)
            while wider.estimate.primal and (excess := len(wider.support) - best + 1) > 0:
                guide = self._reweighted(wider, 1)
                support = self._lightened(guide, (excess + 1) // 2 if excess > 2 else excess)
                if len(support) == len(wider.support):
                    break
                wider = self.attempt(support, 10 if len(support) >= best else PRUNING_STEPS, guide)
            if wider.feasible and len(wider.support) < best:
                trials.append(wider)
                self.prune(trials)
                current, failures = trials[-1], 0
            elif self.zeros is not None:
                current = self.attempt(wider.support, GROWTH_STEPS, on_face=False)
            else:
                current = wider
