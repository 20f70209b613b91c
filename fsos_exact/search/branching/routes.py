"""The routes for goals on signs, and for colourings. docs/search/branching.md describes them."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from ...trusted.problems.coloring import Coloring
from ...trusted.problems.formula import Formula
from ..task import Route, Task

# With fewer variables, sums of squares come first, for their proofs are sparser and as quick.
FEW_VARIABLES = 20
# A graph is sparse up to this many edges for each vertex: a cubic lattice has 3.
SPARSE = 3.25
# The semidefinite relaxation serves up to this many variables, and closes trees up to the second.
MOST_VARIABLES, CLOSED_VARIABLES = 2000, 150
# A bound of more than this many clauses is a matter of optimising, and not of refuting.
FEW_CLAUSES = 3


def _method(name: str, *arguments: object) -> Callable[[Task], object]:
    def run(task: Task) -> object:
        method = getattr(import_module(".methods", __package__), name)
        graph = [task.problem] if isinstance(task.problem, Coloring) else []
        return method(task, *graph, *arguments)

    return run


def _is_coloring(task: Task) -> bool:
    return isinstance(task.problem, Coloring)


def _on_signs(task: Task) -> bool:
    if isinstance(task.problem, Formula | Coloring):
        return isinstance(task.problem, Formula)
    goal = task.goal
    return bool(goal.group.orders) and goal.group.is_boolean and goal.target.conductor == 1


def _size(task: Task) -> int:
    return task.problem.size if isinstance(task.problem, Formula) else len(task.goal.group.orders)


def _is_large(task: Task) -> bool:
    return _on_signs(task) and _size(task) > FEW_VARIABLES


def _is_quadratic(task: Task) -> bool:
    if isinstance(task.problem, Formula):
        return all(c.weight is None or len(set(c.literals)) <= 2 for c in task.problem.clauses)
    return all(len(character) <= 2 for character in task.goal.target.terms)


def _is_constrained(task: Task) -> bool:
    if isinstance(task.problem, Formula):
        return any(clause.weight is None for clause in task.problem.clauses)
    return bool(task.goal.hypotheses)


def _has_clauses(task: Task) -> bool:
    return _on_signs(task) and (isinstance(task.problem, Formula) or _is_constrained(task))


def _is_sparse(task: Task) -> bool:
    if not _is_large(task) or _is_constrained(task) or not _is_quadratic(task):
        return False
    edges = sum(len(character) == 2 for character in task.goal.target.terms)
    return edges <= SPARSE * _size(task) or _size(task) > MOST_VARIABLES


def _suits_cores(task: Task) -> bool:
    return _on_signs(task) and (_is_constrained(task) or not _is_quadratic(task))


def _is_maxsat(task: Task) -> bool:
    """Whether a formula has soft clauses beyond a quadratic, of which many must fail."""
    formula, wanted = task.problem, task.best.wanted
    if not isinstance(formula, Formula) or _is_quadratic(task) or wanted is None:
        return False
    lightest = min((c.weight for c in formula.clauses if c.weight), default=0)
    return _is_large(task) and (wanted - FEW_CLAUSES * lightest).sign() > 0


def _may_relax(task: Task) -> bool:
    return _on_signs(task) and _size(task) <= MOST_VARIABLES and "semidefinite" not in task.memo


def _suits_relaxation(task: Task) -> bool:
    if not (_may_relax(task) and _is_large(task) and _is_quadratic(task)):
        return False
    # Without a point, the constraints may be contradictory, which other routes show sooner.
    return task.best.point is not None


def _is_rugged(task: Task) -> bool:
    """Whether a longer search for points pays, because no relaxation will guide one."""
    return _is_large(task) and (_size(task) > CLOSED_VARIABLES or not _is_quadratic(task))


def _may_close_at_once(task: Task) -> bool:
    return _is_large(task) and _suits_cores(task) and not _is_maxsat(task)


def _may_split(task: Task) -> bool:
    return _suits_cores(task) and not task.memo.get("cores")


_CLAUSES = "a formula, or constraints on signs or bits"
_BEYOND = "signs or bits, with constraints or a degree above 2"
ROUTES = (
    Route(
        "annealing",
        11,
        "signs or bits",
        0.3,
        _on_signs,
        _method("brief_annealing"),
        plain=True,
        finds_points=True,
    ),
    Route(
        "tabu search", 11, "a colouring", 0.3, _is_coloring, _method("find_colorings"), plain=True
    ),
    Route(
        "clause learning",
        19,
        _CLAUSES,
        0.4,
        _has_clauses,
        _method("by_solver", False),
        seconds=4,
        plain=True,
    ),
    Route(
        "odd cycles",
        43,
        "a sparse quadratic in signs or bits",
        1.0,
        _is_sparse,
        _method("by_cycles"),
    ),
    Route(
        "inconsistent sets",
        44,
        _BEYOND,
        0.2,
        _may_close_at_once,
        _method("by_cores", False),
        seconds=0.5,
    ),
    Route(
        "annealing",
        45,
        "many signs or bits, or a degree above 2",
        0.1,
        _is_rugged,
        _method("long_annealing"),
        plain=True,
        finds_points=True,
    ),
    Route(
        "branch and cut",
        46,
        "a quadratic in many signs or bits",
        1.0,
        _suits_relaxation,
        _method("by_semidefinite", True),
    ),
    Route(
        "inconsistent sets",
        47,
        "a formula with longer clauses, of which many must fail",
        1.0,
        _is_maxsat,
        _method("by_cores", True),
    ),
    Route(
        "clause learning",
        48,
        "a colouring that needs more colours than its largest clique",
        0.2,
        _is_coloring,
        _method("by_coloring", False),
        seconds=4,
    ),
    Route(
        "clause learning", 63, _CLAUSES, 0.4, _has_clauses, _method("by_solver", True), plain=True
    ),
    Route("clause learning", 63, "a colouring", 0.5, _is_coloring, _method("by_coloring", True)),
    Route("inconsistent sets", 64, _BEYOND, 0.4, _may_split, _method("by_cores", True)),
    Route("branch and cut", 65, "signs or bits", 0.6, _may_relax, _method("by_semidefinite")),
)
