"""The routes for goals in one real or circle variable."""

from __future__ import annotations

from functools import partial
from math import gcd, inf
from typing import TYPE_CHECKING, cast

from ...trusted.algebra.group import CIRCLE, LINE
from ..options import Method
from ..task import Route, Task

if TYPE_CHECKING:
    from .tower import Tower

# Up to this many roots, isolating them exactly takes a second or so.
QUICK_DEGREE = 256
MOST_DEGREE = 2048
# Past this degree, a root is squared before any signs are worked out.
LONG_ROOT = 24


def _tower(task: Task) -> Tower | None:
    options, orders = task.options, task.goal.group.orders
    if options.support is not None or options.degree is not None or options.method is Method.PAPER:
        return None
    if LINE not in orders and CIRCLE not in orders:
        return None
    if __name__ not in task.memo:
        from .tower import single_variable

        task.memo[__name__] = single_variable(task.goal, relaxing=task.best.deciding)
    return cast("Tower | None", task.memo[__name__])


def _degree(task: Task) -> float:
    """The degree of the longest polynomial that the goal gives on the line."""
    if (tower := _tower(task)) is None:
        return inf
    goal = task.goal
    functions = (goal.target, *(goal.hypotheses[k].series for k in tower.hypotheses))
    powers = [k for series in functions for c in series.terms for a, k in c if a == tower.axis]
    if not powers or goal.group.orders[tower.axis] == LINE:
        return max(powers, default=0)
    return 2 * max(powers) // (1 if tower.hypotheses or goal.arcs else gcd(*powers))


def _is_within(most: int, task: Task) -> bool:
    return _degree(task) <= most


def _settle(task: Task) -> None:
    from .settling import settle

    if tower := _tower(task):
        settle(task, tower)


def _is_long(task: Task) -> bool:
    if (tower := _tower(task)) is None or tower.hypotheses:
        return False
    return _degree(task) > QUICK_DEGREE and task.goal.group.orders[tower.axis] == CIRCLE


def _settle_long(task: Task) -> None:
    from .long import settle_long

    if tower := _tower(task):
        settle_long(task, tower.axis)


def _has_long_root(task: Task) -> bool:
    if (tower := _tower(task)) is None or len(names := task.goal.names) != 1 or not names[0].root:
        return False
    powers = (abs(k) for character in names[0].operand.terms for _, k in character)
    is_alone = set(tower.hypotheses) <= set(names[0].stated)
    return (
        is_alone
        and task.goal.group.orders[tower.axis] == CIRCLE
        and max(powers, default=0) > LONG_ROOT
    )


def _settle_modulus(task: Task) -> None:
    from .moduli import settle_modulus

    settle_modulus(task)


ROUTES = (
    Route(
        "modulus",
        8.5,
        "the modulus or root of a long polynomial on one circle or arc",
        0.9,
        _has_long_root,
        _settle_modulus,
    ),
    Route(
        "one variable",
        9,
        f"one real or circle variable, with at most {QUICK_DEGREE} roots to isolate",
        0.8,
        partial(_is_within, QUICK_DEGREE),
        _settle,
        plain=True,
    ),
    Route(
        "spectral factor",
        9.5,
        "a longer polynomial on one circle or arc",
        0.9,
        _is_long,
        _settle_long,
        plain=True,
    ),
    Route(
        "one variable, any degree",
        82,
        f"one real or circle variable, with at most {MOST_DEGREE} roots to isolate",
        0.9,
        partial(_is_within, MOST_DEGREE),
        _settle,
        plain=True,
    ),
)
