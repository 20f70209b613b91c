"""Simulated annealing on polynomials in signs, under constraints.

Flipping a sign negates the terms that hold it. So each function keeps the sum of those terms for
each of its signs, and a flip is judged without visiting any term. A constraint is a penalty whose
weight grows while the constraint is broken.
"""

from __future__ import annotations

import ctypes
import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from . import native
from .native import Array, pointer
from .polynomials import Polynomials

# What a sweep does to the weight of a constraint that it leaves broken, and of one that holds.
RAISE, RELAX = 1.15, 0.9995
# How many times slower the loop runs in Python.
SLOWDOWN = 40


@dataclass(frozen=True)
class Schedule:
    """Temperatures are in units of a sign's typical field. Spin glasses freeze at about 1.

    Each sweep makes a broken soft penalty dearer by `bump`, and lets the share `fade` of such
    surcharges lapse. That serves formulas of which few clauses need fail.
    """

    hot: float
    cold: float
    bump: float = 0
    fade: float = 0


COOLING, POLISHING = Schedule(0.8, 0.06), Schedule(0.4, 0.06)
REWEIGHTING = Schedule(0.2, 0.05, 0.1, 0.05), Schedule(0.2, 0.05, 0.3, 0.01)


class Kind(IntEnum):
    """What a function's value x costs: x itself, or how far it is from >= 0, = 0 or != 0."""

    COST = 0
    NONNEGATIVE = 1
    ZERO = 2
    NONZERO = 3


def _penalty(kind: int, x: float) -> float:
    return (x, max(-x, 0.0), abs(x), float(x == 0))[kind]


class Annealer:
    """A function of infinite weight is a constraint, and its values must be exact in floats."""

    def __init__(self, functions: Polynomials, kinds: Array, weights: Array) -> None:
        self.functions, self.kinds = functions, kinds.astype(np.int8)
        self.hard = np.isinf(weights).astype(np.int8)
        self.holders, columns = np.nonzero(functions.factors)
        keys = functions.factors[self.holders, columns].astype(np.int64) * functions.count
        keys, self.members = np.unique(keys + functions.owners[self.holders], return_inverse=True)
        signs, owners = np.divmod(keys, functions.count)
        self.tables = [
            table.astype(np.int32)
            for table in (
                np.searchsorted(signs, np.arange(functions.size + 1)),
                owners,
                np.r_[0, np.bincount(self.members).cumsum()],
                self.holders[np.argsort(self.members, kind="stable")],
                np.r_[0, functions.degrees.cumsum()],
                self.members,
            )
        ]
        soft = np.where(self.hard, 0, weights)
        # A penalty feels a flip only where it is nearly broken: a clause, once in 2^length / 2.
        lengths = np.bincount(owners, minlength=functions.count)
        felt = np.where(kinds == Kind.COST, 1, 2.0 ** (1 - np.minimum(lengths, 4)))
        variances = (soft**2 * felt)[functions.owners] * functions.values**2 * functions.degrees
        self.field = math.sqrt(variances.sum() / max(len(np.unique(signs)), 1)) or 0.25
        largest = np.full(functions.count, 1e-300)
        np.maximum.at(largest, functions.owners, np.abs(functions.values) * (functions.degrees > 0))
        start = self.field * np.where(kinds == Kind.NONZERO, 2, 1 / np.maximum(largest, 1e-9))
        self.weights = np.where(self.hard, start, soft)
        work = functions.size + len(keys) + functions.count + len(self.members) // 4
        self.sweep_work = work * (1 if native.library() else SLOWDOWN)

    @property
    def is_quadratic(self) -> bool:
        """Whether the cost is one quadratic, with no constraint."""
        return bool(self.kinds.tolist() == [Kind.COST] and self.functions.factors.shape[1] == 2)

    def run(
        self,
        schedule: Schedule,
        sweeps: int,
        random: np.random.Generator,
        start: Array | None = None,
    ) -> tuple[float, Array]:
        """The least cost met and its signs. It is infinite if no point met the constraints."""
        functions = self.functions
        signs = 1 - 2 * random.integers(2, size=functions.size) if start is None else start
        signs = (signs * signs[0]).astype(np.int8)
        heats = np.geomspace(schedule.hot, schedule.cold, sweeps)
        temperatures = self.field * np.r_[heats, 0, 0]
        values = functions.terms_at(signs).astype(float)
        fields = np.bincount(self.members, values[self.holders]).astype(float)
        state = [self.weights.copy(), values, fields, functions.sums(values).astype(float), signs]
        if (library := native.library()) is None:
            return self._sweep(schedule, temperatures, random, *(part.tolist() for part in state))
        best, least = signs.copy(), ctypes.c_double(math.inf)
        sizes = functions.size, functions.count
        landscape = native.record(
            *sizes, *self.tables, self.kinds, self.hard, self.weights, *state, best
        )
        library.anneal(
            pointer(landscape),
            pointer(temperatures),
            len(temperatures),
            ctypes.c_double(RAISE),
            ctypes.c_double(RELAX),
            ctypes.c_double(schedule.bump * self.field),
            ctypes.c_double(schedule.fade),
            ctypes.c_uint64(int(random.integers(2**63))),
            ctypes.byref(least),
        )
        return least.value, best

    def _sweep(
        self,
        schedule: Schedule,
        temperatures: Array,
        random: np.random.Generator,
        *state: list[float],
    ) -> tuple[float, Array]:
        weights, values, fields, totals, signs = state
        slots, owners, term_starts, terms, member_starts, members = map(
            np.ndarray.tolist, self.tables
        )
        kinds, least, best = self.kinds.tolist(), math.inf, signs.copy()
        prices, bump = weights.copy(), schedule.bump * self.field
        for temperature in temperatures:
            noises = (temperature * (random.exponential(size=len(signs)) - 0.1)).tolist()
            for sign in range(1, len(signs)):
                change, own = 0.0, range(slots[sign], slots[sign + 1])
                for slot in own:
                    kind, total = kinds[f := owners[slot]], totals[f]
                    after = _penalty(kind, total - 2 * fields[slot])
                    change += weights[f] * (after - _penalty(kind, total))
                if change >= noises[sign]:
                    continue
                signs[sign] = -signs[sign]
                for slot in own:
                    totals[owners[slot]] -= 2 * fields[slot]
                    for term in terms[term_starts[slot] : term_starts[slot + 1]]:
                        value = values[term] = -values[term]
                        for member in members[member_starts[term] : member_starts[term + 1]]:
                            fields[member] += 2 * value
            cost = 0.0
            for f, amount in enumerate(map(_penalty, kinds, totals)):
                if not self.hard[f]:
                    cost += prices[f] * amount
                    weights[f] += schedule.fade * (prices[f] - weights[f]) + bump * (amount > 0)
                else:
                    cost = math.inf if amount else cost
                    weights[f] = min(weights[f] * (RAISE if amount else RELAX), 1e100)
            if cost < least:
                least, best = cost, signs.copy()
        return least, np.array(best, np.int8)
