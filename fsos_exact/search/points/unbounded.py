"""Saying that a function seems unbounded, and in which direction."""

from __future__ import annotations

from collections.abc import Mapping

from flint import arb, fmpq

from ...trusted.algebra.group import LINE
from ...trusted.statement import Function
from ..task import Task

# A coordinate past this is taken to grow without bound, and one below its inverse to vanish.
LARGE = 10**6


def report_unbounded(task: Task, escape: Mapping[int, fmpq]) -> None:
    """End the search. `escape` has the lines of a point far along a path without a bound."""
    problem, limits = task.problem, []
    for axis, variable in enumerate(problem.variables if isinstance(problem, Function) else ()):
        if axis in escape and task.goal.group.orders[axis] == LINE:
            limits.append(
                f"{variable.name} -> {_limit(escape[axis], max(map(abs, escape.values())))}"
            )
    side = "above" if task.statement and task.statement.sense < 0 else "below"
    path = f", as {', '.join(limits)}" if limits else ", near a zero of a denominator"
    task.best.finish(f"the function seems unbounded {side}{path}")


def _limit(x: fmpq, largest: fmpq) -> str:
    if abs(x) > LARGE or (abs(x) > 100 and largest > LARGE):
        return "oo" if x > 0 else "-oo"
    return "0" if abs(x) * LARGE < 1 else f"{float(arb(x)):.6g}"
