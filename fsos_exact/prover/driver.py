"""Running a search so that however it ends, the best checked result is kept."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..propose.clock import Clock, OutOfTime
from ..propose.solvers import BuiltIn, external_solver
from ..trusted.statement import Coloring, Function, Statement, Table
from .functions import settle_function
from .ledger import Ledger
from .options import BUILT_IN, Options
from .outcome import Outcome
from .threads import blas_threads


def run(statement: Statement, options: Options, progress: Callable[[str], None] | None) -> Outcome:
    clock = Clock(options.time_limit, progress)
    solver = BuiltIn() if options.solver.lower() == BUILT_IN else external_solver(options.solver)
    ledger = Ledger(statement, options, solver, clock)
    interrupted = False
    try:
        with clock.stage("search"), np.errstate(all="ignore"):
            if isinstance(statement.problem, Function | Table):
                with blas_threads(1):
                    settle_function(ledger)
            elif isinstance(statement.problem, Coloring):
                from .chromatic import ColoringSearch

                ColoringSearch(ledger, statement.problem).run()
            else:
                from .boolean import BooleanSearch

                BooleanSearch(ledger, statement.problem).run()
    except OutOfTime:
        ledger.note(f"the time limit of {options.time_limit:g} s was reached")
    except KeyboardInterrupt:
        interrupted = True
        ledger.note("interrupted")
    except MemoryError:
        ledger.note("the memory ran out")
    outcome = ledger.outcome
    reason = None
    if outcome.certificate is None:
        reason = outcome.reason or "no proof and no counterexample was found"
        if ledger.rejection is not None:
            reason += f"; the checker refused a proposal: {ledger.rejection}"
    return replace(outcome, reason=reason, interrupted=interrupted, stages=dict(clock.stages))
