"""The routes for goals in real variables."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.goal import Sign
from ...trusted.statement import Function
from ..task import Route, Task

# A box in more variables than this is seldom within the reach of one Fourier block.
MOST_FOURIER_LINES = 16
# From this many on, Fourier blocks are slow enough for sparse and linear methods to go first.
MANY_LINES = 9
# A term holds an exponent for every variable, so past this many polynomials are too slow to build.
MOST_LINES = 600
# A longer series on a circle takes seconds to write in its cosine and sine.
MOST_CIRCLE_DEGREE = 32


def _lines(task: Task) -> int:
    return task.goal.group.orders.count(LINE)


def _has_lines(task: Task) -> bool:
    if task.problem is not None and not isinstance(task.problem, Function):
        return False
    goal = task.goal
    return LINE in goal.group.orders or (CIRCLE in goal.group.orders and bool(goal.hypotheses))


def _is_claim(task: Task) -> bool:
    return task.best.deciding and _has_lines(task) and _lines(task) <= MOST_LINES


def _is_short_claim(task: Task) -> bool:
    if not _is_claim(task):
        return False
    goal, orders = task.goal, task.goal.group.orders
    functions = (goal.target, *(hypothesis.series for hypothesis in goal.hypotheses))
    powers = (k for f in functions for c in f.terms for a, k in c if orders[a] == CIRCLE)
    return CIRCLE not in orders or max(powers, default=0) <= MOST_CIRCLE_DEGREE


def _is_polynomial_claim(task: Task) -> bool:
    return task.best.deciding and _has_lines(task) and set(task.goal.group.orders) == {LINE}


def _may_have_pieces(task: Task) -> bool:
    if task.path not in ((), ("real bounds",)) or not _is_polynomial_claim(task):
        return False
    coupled = any(len(hypothesis.series.terms) > 2 for hypothesis in task.goal.hypotheses)
    return (coupled or bool(task.goal.names)) and _lines(task) <= MOST_LINES


def _is_plain_box(task: Task) -> bool:
    """Whether the statement is one that has Fourier proofs, which go first."""
    problem = task.problem
    if not isinstance(problem, Function) or problem.constraints or task.goal.names:
        return False
    lines = _lines(task)
    closed = all(hypothesis.sign is Sign.NONNEGATIVE for hypothesis in task.goal.hypotheses)
    return closed and len(task.goal.hypotheses) == 2 * lines and lines <= MOST_FOURIER_LINES


def _is_small_box(task: Task) -> bool:
    return _is_plain_box(task) and _lines(task) < MANY_LINES


def _is_written_claim(task: Task) -> bool:
    return task.is_root and _is_polynomial_claim(task)


def _is_chain(task: Task) -> bool:
    """Whether there are many variables and nothing but their domains, so that only cliques help."""
    problem = task.problem
    plain = isinstance(problem, Function) and not problem.constraints and not task.goal.names
    return plain and _lines(task) > MOST_FOURIER_LINES


def _is_early(task: Task) -> bool:
    """A bound is tried once the search for points is over, so nothing waits for a brief run."""
    if not _is_claim(task):
        return False
    return not (_is_plain_box(task) or _is_chain(task) or task.path == ("real bounds",))


def _lazy(module: str, name: str) -> Callable[[Task], object]:
    return lambda task: getattr(import_module(f"{__package__}.{module}"), name)(task)


ROUTES = (
    Route(
        "as written",
        3.4,
        "a claim in real variables that is typed as a sum of squares, unless it is on a small box",
        0.3,
        lambda task: _is_written_claim(task) and not _is_small_box(task),
        _lazy("written", "offer_as_written"),
    ),
    Route(
        "as written",
        50.4,
        "a claim on a small box that is typed as a sum of squares",
        0.3,
        lambda task: _is_written_claim(task) and _is_small_box(task),
        _lazy("written", "offer_as_written"),
    ),
    Route(
        "binomials",
        3.5,
        "a sparse claim in many real variables, by squares of two terms",
        0.3,
        lambda task: _is_polynomial_claim(task) and _lines(task) >= MANY_LINES,
        _lazy("binomials", "offer_binomials"),
    ),
    Route(
        "evident",
        4,
        "a claim in real variables that holds term by term, or is written as a square",
        0.2,
        _is_short_claim,
        _lazy("goals", "offer_evident"),
        seconds=1,
    ),
    Route(
        "signs",
        6,
        "a denominator or a radicand in real variables",
        0.2,
        lambda task: (
            task.path == ("side",) and _is_claim(task) and CIRCLE not in task.goal.group.orders
        ),
        _lazy("goals", "offer_quick"),
        seconds=1,
    ),
    Route(
        "margin",
        43,
        "a multiple of a square in real variables, plus a constant",
        0.2,
        lambda task: task.is_root and _is_short_claim(task) and not _is_plain_box(task),
        _lazy("goals", "offer_with_margin"),
        seconds=1,
    ),
    Route(
        "margin",
        50.5,
        "a multiple of a square on a plain box, plus a constant",
        0.2,
        lambda task: _is_short_claim(task) and _is_plain_box(task),
        _lazy("goals", "offer_with_margin"),
        seconds=1,
    ),
    Route(
        "signs",
        44,
        "a claim on a box in many variables, by the signs of Bernstein's coefficients",
        0.1,
        lambda task: _is_claim(task) and _is_plain_box(task) and _lines(task) >= MANY_LINES,
        _lazy("goals", "offer_quick"),
        seconds=1,
    ),
    Route(
        "tangents",
        44,
        "a sum of roots, or of functions of separate real variables",
        0.25,
        _may_have_pieces,
        _lazy("tangents", "offer_tangents"),
        seconds=10,
    ),
    Route(
        "reals",
        45,
        "a claim in real variables, unless it is about a plain box",
        0.25,
        _is_early,
        _lazy("goals", "offer_early"),
        seconds=3,
    ),
    Route(
        "reals",
        45,
        "a polynomial in more than 16 real variables, without constraints",
        0.75,
        lambda task: _is_claim(task) and _is_chain(task),
        _lazy("goals", "offer_proof"),
    ),
    Route(
        "reals",
        65,
        "a claim in real variables, with larger programs and more cases",
        0.9,
        _is_claim,
        _lazy("goals", "offer_proof"),
    ),
    Route(
        "real bounds",
        65,
        "an optimum in real variables",
        0.9,
        lambda task: not task.best.deciding and _has_lines(task) and _lines(task) <= MOST_LINES,
        _lazy("bounds", "offer_bounds"),
    ),
)
