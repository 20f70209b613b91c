"""The routes for goals with arcs, or with circles and hypotheses."""

from __future__ import annotations

from ...trusted.algebra.group import CIRCLE
from ...trusted.statement import Function
from ..task import Route, Task


def _has_angles(task: Task) -> bool:
    if task.problem is not None and not isinstance(task.problem, Function):
        return False
    goal = task.goal
    return CIRCLE in goal.group.orders and bool(goal.arcs or goal.hypotheses)


def _on_torus(task: Task) -> None:
    from .proving import on_torus, settle

    settle(task, on_torus)


def _in_tangents(task: Task) -> None:
    from .proving import in_tangents, settle

    settle(task, in_tangents)


ROUTES = (
    Route(
        "angles",
        44,
        "arcs, or circles with constraints or real variables: one identity",
        0.25,
        _has_angles,
        _on_torus,
        seconds=3,
    ),
    Route(
        "half angles", 48, "the same, in tangents of half angles", 0.7, _has_angles, _in_tangents
    ),
)
