"""The general route: the same two programs, sent through cvxpy to any SDP solver that it finds."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import cvxpy
import numpy as np
from scipy import sparse

from ..trusted.errors import InputError, quoted
from .admm import Splitting
from .clock import Clock
from .interior import Solution
from .partition import Estimate, Partition, Plan
from .spectrum import Array

SCS_GRAM_ACCURACY = 1e-6
SCS_DENSE_ACCURACY = 1e-10
SCS_STEPS = 10_000
# SCS catches Ctrl-C itself, and ends with this status.
SCS_INTERRUPTED = -5


@dataclass(frozen=True)
class External:
    name: str

    @staticmethod
    def named(name: str) -> External:
        if name.upper() not in cvxpy.installed_solvers():
            found = ", ".join(cvxpy.installed_solvers()).lower()
            raise InputError(f"unknown solver {quoted(name)}: use builtin, or one of {found}")
        matrix = cvxpy.Variable((2, 2), PSD=True)
        try:
            cvxpy.Problem(cvxpy.Minimize(cvxpy.trace(matrix))).get_problem_data(name.upper())
        except cvxpy.SolverError:
            raise InputError(f"the solver {quoted(name)} takes no semidefinite program") from None
        return External(name.upper())

    def gram(self, problem: Partition, plan: Plan, clock: Clock) -> Estimate:
        face = problem.face
        is_complex = "c" in (problem.target.dtype.kind, problem.direction.dtype.kind)
        is_complex = is_complex or (face is not None and face.dtype.kind == "c")
        orders = problem.sizes if face is None else (face.shape[1],)
        inner = [_hermitian(order, is_complex) for order in orders]
        blocks = inner if face is None else [face @ inner[0] @ face.conj().T]
        entries = cvxpy.hstack([cvxpy.vec(block, order="C") for block in blocks])
        count = len(problem.classes)
        partition = sparse.csr_array((np.ones(count), (problem.classes, np.arange(count))))
        bound, amounts = cvxpy.Variable(), cvxpy.Variable(max(len(problem.signed), 1))
        sums = partition @ entries + bound * problem.direction
        constraints = [block >> 0 for block in inner]
        if len(problem.signed):
            sums = sums + problem.multipliers @ amounts
            # A contradiction has no best bound, so the bound is capped.
            cap = 1 + float(np.abs(problem.target).sum())
            constraints += [cvxpy.multiply(problem.signed * 1.0, amounts) >= 0, bound <= cap]
        identity = sums == problem.target
        objective = -bound
        if plan.costs is not None:
            diagonal = entries[np.flatnonzero(problem.classes == 0)]
            objective = plan.costs @ (cvxpy.real(diagonal) if is_complex else diagonal)
        if not self._run(objective, [identity, *constraints], SCS_GRAM_ACCURACY, clock):
            return Estimate()
        # The built-in solver's repair turns any approximate solution into safe bounds.
        moments = np.asarray(identity.dual_value)
        grams = [np.atleast_2d(block.value) for block in blocks]
        run = Splitting(problem, Plan(0))
        run.adopt(
            grams, moments, amounts.value[: len(problem.signed)] if len(problem.signed) else None
        )
        return replace(run.improve(Estimate(), plan.goal), resume=None)

    def dense(
        self, stacks: Sequence[Array], target: Array, clock: Clock, direction: Array | None = None
    ) -> Solution:
        margin, sums, constraints, unknowns = cvxpy.Variable(), cvxpy.Constant(0), [], []
        for stack in stacks:
            order, is_complex = stack.shape[-1], stack.dtype.kind == "c"
            blocks = [_hermitian(order, is_complex) for _ in range(stack.shape[1])]
            entries = cvxpy.hstack([cvxpy.vec(block, order="C") for block in blocks])
            values = sparse.csr_array(stack.reshape(len(stack), -1).conj()) @ entries
            sums = sums + (cvxpy.real(values) if is_complex else values)
            least = margin * np.eye(order) if direction is None else 0
            constraints += [block - least >> 0 for block in blocks]
            unknowns.append(blocks)
        identity = (sums if direction is None else sums + margin * direction) == target
        if not self._run(-margin, [identity, *constraints], SCS_DENSE_ACCURACY, clock):
            return Solution([np.zeros_like(s[0]) for s in stacks], 0 * target, -np.inf, np.inf)
        solution = [np.array([np.atleast_2d(block.value) for block in row]) for row in unknowns]
        dual, value = np.asarray(identity.dual_value), float(margin.value)
        error = abs(target @ dual - value) + SCS_DENSE_ACCURACY * (1 + abs(value))
        return Solution(solution, dual, value, error)

    def _run(self, objective: Any, constraints: list[Any], accuracy: float, clock: Clock) -> bool:
        clock.tick()
        seconds = min(max(clock.remaining, 0.01), 1e6)
        options: dict[str, Any] = {
            "SCS": {"eps": accuracy, "max_iters": SCS_STEPS, "time_limit_secs": seconds},
            "CLARABEL": {"time_limit": seconds},
        }
        program = cvxpy.Problem(cvxpy.Minimize(objective), constraints)
        with warnings.catch_warnings():
            # An inaccurate solution is welcome: it is only a proposal.
            warnings.simplefilter("ignore")
            try:
                settings = options.get(self.name, {})
                data, chain, inverse = program.get_problem_data(self.name, solver_opts=settings)
                raw = chain.solve_via_data(program, data, solver_opts=settings)
                if self.name == "SCS" and raw["info"]["status_val"] == SCS_INTERRUPTED:
                    raise KeyboardInterrupt
                program.unpack_results(raw, chain, inverse)
            except cvxpy.SolverError:
                return False
        return program.status in cvxpy.settings.SOLUTION_PRESENT


def _hermitian(order: int, is_complex: bool) -> Any:
    kind = "hermitian" if is_complex and order > 1 else "symmetric"
    return cvxpy.Variable((order, order), **{kind: True})
