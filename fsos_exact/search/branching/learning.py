"""Models and refutations of clauses from a SAT solver.

Each clause that the solver learns follows from earlier ones by unit propagation. Working back from
the empty clause finds the few that matter, and the traces that the checker needs for them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from flint import fmpq

from ...sdp.clock import Clock, OutOfTime
from ...trusted import limits
from ...trusted.errors import LimitError
from ...trusted.opening import Relaxation
from ...trusted.problems.coloring import Coloring
from ..task import Task
from . import native
from .clauses import Clauses, Row
from .native import Array, pointer
from .points import offer_signs
from .walking import walk

# The solver and the search for traces return to the clock after about this much work.
PROPAGATIONS, TRACES = 300_000, 200
# A longer refutation would be past the checker's limit on work.
MOST_CONFLICTS = 600_000
# Finding and checking the traces takes about this many times as long as the solver did.
PROOF_FACTOR = 3
# Flips of a random walk for each conflict that the solver is allowed, and their most time.
FLIPS_PER_CONFLICT, WALK_SHARE = 100, 0.15


@dataclass(frozen=True)
class Answer:
    """The atoms' values in a model, or the lines of a refutation, or neither."""

    model: Array | None = None
    lines: Sequence[str] | None = None


def solve(size: int, clauses: Sequence[Row], task: Task, conflicts: int, proof: bool) -> Answer:
    """It stops early enough for a refutation to be turned into a proof.

    What the solver does not decide at once is first given to a random walk.
    """
    import pysolvers
    from pysat.solvers import Glucose4

    clock, flips = task.clock, FLIPS_PER_CONFLICT * conflicts
    spare = min(clock.remaining, 1e9) * PROOF_FACTOR / (1 + PROOF_FACTOR) * proof
    with Glucose4(with_proof=proof) as solver:
        for clause in clauses:
            solver.add_clause([-(x >> 1) - 1 if x & 1 else (x >> 1) + 1 for x in clause])
        status = None
        while (
            status is None
            and clock.remaining > spare
            and solver.accum_stats()["conflicts"] < conflicts
        ):
            solver.prop_budget(PROPAGATIONS)
            try:
                status = solver.solve_limited()
            except pysolvers.error:
                raise KeyboardInterrupt from None
            if status is None and flips:
                with suppress(OutOfTime), task.portion(WALK_SHARE):
                    if (model := walk(size, clauses, flips, clock, task.options.seed)) is not None:
                        return Answer(model)
                flips = 0
        if not status:
            return Answer(lines=None if status is None else solver.get_proof() if proof else ())
        model = np.zeros(size, bool)
        model[[x - 1 for x in solver.get_model() if x > 0]] = True
        return Answer(model)


def _traces(
    size: int, given: Sequence[Row], lines: Sequence[str], clock: Clock
) -> list[tuple[int, Row, list[int]]]:
    """The learned clauses that matter, each with its number and its trace."""
    if (library := native.library()) is None:
        raise LimitError("a SAT solver's refutation needs the compiled loops")
    clauses, deaths, numbers = list(given), dict[int, int](), dict[Row, int]()
    for line in lines:
        words = line.split()
        literals = map(int, words[words[0] == "d" : -1])
        clause = tuple(sorted({2 * x - 2 if x > 0 else -2 * x - 1 for x in literals}))
        if not clause:
            break
        if words[0] != "d":
            numbers[clause] = len(clauses)
            clauses.append(clause)
        elif clause in numbers:
            deaths[numbers.pop(clause)] = len(clauses)
    clauses.append(())
    count, starts = len(clauses), np.cumsum([0, *map(len, clauses)], dtype=np.int32)
    out = np.empty(min(limits.WORK.most, (count - len(given)) * (size + 4)) + size, np.int32)
    # A solver may forget a clause that a fixed variable still rests on. Then none is forgotten.
    for forgotten in (deaths, {}):
        times, needed = np.full(count, count, np.int32), np.zeros(count, np.int8)
        times[list(forgotten)], needed[-1] = list(forgotten.values()), 1
        arrays: list[Array] = [starts, times, np.argsort(-times, kind="stable").astype(np.int32)]
        arrays += [np.fromiter(chain(*clauses), np.int32), out, needed, np.zeros(2 * size, np.int8)]
        arrays += [np.zeros(n, np.int32) for n in (2 * size, 2 * count, count, size, size, size)]
        proof = native.record(size, len(given), count, len(out), *arrays, count - 1, 0, 0, 0)
        while library.justify_some(pointer(proof), TRACES):
            clock.tick()
            if proof.view(np.int64)[-4] < len(given):
                kept = [k for k in np.flatnonzero(needed).tolist() if k >= len(given)]
                traces = list(native.rows(out[: proof[-1]]))[::-1]
                return [(k, clauses[k], trace[::-1]) for k, trace in zip(kept, traces)]
    raise LimitError("the SAT solver's refutation is too long to check")


