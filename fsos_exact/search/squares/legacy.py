"""Running a search so that however it ends, the best checked result is kept."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...sdp.clock import Clock, OutOfTime
from ...sdp.solvers import BuiltIn, external_solver
from ...trusted.certificate import Status
from ...trusted.statement import Coloring, Function, Statement, Table
from ..options import BUILT_IN, Options
from ..outcome import Outcome
from ..threads import blas_threads
from .functions import settle_function
from .ledger import Ledger

INTERRUPTED = "interrupted"


def run(statement: Statement, options: Options, progress: Callable[[str], None] | None) -> Outcome:
    clock = Clock(options.time_limit, progress)
    solver = BuiltIn() if options.solver.lower() == BUILT_IN else external_solver(options.solver)
    ledger = Ledger(statement, options, solver, clock)
    stopped = None
    try:
        with clock.stage("search"), np.errstate(all="ignore"):
            _search(ledger)
    except OutOfTime:
        stopped = f"the time limit of {options.time_limit:g} s was reached"
    except KeyboardInterrupt:
        stopped = INTERRUPTED
    except np.linalg.LinAlgError as error:
        stopped = f"the numeric stage broke down ({error})"
    except MemoryError:
        stopped = "the memory ran out"
    outcome = ledger.outcome
    reason = stopped or outcome.reason or "no proof and no counterexample was found"
    if outcome.verdict is None and ledger.rejection is not None:
        reason += f"; the checker refused a proposal: {ledger.rejection}"
    # An answer needs no excuse, unless it is a pair of bounds that a longer search might close.
    open_gap = stopped is not None and outcome.status is Status.BOUNDED
    answered = outcome.verdict is not None and (outcome.verdict.findings.optimal or not open_gap)
    return replace(
        outcome,
        reason=None if answered else reason,
        interrupted=stopped == INTERRUPTED,
        stages=dict(clock.stages),
    )


def _search(ledger: Ledger) -> None:
    problem = ledger.statement.problem
    if isinstance(problem, Function | Table):
        with blas_threads(1):
            settle_function(ledger)
    elif isinstance(problem, Coloring):
        from .chromatic import ColoringSearch

        ColoringSearch(ledger, problem).run()
    else:
        from .boolean import BooleanSearch

        BooleanSearch(ledger, problem).run()
