"""Climbing the levels of one model, anytime.

A level is left as soon as its value seems to stay short of the goal. The best safe bound is kept
as floats, and enough of the time limit is held back to make it exact and check it.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

import numpy as np
from flint import fmpq

from ...sdp.clock import OutOfTime
from ...sdp.partition import STEP, Estimate, Plan
from ...trusted import limits
from ...trusted.algebra.group import Character
from ...trusted.certificate import Proof
from ..supports.growth import Trial, cold_start, warm_start
from ..threads import blas_threads
from .ledger import Ledger
from .levels import LEAST_GROWTH, Level, Levels
from .programs import Model, Program

# For each Gram entry: the bytes at the peak, the seconds that a level takes, and the seconds that
# rounding and checking take. They were measured, and only steer the use of time and memory.
BYTES_PER_ENTRY = 260
LEVEL_SECONDS = 12e-6
CERTIFY_SECONDS = 5e-6
THREADED_SIZE = 500
# A bound on a level of at most this many entries is certified at once.
CHEAP_ENTRIES = 400**2
STEPS_PER_ROUND = 50
MOST_ROUNDS = 60
FIRST_STEP, LEAST_STEP = 0.03, 0.004
# A bound must pass a multiple of the weights' granularity by this share of the trace to count.
CLEARANCE = 1e-8
LIGHTEST_ROW = 0.03
FADED = 0.01


@dataclass(eq=False)
class Climb:
    """Look for a bound above `goal()`. Bounds count in whole multiples of `grain`.

    `accept` takes a proof and says whether the checker did. `inspect` sees each level's solution.
    Without a grain, only a contradiction counts.
    """

    ledger: Ledger
    model: Model
    levels: Levels
    goal: Callable[[], fmpq]
    grain: fmpq | None
    accept: Callable[[Proof], bool]
    inspect: Callable[[Trial], None] = lambda _: None
    finished: Callable[[], bool] = lambda: False
    certified: fmpq | None = None
    _amounts: dict[tuple[int, Character | None], float] = field(default_factory=dict)
    _best: tuple[Program, Estimate, fmpq] | None = None

    def run(self, most: int = limits.GRAM_ORDER.most) -> bool:
        """Whether the goal was passed. The best bound is submitted in any case."""
        most = min(most, math.isqrt(int(self.ledger.options.memory * 2**30) // BYTES_PER_ENTRY))
        try:
            self._climb(most)
        except (OutOfTime, MemoryError, np.linalg.LinAlgError):
            self._certify()
            if not self._done():
                raise
        self._certify()
        return self._done()

    def _done(self) -> bool:
        return self.finished() or (self.certified is not None and self.certified >= self.goal())

    def _affordable(self, most: int) -> int:
        seconds = min(max(self.ledger.clock.remaining, 0), 1e6)
        return min(most, int(math.sqrt(seconds / (LEVEL_SECONDS + CERTIFY_SECONDS))))

    def _climb(self, most: int) -> None:
        clock, trial = self.ledger.clock, None
        while not self._done():
            clock.tick()
            level = self.levels.after(trial, most if trial is None else self._affordable(most))
            if level is None:
                return
            entries = sum(len(support) ** 2 for support in level.supports)
            threads = blas_threads(1) if entries < THREADED_SIZE**2 else nullcontext()
            with threads, clock.sparing(CERTIFY_SECONDS * entries if self.grain else 0):
                trial = self._solve(level, trial, most)
            if trial.estimate.primal and not self._passed():
                self.inspect(trial)
            if entries <= CHEAP_ENTRIES or self._passed():
                self._certify()
            if not trial.estimate.primal:
                return

    def _solve(self, level: Level, before: Trial | None, most: int) -> Trial:
        clock, support = self.ledger.clock, level.supports[0]
        program = Program(self.model, level.supports, level.factors, self.goal())
        problem, estimate = program.problem, Estimate()
        if not problem.covered:
            return Trial(support, problem, estimate)
        plan = Plan(STEPS_PER_ROUND, 0.0, scales=level.scales, interval=STEPS_PER_ROUND)
        plan = replace(plan, step=STEP if self.grain is None else FIRST_STEP)
        if before is None and self.grain is not None:
            plan = replace(plan, start=cold_start(problem))
        elif before is not None and self.grain is not None:
            start = warm_start(self.model.spectrum.characters, support, problem, before)
            amounts = np.array([self._amounts.get(column, 0) for column in program.columns])
            plan = replace(plan, start=start, amounts=amounts)
        # Levels are nested, so an iterate below the last level's bound has not settled yet.
        settled = before.estimate.lower if before else -math.inf
        largest = 0.0
        for round_ in range(MOST_ROUNDS):
            previous, began = estimate, time.monotonic()
            with clock.stage("sdp"):
                estimate = self.ledger.solver.gram(problem, plan, clock)
            if not estimate.grams:
                break
            self._keep(program, estimate)
            lower, value = (float(program.value(x)) for x in (estimate.lower, estimate.value))
            clock.say(f"{sum(problem.sizes)} characters: bound {lower:.6g}, iterate {value:.6g}")
            if estimate.resume is None or self._passed():
                break
            diagonal = np.concatenate([block.diagonal() for block in estimate.primal]).astype(float)
            # Of an iterate that has died away, only rounding errors of either sign are left.
            diagonal = np.maximum(diagonal, 0)
            largest = max(largest, diagonal.sum())
            plan = replace(plan, start=None, resume=estimate.resume)
            if round_ == 0 and self.model.equations and diagonal.max() > 0:
                # Constraints make some rows far heavier than expected. Start again, knowing which.
                scales = (diagonal / diagonal.mean() + LIGHTEST_ROW) ** 0.25
                plan = replace(plan, scales=scales, resume=None)
                if self.grain is not None:
                    start = list(estimate.primal), list(estimate.dual)
                    plan = replace(plan, start=start, amounts=estimate.amounts)
            elif self.grain is None:
                # Without a contradiction to grow along, the iterate dies away.
                if diagonal.sum() < FADED * largest or max(estimate.value, previous.value) < 0:
                    break
            else:
                hurry = clock.remaining < 4 * (time.monotonic() - began)
                last = self._affordable(most) < LEAST_GROWTH * len(support)
                grain = float(self.grain / self.model.spectrum.scale)
                factor = _steering(previous, estimate, grain, hurry, last)
                if factor is None and estimate.value > settled:
                    break
                plan = replace(plan, step=max(plan.step * (factor or 1), LEAST_STEP))
        self._amounts = dict(zip(program.columns, estimate.amounts))
        return Trial(support, problem, replace(estimate, resume=None, grams=()))

    def _passed(self) -> bool:
        return self._best is not None and self._best[2] >= self.goal()

    def _keep(self, program: Program, estimate: Estimate) -> None:
        """Remember the estimate if it passes a higher multiple of the grain than any before."""
        safe = program.value(estimate.lower - CLEARANCE * sum(g.trace() for g in estimate.grams))
        passed = self.goal() if safe > self.goal() else None
        if passed is None and self.grain is not None:
            passed = (safe / self.grain).floor() * self.grain
        known = self._best[2] if self._best else self.certified
        if passed is not None and (known is None or passed > known):
            self._best = (
                program,
                Estimate(estimate.lower, grams=estimate.grams, amounts=estimate.amounts),
                passed,
            )

    def _certify(self) -> None:
        if self._best is None or self.finished():
            return
        (program, estimate, passed), self._best = self._best, None
        with self.ledger.clock.stage("rounding"):
            proof = program.proof(estimate, passed)
        if proof is not None and self.accept(proof):
            self.certified = passed


def _steering(
    previous: Estimate, estimate: Estimate, grain: float, hurry: bool, last: bool
) -> float | None:
    """The factor for the solver's step, or None to leave the level. The goal is at 0.

    A long step raises the iterate's value sooner, and a short one lets the safe bound catch up.
    """
    lag, trend = estimate.value - estimate.lower, estimate.value - previous.value
    if estimate.value > 0 or hurry:
        return 0.6
    if estimate.value + 6 * max(trend, 0) < 0:
        # Out of reach. Close the lag only as far as it still pays.
        grain = max(grain, -estimate.value / 50)
        enough = grain / 5 if last else max(min(grain, -estimate.value), -estimate.value / 4)
        return None if lag < enough else 0.6
    return 1.3 if lag / 2 < trend < math.inf else 1.0