def _refute(clauses: Clauses, heavy: Sequence[int], lines: Sequence[str], weight: int) -> bool:
    """Offer a refutation of the hard clauses and the soft ones with these numbers."""
    rows = [*(clauses.soft[k] for k in heavy), *clauses.hard]
    learned = _traces(len(clauses.atoms), [row[1:] for row in rows], lines, clauses.task.clock)
    used = sorted({k for _, _, trace in learned for k in trace if k < len(rows)})
    soft, hard = [k for k in used if k < len(heavy)], [k for k in used if k >= len(heavy)]
    names = {k: str(heavy[k]) for k in soft}
    later = enumerate(chain(hard, (k for k, _, _ in learned)), len(clauses.soft) if soft else 0)
    names |= {k: str(number) for number, k in later}

    def spelled() -> Iterator[str]:
        for _, clause, trace in learned:
            yield f"{' '.join(map(str, clause))};{' '.join(map(names.__getitem__, trace))}"

    kept = tuple(rows[k] for k in hard)
    if soft:
        return replace(clauses, hard=kept).offer(spelled(), weight)
    return clauses.offer_contradiction(kept, spelled())


def decide(clauses: Clauses, weight: int, conflicts: int, proof: bool) -> bool | None:
    """Whether the clauses of at least this weight have a model. It or the refutation is offered."""
    heavy = [k for k, row in enumerate(clauses.soft) if row[0] >= weight]
    rows = [row[1:] for row in (*(clauses.soft[k] for k in heavy), *clauses.hard)]
    answer = solve(len(clauses.atoms), rows, clauses.task, conflicts, proof)
    if answer.model is not None:
        offer_signs(clauses.task, np.r_[False, answer.model])
        return True
    if answer.lines is not None and proof:
        _refute(clauses, heavy, answer.lines, weight)
    return None if answer.lines is None else False


def color(task: Task, graph: Coloring, colors: int, conflicts: int) -> bool | None:
    """Whether so many colours suffice. The colouring or the refutation is offered."""
    limits.EXPANSION.enforce(colors * (graph.size + len(graph.edges)))
    atoms = tuple((vertex, k) for vertex in range(graph.size) for k in range(colors))
    hard = [(-1, *range(2 * v * colors, 2 * (v + 1) * colors, 2)) for v in range(graph.size)]
    for index, ends in enumerate(graph.edges):
        hard += [(index, *(2 * ((v - 1) * colors + k) + 1 for v in ends)) for k in range(colors)]
    answer = solve(len(atoms), [row[1:] for row in hard], task, conflicts, True)
    if answer.model is not None:
        return task.best.offer_point(answer.model.reshape(-1, colors).argmax(axis=1).tolist())
    if answer.lines is None:
        return None
    relaxed = task.relaxed(Relaxation(colors=colors))
    _refute(Clauses(relaxed, atoms, (), tuple(hard), fmpq(), fmpq(1)), (), answer.lines, 1)
    return False
