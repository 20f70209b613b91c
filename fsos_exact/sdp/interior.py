"""A primal-dual interior-point method for programs with general constraints.

    maximise t  such that  <A_i, X> + t d_i = b_i  and  X is PSD

Without a direction d, it is that of the identity matrix, and t is the least eigenvalue of X + t I.
The iterates stay near the centre of the optimal face, so they have the largest possible rank,
which facial reduction needs. The step is HKM with Mehrotra's corrector. Blocks of one order are
stacked: the constraints of a stack have the shape (constraints, blocks, order, order).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .clock import Clock
from .spectrum import Array
from .stacks import adjoint, as_operator

MOST_STEPS = 60
# Double precision gives no more than this, relative to the size of the solution.
ACCURACY = 1e-11
BOUNDARY_FRACTION = 0.95
# The corrector aims at no less than this share of the gap, which keeps the iterates central.
LEAST_CENTRING = 0.03
# A step shorter than this has stalled.
LEAST_STEP = 1e-3
# A step may miss the constraints by this share of the gap, or this multiple of the accuracy.
DRIFT_OF_GAP, DRIFT_OF_ACCURACY = 0.1, 100
# The sign of a dual bound is believed once this share of the dual's first error is left.
NEARLY_FEASIBLE = 1e-3
# With a direction, the start is this many times the size of the least solution, on both sides.
START_SIZE = 30
# Iterates this many times the size of the start have run off along a ray.
DIVERGED = 1e13
# From this many constraints on, SciPy's factorisation repays the time that importing it takes.
FACTORED_ORDER = 400


@dataclass(frozen=True, eq=False)
class Solution:
    """The last iterate. Without a direction, `blocks` are X + t I.

    The matrix sum of dual[i] * A_i is about PSD, and the dual's product with the direction is 1.
    `error` says how far the value may be off, and is infinite if the constraints were not met.
    """

    blocks: list[Array]
    dual: Array
    value: float
    error: float


def solve_dense(
    stacks: Sequence[Array], target: Array, clock: Clock, direction: Array | None = None
) -> Solution:
    """Without a direction, the run ends once the margin t is known within a factor of two."""
    state = _State(stacks, target, direction)
    for _ in range(MOST_STEPS):
        clock.tick()
        if state.converged() or (state.decided() if direction is None else state.diverged()):
            break
        try:
            if not state.advance():
                break
        except np.linalg.LinAlgError:
            break
    shift = state.value if direction is None else 0
    blocks = [x + shift * eye for x, eye in zip(state.primal, state.identity)]
    return Solution(blocks, state.dual, state.value, state.error())


def _reach(inverse_factors: list[Array], moves: list[Array]) -> float:
    """How far a move may go, up to 1, and stay inside the cone."""
    turned = (f @ move @ adjoint(f) for f, move in zip(inverse_factors, moves))
    least = min(float(np.linalg.eigvalsh(matrices).min()) for matrices in turned)
    return BOUNDARY_FRACTION / max(-least, BOUNDARY_FRACTION)


def _inner(first: Sequence[Array], second: Sequence[Array]) -> float:
    return sum(float(np.vdot(x, z).real) for x, z in zip(first, second))


def _solver(system: Array) -> Callable[[Array], Array]:
    if len(system) < FACTORED_ORDER:
        return partial(np.linalg.solve, system)
    from scipy.linalg import lapack

    factors, pivots, singular = lapack.dgetrf(system.T, overwrite_a=True)
    if singular:
        raise np.linalg.LinAlgError
    return lambda right: np.asarray(lapack.dgetrs(factors, pivots, right)[0])


class _State:
    def __init__(self, stacks: Sequence[Array], target: Array, direction: Array | None) -> None:
        self.operators, self.target = [as_operator(stack) for stack in stacks], target
        self.identity = [
            np.broadcast_to(np.eye(s.shape[-1], dtype=s.dtype), s.shape[1:]) for s in stacks
        ]
        self.order = sum(stack.shape[1] * stack.shape[2] for stack in stacks)
        normal = np.asarray(sum(operator.normal() for operator in self.operators))
        nearest = self.combine(np.linalg.solve(normal, target))
        self.size = max(float(np.abs(np.linalg.eigvalsh(x)).max()) for x in nearest) or 1.0
        self.dual = np.zeros(len(target))
        self.dual_error = 1.0
        if direction is None:
            self.direction, self.value = self.apply(self.identity), -2 * self.size
            self.primal = [x - self.value * eye for x, eye in zip(nearest, self.identity)]
            self.slack = [eye / self.order for eye in self.identity]
            self.primal_error = 0.0
        else:
            self.direction, self.value = direction, 0.0
            self.primal = [START_SIZE * self.size * eye for eye in self.identity]
            self.slack = [START_SIZE / np.linalg.norm(direction) * eye for eye in self.identity]
            self.primal_error = 1.0
        self.gap = _inner(self.primal, self.slack)
        # What a change of the solution's size is worth in t.
        self.unit = self.size / (1 if direction is None else float(np.linalg.norm(direction)))

    def apply(self, blocks: Sequence[Array]) -> Array:
        return np.asarray(sum(operator.apply(x) for operator, x in zip(self.operators, blocks)))

    def combine(self, vector: Array) -> list[Array]:
        return [operator.combine(vector) for operator in self.operators]

    def converged(self) -> bool:
        return self.gap < ACCURACY * self.unit

    def diverged(self) -> bool:
        return max(self.value, -float(self.target @ self.dual)) > DIVERGED * self.unit

    def decided(self) -> bool:
        if self.value > self.gap:
            return True
        if self.target @ self.dual > -2 * self.gap or self.dual_error > NEARLY_FEASIBLE:
            return False
        return all(np.linalg.eigvalsh(z).min() > 0 for z in self.combine(self.dual))

    def error(self) -> float:
        if max(self.primal_error, self.dual_error) > NEARLY_FEASIBLE**2:
            return np.inf
        return max(self.gap, abs(float(self.target @ self.dual) - self.value), ACCURACY * self.unit)

    def advance(self) -> bool:
        primal, slack, gap, count = self.primal, self.slack, self.gap, len(self.target)
        roots = [np.linalg.cholesky(x) for x in primal]
        unroots = [np.linalg.inv(root) for root in roots]
        halves = [np.linalg.inv(np.linalg.cholesky(z)) for z in slack]
        inverses = [adjoint(half) @ half for half in halves]
        system = np.zeros((count + 1, count + 1))
        for operator, root, half in zip(self.operators, roots, halves):
            operator.add_schur(system[:count, :count], root, half)
        system[np.diag_indices(count)] *= 1 + 4 * np.finfo(float).eps
        system[count, :count] = system[:count, count] = self.direction
        solve = _solver(system)
        primal_error = self.target - self.apply(primal) - self.value * self.direction
        dual_error = [a - z for a, z in zip(self.combine(self.dual), slack)]

        def newton(aims: list[Array], solves: int) -> tuple[list[Array], float, Array, list[Array]]:
            # dX = (aim - X dZ) inv(Z) - X, where dZ = dual_error + sum of dy_i A_i.
            dy, dt, dz = np.zeros(count), 0.0, dual_error
            while True:
                raw = [(a - x @ d) @ w - x for a, x, d, w in zip(aims, primal, dz, inverses)]
                dx = [(move + adjoint(move)) / 2 for move in raw]
                if (solves := solves - 1) < 0:
                    return dx, dt, dy, dz
                miss = self.apply(dx) + dt * self.direction - primal_error
                fix = solve(np.append(miss, 1 - self.direction @ (self.dual + dy)))
                dy, dt = dy + fix[:count], dt - fix[count]
                dz = [error + a for error, a in zip(dual_error, self.combine(dy))]

        dx, _, _, dz = newton([0 * eye for eye in self.identity], 1)
        forward, back = _reach(unroots, dx), _reach(halves, dz)
        ahead = _inner(
            [x + forward * d for x, d in zip(primal, dx)], [z + back * d for z, d in zip(slack, dz)]
        )
        centre = min(max((ahead / gap) ** 2, LEAST_CENTRING), 1) * gap / self.order
        aims = [centre * eye - a @ b for eye, a, b in zip(self.identity, dx, dz)]
        dx, dt, dy, dz = newton(aims, 2)
        forward, back = _reach(unroots, dx), _reach(halves, dz)
        drift = np.linalg.norm(self.apply(dx) + dt * self.direction - primal_error)
        allowed = max(DRIFT_OF_GAP * gap / self.unit, DRIFT_OF_ACCURACY * ACCURACY) * self.size
        if not drift < allowed or max(forward, back) < LEAST_STEP:
            return False
        self.primal = [x + forward * d for x, d in zip(primal, dx)]
        self.slack = [z + back * d for z, d in zip(slack, dz)]
        self.gap = _inner(self.primal, self.slack)
        self.value += forward * dt
        self.dual = self.dual + back * dy
        self.primal_error *= 1 - forward
        self.dual_error *= 1 - back
        return True
