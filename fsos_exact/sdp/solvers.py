"""The interface between the search and the SDP solvers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from .admm import solve_gram
from .clock import Clock
from .gram import Estimate, GramProblem, Plan
from .interior import solve_dense
from .spectrum import Array


class Solver(Protocol):
    def gram(self, problem: GramProblem, plan: Plan, clock: Clock) -> Estimate:
        """Bound a program whose constraints are class sums."""

    def dense(
        self, stacks: Sequence[Array], target: Array, clock: Clock, precise: bool = False
    ) -> tuple[list[Array], Array]:
        """Maximise the least eigenvalue under general constraints, as `solve_dense` does."""


class BuiltIn:
    gram = staticmethod(solve_gram)
    dense = staticmethod(solve_dense)


def external_solver(name: str) -> Solver:
    from .external import External

    return External.named(name)
