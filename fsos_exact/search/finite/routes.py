"""The routes for functions on finite groups. docs/search/finite.md describes them."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from math import prod
from typing import Any

from ...trusted.statement import Function, Table
from ..options import Method
from ..task import Route, Task
from .offers import by_constant, is_finite

# An exact table that takes at most so many seconds comes before any sum of squares is sought.
QUICK_TABLE = 2.0
# Formulas and graphs have fast routes of their own.
QUICK_TABLE_OF_OPTIMUM = 0.1
# A claim with few terms on a few long cycles nearly always has a sparse proof that comes sooner.
LONG_CYCLES, FEW_CYCLES, FEW_TERMS = 2048, 3, 128
# Elimination comes early if its tables hold so many values, and so many more for each variable.
NARROW, NARROW_EACH = 2**15, 300
# A value in elimination's tables costs the checker as much as this many in one table do.
ELIMINATION_COST = 32
# Below this order the search for sparse squares is quick, and finds what halving would.
SHORT_CYCLE = 32
# The checker's limit on work admits no more points than this, one by one.
MOST_ENUMERATED = 2**17
# In wider fields and on longer cycles, values are seldom rational.
ROUNDED_CONDUCTOR = 12
# At the usual effort, integrality tries to shorten a proof only for quadratics with so few terms.
ROUNDED_TERMS = 600
# Only the proofs of these routes are long enough to be worth that.
BY_VALUES = ("table", "values", "elimination", "sums")


def _lazy(module: str, name: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module(f".{module}", __package__), name)(*arguments)


_survey = _lazy("values", "survey_of")
_band = _lazy("cyclic", "band_in")
_elimination = _lazy("treewidth", "elimination_in")
_parts = _lazy("parts", "parts_of")


def _is_free(task: Task) -> bool:
    """Whether the user leaves the support and the method to the search."""
    options = task.options
    return options.support is None and options.degree is None and options.method is Method.AUTO


def _is_finite(task: Task) -> bool:
    return _is_free(task) and is_finite(task.goal.target)


def _is_optimum(task: Task) -> bool:
    return task.problem is not None and not task.problem.pointwise


def _seems_sparse(task: Task) -> bool:
    goal = task.goal
    if not task.best.deciding or goal.hypotheses or task.options.effort == 0:
        return False
    orders = goal.group.orders
    few = len(orders) <= FEW_CYCLES and len(goal.target.terms) <= FEW_TERMS
    return few and prod(orders) >= LONG_CYCLES


def _has_table(task: Task) -> bool:
    return _is_finite(task) and "tabulated" not in task.memo and _survey(task) is not None


def _has_quick_table(task: Task) -> bool:
    if _seems_sparse(task) or not _has_table(task):
        return False
    return bool(_survey(task).seconds <= (QUICK_TABLE, QUICK_TABLE_OF_OPTIMUM)[_is_optimum(task)])


def _is_beyond_branching(task: Task) -> bool:
    if _is_optimum(task) or not _has_table(task):
        return False
    return not task.goal.group.is_boolean or max(map(len, task.goal.target.terms)) > 2


def _has_order(task: Task) -> bool:
    if not _is_finite(task) or "eliminated" in task.memo or len(task.goal.group.orders) < 3:
        return False
    if (elimination := _elimination(task)) is None:
        return False
    factor = 2 if elimination.size <= NARROW else ELIMINATION_COST
    return (survey := _survey(task)) is None or factor * elimination.size < survey.quotient.size


def _is_narrow(task: Task) -> bool:
    if _seems_sparse(task) or not _has_order(task):
        return False
    return bool(_elimination(task).size <= NARROW + NARROW_EACH * len(_elimination(task).order))


def _may_be_sums(task: Task) -> bool:
    if _is_optimum(task) or not _is_finite(task) or not _lazy("sums", "on_signs")(task.goal.target):
        return False
    return (survey := _survey(task)) is None or survey.seconds > QUICK_TABLE_OF_OPTIMUM


def _is_band(task: Task) -> bool:
    if not _is_finite(task) or "halved" in task.memo:
        return False
    return max(task.goal.group.orders, default=0) >= SHORT_CYCLE and _band(task) is not None


def _is_hard_band(task: Task) -> bool:
    return _is_band(task) and not _lazy("cyclic", "is_roomy")(task, _band(task))


def _has_few_points(task: Task) -> bool:
    if task.statement is None or not _has_finite_names(task):
        return False
    return prod(order for order in task.goal.group.orders[:64] if order > 0) <= MOST_ENUMERATED


def _has_finite_names(task: Task) -> bool:
    """Whether the goal has roots or quotients, and the user's variables are all finite."""
    problem = task.statement and task.statement.problem
    if not isinstance(problem, Function) or not task.goal.names:
        return False
    return all(variable.domain.order > 0 for variable in problem.variables)


