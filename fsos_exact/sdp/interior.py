"""A primal-dual interior-point method for small programs with general constraints.

    maximise t  such that  <A_i, X> = b_i  and  X - t I is PSD

Its iterates stay near the centre of the optimal face, so they have the largest possible rank,
which facial reduction needs. The direction is HKM with Mehrotra's corrector. Blocks of one order
are stacked: the constraints of a stack have the shape (constraints, blocks, order, order).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .clock import Clock
from .spectrum import Array

MOST_STEPS = 50
# Double precision gives no more than this, relative to the size of the solution.
ACCURACY = 1e-11
BOUNDARY_FRACTION = 0.95


def solve_dense(
    stacks: Sequence[Array], target: Array, clock: Clock, precise: bool = False
) -> tuple[list[Array], Array]:
    """X and the dual vector y, whose matrix sum of y_i A_i is PSD with trace 1.

    Unless `precise`, the run ends once the margin t is known within a factor of two.
    """
    state = _State(stacks, target)
    for _ in range(MOST_STEPS):
        clock.tick()
        if state.converged() or (not precise and state.decided()):
            break
        try:
            if not state.advance():
                break
        except np.linalg.LinAlgError:
            break
    return [x + state.margin * eye for x, eye in zip(state.primal, state.identity)], state.dual


def _adjoint(stack: Array) -> Array:
    return stack.conj().swapaxes(-1, -2)


def _flat(stack: Array) -> Array:
    """One real row for each constraint, so that inner products are real matrix products."""
    return np.ascontiguousarray(stack).reshape(len(stack), -1).view(float)


def _reach(inverse_factors: list[Array], moves: list[Array]) -> float:
    """How far a move may go, up to 1, and stay inside the cone."""
    turned = (f @ move @ _adjoint(f) for f, move in zip(inverse_factors, moves))
    least = min(float(np.linalg.eigvalsh(matrices).min()) for matrices in turned)
    return min(1.0, BOUNDARY_FRACTION / max(-least, 1e-300))


class _State:
    def __init__(self, stacks: Sequence[Array], target: Array) -> None:
        self.stacks, self.target = stacks, target
        self.identity = [
            np.broadcast_to(np.eye(s.shape[-1], dtype=s.dtype), s.shape[1:]) for s in stacks
        ]
        self.order = sum(stack.shape[1] * stack.shape[2] for stack in stacks)
        self.direction = self.apply(self.identity)
        normal = sum(_flat(stack) @ _flat(stack).T for stack in stacks)
        nearest = self.combine(np.linalg.solve(normal, target))
        self.size = max(float(np.abs(np.linalg.eigvalsh(x)).max()) for x in nearest) or 1.0
        self.margin = -2 * self.size
        self.primal = [x - self.margin * eye for x, eye in zip(nearest, self.identity)]
        self.dual = np.zeros(len(target))
        self.slack = [eye / self.order for eye in self.identity]
        self.infeasibility = 1.0

    def apply(self, blocks: Sequence[Array]) -> Array:
        return np.asarray(sum(_flat(s) @ _flat(x[None])[0] for s, x in zip(self.stacks, blocks)))

    def combine(self, vector: Array) -> list[Array]:
        return [(vector @ _flat(s)).view(s.dtype).reshape(s.shape[1:]) for s in self.stacks]

    def gap(self, primal: list[Array], slack: list[Array]) -> float:
        return sum(float(np.vdot(x, z).real) for x, z in zip(primal, slack))

    def converged(self) -> bool:
        return self.gap(self.primal, self.slack) < ACCURACY * self.size

    def decided(self) -> bool:
        gap, upper = self.gap(self.primal, self.slack), float(self.target @ self.dual)
        if self.margin > gap:
            return True
        if upper > -2 * gap or self.infeasibility > 1e-3:
            return False
        return all(np.linalg.eigvalsh(z).min() > 0 for z in self.combine(self.dual))

    def advance(self) -> bool:
        primal, slack = self.primal, self.slack
        roots = [np.linalg.cholesky(x) for x in primal]
        unroots = [np.linalg.inv(root) for root in roots]
        halves = [np.linalg.inv(np.linalg.cholesky(z)) for z in slack]
        inverses = [_adjoint(half) @ half for half in halves]
        count = len(self.target)
        system = np.zeros((count + 1, count + 1))
        for stack, root, half in zip(self.stacks, roots, halves):
            scaled = _flat(half @ stack @ root)
            system[:count, :count] += scaled @ scaled.T
        system[np.diag_indices(count)] *= 1 + 1e-15
        system[count, :count] = system[:count, count] = self.direction
        primal_error = self.target - self.apply(primal) - self.margin * self.direction
        dual_error = [a - z for a, z in zip(self.combine(self.dual), slack)]

        def newton(aims: list[Array]) -> tuple[list[Array], float, Array, list[Array]]:
            # dX = (aim - X dZ) inv(Z) - X, where dZ = dual_error + sum of dy_i A_i.
            dy, dt = np.zeros(count), 0.0
            for refinement in range(3):
                dz = [error + a for error, a in zip(dual_error, self.combine(dy))]
                raw = [(a - x @ d) @ w - x for a, x, d, w in zip(aims, primal, dz, inverses)]
                dx = [(move + _adjoint(move)) / 2 for move in raw]
                if refinement < 2:
                    miss = self.apply(dx) + dt * self.direction - primal_error
                    trace = 1 - self.direction @ (self.dual + dy)
                    fix = np.linalg.solve(system, np.append(miss, trace))
                    dy, dt = dy + fix[:count], dt - fix[count]
            return dx, dt, dy, dz

        gap = self.gap(primal, slack)
        dx, _, _, dz = newton([0 * eye for eye in self.identity])
        forward, back = _reach(unroots, dx), _reach(halves, dz)
        ahead = self.gap(
            [x + forward * d for x, d in zip(primal, dx)], [z + back * d for z, d in zip(slack, dz)]
        )
        centre = max((ahead / gap) ** 2, 0.03) * gap / self.order
        dx, dt, dy, dz = newton([centre * eye - a @ b for eye, a, b in zip(self.identity, dx, dz)])
        forward, back = _reach(unroots, dx), _reach(halves, dz)
        drift = np.linalg.norm(self.apply(dx) + dt * self.direction - primal_error)
        if not drift < max(1e-3 * gap, ACCURACY * self.size) * 100 or max(forward, back) < 1e-3:
            return False
        self.primal = [x + forward * d for x, d in zip(primal, dx)]
        self.slack = [z + back * d for z, d in zip(slack, dz)]
        self.margin += forward * dt
        self.dual = self.dual + back * dy
        self.infeasibility *= 1 - back
        return True
