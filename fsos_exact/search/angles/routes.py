"""The route for goals with arcs, or with circles and hypotheses."""

from __future__ import annotations

from ...trusted.algebra.group import CIRCLE
from ...trusted.statement import Function
from ..task import Route, Task


def _has_angles(task: Task) -> bool:
    if task.problem is not None and not isinstance(task.problem, Function):
        return False
    goal = task.goal
    return CIRCLE in goal.group.orders and bool(goal.arcs or goal.hypotheses)


def _settle(task: Task) -> None:
    from .proving import settle

    settle(task)


ROUTES = (
    Route(
        "angles",
        48,
        "arcs, or circles with constraints or real variables",
        0.7,
        _has_angles,
        _settle,
    ),
)