def _has_parts(task: Task) -> bool:
    return not _is_optimum(task) and "parted" not in task.memo and bool(_parts(task))


def _may_round(task: Task) -> bool:
    if _is_optimum(task) or not _is_finite(task) or task.goal.target.conductor > ROUNDED_CONDUCTOR:
        return False
    terms, effort = task.goal.target.terms, task.options.effort
    promising = len(terms) <= ROUNDED_TERMS and max(map(len, terms), default=0) <= 2
    by_values = task.best.proved is not None and task.best.proved.route in BY_VALUES
    if task.best.settled and (not by_values or effort + promising < 2):
        return False
    return max(task.goal.group.orders, default=0) <= ROUNDED_CONDUCTOR and not task.goal.names


def _once(mark: str, module: str, name: str) -> Callable[[Task], None]:
    """A method that stands at several ranks, of which the first to apply is the only one."""

    def run(task: Task) -> None:
        task.memo[mark] = True
        _lazy(module, name)(task)

    return run


_by_values = _once("tabulated", "values", "by_values")
_by_halving = _once("halved", "cyclic", "by_halving")
_by_parts = _once("parted", "parts", "by_parts")
_by_elimination = _once("eliminated", "treewidth", "by_elimination")

ROUTES = (
    Route(
        "table",
        1,
        "a table of values",
        1.0,
        lambda task: isinstance(task.problem, Table),
        _lazy("enumeration", "by_table"),
        plain=True,
    ),
    Route(
        "constant",
        2,
        "a constant target",
        1.0,
        lambda task: not _is_optimum(task) and task.goal.target.is_constant(),
        by_constant,
        plain=True,
    ),
    Route(
        "halving",
        7,
        "low degree on a cyclic group, with little to spare",
        0.5,
        _is_hard_band,
        _by_halving,
        improves=True,
        plain=True,
    ),
    Route("elimination", 8, "finite variables in a narrow strip", 0.8, _is_narrow, _by_elimination),
    Route("values", 9, "a small group", 1.0, _has_quick_table, _by_values, plain=True),
    Route(
        "sums",
        8.5,
        "a polynomial in up to three weighted sums of signs",
        0.5,
        _may_be_sums,
        _lazy("sums", "by_sums"),
    ),
    Route(
        "names",
        3,
        "roots, moduli or quotients of finite variables",
        0.7,
        _has_finite_names,
        _lazy("names", "by_names"),
    ),
    Route(
        "clearing",
        3.2,
        "quotients, or one root, of many finite variables",
        0.7,
        _has_finite_names,
        _lazy("clearing", "by_clearing"),
    ),
    Route(
        "parts",
        22,
        "a sum of functions of separate finite variables",
        0.7,
        lambda task: _is_finite(task) and not _seems_sparse(task) and _has_parts(task),
        _by_parts,
    ),
    Route(
        "integrality",
        56.5,
        "rational values on a finite group",
        0.3,
        _may_round,
        _lazy("lattice", "by_integrality"),
        seconds=2,
        improves=True,
    ),
    Route("parts", 61, "a sum of functions of separate variables", 0.5, _has_parts, _by_parts),
    Route(
        "cases",
        62,
        "a few finite variables beside continuous ones or long cycles",
        0.6,
        lambda task: not _is_optimum(task) and _lazy("mixed", "branching_axis")(task) is not None,
        _lazy("mixed", "by_cases"),
    ),
    Route(
        "enumeration",
        3.5,
        "roots or quotients on a small finite domain",
        0.8,
        _has_few_points,
        _lazy("enumeration", "by_enumeration"),
        finds_points=True,
    ),
    Route(
        "halving",
        57,
        "low degree on a cyclic group",
        0.5,
        _is_band,
        _by_halving,
        improves=True,
        plain=True,
    ),
    Route(
        "elimination", 58, "finite variables of small treewidth", 0.5, _has_order, _by_elimination
    ),
    Route(
        "values",
        59,
        "up to 2^26 points, unless the target is a quadratic in signs",
        1.0,
        _is_beyond_branching,
        _by_values,
        plain=True,
    ),
    Route("values", 80, "up to 2^26 points", 1.0, _has_table, _by_values, plain=True),
)
