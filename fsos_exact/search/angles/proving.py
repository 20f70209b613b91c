"""Proving a goal on circles with arcs or hypotheses, and bounding its least value.

Arcs become hypotheses, denominators are cleared, and equations eliminate some angles. What is left
is tried as one identity on the torus, and then in the real tangents of the half angles.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from ...rounding.identities import find_identity
from ...sdp.clock import OutOfTime
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.goal import Goal
from ...trusted.step import Step
from ..decimals import rational_below, rounded_down
from ..driver import prove_sides
from ..task import Task
from ..univariate.signs import SignTables
from .arcs import chained, refinements, widened
from .equations import blanked, without_angle
from .fourier import ansatzes
from .quotients import without_inverse
from .tangents import by_tangents

# The ends of arcs move by these digits: at first, before any field is used, and at most.
DIGITS = 2, 16, 32
# The shares of the time left for the sign of a denominator, for the quick routes, and for each case
# in real variables.
LEMMA_SHARE, QUICK_SHARE, CASE_SHARE = 0.3, 0.3, 0.8
# The gaps that a bound may leave below the best point's value, as numbers of digits.
GAP_DIGITS = (10, 5, 2)

# Proves a goal that has no arcs, denominators or equations between angles left.
Method: TypeAlias = Callable[[Task, Goal], Step | None]


class _False(Exception):
    """A goal that a reduction left has a counterexample."""


def _searched(task: Task, goal: Goal, share: float, only: list[str] | None = None) -> Step | None:
    found = task.solve(goal, share, only=only, without=["angles", "half angles"])
    if found.refuted:
        raise _False
    return found.step


def on_torus(task: Task, goal: Goal) -> Step | None:
    for ansatz in ansatzes(goal):
        if (step := find_identity(goal, ansatz, task.clock, task.solver).step) is not None:
            return step
    return None


def in_tangents(task: Task, goal: Goal) -> Step | None:
    solve = partial(_searched, task, share=CASE_SHARE)
    return by_tangents(goal, solve, SignTables(task.clock.tick))


def _lemma(task: Task, method: Method, goal: Goal) -> Step | None:
    """A proof of a goal that may well be false."""
    with suppress(_False, OutOfTime), task.portion(LEMMA_SHARE):
        return _searched(task, goal, 1, ["evident", "one variable"]) or _without_arcs(
            task, method, goal
        )
    return None


def _without_arcs(task: Task, method: Method, goal: Goal) -> Step | None:
    if restated := without_inverse(goal, partial(_lemma, task, method)) or without_angle(goal):
        step = _without_arcs(task, method, restated.goal)
        return step and restated.lift(step)
    idle = {k for k, h in enumerate(goal.hypotheses) if h.series.is_constant() and not h.is_absurd}
    goal = blanked(goal, idle)
    quick = _searched(task, goal, QUICK_SHARE, ["evident", "one variable", "descent"])
    return quick or method(task, goal)


def _proof(task: Task, method: Method, goal: Goal) -> Step | None:
    """It raises _False if the goal seems false, however finely its arcs are widened."""
    for fineness in refinements(goal, *DIGITS):
        steps, wider = widened(goal, fineness)
        with suppress(_False):
            step = _without_arcs(task, method, wider)
            return step and chained(steps, step)
    raise _False


def _offer(task: Task, method: Method, bound: Cyclotomic, strict: bool) -> bool:
    """Half angles remove the further solutions that an equation may have on the torus."""
    try:
        step = _proof(task, method, task.goal_at(bound, strict))
    except _False:
        if not (task.is_root and task.opening.equations and task.relaxation.cover == 1):
            return False
        halves = task.relaxed(replace(task.relaxation, cover=2))
        return prove_sides(halves) and _offer(halves, method, bound, strict)
    return step is not None and task.offer(step, bound, strict)


def settle(task: Task, method: Method) -> None:
    best = task.best
    if best.deciding:
        _offer(task, method, task.goal.bound, task.goal.strict)
    elif best.upper is not None:
        near = rational_below(best.upper, 2 * GAP_DIGITS[0])
        below = (rounded_down(near - (abs(near) or 1) / 10**k, k + 2) for k in GAP_DIGITS)
        for rank, bound in enumerate((best.wanted, *map(Cyclotomic.of, below))):
            with suppress(OutOfTime), task.portion(0.5):
                if bound is not None and _offer(task, method, bound, False):
                    if rank == 1:
                        best.finish()
                    return
