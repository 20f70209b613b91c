"""The routes that look for one sum of squares. docs/search/squares.md describes them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, cast

from ...trusted.statement import Coloring, Formula
from ..options import Method
from ..task import Route, Task
from .intervals import is_compact

# On a few long cycles, a sparse proof comes sooner than the exact values that a dense one needs.
LONG_CYCLES, FEW_CYCLES = 2048, 4
# A cover is sought among at most this many terms.
COVER_TERMS = 1500
# A proof in hand is left alone if the group is larger than this, unless it has at least this share
# of the group's characters.
SMALL_GROUP, DENSE_SHARE = 4096, 0.5
# For each effort, the seconds that may be spent on a sparser proof than the one in hand.
IMPROVING_SECONDS = (0, 4, 30, 150)
# The first supports of products stop at this size, so that branching has its turn.
EARLY_SIZE = 450

# Beside a proof in hand, a sparser one of products is sought up to this size.
IMPROVING_SIZE = 130

Run = Callable[[Task], object]


def _load(name: str) -> Any:
    module, function = name.split(".")
    return getattr(import_module(f".{module}", __package__), function)


def _on_task(name: str, *arguments: int) -> Run:
    return lambda task: _load(name)(task, *arguments)


def _on_series(name: str) -> Run:
    return lambda task: _load(name)(_load("fourier.fourier_of")(task))


def _on_bounds(name: str) -> Run:
    return lambda task: _load("bounding.prove_bounds")(
        _load("fourier.fourier_of")(task), _load(name)
    )


def _briefly(run: Run) -> Run:
    """With a proof in hand, these routes share the seconds of work that the effort allows."""

    def limited(task: Task) -> None:
        seconds = math.inf
        if task.best.settled:
            began = cast(float, task.memo.setdefault(_briefly, time.process_time()))
            seconds = IMPROVING_SECONDS[task.options.effort] - (time.process_time() - began)
        with task.portion(1, seconds):
            task.clock.tick()
            run(task)

    return limited


def _is_restricted(task: Task) -> bool:
    return task.options.support is not None or task.options.degree is not None


def _is_optimum(task: Task) -> bool:
    return task.problem is not None and not task.problem.pointwise


def _is_series(task: Task) -> bool:
    return not _is_optimum(task) and is_compact(task.goal)


def _is_free(task: Task) -> bool:
    """Whether the target is a Fourier series, and the support is left to the search."""
    return not _is_restricted(task) and task.options.method is Method.AUTO and _is_series(task)


def _may_have_cover(task: Task) -> bool:
    if not (task.best.deciding and _is_free(task) and task.goal.group.is_finite):
        return False
    return len(task.goal.target.terms) <= COVER_TERMS and _is_open(task)


def _is_on_long_cycles(task: Task) -> bool:
    if not (task.best.deciding and _is_free(task) and task.goal.group.is_finite):
        return False
    orders = task.goal.group.orders
    if len(orders) > FEW_CYCLES or math.prod(orders) < LONG_CYCLES:
        return False
    return bool(_load("fourier.fourier_of")(task).fits)


def _is_open(task: Task) -> bool:
    """Whether there is no proof yet, or one that squares might well beat."""
    if not task.best.settled or task.best.proved is None:
        return True
    if not task.options.effort or not task.goal.group.is_finite:
        return False
    points = _load("fourier.fourier_of")(task).points
    return bool(points <= SMALL_GROUP or task.best.proved.sparsity / points >= DENSE_SHARE)


def _is_open_series(task: Task) -> bool:
    return _is_free(task) and _is_open(task) and not _needs_products(task)


def _needs_products(task: Task) -> bool:
    """Whether the goal is on a finite group that no FFT can handle, or has hypotheses there."""
    if isinstance(task.problem, Coloring) or not task.goal.group.is_finite:
        return False
    if _is_optimum(task) or task.goal.hypotheses:
        return True
    few = len(task.goal.group.orders) <= FEW_CYCLES
    return _is_free(task) and not few and not _load("fourier.fourier_of")(task).fits


def _may_improve(task: Task) -> bool:
    return task.options.effort > 0 or not task.best.settled


def _suits_products(task: Task) -> bool:
    if task.best.settled and not isinstance(task.problem, Coloring):
        return (
            _may_improve(task)
            and len(task.goal.group.orders) < IMPROVING_SIZE
            and _needs_products(task)
        )
    if _needs_products(task):
        return True
    if isinstance(task.problem, Coloring) or not _is_free(task):
        return False
    return task.goal.group.is_finite and len(task.goal.group.orders) > FEW_CYCLES


def _lacks_assignment(task: Task) -> bool:
    problem, wanted = task.problem, task.best.wanted
    if not isinstance(problem, Formula) or task.best.point is not None or wanted is None:
        return False
    light = any(c.weight and c.weight < wanted.rational() for c in problem.clauses)
    return light and any(clause.weight is None for clause in problem.clauses)


def _is_coloring(task: Task) -> bool:
    return isinstance(task.problem, Coloring) and _may_improve(task)


def _on_given_support(task: Task) -> None:
    if _is_series(task):
        _on_series("restricted.on_given_support")(task)
    else:
        _load("products.by_colors" if _is_coloring(task) else "products.by_products")(task)
    task.best.finish("the given support carries no proof")


def _by_paper(task: Task) -> None:
    _on_bounds("paper.by_paper")(task)
    if task.best.settled:
        task.best.finish()


def _row(
    name: str,
    rank: float,
    when: str,
    share: float,
    applies: Callable[[Task], bool],
    run: Run,
    seconds: float = math.inf,
    improves: bool = False,
) -> Route:
    run = _briefly(run) if improves else run
    return Route(name, rank, when, share, applies, run, seconds, improves, plain=True)


ROUTES = (
    _row(
        "cover",
        6.5,
        "a claim on a finite group whose terms are the quotients of a few characters",
        0.3,
        _may_have_cover,
        _on_series("sparse.by_cover"),
    ),
    _row(
        "sparse",
        9.5,
        "a claim with room to spare on a few long cycles",
        0.6,
        _is_on_long_cycles,
        _on_bounds("sparse.by_early_growth"),
    ),
    _row("given support", 19.7, "--support or --degree", 1, _is_restricted, _on_given_support),
    Route(
        "paper",
        19.8,
        "--method paper",
        0.9,
        lambda task: task.options.method is Method.PAPER and _is_series(task),
        _by_paper,
        improves=True,
        plain=True,
    ),
    _row(
        "dominated",
        48,
        "an optimum of a Fourier series",
        0.2,
        lambda task: not task.best.deciding and _is_free(task),
        _on_series("sparse.by_dominance"),
    ),
    _row(
        "square factor",
        50,
        "a tight series on a torus or a box",
        0.3,
        lambda task: _is_free(task) and not task.goal.group.is_finite,
        _on_bounds("degrees.by_square_factor"),
        seconds=10,
    ),
    _row(
        "growth",
        51,
        "a series on a finite group, or with room to spare on a torus or a box",
        0.25,
        _is_open_series,
        _on_bounds("sparse.by_growth"),
        seconds=15,
        improves=True,
    ),
    _row(
        "dominated",
        52,
        "a claim whose constant term outweighs the rest",
        0.2,
        lambda task: task.best.deciding and _is_free(task),
        _on_series("sparse.by_dominance"),
    ),
    _row(
        "degrees",
        53,
        "a series on a finite group, a torus or a box",
        0.25,
        _is_open_series,
        _on_bounds("degrees.by_degree"),
        seconds=6,
        improves=True,
    ),
    _row(
        "contradiction",
        54,
        "hard clauses that no known assignment meets",
        0.3,
        _lacks_assignment,
        _on_task("products.by_contradiction", EARLY_SIZE),
        seconds=20,
    ),
    _row(
        "products",
        55,
        "a formula, a cut, constraints or many variables on a finite group",
        0.3,
        _suits_products,
        _on_task("products.by_products", EARLY_SIZE),
        seconds=10,
        improves=True,
    ),
    _row("colours", 56, "a colouring", 0.4, _is_coloring, _on_task("products.by_colors"), 20, True),
    _row(
        "contradiction",
        84,
        "hard clauses that no known assignment meets, on larger supports",
        0.5,
        _lacks_assignment,
        _on_task("products.by_contradiction"),
    ),
    _row(
        "products",
        85,
        "a formula, a cut or a function of many finite variables, on larger supports",
        0.95,
        _suits_products,
        _on_task("products.by_products"),
    ),
    _row(
        "colours",
        85,
        "a colouring, with the time that is left",
        0.95,
        _is_coloring,
        _on_task("products.by_colors"),
    ),
    _row(
        "degrees",
        86,
        "a Fourier series, at the degrees not yet tried",
        0.6,
        _is_free,
        _on_bounds("degrees.by_late_degree"),
    ),
    _row(
        "growth",
        87,
        "a Fourier series, on up to 1,200 characters",
        0.95,
        _is_free,
        _on_bounds("sparse.by_late_growth"),
    ),
)
