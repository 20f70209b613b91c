"""The bounds that RC2 or CP-SAT reaches on a formula. They need python-sat and ortools.

Usage: python rivals.py rc2|cpsat SECONDS CLAUSES.json, where a clause is [weight or null, literals]
"""

from __future__ import annotations

import json
import math
import multiprocessing
import sys
from ctypes import c_longlong
from pathlib import Path

Clauses = list[tuple[int | None, list[int]]]


def rc2(clauses: Clauses, seconds: float) -> dict[str, int | None]:
    """RC2 has no time limit, so it runs in a process that can be ended."""
    cost = multiprocessing.RawValue("q", 0)
    process = multiprocessing.Process(target=_run_rc2, args=(clauses, cost))
    process.start()
    process.join(seconds)
    process.kill()
    process.join()
    if process.exitcode > 0:
        sys.exit("RC2 failed")
    return {"lower": cost.value, "upper": cost.value if process.exitcode == 0 else None}


def _run_rc2(clauses: Clauses, shared: c_longlong) -> None:
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    formula = WCNF()
    for weight, literals in clauses:
        formula.append(literals, weight=weight)

    class Reporting(RC2Stratified if len(set(formula.wght)) > 1 else RC2):
        cost = property(lambda _: shared.value, lambda _, cost: setattr(shared, "value", cost))

    Reporting(formula, adapt=True, exhaust=True, minz=True).compute()


def cpsat(clauses: Clauses, seconds: float) -> dict[str, int | None]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    size = max(abs(literal) for _, literals in clauses for literal in literals)
    variables = [model.new_bool_var("") for _ in range(size + 1)]
    costs = []
    for weight, literals in clauses:
        options = [variables[x] if x > 0 else ~variables[-x] for x in literals]
        if weight is not None:
            options.append(model.new_bool_var(""))
            costs.append(weight * options[-1])
        model.add_bool_or(options)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # Fewer workers would leave out the ones that raise the lower bound.
    solver.parameters.num_workers = 8
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    upper = round(solver.objective_value) if found else None
    return {"lower": math.ceil(solver.best_objective_bound - 1e-6), "upper": upper}


if __name__ == "__main__":
    name, limit, path = sys.argv[1:]
    rival = {"rc2": rc2, "cpsat": cpsat}[name]
    print(json.dumps(rival(json.loads(Path(path).read_text()), float(limit))))
