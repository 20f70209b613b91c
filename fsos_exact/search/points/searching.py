"""Running a search for points, and offering what it finds to the keeper."""

from __future__ import annotations

from itertools import chain

import numpy as np
from flint import ctx

from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal
from ...trusted.language.domains import ANGLES, UNIT_CIRCLE, Domain
from ...trusted.statement import Function
from ..task import Task
from .goals import modulus_of
from .levels import least_level
from .lowest import CAREFUL, QUICK, THOROUGH, PointSearch, precision_for
from .offers import offer
from .region import axes_of, polynomial_of, series_of
from .unbounded import report_unbounded


def search(task: Task, level: int) -> None:
    """A best point deserves one level more than a claim, whose proof will tell if it is true."""
    goal, best = task.goal, task.best
    with task.clock.stage("points"), np.errstate(all="ignore"):
        if not level and not goal.hypotheses and not goal.arcs and LINE not in goal.group.orders:
            _on_torus(task)
            return
        if not best.deciding and level == 1:
            return
        effort = (QUICK, CAREFUL, THOROUGH)[level if best.deciding else max(level, 1)]
        with ctx.workprec(precision_for(goal)):
            for root in _roots(goal) if best.deciding else [None]:
                found = PointSearch(task, effort, root)
                points = found.against_claim() if best.deciding else found.best_points()
                inside = found.well_inside() if level and best.deciding else ()
                if any(offer(task, point) and best.settled for point in chain(inside, points)):
                    return
        if found.escape is not None:
            report_unbounded(task, dict(enumerate(found.escape[: len(found.judge.axes)])))


def _roots(goal: Goal) -> list[Series | None]:
    """A claim q^2 p + m may fail wherever q is 0. That is a simple zero, which floats can see."""
    gap = goal.gap
    if goal.strict and not gap.is_constant() and (root := modulus_of(gap)) is not None:
        return [root]
    is_rational = gap.conductor == 1 and all(goal.group.orders[a] == LINE for a in axes_of([gap]))
    found = least_level(polynomial_of(gap)) if is_rational else None
    if found is None or (found[0] > 0 if goal.strict else found[0] >= 0):
        return [None]
    return [None, series_of(goal.group, found[1])]


def _on_torus(task: Task) -> None:
    from .minima import searched_minimum

    goal, problem = task.goal, task.statement and task.statement.problem
    domains = [ANGLES if order == CIRCLE else Domain.roots(order) for order in goal.group.orders]
    for axis, variable in enumerate(problem.variables if isinstance(problem, Function) else ()):
        domains[axis] = UNIT_CIRCLE if variable.domain == UNIT_CIRCLE else domains[axis]
    if not goal.target.is_constant():
        series = goal.gap if task.best.deciding else goal.target
        minimum = searched_minimum(series, domains, task.clock, task.options.seed)
        offer(task, (task.best.deciding and minimum.rough) or minimum.points[0])
