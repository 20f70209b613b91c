"""The methods that are tried on a simplified system, from the cheapest and shortest on."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from ...sdp.clock import Clock, OutOfTime
from ...sdp.solvers import Solver
from ...trusted.errors import LimitError
from .cells import Cell, cover, intervals
from .combination import combined
from .evident import evident_fact
from .factors import factors_of
from .intervals import by_intervals
from .polynomials import degree, variables
from .proofs import (
    Fact,
    Proof,
    Refuted,
    Unproved,
    absurd,
    by_contradiction,
    leaves,
    multiplied,
    two_ways,
)
from .quadratics import by_discriminant
from .reduction import Reduction
from .semidefinite import Coordinates, Semidefinite
from .subdivision import FEW_CELLS, Subdivision, closed
from .system import Method, System

Result = TypeVar("Result")

# One linear program gives a short proof up to this many terms.
FEW_TERMS = 60
# A program of this cost is tried before any cases, since one identity is the better proof.
SMALL_PROGRAM = 0.02
# Each round allows semidefinite programs of this cost, and subdivisions of this much work. Both
# take about half a second in the first round.
ROUNDS = ((0.4, 60_000), (3.0, 400_000), (100.0, 2_000_000))
# The cost of a program that may be spent on one stalled cell.
CELL_PROGRAM = 0.5
# An attempt that is cut short is wasted, so it gets this long whatever its share.
LEAST_SECONDS = 1.2
# Long coefficients make cells slow, and the first programs should not wait for those.
FIRST_CELLS_SECONDS = 0.7
# An attempt that ran out of time is made again only with this many times as much.
WORTH_REPEATING = 1.4
# With more cases than this, a moment is spent on looking for a proof without them.
MANY_CASES, MOMENT = 30, 0.15


class _Late(Unproved):
    """A method ran out of time."""


@dataclass(frozen=True)
class Attempt:
    """A method, and the share of the remaining time that it may take."""

    name: str
    share: float
    method: Method
    seconds: float = math.inf


@dataclass(frozen=True)
class Portfolio:
    """With no `rounds`, only the cheap methods that give one identity.

    `failures` has the seconds in which an attempt did not finish, or infinity if it gave up. Fewer
    rounds make the same first attempts, so a later and longer search need not repeat them.
    """

    clock: Clock
    solver: Solver | None
    rounds: int = len(ROUNDS)
    failures: dict[tuple[str, str, int], float] = field(default_factory=dict)

    def __call__(self, system: System) -> Proof:
        text = f"{system.strict} {system.polys} {[fact.sign for fact in system.facts]}"
        made: Counter[str] = Counter()
        for attempt in self.attempts(system):
            made[attempt.name] += 1
            key = text, attempt.name, made[attempt.name]
            left = min(self.clock.remaining, 1e9)
            allowed = min(max(attempt.share * left, LEAST_SECONDS), attempt.seconds, left)
            if allowed < WORTH_REPEATING * self.failures.get(key, -math.inf):
                continue
            try:
                proof = within(self.clock, 1, partial(attempt.method, system), allowed)
            except Refuted:
                raise
            except Unproved as error:
                self.failures[key] = allowed if isinstance(error, _Late) else math.inf
            else:
                return self._shortened(system, proof)
        raise Unproved

    def _shortened(self, system: System, proof: Proof) -> Proof:
        """One identity is better than many cases, if it comes in a moment."""
        if leaves(proof) > MANY_CASES:
            small = self._squares(SMALL_PROGRAM)
            for method in (small, partial(self._raised, small, 1)):
                with suppress(Unproved):
                    return within(self.clock, 0.1, partial(method, system), MOMENT)
        return proof

    def attempts(self, system: System) -> Iterator[Attempt]:
        clock, linear = self.clock, partial(combined, clock=self.clock)
        bounds = [fact for fact in system.inequalities if degree(fact.poly) == 1]
        unbounded = len(variables(*(fact.poly for fact in bounds))) < len(system.variables)
        small = Attempt("small squares", 0.6, self._squares(SMALL_PROGRAM))
        yield Attempt("coefficients", 0.3, partial(self._one_cell, program=False))
        yield Attempt("intervals", 0.1, by_intervals)
        if len(system.target) <= FEW_TERMS:
            yield Attempt("linear", 0.2, partial(self._one_cell, program=True))
        if bounds and (system.equations or degree(system.target) % 2 == 0):
            yield Attempt("everywhere", 0.3, self._everywhere)
        if unbounded or not self.rounds:
            yield small
        if not self.rounds:
            return
        yield Attempt("few cells", 0.2, Subdivision(clock, FEW_CELLS))
        if not unbounded:
            yield small
        layouts = (False, True) if intervals(bounds) else (False,)
        least, rescue = 0.0, self._by_binomials
        for count, (cost, work) in enumerate(ROUNDS[: self.rounds]):
            squares = self._squares(cost, least_cost=max(least, SMALL_PROGRAM))
            cells = [Subdivision(clock, work, joined, linear, rescue) for joined in layouts]
            if not count:
                yield Attempt("cells", 0.3, cells.pop(0), FIRST_CELLS_SECONDS)
            yield Attempt("sparse squares", 0.3, replace(squares, sparse=True))
            yield Attempt("squares", 0.6, squares)
            raised = self._squares(cost, least_cost=least)
            yield Attempt("raised", 0.4, partial(self._raised, raised, 1))
            if not count:
                yield Attempt("negation", 0.2, partial(self._negated, raised))
            if count < 2:
                yield Attempt("discriminant", 0.5, partial(by_discriminant, solve=self.reduction))
            for method in cells:
                yield Attempt("cells", 0.7, method)
            yield Attempt("raised twice", 0.4, partial(self._raised, raised, 2))
            least, rescue = cost, self._by_squares

    @property
    def reduction(self) -> Reduction:
        return Reduction(self.clock, self)

    def _squares(self, cost: float, least_cost: float = 0.0) -> Semidefinite:
        return Semidefinite(self.clock, self.solver, cost, least_cost=least_cost)

    def _everywhere(self, system: System) -> Proof:
        """A sum of squares needs no inequalities, and does not mind how wide a box is."""
        return self._squares(SMALL_PROGRAM)(system.keeping(system.equations))

    def _one_cell(self, system: System, program: bool) -> Proof:
        close = self._by_binomials if program else closed
        return cover(system, False, lambda cell: _required(close(cell, system.strict)), whole=True)

    def _by_binomials(self, cell: Cell, strict: bool) -> Proof | None:
        return combined(cell, strict, self.clock, squares=True)

    def _by_squares(self, cell: Cell, strict: bool) -> Proof | None:
        with suppress(Unproved):
            proof = self._by_binomials(cell, strict)
            return proof or self._squares(CELL_PROGRAM).solve(Coordinates.on(cell, strict))
        return None

    def _negated(self, squares: Semidefinite, system: System) -> Proof:
        """A contradiction may multiply the negated target by squares, and by the constraints."""
        if system.is_contradiction or not system.facts:
            raise Unproved

        def refute(case: Fact) -> Proof:
            return absurd(squares(system.absurd().given(case)))

        return by_contradiction(system.target, system.strict, refute)

    def _raised(self, squares: Semidefinite, times: int, system: System) -> Proof:
        """Raise the degree of the multipliers or, where that adds little, take a denominator."""
        if not system.is_homogeneous and _is_constrained(system):
            return replace(squares, extra=2 * times)(system)
        ring, signs = system.ring, system.signs
        if all(index in signs for index in system.variables):
            summands = [signs[index].poly for index in system.variables]
        else:
            summands = [ring.gen(index) ** 2 for index in system.variables]
        denominator = sum(summands, ring.constant(int(not system.is_homogeneous)))

        def side(case: Fact) -> Proof:
            if not case.strict:
                return prove_quickly(system.given(case), self.clock)
            proof = squares(system.about(system.target * denominator**times, system.strict))
            return multiplied((case,) * times, proof)

        if fact := evident_fact(system, denominator, True):
            return side(fact)
        return two_ways(-denominator, side)


def _is_constrained(system: System) -> bool:
    """Whether the facts are more than the generators of a cone."""
    curved = any(degree(fact.poly) > 1 for fact in system.facts)
    return curved or len(system.facts) > len(system.variables)


def _required(proof: Proof | None) -> Proof:
    if proof is None:
        raise Unproved
    return proof


def within(
    clock: Clock, share: float, work: Callable[[], Result], seconds: float = math.inf
) -> Result:
    """Give up on the work once it has taken its share of the remaining time, or met a limit."""
    try:
        with clock.sparing(min(clock.remaining, 1e9) * (1 - share)), clock.capped(seconds):
            return work()
    except (OutOfTime, LimitError, RecursionError):
        clock.tick()
        raise _Late from None


def prove_quickly(system: System, clock: Clock) -> Proof:
    return Reduction(clock, Subdivision(clock, FEW_CELLS))(system)


def prove(full: Portfolio, system: System) -> Proof:
    """Eliminating roots raises the degree, so a proof that keeps them is tried before and after."""
    clock = full.clock
    plans: list[tuple[float, Method]] = [(1.0, full.reduction)]
    if any(degree(fact.poly) > 1 for fact in system.equations if not _is_rational(system, fact)):
        plans = [
            (0.15, Reduction(clock, replace(full, rounds=0), thorough=False)),
            (0.6, partial(_by_holder, full)),
            (0.85, full.reduction),
            (1.0, Reduction(clock, full, thorough=False)),
        ]
    for share, plan in plans:
        with suppress(Unproved):
            return within(clock, share, partial(plan, system))
    raise Unproved


def _by_holder(full: Portfolio, system: System) -> Proof:
    if len(system.named) < 3:
        raise Unproved
    from .holder import Holder

    return Holder(full.clock, partial(prove_quickly, clock=full.clock), full.reduction)(system)


def _is_rational(system: System, equation: Fact) -> bool:
    """Whether it defines an inverse or a modulus, which every plan eliminates."""
    named = system.named.intersection(variables(equation.poly))
    return bool(named) and all(p.degrees()[max(named)] < 2 for p, _ in factors_of(equation.poly))
