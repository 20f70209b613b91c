"""A lower bound is a claim. The best point's value is tried first, then numbers below it."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.rules import Contradiction
from ..decimals import rational_below, simplest_between
from ..task import Task

# The relative gap that is promised, with some room, and those that lead up to it.
CLOSEST = fmpq(1, 2 * 10**9)
GAPS = (fmpq(1, 100), fmpq(1, 10**6), CLOSEST)
WIDE_GAPS = (fmpq(1, 2), fmpq(10), fmpq(10**4))
# A value this small may be on its way to an infimum of 0.
NEARLY_ZERO = fmpq(1, 1000)
# An infimum that is not attained is guessed if its numerator and denominator have this few bits.
SIMPLE_BITS = 7
CLAIM_ROUTES = ("binomials", "tangents", "reals")


@dataclass(frozen=True)
class _Bounding:
    task: Task

    def proves(self, bound: Cyclotomic | fmpq, share: float) -> bool:
        task, bound = self.task, Cyclotomic.of(bound)
        lower = task.best.lower
        if task.best.infeasible or (lower is not None and (lower - bound).sign() >= 0):
            return True
        step = task.solve(task.goal_at(bound), share, only=CLAIM_ROUTES).step
        return step is not None and task.offer(step, bound)

    def below(self, value: fmpq, gap: fmpq, share: float) -> bool:
        width = gap * (abs(value) or 1)
        return self.proves(simplest_between(value - width, value - width / 2), share)


def offer_bounds(task: Task) -> None:
    best, search = task.best, _Bounding(task)
    if best.upper is None:
        _without_point(search)
        return
    value, exact = rational_below(best.upper, 20), best.wanted
    if exact is not None and exact.bits() < 64 and search.proves(exact, 0.4):
        return
    width = NEARLY_ZERO * max(abs(value), fmpq(1))
    simple = simplest_between(value - width, value)
    if simple.height_bits() <= SIMPLE_BITS and simple != value:
        search.proves(simple, 0.2)
    if not search.below(value, GAPS[0], 0.3):
        any(search.below(value, gap, 0.4) for gap in WIDE_GAPS)
    elif search.below(value, CLOSEST, 0.7):
        best.finish()
    else:
        search.below(value, GAPS[1], 0.8)


def _without_point(search: _Bounding) -> None:
    """No point is known, so perhaps there is none. Otherwise any bound is better than none."""
    task = search.task
    contradiction = Contradiction()
    (goal,) = contradiction.subgoals(task.goal)
    if (step := task.solve(goal, 0.6, only=CLAIM_ROUTES).step) is not None:
        task.offer(contradiction.then(step), ZERO)
    else:
        any(search.proves(fmpq(bound), 0.4) for bound in (0, -10, -(10**6)))
