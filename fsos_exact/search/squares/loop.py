"""The support loop: try ever larger supports, until one proves the bound.

The best safe bound so far is kept as floats, and enough time is held back to round and check it.
So a search that falls short, or is cut short, still leaves the bound that it reached.
"""

from __future__ import annotations

import math
import os
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from ...sdp.clock import Clock, OutOfTime
from ..supports.growth import Trial
from ..supports.sequences import Supports
from ..threads import blas_threads
from .bounding import Bounding

# For each Gram entry of real numbers: the bytes at the peak, the seconds that solving takes, and
# those that rounding and checking take. They were measured, and only steer the use of time and
# memory. Complex entries, and characters that are not sets of signs, cost this many times more.
BYTES_PER_ENTRY = 260
SOLVING_SECONDS = 12e-6
CERTIFYING_SECONDS = 5e-6
GENERAL_COST = 4
LONGEST_SECONDS = 1e6
# A bound on at most this many entries is certified at once.
CHEAP_ENTRIES = 400**2
# From this many entries on, BLAS may use every core.
THREADED_ENTRIES = 500**2


def grow(bounding: Bounding, supports: Supports, most: int) -> Trial | None:
    """The first feasible trial, unless the supports run out or the task is settled on the way."""
    task, clock = bounding.function.task, bounding.function.task.clock
    cost = 1 if bounding.goal.group.is_boolean else GENERAL_COST
    most = min(most, math.isqrt(int(task.options.memory * 2**30) // (BYTES_PER_ENTRY * cost)))
    trial = closest = None
    try:
        while choice := supports.after(
            trial, min(most, _affordable(clock, cost)) if trial else most
        ):
            clock.tick()
            reserve = CERTIFYING_SECONDS * cost * choice.entries
            with _threads(choice.entries), clock.sparing(reserve):
                for trial in bounding.trials.of(choice):
                    if trial.feasible:
                        return trial
                    if _height(trial) > _height(closest):
                        closest = trial
                        task.report(lower=bounding.in_floats(trial.estimate.lower))
            if trial is not None and choice.steps is None:
                if bounding.is_borderline(trial) and bounding.prove_exactly(trial.supports):
                    return None
                if not trial.estimate.primal:
                    break
                if choice.entries <= CHEAP_ENTRIES:
                    _certify(bounding, closest)
    except (OutOfTime, MemoryError, np.linalg.LinAlgError):
        _certify(bounding, closest)
        raise
    _certify(bounding, closest)
    return None


def _affordable(clock: Clock, cost: int) -> int:
    seconds = min(max(clock.remaining, 0), LONGEST_SECONDS) / cost
    return int(math.sqrt(seconds / (SOLVING_SECONDS + CERTIFYING_SECONDS)))


def _height(trial: Trial | None) -> float:
    return -math.inf if trial is None or trial.problem.face is not None else trial.estimate.lower


def _certify(bounding: Bounding, trial: Trial | None) -> None:
    """A bound that falls short is of no use to a reduction that needs the whole of it."""
    task = bounding.function.task
    if trial is not None and not task.best.settled and (task.is_root or not task.best.deciding):
        bounding.prove_best(trial)


def _threads(entries: int) -> AbstractContextManager[object]:
    """A batch gives each of its processes its share of the cores through the environment."""
    if entries < THREADED_ENTRIES:
        return nullcontext()
    share = os.environ.get("OMP_NUM_THREADS", "")
    return blas_threads((int(share) if share.isdecimal() else os.cpu_count()) or 1)
