"""When no point is known to meet the user's constraints, perhaps none does."""

from __future__ import annotations

from ..trusted.rules import Contradiction
from .task import Route, Task


def _by_contradiction(task: Task) -> None:
    step = Contradiction()
    (absurd,) = step.subgoals(task.goal)
    if (child := task.solve(absurd).step) is not None:
        task.offer(step.then(child))


ROUTES = (
    Route(
        "no point",
        99.9,
        "constraints that no known point meets",
        0.5,
        lambda task: task.best.may_be_vacuous,
        _by_contradiction,
        seconds=3,
        improves=True,
    ),
)
