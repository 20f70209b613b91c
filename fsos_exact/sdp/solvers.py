"""The interface between the search and the SDP solvers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from .admm import solve_gram
from .clock import Clock
from .interior import Solution, solve_dense
from .partition import Estimate, Partition, Plan
from .spectrum import Array


class Solver(Protocol):
    def gram(self, problem: Partition, plan: Plan, clock: Clock) -> Estimate:
        """Bound a program whose constraints are class sums."""

    def dense(
        self, stacks: Sequence[Array], target: Array, clock: Clock, direction: Array | None = None
    ) -> Solution:
        """Maximise the least eigenvalue, or a bound, under general constraints."""


class BuiltIn:
    gram = staticmethod(solve_gram)
    dense = staticmethod(solve_dense)


def external_solver(name: str) -> Solver:
    from .external import External

    return External.named(name)
