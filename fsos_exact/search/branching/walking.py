"""Models of clauses by a focused random walk, as in Balint and Schöning's probSAT.

Each step flips a variable of a false clause, the likelier the fewer clauses that breaks. On random
formulas near the threshold it finds in milliseconds what takes a SAT solver minutes.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from itertools import chain

import numpy as np

from ...sdp.clock import Clock
from . import native
from .native import Array, pointer

# The walk returns to the clock after so many flips.
FLIPS = 200_000
# A flip that breaks more clauses than this is as unlikely as one that breaks so many.
MOST_BREAKS = 32


def walk(
    size: int, clauses: Sequence[Sequence[int]], flips: int, clock: Clock, seed: int
) -> Array | None:
    """The atoms' values in a model, if one is met. It needs the compiled loops."""
    if (library := native.library()) is None or not clauses or not all(clauses):
        return None
    lengths, literals = np.array(list(map(len, clauses))), np.fromiter(chain(*clauses), np.int32)
    ranking = np.argsort(literals)
    begin = np.searchsorted(literals[ranking], np.arange(2 * size + 1))
    holders = np.repeat(np.arange(len(clauses)), lengths)[ranking]
    tables = [t.astype(np.int32) for t in (np.r_[0, lengths.cumsum()], literals, begin, holders)]
    breaks, length = np.arange(MOST_BREAKS + 1.0), lengths.mean()
    odds = (1 + breaks) ** -2.38 if length < 3.5 else (0.75 * length) ** -breaks
    random = np.random.default_rng([seed, flips])
    bits = random.integers(2, size=size, dtype=np.int8)
    scratch = [*np.zeros((3, len(clauses)), np.int32), np.zeros(lengths.max())]
    state = native.record(len(clauses), MOST_BREAKS, *tables, odds, bits, *scratch)
    # A flip visits the clauses of each literal in one clause, which may be very many.
    effort = max(length * len(literals) / size / 40, 1)
    for _ in range(max(flips // FLIPS, 1)):
        clock.tick()
        lot = ctypes.c_uint64(int(random.integers(2**63)))
        if not library.walk(pointer(state), int(FLIPS / effort) + 1, lot):
            return np.asarray(bits > 0)
    return None
