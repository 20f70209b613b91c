"""Supports of products of variables, with multipliers and integrality, on finite groups.

This serves formulas, cuts, colourings, and functions of too many variables for an FFT. Where the
values lie on a lattice, it is enough to pass the value just below the one that is wanted.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from flint import fmpq

from ...sdp.partition import Constraints
from ...sdp.program import has_real_coefficients
from ...trusted import limits
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.errors import LimitError, Rejection
from ...trusted.goal import Sign
from ...trusted.opening import Relaxation
from ...trusted.rules.integrality import lattice_of
from ...trusted.statement import Coloring, Formula
from ..points.colorings import Graph
from ..reductions.subgroup import Subgroup
from ..supports.sequences import ByColors, ByProducts, Given, Supports
from ..task import Task
from .bounding import Bounding, Lattice
from .fourier import Fourier
from .loop import grow
from .restricted import given_support
from .routes import IMPROVING_SIZE

# A clause up to this length is an equation. One above the shorter length is an inequality too.
EQUATION_WIDTH, INEQUALITY_WIDTH = 4, 2
# Other hypotheses are used up to this many terms.
MOST_TERMS = 1000
# Terms times variables, at most.
MOST_CELLS = 3e8
# The lattice of values is worked out on factors up to this order.
MOST_ORDER = 8
# Off a lattice, a strict claim is proved with this share of the largest coefficient as its margin.
STRICT_MARGIN = fmpq(1, 10**9)


def by_products(task: Task, most: int = limits.GRAM_ORDER.most) -> None:
    """Soft clauses that weigh as much as the bound wanted serve as constraints."""
    problem, wanted = task.problem, task.best.wanted
    if isinstance(problem, Formula) and wanted is not None:
        weights = {j: c.weight for j, c in enumerate(problem.clauses) if c.weight}
        heavy = tuple(j for j, weight in weights.items() if weight >= wanted.rational())
        width = task.relaxation.width if len(heavy) < len(weights) else None
        task = task.relaxed(Relaxation(width, heavy))
    _prove(task, _usable(task), most)


def by_contradiction(task: Task, most: int = limits.GRAM_ORDER.most) -> None:
    """No assignment is known that meets the hard clauses, so perhaps none does."""
    task = task.relaxed(Relaxation())
    _prove(task, _usable(task), most)


def by_colors(task: Task, most: int = limits.GRAM_ORDER.most) -> None:
    """Refute each number of colours on the densest part of the graph that might need more."""
    problem, best = task.problem, task.best
    if not isinstance(problem, Coloring) or best.wanted is None or best.lower is None:
        return
    graph = Graph(problem.size, ((a - 1, b - 1) for a, b in problem.edges), task.clock)
    clique, wanted = graph.large_clique(), int(best.wanted.rational())
    first = wanted - 1 if best.deciding or best.settled else len(clique) - 1
    for colors in range(max(first, int(best.lower.rational()) - best.settled, 1), wanted):
        part = set(clique[: colors + 1] if len(clique) > colors else graph.core(colors))
        edges = {
            (min(a, b) - 1, max(a, b) - 1): index
            for index, (a, b) in enumerate(problem.edges)
            if a - 1 in part and b - 1 in part
        }
        terms = len(edges) * colors
        if not edges or terms > limits.EXPANSION.most // 4 or terms * problem.size > MOST_CELLS:
            return
        relaxed = task.relaxed(Relaxation(colors=colors))
        if not _prove(relaxed, edges.values(), most, list(edges)):
            return


def _usable(task: Task) -> Iterable[int]:
    """The hypotheses worth multiplying out. Those of a formula come in pairs."""
    if not isinstance(problem := task.problem, Formula):
        return range(len(task.goal.hypotheses))
    widths = [len(clause.literals) for clause in problem.constraints(task.relaxation).values()]
    equations = (2 * j for j, width in enumerate(widths) if width <= EQUATION_WIDTH)
    return [*equations, *(2 * j + 1 for j, width in enumerate(widths) if width > INEQUALITY_WIDTH)]


def _constraints(task: Task, indices: Iterable[int]) -> Constraints:
    equations, inequalities = {}, {}
    if not has_real_coefficients([task.goal.target]):
        return Constraints()
    for index in indices:
        task.clock.tick()
        with suppress(LimitError):
            hypothesis = task.goal.hypotheses[index]
            series = hypothesis.series
            fits = task.is_root or len(series.terms) <= MOST_TERMS
            if series.terms and fits and has_real_coefficients([series]):
                if hypothesis.sign is Sign.ZERO:
                    equations[index] = series
                elif hypothesis.sign is not Sign.NONZERO:
                    inequalities[index] = series
    return Constraints(equations, inequalities)


def _lattice(task: Task) -> Lattice | None:
    """The coarsest lattice that a proof may use."""
    target, optimum = task.goal.target, task.best.optimum
    if not target.terms:
        return None
    evident = None if optimum is None else Lattice(0 * optimum.step, optimum.step, True)
    if task.options.is_plain or max(target.group.orders) > MOST_ORDER:
        return evident
    try:
        value, step = lattice_of(target)
    except (Rejection, LimitError):
        return evident
    if value.conductor != 1 or step <= (evident.step if evident else 0):
        return evident
    return Lattice(value.rational(), step, False)


def _prove(
    task: Task, indices: Iterable[int], most: int, edges: list[tuple[int, int]] | None = None
) -> bool:
    goal, best, constraints = task.goal, task.best, _constraints(task, indices)
    parts = [goal.target, *constraints.functions]
    terms = list(dict.fromkeys(character for part in parts for character in part.terms))
    if len(goal.group.orders) * len(terms) > MOST_CELLS:
        return False
    function = Fourier(task, goal, Subgroup.trivial(goal.target), None, constraints)
    characters = function.spectrum.characters
    if best.settled and best.proved is not None:
        most = min(most, IMPROVING_SIZE, best.proved.sparsity - 1)
    supports: Supports
    if (given := given_support(goal.group, task.options)) is not None:
        supports = Given(characters.rows(given))
    elif edges is not None:
        supports = ByColors(characters, edges)
    else:
        supports = ByProducts(characters, terms, task.options.seed)
    bounding = _bounding(function)
    found = grow(bounding, supports, most)
    return found is not None and bounding.prove(found)


def _bounding(function: Fourier) -> Bounding:
    """Without a point to meet, a bound above every value would show that there is none."""
    task, series, lattice = function.task, function.series, _lattice(function.task)
    wanted, strict = task.best.wanted, task.best.wanted_strictly
    if not series.terms and task.goal.strict and not task.goal.bound:
        return Bounding(function, ZERO)
    if wanted is None:
        wanted = sum((value.taxicab() for value in series.terms.values()), ONE)
    if lattice is None or wanted.conductor != 1:
        return Bounding(function, wanted + function.spectrum.scale * STRICT_MARGIN * int(strict))
    value = lattice.above(wanted.rational()) - lattice.step
    below = value - lattice.step if wanted == value and not strict else value
    return Bounding(function, Cyclotomic.of(below), lattice=lattice)
