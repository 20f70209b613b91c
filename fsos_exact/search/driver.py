"""Running a search so that however it ends, the best checked result is kept."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..report.values import coordinates_text
from ..sdp.clock import Clock, OutOfTime
from ..sdp.solvers import BuiltIn, external_solver
from ..trusted.certificate import Coordinate, Status
from ..trusted.errors import InputError
from ..trusted.language.expression import Power
from ..trusted.language.notation import expression_text
from ..trusted.opening import Opening, Relaxation, Side
from ..trusted.statement import Formula, Function, Statement
from .alarm import alarm
from .best import Best
from .judges import SideJudge, StatementJudge, without_claim
from .options import BUILT_IN, Options
from .outcome import Outcome
from .plan import routes
from .task import Task
from .threads import blas_threads

INTERRUPTED = "interrupted"
# Soft clauses up to this length are multiplied out. Longer ones enter as linear inequalities.
WIDTH = 4
# The share of the time left that one side goal may take. Most take milliseconds.
SIDE_SHARE = 0.6
# Routes hold time back, so the limit counts as reached when less than this share is left.
LATE_SHARE = 0.3


def run(statement: Statement, options: Options, progress: Callable[[str], None] | None) -> Outcome:
    spent = 0.0 if options.started is None else time.monotonic() - options.started
    clock = Clock(options.time_limit - spent, progress)
    solver = BuiltIn() if options.solver.lower() == BUILT_IN else external_solver(options.solver)
    judge = StatementJudge(statement, options)
    best = Best(judge, clock, statement.claim is not None)
    relaxation = Relaxation(WIDTH if isinstance(statement.problem, Formula) else None)
    task = Task(best, options, solver, clock, routes(), relaxation)
    stopped = None
    try:
        with (
            clock.stage("search"),
            np.errstate(all="ignore"),
            blas_threads(1),
            alarm(options.time_limit, clock.remaining),
        ):
            if prove_sides(task):
                task.run()
            else:
                task.run(only=[route.name for route in task.routes if route.finds_points])
    except OutOfTime:
        best.timed_out = True
    except KeyboardInterrupt:
        stopped = INTERRUPTED
    late = best.timed_out and clock.remaining < LATE_SHARE * options.time_limit
    if late and stopped is None and not best.settled:
        stopped = f"the time limit of {options.time_limit:g} s was reached"
    outcome = best.outcome()
    reason = stopped or best.reason or "no proof and no counterexample was found"
    if best.finished and best.reason is not None and stopped != INTERRUPTED:
        reason = best.reason
    if outcome.verdict is None and best.obstacle is not None:
        reason += f"; {best.obstacle}"
    # An answer needs no excuse, unless it is a pair of bounds that a longer search might close.
    open_gap = stopped is not None and outcome.status is Status.BOUNDED and not best.settled
    return replace(
        outcome,
        reason=reason if outcome.verdict is None or open_gap else None,
        interrupted=stopped == INTERRUPTED,
        stages=dict(clock.stages),
    )


def lowest_point(statement: Statement, seconds: float) -> tuple[Coordinate, ...] | None:
    """The point with the least target that the routes for points find in so long."""
    options, clock = Options(time_limit=seconds), Clock(seconds)
    best = Best(StatementJudge(without_claim(statement), options), clock, False)
    with suppress(OutOfTime), np.errstate(all="ignore"), blas_threads(1):
        task = Task(best, options, BuiltIn(), clock, routes())
        task.run(only=[route.name for route in task.routes if route.finds_points])
        if best.point is None:
            # On a finite group, the lowest point comes with the proof that it is.
            task.run()
    return None if best.point is None else best.point.coordinates


def prove_sides(task: Task) -> bool:
    """Prove that the statement is defined, and its later relations. Say whether all are."""
    best, judge = task.best, task.best.judge
    if not isinstance(judge, StatementJudge) or not isinstance(task.problem, Function):
        return True
    opening, steps = task.opening, []
    for side in opening.sides:
        found = _solved(task, judge, opening, side)
        if found.point is not None and found.refuted:
            if side.node is not None:
                raise _undefined(task.problem, side, found)
            best.route = found.point_route
            best.offer_point(found.point.coordinates)
        if (step := found.step) is None:
            what = "a later relation" if side.node is None else expression_text(side.node)
            best.reason = (
                f"{what} could not be shown to {'hold' if side.node is None else 'be defined'}"
            )
            return False
        steps.append(step)
    judge.sides[task.relaxation] = tuple(steps)
    return True


def _solved(task: Task, judge: StatementJudge, opening: Opening, side: Side) -> Best:
    found = Best(SideJudge(judge, opening, side.goal), task.clock, True)
    with suppress(OutOfTime), task.portion(SIDE_SHARE):
        replace(task, best=found, path=("side",), memo={}).run()
    task.best.timed_out |= found.timed_out and not found.settled
    return found


def _undefined(problem: Function, side: Side, found: Best) -> InputError:
    node, point = side.node, found.point
    if node is None or point is None:
        raise TypeError("only a point can show that an expression is undefined")
    integers = {v.name for v in problem.variables if v.domain.order > 0}
    fault = f"{expression_text(node, integers)} is the root of a negative number"
    if isinstance(node, Power):
        fault = f"the denominator {expression_text(node.base, integers)} is 0"
    values = coordinates_text(problem, point.coordinates).items()
    at = " at " * bool(values) + ", ".join(f"{name} = {value}" for name, value in values)
    return InputError(f"{node.place}{': ' * bool(node.place)}the claim is undefined{at}: {fault}")
