"""The routes that look for points on continuous domains."""

from __future__ import annotations

from functools import partial

from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.statement import Function
from ..task import Route, Task

# The Hessians of more factors than this are too large for many starts at once.
MOST_AXES = 400
MANY_CONSTRAINTS = 8
# Projections in more variables than this are nearly always too large.
FEW_LINES = 4


def _is_continuous(task: Task) -> bool:
    if task.problem is not None and not isinstance(task.problem, Function):
        return False
    orders = task.goal.group.orders
    return (LINE in orders or CIRCLE in orders) and len(orders) <= MOST_AXES


def _is_open(task: Task) -> bool:
    """A goal that a reduction left is not worth a long search, for it may be false harmlessly."""
    return task.statement is not None and _is_continuous(task)


def _needs_point(task: Task) -> bool:
    problem, best = task.problem, task.best
    constrained = isinstance(problem, Function) and bool(problem.constraints)
    return constrained and best.point is None and not best.infeasible and _is_continuous(task)


def _search(level: int, task: Task) -> None:
    from .searching import search

    search(task, level)


def _is_rational_claim(task: Task) -> bool:
    if not task.best.deciding or not _is_open(task) or set(task.goal.group.orders) != {LINE}:
        return False
    functions = (task.goal.gap, *(hypothesis.series for hypothesis in task.goal.hypotheses))
    return all(series.conductor == 1 for series in functions)


def _has_many_constraints(task: Task) -> bool:
    problem = task.problem
    is_many = isinstance(problem, Function) and len(problem.constraints) >= MANY_CONSTRAINTS
    return is_many and _is_rational_claim(task) and not task.goal.names


def _has_few_lines(task: Task) -> bool:
    if not _is_rational_claim(task):
        return False
    return 1 + len(task.goal.names) < len(task.goal.group.orders) <= FEW_LINES


def _by_walking(task: Task) -> None:
    from .walking import by_walking

    by_walking(task)


def _by_slices(task: Task) -> None:
    from .slices import by_slices

    by_slices(task)


ROUTES = (
    Route(
        "descent",
        12,
        "a real or circle variable",
        0.3,
        _is_continuous,
        partial(_search, 0),
        plain=True,
        finds_points=True,
    ),
    Route(
        "small numbers",
        13,
        f"a claim in real variables under {MANY_CONSTRAINTS} constraints or more",
        0.15,
        _has_many_constraints,
        _by_walking,
        seconds=0.5,
        plain=True,
        finds_points=True,
    ),
    Route(
        "careful descent",
        59,
        "a claim on a continuous domain; its low points are polished in high precision",
        0.15,
        _is_open,
        partial(_search, 1),
        seconds=3,
        plain=True,
        finds_points=True,
    ),
    Route(
        "slices",
        79.2,
        f"a claim in up to {FEW_LINES} real variables, on slices that are decided exactly",
        0.3,
        _has_few_lines,
        _by_slices,
        seconds=10,
        plain=True,
        finds_points=True,
    ),
    Route(
        "wide descent",
        79.5,
        "a continuous domain, from starts of every scale",
        0.4,
        _is_open,
        partial(_search, 2),
        seconds=20,
        plain=True,
        finds_points=True,
    ),
    Route(
        "feasible point",
        99,
        "a claim is proved, but no point is known to meet its constraints",
        0.3,
        _needs_point,
        partial(_search, 1),
        seconds=1,
        improves=True,
        plain=True,
    ),
)
