"""The routes for goals in real variables."""

from __future__ import annotations

from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.statement import Function
from ..task import Route, Task


def _has_lines(task: Task) -> bool:
    if task.problem is not None and not isinstance(task.problem, Function):
        return False
    goal = task.goal
    return LINE in goal.group.orders or (CIRCLE in goal.group.orders and bool(goal.hypotheses))


def _is_claim(task: Task) -> bool:
    return task.best.deciding and _has_lines(task)


def _evident(task: Task) -> None:
    from .goals import offer_evident

    offer_evident(task)


def _signs(task: Task) -> None:
    from .goals import offer_quick

    offer_quick(task)


def _prove(task: Task) -> None:
    from .goals import offer_proof

    offer_proof(task)


def _bound(task: Task) -> None:
    from .bounds import offer_bounds

    offer_bounds(task)


ROUTES = (
    Route("evident", 4, "a claim in real variables", 0.2, _is_claim, _evident, seconds=1),
    Route(
        "signs",
        6,
        "a denominator or a radicand in real variables",
        0.2,
        lambda task: task.path == ("side",) and _is_claim(task),
        _signs,
        seconds=1,
    ),
    Route("reals", 65, "a claim in real variables", 0.95, _is_claim, _prove),
    Route(
        "real bounds",
        65,
        "an optimum in real variables",
        0.95,
        lambda task: not task.best.deciding and _has_lines(task),
        _bound,
    ),
)
