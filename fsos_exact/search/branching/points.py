"""Low points of a goal on signs, by annealing for as long as that still improves them."""

from __future__ import annotations

import math
from itertools import cycle

import numpy as np
from flint import arb, fmpq

from ...trusted.problems.formula import Formula
from ..task import Task
from .annealing import COOLING, POLISHING, REWEIGHTING, Annealer, Kind
from .crossing import crossed
from .model import Model
from .native import Array
from .polynomials import Polynomials

FIRST_SWEEPS, GROWTH = 30, 1.2
# One run is cut off at this work, about 0.1 s, so that the clock is heard.
MOST_RUN_WORK = 5e7


def model_of(task: Task) -> Model:
    """Of a hard clause, the equation is taken if it is quadratic, and else the inequality."""
    if Model not in task.memo:
        hypotheses = list(range(len(task.goal.hypotheses)))
        if isinstance(task.problem, Formula):
            clauses = task.problem.constraints(task.relaxation).values()
            hypotheses = [2 * k + (len(clause.literals) > 2) for k, clause in enumerate(clauses)]
        task.memo[Model] = Model(task.goal, hypotheses)
    model = task.memo[Model]
    assert isinstance(model, Model)
    return model


def annealer_of(model: Model) -> Annealer:
    return Annealer(model.functions, model.kinds, np.where(model.kinds == Kind.COST, 1, np.inf))


def offer_signs(task: Task, signs: Array) -> bool:
    """Sign 0 comes first. A formula's own variables come before those that relax long clauses."""
    bits = (signs[1:] != signs[0]).astype(int).tolist()
    return task.best.offer_point(
        bits[: task.problem.size] if isinstance(task.problem, Formula) else bits
    )


def _clause_annealer(formula: Formula) -> Annealer:
    """A clause's function is the number of its true literals less 1, whatever its length."""
    clauses = [clause for clause in formula.clauses if clause.weight != 0]
    largest = max((clause.weight for clause in clauses if clause.weight), default=fmpq(1))
    weights = [math.inf if c.weight is None else float(arb(c.weight / largest)) for c in clauses]
    sets = [set(clause.literals) for clause in clauses]
    literals = np.array([x for clause in sets for x in (0, *clause)], int)
    lengths = np.array(list(map(len, sets)), int)
    owners = np.repeat(np.arange(len(sets)), lengths + 1)
    values = np.where(literals == 0, lengths[owners] / 2 - 1, -np.sign(literals) / 2)
    factors = np.c_[np.abs(literals), 0 * literals]
    functions = Polynomials(formula.size + 1, len(sets), owners, factors, values)
    identity = 2 * np.arange(functions.size)
    kinds = np.full(len(sets), Kind.NONNEGATIVE)
    return Annealer(functions.substituted(identity), kinds, np.array(weights))


def _annealer(task: Task) -> Annealer:
    formula = task.problem
    return (
        _clause_annealer(formula) if isinstance(formula, Formula) else annealer_of(model_of(task))
    )


def anneal(task: Task, work: float, repeats: int) -> None:
    """Ever longer runs, until the least cost has come so many times or the work is spent."""
    annealer, is_formula = _annealer(task), isinstance(task.problem, Formula)
    random = np.random.default_rng([task.options.seed, repeats])
    schedules = cycle(
        [COOLING, REWEIGHTING[0], COOLING, REWEIGHTING[1]] if is_formula else [COOLING]
    )
    sweeps, hits, least, best = float(FIRST_SWEEPS), 0, math.inf, None
    if task.best.point is not None:
        start = 1 - 2 * np.array([0, *task.best.point.coordinates])
        least, best = annealer.run(POLISHING, 0, random, start)
    with task.clock.stage("points"):
        try:
            while work > 0 and hits < repeats and task.clock.remaining > 0:
                sweeps = max(min(sweeps, MOST_RUN_WORK / annealer.sweep_work), 2)
                cost, signs = annealer.run(next(schedules), int(sweeps), random)
                if math.isinf(cost) and best is not None:
                    cost, signs = annealer.run(POLISHING, int(sweeps), random, best)
                work, sweeps = work - sweeps * annealer.sweep_work, sweeps * GROWTH
                if math.isclose(cost, least, rel_tol=1e-12):
                    hits += best is not None
                elif cost < least:
                    least, best, hits = cost, signs, 1
                if annealer.is_quadratic and best is not None:
                    best = crossed(annealer.functions, best, signs)
                    if (cost := float(annealer.functions.terms_at(best).sum())) < least - 0.5:
                        least, hits = cost, 0
                if is_formula and least == 0:
                    break
        finally:
            if best is not None:
                offer_signs(task, best)
