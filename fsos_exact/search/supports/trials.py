"""Trying supports with the first-order solver.

Each iterate gives a safe bound, so a trial may stop at any time. A small support gets a fixed
number of steps, since many are tried. A large one is solved in rounds, until its value has passed
0 or seems to stay short of it.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...sdp.clock import Clock
from ...sdp.partition import STEP, Constraints, Estimate, Partition, Plan
from ...sdp.solvers import Solver
from ...sdp.spectrum import Array, Spectrum
from .growth import Trial, candidates, cold_start, warm_start
from .relations import Relations

# A margin below this share of the trace is left to the high-precision stage.
LEAST_MARGIN = 1e-7
# An iterate that has passed 0 may take this many times its steps to become feasible.
OVERTIME = 3
# A warm start lengthens the step that the last trial ended with by this factor.
RECOVERY = 3
# An eigenvalue of the zeros' overlaps is 0 below this share of the largest.
NULL = 1e-12
# A row's cost is 1 + REWEIGHTING / (its weight over the mean + SMOOTHING).
REWEIGHTING, SMOOTHING = 0.14, 0.2
STEPS_PER_ROUND = 50
MOST_ROUNDS = 60
FIRST_STEP, LEAST_STEP = 0.03, 0.004
# A long step raises the iterate's value sooner, and a short one lets the safe bound catch up.
LONGER, SHORTER = 1.3, 0.6
# The goal is out of reach if this many more rounds at the present rate would not pass it.
HORIZON = 6
# Then the safe bound may lag by this share of the shortfall, or by this share on the last support.
LAG_SHARE, LAST_LAG_SHARE = 1 / 4, 1 / 250
# With fewer than this many rounds' time left, only the safe bound matters.
HURRIED_ROUNDS = 4
# Rows are scaled as if they weighed this share of the mean more than they do.
LIGHTEST_ROW = 0.03
# Without a contradiction to grow along, the trace falls to this share of its largest value.
FADED = 0.01


@dataclass(frozen=True, eq=False)
class Choice:
    """The supports to try next, starting from the iterate of the trial `after`.

    With `steps` there is one support, and `on_face` restricts it to the face of the zeros. Without,
    `scales` are the rows' expected sizes, `factors` are characters to multiply equations by, and
    `last` says that no larger support will follow.
    """

    supports: Sequence[Array]
    after: Trial | None = None
    steps: int | None = None
    on_face: bool = False
    scales: Array | None = None
    factors: Array | None = None
    last: bool = False

    @property
    def entries(self) -> int:
        return sum(len(support) ** 2 for support in self.supports)


@dataclass(frozen=True, eq=False)
class Trials:
    """Tries whether supports show the function `spectrum` to be positive, under `constraints`.

    `zeros` maps characters to their values at the function's zeros, one row a zero. A bound that
    falls short counts only in whole multiples of `grain`.
    """

    spectrum: Spectrum
    solver: Solver
    clock: Clock
    constraints: Constraints = field(default_factory=Constraints)
    zeros: Callable[[Array], Array] | None = None
    grain: float = 0.0

    @cached_property
    def relations(self) -> Relations:
        return Relations.of(self.spectrum)

    @property
    def is_roomy(self) -> bool:
        """Whether the group is finite and no face is imposed. Then many characters would help."""
        return self.zeros is None and self.spectrum.characters.group.is_finite

    def of(self, choice: Choice) -> Iterator[Trial]:
        """The trial after each round. The last one is the result."""
        if choice.steps is None:
            return self._rounds(choice)
        (support,) = choice.supports
        return iter([self.attempt(support, choice.steps, choice.after, on_face=choice.on_face)])

    def attempt(
        self,
        support: Array,
        steps: int,
        after: Trial | None = None,
        costs: Array | None = None,
        on_face: bool = True,
        hasty: bool = False,
    ) -> Trial:
        """With `costs` the weighted trace is minimised, and no bound is taken.

        A `hasty` trial may miss a narrow margin, and has no bound unless it is feasible.
        """
        problem = Partition.of(self.spectrum, [support])
        if self.zeros is not None and on_face:
            problem = replace(problem, face=self._face(self.zeros(support)))
        if not problem.covered or (problem.face is not None and problem.face.shape[1] == 0):
            return Trial([support], problem, Estimate())
        goal, start = LEAST_MARGIN * self.spectrum.mean, None
        if after is not None and after.estimate.primal:
            start = warm_start(self.spectrum.characters, support, problem, after)
        step = min(STEP, RECOVERY * after.estimate.step) if after and on_face else STEP
        overtime = OVERTIME * steps if on_face and costs is None else 0
        plan = Plan(steps, goal if costs is None else None, costs, None, step, overtime, start)
        estimate = self._solve(problem, replace(plan, hasty=hasty and problem.face is None))
        return Trial([support], problem, estimate, estimate.lower > goal)

    def reweighted(self, trial: Trial, steps: int) -> Trial:
        """Weighting the trace against light diagonal entries empties the rows that can go."""
        weights = np.maximum(trial.weights, 0)
        costs = 1 + REWEIGHTING / (weights / (weights.mean() or 1) + SMOOTHING)
        result = self.attempt(trial.support, steps, trial, costs)
        return result if result.estimate.primal else trial

    def additions(
        self, trial: Trial, pool: Array | None, count: int, random: np.random.Generator
    ) -> Array:
        """`count` single characters and, where there is room, the cycles of broken relations."""
        characters = self.spectrum.characters
        singles = candidates(self.spectrum, trial, pool, count)
        if not self.is_roomy:
            return singles
        return characters.distinct(np.concatenate([self.relations.cycles(trial, random), singles]))

    def _solve(self, problem: Partition, plan: Plan) -> Estimate:
        with self.clock.stage("sdp"):
            return self.solver.gram(problem, plan, self.clock)

    def _face(self, values: Array) -> Array:
        """Q v(x) = 0 at each zero x, so the range of Q is orthogonal to those vectors."""
        overlap = values.T @ values.conj()
        real = self.spectrum.coefficients.dtype.kind != "c"
        eigenvalues, vectors = np.linalg.eigh(overlap.real if real else overlap)
        return np.asarray(vectors[:, eigenvalues < NULL * eigenvalues[-1]])

    def _rounds(self, choice: Choice) -> Iterator[Trial]:
        problem, characters = Partition.of(self.spectrum, choice.supports), self.spectrum.characters
        estimate = Estimate()
        if not problem.covered:
            yield Trial(choice.supports, problem, estimate)
            return
        if self.constraints:
            factors = choice.supports[0][:0] if choice.factors is None else choice.factors
            problem = problem.constrained(self.constraints, characters, factors)
        plan, contradiction = self._first_plan(choice, problem), not len(self.spectrum.rows)
        # Supports are nested, so an iterate below the last one's bound has not settled yet.
        settled = choice.after.estimate.lower if choice.after else -math.inf
        largest = 0.0
        for round_ in range(MOST_ROUNDS):
            previous, began = estimate, time.monotonic()
            estimate = self._solve(problem, plan)
            feasible = bool(estimate.grams) and safe_bound(estimate) > 0
            yield Trial(choice.supports, problem, replace(estimate, resume=None), feasible)
            if feasible or not estimate.grams or estimate.resume is None:
                return
            # Of an iterate that has shrunk to 0, only rounding errors of either sign are left.
            diagonal = np.concatenate([block.diagonal().real for block in estimate.primal])
            diagonal = np.maximum(diagonal.astype(float), 0)
            largest = max(largest, diagonal.sum())
            plan = replace(plan, start=None, resume=estimate.resume)
            if round_ == 0 and self.constraints.equations and diagonal.max() > 0:
                # Equations make some rows far heavier than expected. Start again, knowing which.
                scales = (diagonal / diagonal.mean() + LIGHTEST_ROW) ** 0.25
                plan = replace(plan, scales=scales, resume=None)
                if not contradiction:
                    start = list(estimate.primal), list(estimate.dual)
                    plan = replace(plan, start=start, amounts=estimate.amounts)
            elif contradiction:
                if diagonal.sum() < FADED * largest or max(estimate.value, previous.value) < 0:
                    return
            else:
                hurry = self.clock.remaining < HURRIED_ROUNDS * (time.monotonic() - began)
                factor = SHORTER if hurry else self._steering(previous, estimate, choice.last)
                if factor is None and estimate.value > settled:
                    return
                plan = replace(plan, step=max(plan.step * (factor or 1), LEAST_STEP))

    def _first_plan(self, choice: Choice, problem: Partition) -> Plan:
        plan = Plan(STEPS_PER_ROUND, 0.0, scales=choice.scales, interval=STEPS_PER_ROUND)
        if not len(self.spectrum.rows):
            return plan
        if (after := choice.after) is None or not after.estimate.primal or len(problem.sizes) > 1:
            return replace(plan, step=FIRST_STEP, start=cold_start(problem))
        start = warm_start(self.spectrum.characters, choice.supports[0], problem, after)
        known = dict(zip(after.problem.columns, after.estimate.amounts))
        amounts = np.array([known.get(column, 0) for column in problem.columns])
        return replace(plan, step=FIRST_STEP, start=start, amounts=amounts)

    def _steering(self, previous: Estimate, estimate: Estimate, last: bool) -> float | None:
        """The factor for the solver's step, or None to leave the support."""
        lag, trend = estimate.value - estimate.lower, estimate.value - previous.value
        if (shortfall := -estimate.value) < 0:
            return SHORTER
        if HORIZON * max(trend, 0) < shortfall:
            # Close the lag only as far as it still pays.
            enough = max(min(self.grain, shortfall), LAG_SHARE * shortfall)
            if last:
                enough = max(LAG_SHARE * self.grain, LAST_LAG_SHARE * shortfall)
            return None if lag < enough else SHORTER
        return LONGER if lag / 2 < trend < math.inf else 1.0


def safe_bound(estimate: Estimate) -> float:
    """The estimate's bound, less the room that rounding needs at least."""
    return estimate.lower - LEAST_MARGIN / 10 * sum(g.trace().real for g in estimate.grams)
