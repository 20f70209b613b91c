"""The built-in solver: Douglas-Rachford splitting between the cone and the class sums.

Because the constraints partition the entries, projecting onto them is one `bincount`. Every
iterate gives a safe bound from each side: project it, then add the multiple of the identity that
makes it PSD, which changes only the constant term. So a run can stop as soon as a sign is known.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .clock import Clock
from .cones import NegativePart
from .partition import Estimate, Partition, Plan
from .spectrum import Array

OVER_RELAXATION = 1.7
# From this order on, iterates are kept in single precision. Bounds are always taken in double.
SINGLE_ORDER = 400
SHRINK = 0.75
LEAST_STEP = 0.003
# A forecast may be off by this many times its last change.
DOUBT = 1.5
# Off-face error is charged at this rate against the margin, since only rounding removes it.
# With a large kernel it may not be removable at all, so the rate grows with the kernel's share.
OFF_FACE_PENALTY = 2.0
KERNEL_PENALTY = 300.0
# Multipliers are stretched, so that the projection moves them more readily than the entries.
MULTIPLIER_STRETCH = 3.0


def solve_gram(problem: Partition, plan: Plan, clock: Clock) -> Estimate:
    run: Splitting = plan.resume or Splitting(problem, plan)
    step, goal, best = plan.step, plan.goal, Estimate()
    interval = plan.iterations if goal is None else plan.interval
    for done in range(interval, plan.iterations + plan.overtime + 1, interval):
        run.set_step(step)
        for _ in range(interval):
            clock.tick()
            run.advance()
        earlier, best = best.forecast, run.improve(best, goal, plan.hasty)
        if goal is None or not best.lower <= goal <= best.upper:
            break
        doubt = DOUBT * abs(best.forecast - earlier)
        if plan.hasty and max(best.value, best.forecast + doubt) < goal:
            break
        hopeful = best.value > goal or (plan.hasty and best.forecast - doubt > goal)
        if done >= plan.iterations and not hopeful:
            break
        if plan.overtime and done >= 2 * interval:
            # A shorter step favours feasibility, which is all that a hopeful iterate lacks.
            step = max(step * SHRINK, LEAST_STEP) if hopeful else min(step / SHRINK, plan.step)
    return replace(best, step=step)


class Splitting:
    """The iteration's state. A Gram block is D X D for the diagonal D of the plan's scales."""

    def __init__(self, problem: Partition, plan: Plan) -> None:
        self.problem = problem
        self.large = max(problem.sizes) >= SINGLE_ORDER
        face = problem.face
        kind = np.result_type(problem.target, 0.0 if face is None else face)
        self.kind = np.dtype({"d": "f", "D": "F"}[kind.char]) if self.large else kind
        scales = np.ones(sum(problem.sizes)) if plan.scales is None else plan.scales
        self.scales = np.split(scales, np.cumsum(problem.sizes)[:-1])
        weights = np.concatenate([np.outer(d, d).ravel() for d in self.scales])
        self.norms = np.bincount(problem.classes, weights**2)
        self.weights = None if plan.scales is None else weights.astype(np.finfo(self.kind).dtype)
        self.diagonal = np.flatnonzero(problem.classes == 0)
        self.mass = float((scales**2).sum())
        self.costs = scales**2 * (1 if plan.costs is None else plan.costs)
        size = abs(problem.target[0].real) + float(np.linalg.norm(problem.target[1:]))
        self.unit = (size or 1.0) / self.mass / math.sqrt(np.mean(scales**4))
        self.step = plan.step * self.unit
        self.parts = [NegativePart() for _ in problem.sizes]
        self.point = np.zeros(len(problem.classes), self.kind)
        if plan.start is not None:
            primal, dual = (np.concatenate([b.ravel() for b in side]) for side in plan.start)
            start = primal / weights - self.step * dual * weights
            self.point[:] = start if self.kind.kind == "c" else start.real
        self.slack = np.zeros_like(self.point)
        self.cone = self.point.copy()
        self.views = list(zip(problem.blocks(self.point), problem.blocks(self.slack)))
        self.shares = self.amounts = np.zeros(len(problem.signed))
        self.solve = self._prepare_multipliers() if len(problem.signed) else None
        if self.solve is not None and plan.amounts is not None:
            self.shares = self.amounts = plan.amounts / self.stretch

    def _prepare_multipliers(self) -> Callable[[Array], Array]:
        """The best change of the amounts for a residual, by a sparse system on their classes."""
        from scipy import sparse
        from scipy.sparse.linalg import splu

        columns = sparse.csr_array(self.problem.multipliers)
        touched = np.flatnonzero(np.diff(columns.indptr)[1:]) + 1
        lengths = np.sqrt(columns[touched].power(2).T @ (1 / self.norms[touched]))
        self.stretch = MULTIPLIER_STRETCH / np.where(lengths > 0, lengths, 1)
        self.columns = sparse.csc_array(columns @ sparse.diags_array(self.stretch))
        self.prices = columns[[0]].toarray()[0] * self.stretch
        if not len(touched):
            return lambda _: np.zeros(len(lengths))
        local = columns[touched] @ sparse.diags_array(self.stretch)
        system = sparse.csc_array(sparse.diags_array(self.norms[touched]) + local @ local.T)
        options = {"SymmetricMode": True}
        try:
            factors = splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from error
        pull = sparse.csr_array(local.T)
        return lambda residual: np.asarray(pull @ factors.solve(residual[touched]))

    def adopt(self, grams: list[Array], moments: Array, amounts: Array | None) -> None:
        """Take another solver's solution as the iterate, in order to bound it."""
        self.cone = np.concatenate([gram.ravel() for gram in grams])
        self.slack = self.step * moments[self.problem.classes]
        if amounts is not None:
            clipped = np.where(self.problem.signed, np.maximum(amounts, 0), amounts)
            self.amounts = clipped / self.stretch

    def set_step(self, step: float) -> None:
        ratio = step * self.unit / self.step
        if ratio != 1:
            self.step *= ratio
            self.slack *= ratio
            np.subtract(self.cone, self.slack, out=self.point)
            self.shares = self.amounts + ratio * (self.shares - self.amounts)

    def advance(self) -> None:
        problem, point, slack = self.problem, self.point, self.slack
        for part, (block, out) in zip(self.parts, self.views):
            if (face := problem.face) is None:
                part(block, out)
            else:
                values, vectors = np.linalg.eigh(face.conj().T @ block @ face)
                factor = face @ (vectors * np.sqrt(np.maximum(values, 0)))
                out[:] = factor @ factor.conj().T - block
        np.add(point, slack, out=self.cone)
        # The move is (projection of the reflection, less the cost) - (the point on the cone).
        residual = problem.target - self._sums(self.cone + slack)
        if self.solve is not None:
            self.amounts = np.where(problem.signed, np.maximum(self.shares, 0), self.shares)
            reflected = 2 * self.amounts - self.shares - self.step * self.prices
            residual -= self.columns @ reflected
            change = self.solve(residual)
            residual -= self.columns @ change
            self.shares = self.shares + OVER_RELAXATION * (reflected + change - self.amounts)
        if problem.face is not None:
            residual[0] += self.step * self.costs.sum()
        move = self._spread(self._correction(residual)[1], self.kind)
        move += slack
        move[self.diagonal] -= self.step * self.costs
        move *= OVER_RELAXATION
        point += move

    def _sums(self, entries: Array) -> Array:
        return self.problem.sums(entries if self.weights is None else entries * self.weights)

    def _spread(self, values: Array, kind: np.dtype) -> Array:
        entries = values.astype(kind, copy=False).take(self.problem.classes)
        if self.weights is not None:
            entries *= self.weights
        return entries

    def _correction(self, residual: Array) -> tuple[float, Array]:
        """The b that best explains a residual, and what each class must then add."""
        if self.problem.face is None:
            correction = residual / self.norms
            correction[0] = 0
            return float(residual[0].real), correction
        direction = self.problem.direction
        dual = direction / self.norms
        value = float(np.vdot(dual, residual).real / np.vdot(dual, direction).real)
        return value, (residual - value * direction) / self.norms

    def improve(self, best: Estimate, goal: float | None, hasty: bool = False) -> Estimate:
        """The current iterate, with the better of its bounds and the earlier ones."""
        problem, wide = self.problem, np.result_type(self.kind, np.float64)
        cone = self.cone.astype(wide)
        residual = problem.target - self._sums(cone)
        amounts = self.amounts
        if self.solve is not None:
            residual, amounts = residual - self.columns @ amounts, amounts * self.stretch
        value, correction = self._correction(residual)
        moments = self._sums(self.slack) / self.norms / self.step
        drift = np.vdot(moments[1:], residual[1:]).real if problem.face is None else 0
        best = replace(
            best,
            value=value,
            forecast=value + float(drift),
            moments=moments,
            primal=self._unscaled(problem.blocks(self.cone), 1),
            dual=self._unscaled(problem.blocks(self.slack / self.step), -1),
            resume=self,
        )
        if goal is None or (hasty and value < goal):
            return best
        if value > best.lower:
            blocks = problem.blocks(cone + self._spread(correction, wide))
            lower = value + sum(map(self._make_psd, blocks, self.scales))
            if (face := problem.face) is not None:
                blocks[0] += value / face.shape[1] * face @ face.conj().T
            if lower > best.lower:
                grams = self._unscaled(blocks, 1)
                best = replace(best, lower=lower, grams=grams, amounts=amounts)
        if value < goal and problem.face is None and self.solve is None and not self.large:
            best = replace(best, upper=min(best.upper, self._upper(moments)))
        return best

    def _unscaled(self, blocks: list[Array], power: int) -> list[Array]:
        if self.weights is None:
            return [block.copy() for block in blocks]
        scales = [(d**power).astype(block.real.dtype) for d, block in zip(self.scales, blocks)]
        return [block * np.outer(d, d) for d, block in zip(scales, blocks)]

    def _make_psd(self, block: Array, scales: Array) -> float:
        """Shift the block to the cone's boundary, and return what that adds to the bound."""
        if (face := self.problem.face) is None:
            least = float(np.linalg.eigvalsh(block)[0])
            block[np.diag_indices_from(block)] -= least
            return least * float((scales**2).sum())
        inner = face.conj().T @ block @ face
        error = float(np.linalg.norm(block - face @ inner @ face.conj().T))
        penalty = OFF_FACE_PENALTY + KERNEL_PENALTY * (1 - len(inner) / len(block)) ** 2
        return (float(np.linalg.eigvalsh(inner)[0]) - penalty * error) * len(inner)

    def _upper(self, moments: Array) -> float:
        """Give the moments the least diagonal that makes them PSD, and apply them."""
        problem = self.problem
        hollow = np.concatenate([[0], moments[1:]])
        blocks = problem.blocks(hollow[problem.classes])
        mass = -min(float(np.linalg.eigvalsh(block)[0]) for block in blocks)
        mean = float(problem.target[0].real)
        return mean + float(np.vdot(hollow, problem.target).real) / mass if mass > 0 else mean
