"""Arcs as hypotheses. An end that is no exact point of the circle is moved to one nearby.

A rational multiple of pi is exact, but its field may be wide. Any other end is transcendental on
the circle, so no claim is tight there, and a fine enough widening loses nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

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
MOVED_DIGITS = 8


def _is_kept(end: End, digits: int) -> bool:
    return not end.value and (SIMPLE_PARTS % end.pi.q == 0 or digits > MOVED_DIGITS)


def is_exact(goal: Goal, digits: int) -> bool:
    return all(_is_kept(end, digits) for span in goal.arcs for end in (span.low, span.high))


def fineness(goal: Goal, most: int, digits: int = 2) -> Iterator[int]:
    """Ever more digits to move the ends by, until none needs to move."""
    while digits <= most:
        yield digits
        if is_exact(goal, digits):
            return
        digits *= 2


def _bearing(end: End, direction: int, digits: int) -> Bearing:
    """The end itself, or a point just past it in this direction."""
    if _is_kept(end, digits):
        return Bearing(end.pi)
    with ctx.workprec(128 + 4 * digits + end.value.bits()):
        angle = end_ball(end)
        half_turns = (rational_of(angle / arb.pi()) + fmpq(1, 2)).floor()
        slope = rational_of(((angle - arb.pi() * half_turns) / 2).tan())
    near, far = (slope + fmpq(direction, share * 10**digits) for share in (100, 1))
    return Bearing(fmpq(half_turns), simplest_between(min(near, far), max(near, far)))


def widened(goal: Goal, digits: int) -> tuple[list[Step], Goal]:
    """The steps that make hypotheses of the arcs, and the goal that they leave, without arcs."""
    steps: list[Step] = []
    for index, span in enumerate(goal.arcs):
        step = Arc(index, _bearing(span.low, -1, digits), _bearing(span.high, 1, digits))
        try:
            (goal,) = step.subgoals(goal)
        except Rejection:
            # The arc is more than a turn long, and says nothing.
            continue
        steps.append(step)
    return steps, replace(goal, arcs=())


def narrowed(goal: Goal, digits: int) -> Goal:
    """A goal without arcs, whose points are all inside them. A short one may leave none."""
    for span in goal.arcs:
        start, end = _bearing(span.low, 1, digits), _bearing(span.high, -1, digits)
        if end.sign_against(End(ZERO, start.pi + 2), start.slope) > 0:
            continue
        if end.sign_against(End(ZERO, start.pi), start.slope) < 0:
            goal = goal.assuming(Hypothesis(Series(goal.group, {}), Sign.POSITIVE))
        p, q, u = start.unit, end.unit, Series.of(goal.group, [(((span.axis, 1),), 1)])
        chord = (u * p.conjugate() + u.conjugate() * q + q.conjugate() * p).imag
        goal = goal.assuming(Hypothesis(chord, Sign.NONNEGATIVE))
        for unit, given in ((p, span.low), (q, span.high)):
            if given.open and (p != q or (span.low.open and span.high.open)):
                goal = goal.assuming(Hypothesis(-(u * unit.conjugate()).real + 1, Sign.POSITIVE))
    return replace(goal, arcs=())


def chained(steps: Sequence[Step], last: Step) -> Step:
    for step in reversed(steps):
        last = step.then(last)
    return last
