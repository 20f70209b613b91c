"""Arcs as hypotheses. An end that is no exact point of the circle is moved to one nearby.

A rational multiple of pi is exact, but its field may be wide. Any other end is transcendental on
the circle, so no claim is tight there, and a fine enough widening loses nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb, ctx, fmpq

from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.algebra.series import Series
from ...trusted.errors import Rejection
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.language.domains import End
from ...trusted.rules import Arc, Bearing
from ...trusted.step import Step
from ..decimals import rational_of, simplest_between
from ..points.floats import end_ball

# An end at a multiple of pi over this is never moved. Other multiples of pi are, at first.
SIMPLE_PARTS = 12


@dataclass(frozen=True)
class Fineness:
    """Ends move by less than 10^-digits. With `any_field`, no multiple of pi moves."""

    digits: int
    any_field: bool

    def keeps(self, end: End) -> bool:
        return not end.value and (self.any_field or SIMPLE_PARTS % end.pi.q == 0)

    def is_exact(self, goal: Goal) -> bool:
        return all(self.keeps(end) for span in goal.arcs for end in (span.low, span.high))


def refinements(goal: Goal, first: int, any_field: int, most: int) -> Iterator[Fineness]:
    """Ever more digits, until no end needs to move. From `any_field` on, wide fields are used."""
    digits = first
    while digits <= most:
        yield (fineness := Fineness(digits, digits >= any_field))
        if fineness.is_exact(goal):
            return
        digits *= 2


def _bearing(end: End, direction: int, fineness: Fineness) -> Bearing:
    """The end itself, or a point just past it in this direction."""
    if fineness.keeps(end):
        return Bearing(end.pi)
    digits = fineness.digits
    with ctx.workprec(128 + 4 * digits + end.value.bits()):
        angle = end_ball(end)
        half_turns = (rational_of(angle / arb.pi()) + fmpq(1, 2)).floor()
        slope = rational_of(((angle - arb.pi() * half_turns) / 2).tan())
    near, far = (slope + fmpq(direction, share * 10**digits) for share in (100, 1))
    return Bearing(fmpq(half_turns), simplest_between(min(near, far), max(near, far)))


def widened(goal: Goal, fineness: Fineness) -> tuple[list[Step], Goal]:
    """The steps that make hypotheses of the arcs, and the goal that they leave, without arcs."""
    steps: list[Step] = []
    for index, span in enumerate(goal.arcs):
        start, end = _bearing(span.low, -1, fineness), _bearing(span.high, 1, fineness)
        # One point has no chord, but it is all that two quarter turns have in common.
        before, after = (Bearing(start.pi + fmpq(side, 2)) for side in (-1, 1))
        for pair in [(before, end), (start, after)] if start == end else [(start, end)]:
            # An arc that is more than a turn long says nothing.
            with suppress(Rejection):
                (goal,) = (step := Arc(index, *pair)).subgoals(goal)
                steps.append(step)
    return steps, replace(goal, arcs=())


def narrowed(goal: Goal, fineness: Fineness) -> Goal:
    """A goal without arcs, whose points are all inside them. A short one may leave none."""
    for span in goal.arcs:
        start, end = _bearing(span.low, 1, fineness), _bearing(span.high, -1, fineness)
        if end.sign_against(End(ZERO, start.pi + 2), start.slope) > 0:
            continue
        if end.sign_against(End(ZERO, start.pi), start.slope) < 0:
            goal = goal.assuming(Hypothesis(Series(goal.group, {}), Sign.POSITIVE))
        p, q, u = start.unit, end.unit, Series.of(goal.group, [(((span.axis, 1),), 1)])
        chord = (u * p.conjugate() + u.conjugate() * q + q.conjugate() * p).imag
        chord = (u * p.conjugate()).real - 1 if start == end else chord
        goal = goal.assuming(Hypothesis(chord, Sign.NONNEGATIVE))
        for unit, given in ((p, span.low), (q, span.high)):
            if given.open and (p != q or (span.low.open and span.high.open)):
                goal = goal.assuming(Hypothesis(-(u * unit.conjugate()).real + 1, Sign.POSITIVE))
    return replace(goal, arcs=())


def chained(steps: Sequence[Step], last: Step) -> Step:
    for step in reversed(steps):
        last = step.then(last)
    return last
