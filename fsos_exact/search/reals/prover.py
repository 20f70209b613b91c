"""The methods that are tried on a simplified system, from the cheapest and shortest on."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from ...sdp.clock import Clock, OutOfTime
from ...sdp.solvers import Solver
from ...trusted.errors import LimitError
from .cells import Cell, cover
from .combination import combined
from .evident import evident_fact
from .polynomials import degree, variables
from .proofs import Fact, Proof, Refuted, Unproved, multiplied, two_ways
from .reduction import Reduction
from .semidefinite import Coordinates, Semidefinite
from .subdivision import Subdivision, closed
from .system import Method, System

DEBUG = os.environ.get("RDEBUG")

Result = TypeVar("Result")

# The costs, in about seconds, of the semidefinite programs that each round may solve.
SMALL, MEDIUM, LARGE = 0.02, 1.0, 60.0
# One linear program gives a short proof up to this many terms.
FEW_TERMS = 60


@dataclass(frozen=True)
class Attempt:
    """A method, and the share of the remaining time that it may take."""

    name: str
    share: float
    method: Method


@dataclass(frozen=True)
class Portfolio:
    """With `short`, only the cheap methods that give one identity."""

    clock: Clock
    solver: Solver | None
    short: bool = False

    def __call__(self, system: System) -> Proof:
        if DEBUG:
            print(
                "SYS",
                len(system.variables),
                "deg",
                degree(system.target),
                len(system.target),
                system.strict,
                [(f.sign.value, degree(f.poly), len(f.poly)) for f in system.facts],
                file=sys.stderr,
            )
            if DEBUG == "2":
                print(system.target, [f.poly for f in system.facts], file=sys.stderr)
        for attempt in self.attempts(system):
            t = time.process_time()
            try:
                proof = within(self.clock, attempt.share, partial(attempt.method, system))
                if DEBUG:
                    print(f"  {attempt.name} OK {time.process_time() - t:.2f}", file=sys.stderr)
                return proof
            except Refuted:
                if DEBUG:
                    print(f"  {attempt.name} refuted", file=sys.stderr)
                raise
            except Unproved as e:
                if DEBUG and time.process_time() - t > 0.05:
                    print(
                        f"  {attempt.name} {type(e).__name__} {time.process_time() - t:.2f}",
                        file=sys.stderr,
                    )
                continue
        raise Unproved

    def attempts(self, system: System) -> Iterator[Attempt]:
        clock, squares = self.clock, partial(Semidefinite, self.clock, self.solver)
        linear = partial(combined, clock=clock)
        whole_line = any(_is_free(system, index) for index in system.variables)
        yield Attempt("coefficients", 0.3, partial(self._one_cell, program=False))
        if len(system.target) <= FEW_TERMS:
            yield Attempt("linear", 0.2, partial(self._one_cell, program=True))
        if whole_line or self.short:
            yield Attempt("small squares", 0.3, squares(SMALL))
        if self.short:
            return
        yield Attempt("few cells", 0.2, Subdivision(clock, 60))
        if not whole_line:
            yield Attempt("small squares", 0.2, squares(SMALL))
        yield Attempt("cells", 0.25, Subdivision(clock, 500, False, linear, self._by_binomials))
        yield Attempt("joined", 0.2, Subdivision(clock, 500, True, linear, self._by_binomials))
        yield Attempt("sparse squares", 0.2, squares(MEDIUM, sparse=True, least_cost=SMALL))
        yield Attempt("squares", 0.4, squares(MEDIUM, least_cost=SMALL))
        yield Attempt("raised", 0.3, partial(self._raised, cost=MEDIUM, times=1))
        yield Attempt("cells+sdp", 0.5, Subdivision(clock, 3000, False, linear, self._by_squares))
        yield Attempt("large squares", 0.6, squares(LARGE, least_cost=MEDIUM))
        for times in (2, 3):
            yield Attempt("raised", 0.5, partial(self._raised, cost=LARGE, times=times))
        yield Attempt("many", 1.0, Subdivision(clock, 50_000, False, linear, self._by_squares))

    def _one_cell(self, system: System, program: bool) -> Proof:
        visited: list[Cell] = []

        def visit(cell: Cell) -> Proof:
            visited.append(cell)
            proof = (
                self._by_binomials(cell, system.strict) if program else closed(cell, system.strict)
            )
            if proof is None or len(visited) > 1:
                raise Unproved
            return proof

        return cover(system, False, visit)

    def _by_binomials(self, cell: Cell, strict: bool) -> Proof | None:
        return combined(cell, strict, self.clock, squares=True)

    def _by_squares(self, cell: Cell, strict: bool) -> Proof | None:
        if proof := self._by_binomials(cell, strict):
            return proof
        try:
            return Semidefinite(self.clock, self.solver, MEDIUM).solve(Coordinates.on(cell, strict))
        except Unproved:
            return None

    def _raised(self, system: System, cost: float, times: int) -> Proof:
        """Raise the degree of the multipliers or, where that adds nothing, take a denominator."""
        if not system.is_homogeneous and any(degree(fact.poly) > 1 for fact in system.facts):
            return Semidefinite(self.clock, self.solver, cost, 2 * times)(system)
        ring, signs = system.ring, system.signs
        if all(index in signs for index in system.variables):
            summands = [signs[index].poly for index in system.variables]
        else:
            summands = [ring.gen(index) ** 2 for index in system.variables]
        denominator = sum(summands, ring.constant(not system.is_homogeneous))

        def side(case: Fact) -> Proof:
            if not case.strict:
                return Reduction(self.clock, Subdivision(self.clock, 1))(system.given(case))
            target = system.target * denominator**times
            proof = Semidefinite(self.clock, self.solver, cost)(system.about(target, system.strict))
            return multiplied((case,) * times, proof)

        if fact := evident_fact(system, denominator, True):
            return side(fact)
        return two_ways(-denominator, side)


def _is_free(system: System, index: int) -> bool:
    linear = (fact.poly for fact in system.inequalities if degree(fact.poly) == 1)
    return all(poly.degrees()[index] < 1 for poly in linear)


def within(clock: Clock, share: float, work: Callable[[], Result]) -> Result:
    """Give up on the work once it has taken its share of the remaining time, or met a limit."""
    try:
        with clock.sparing(min(clock.remaining, 1e9) * (1 - share)):
            return work()
    except (OutOfTime, LimitError):
        clock.tick()
        raise Unproved from None


def prove_quickly(system: System, clock: Clock) -> Proof:
    return Reduction(clock, Subdivision(clock, 60))(system)


def prove(system: System, clock: Clock, solver: Solver | None = None) -> Proof:
    full = Portfolio(clock, solver)
    plans = [(1.0, Reduction(clock, full))]
    if any(degree(fact.poly) > 1 for fact in system.equations if not _is_inverse(system, fact)):
        plans = [
            (0.15, Reduction(clock, replace(full, short=True), thorough=False)),
            (0.7, Reduction(clock, full)),
            (1.0, Reduction(clock, full, thorough=False)),
        ]
    for share, plan in plans:
        with suppress(Unproved):
            return within(clock, share, partial(plan, system))
    raise Unproved


def _is_inverse(system: System, equation: Fact) -> bool:
    named = system.named.intersection(variables(equation.poly))
    return bool(named) and equation.poly.degrees()[max(named)] == 1
