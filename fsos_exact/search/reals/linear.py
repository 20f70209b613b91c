"""An exact solution of linear inequalities, from HiGHS's solution in floats.

If the inequalities leave room, rounding the floats solves them. If they do not, the optimal basis
says which are equations and which unknowns are 0, and the rest is exact linear algebra.
"""

from __future__ import annotations

from collections.abc import Sequence

import highspy
import numpy as np
from flint import fmpq, fmpq_mat

from ...sdp.clock import Clock
from ..decimals import rational_of, simplest_between
from .polynomials import magnitude

Column = dict[int, fmpq]

# A margin below this, with every row scaled to 1, is taken for none.
TOLERANCE = 1e-9
# The solution of a larger basis is worth having only if its numbers are simple enough to guess.
LARGEST_BASIS = 250
# The solver's errors leave weights up to this size where there should be none.
NOISE = 1e-7


def feasible_point(
    columns: Sequence[Column], right: Column, weights: Sequence[float], clock: Clock
) -> list[fmpq] | None:
    """Some x >= 0 with sum x_j * column_j <= right, to be checked. Row i is near 2^weights[i]."""
    count, listed = len(weights), [*columns, right]
    starts = np.cumsum([0, *map(len, listed)])
    rows = np.array([row for column in listed for row in column], dtype=np.int32)
    values = [value for column in listed for value in column.values()]
    owners = np.repeat(np.arange(len(listed)), np.diff(starts))
    logs = np.array([magnitude(value) for value in values])
    column_logs, row_logs = np.full(len(listed), -np.inf), np.full(count, -np.inf)
    np.maximum.at(column_logs, owners, logs - np.array(weights)[rows])
    column_logs = np.round(np.nan_to_num(column_logs, neginf=0))
    np.maximum.at(row_logs, rows, logs - column_logs[owners])
    row_logs = np.round(np.nan_to_num(row_logs, neginf=0))
    signs = np.array([1.0 if value > 0 else -1.0 for value in values])
    scaled = signs * np.exp2(logs - column_logs[owners] - row_logs[rows])

    # The unknowns are x and a margin between -1 and 1, which is added to each row in use.
    end, size, used = starts[-2], len(columns), np.unique(rows)
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = size + 1, count
    program.col_cost_ = np.append(np.zeros(size), -1)
    program.col_lower_ = np.append(np.zeros(size), -1)
    program.col_upper_ = np.append(np.full(size, np.inf), 1)
    upper = np.zeros(count)
    upper[rows[end:]] = scaled[end:]
    program.row_lower_, program.row_upper_ = np.full(count, -np.inf), upper
    program.a_matrix_.start_ = np.append(starts[:-1], end + len(used))
    program.a_matrix_.index_ = np.append(rows[:end], used)
    program.a_matrix_.value_ = np.append(scaled[:end], np.ones(len(used)))
    solver = _solver(program, clock)
    if not _run(solver) or (margin := solver.getSolution().col_value[size]) < -TOLERANCE:
        return None
    # The least weights make the shortest proof.
    margin = margin / 2 if margin > TOLERANCE else 0
    solver.changeColBounds(size, margin, margin)
    solver.changeColsCost(size, np.arange(size, dtype=np.int32), np.ones(size))
    if not _run(solver):
        return None
    floats = np.array(solver.getSolution().col_value[:size])
    units = [fmpq(2) ** int(column_logs[-1] - own) for own in column_logs[:-1]]
    if margin:
        error = rational_of(margin / (2 + 2 * np.count_nonzero(floats)))
        ranges = ((rational_of(float(x)), unit) for x, unit in zip(floats, units))
        return [_short(max(x - error, fmpq()) * unit, (x + error) * unit) for x, unit in ranges]
    basis, basic = solver.getBasis(), highspy.HighsBasisStatus.kBasic
    chosen = [j for j, status in enumerate(basis.col_status[:size]) if status == basic]
    tight = [i for i, status in enumerate(basis.row_status) if status != basic]
    if len(chosen) > LARGEST_BASIS:
        return [_guessed(float(x), unit) for x, unit in zip(floats, units)]
    return _vertex(columns, right, chosen, tight)


def _short(low: fmpq, high: fmpq) -> fmpq:
    """A simple rational, or else a dyadic one, so that denominators do not pile up."""
    simplest = simplest_between(low, high)
    if simplest.q < 8:
        return simplest
    step = fmpq(2) ** (int(magnitude(high - low)) - 2)
    return ((low + high) / 2 / step).floor() * step


def _guessed(weight: float, unit: fmpq) -> fmpq:
    if weight < NOISE:
        return fmpq()
    return simplest_between(
        *(rational_of(weight * (1 + e)) * unit for e in (-TOLERANCE, TOLERANCE))
    )


def _solver(program: highspy.HighsLp, clock: Clock) -> highspy.Highs:
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("solver", "simplex")
    solver.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
    solver.setOptionValue("small_matrix_value", 1e-12)
    solver.setOptionValue("time_limit", max(0.01, min(clock.remaining, 1e6)))
    solver.passModel(program)
    return solver


def _run(solver: highspy.Highs) -> bool:
    solver.run()
    return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _vertex(
    columns: Sequence[Column], right: Column, chosen: list[int], tight: list[int]
) -> list[fmpq] | None:
    point, zero = [fmpq()] * len(columns), fmpq()
    if chosen:
        system = [[*(columns[j].get(i, zero) for j in chosen), right.get(i, zero)] for i in tight]
        reduced, rank = fmpq_mat(system).rref()
        if rank != len(chosen) or not reduced[rank - 1, rank - 1]:
            return None
        for at, index in enumerate(chosen):
            point[index] = reduced[at, rank]
    return point if min(point, default=0) >= 0 else None
