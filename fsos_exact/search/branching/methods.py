"""What each route of this package does, once it applies."""

from __future__ import annotations

import math

from ...trusted.problems.coloring import Coloring
from ..points.colorings import Graph
from ..task import Task
from . import native
from .points import anneal, model_of

# Updates of annealing, each about 2 ns, and how often its least cost must come.
BRIEF_WORK, BRIEF_REPEATS = 5e7, 5
LONG_WORK, LONG_REPEATS = 1e9, 8
BRIEF_CONFLICTS = 30_000
# Odd cycles go on to branch if the root lacks less than this share of the coefficients' sum.
NARROW_GAP = 0.01
# Past this order the semidefinite relaxation's matrices take too long to factor and to check.
MOST_ORDER = 2000
TABU_MOVES_PER_VERTEX = 150


def brief_annealing(task: Task) -> None:
    anneal(task, BRIEF_WORK * (1 + task.options.effort) / 2, BRIEF_REPEATS)


def long_annealing(task: Task) -> None:
    anneal(task, LONG_WORK * (1 + task.options.effort) / 2, LONG_REPEATS)


def by_cycles(task: Task) -> None:
    from . import cycles
    from .tree import Tree

    model = model_of(task)
    narrow = math.inf if model.functions.size > MOST_ORDER else NARROW_GAP * model.reach
    Tree(task, model, cycles.relax, 100 * len(model.functions.values)).grow(
        lambda gap: gap < narrow
    )
    _conclude(task)


def by_semidefinite(task: Task, is_last: bool = False) -> None:
    from . import semidefinite
    from .tree import Tree

    task.memo["semidefinite"] = True
    model = model_of(task)
    Tree(task, model, semidefinite.relax, 5 * model.functions.size**2).grow()
    _conclude(task)
    # On a plain quadratic of this size no later route does better, and each would cost time.
    best, plain = task.best, task.is_root and not task.goal.hypotheses
    if is_last and plain and best.proved and not best.settled and task.options.effort < 2:
        best.finish()


def by_cores(task: Task, partial: bool) -> None:
    from .clauses import clauses_of
    from .splitting import search

    task.memo["cores"] = partial
    search(clauses_of(task), partial)
    _conclude(task)


def by_solver(task: Task, long: bool) -> None:
    """Ask for a model of the hard clauses, of all clauses, and of those too heavy to fail."""
    from .clauses import clauses_of
    from .learning import MOST_CONFLICTS, decide

    clauses, best = clauses_of(task), task.best
    conflicts = MOST_CONFLICTS if long else BRIEF_CONFLICTS
    proof = not task.options.is_plain and native.library() is not None
    weights = [row[0] for row in clauses.soft]
    if best.point is None and clauses.hard:
        if not decide(clauses, clauses.total + 1, conflicts, proof):
            return _conclude(task)
        if not best.settled:
            brief_annealing(task)
    if not best.settled and not long and clauses.needed > min(weights, default=math.inf):
        decide(clauses, 1, conflicts, False)
    needed = math.inf
    while (
        not best.settled and clauses.needed < needed and clauses.needed <= max(weights, default=0)
    ):
        decide(clauses, needed := clauses.needed, conflicts, proof)
    return _conclude(task)


def find_colorings(task: Task, problem: Coloring) -> None:
    """A greedy colouring, and tabu search for fewer colours than that while a clique allows."""
    graph = Graph(problem.size, ((a - 1, b - 1) for a, b in problem.edges), task.clock)
    with task.clock.stage("points"):
        coloring: list[int] | None = graph.greedy_coloring()
        moves = TABU_MOVES_PER_VERTEX * problem.size * (1 + task.options.effort)
        task.best.offer_point(coloring or [])
        least = task.memo["clique"] = max(len(graph.large_clique()), 1)
        while coloring and not task.best.settled and len(set(coloring)) > least:
            coloring = graph.recolored(coloring, len(set(coloring)) - 1, moves, task.options.seed)
            if coloring is not None:
                task.best.offer_point(coloring)


def by_coloring(task: Task, problem: Coloring, long: bool) -> None:
    """Ask the SAT solver for one colour fewer than would end the search."""
    from .learning import MOST_CONFLICTS, color

    while not task.best.settled and (wanted := task.best.wanted) is not None:
        colors = int(wanted.rational()) - 1
        # A sum of squares refutes a clique at once, and resolution only in exponential time.
        clique = task.memo.get("clique")
        if not long and isinstance(clique, int) and colors < clique:
            break
        if colors < 1 or not color(
            task, problem, colors, MOST_CONFLICTS if long else BRIEF_CONFLICTS
        ):
            break
    _conclude(task)


def _conclude(task: Task) -> None:
    """Of an optimum the bounds are what is asked for, so no time goes into a sparser proof."""
    best = task.best
    ours = best.proved is not None and best.proved.route == best.route
    if (
        task.is_root
        and best.settled
        and ours
        and task.options.effort < 2
        and (best.optimum or not best.deciding)
    ):
        best.finish()
