"""Bounding a node on a sparse graph by a linear program over odd cycles.

A walk along the edges from a literal to its negation changes sign at least once (Barahona and
Mahjoub). That inequality is a sum of triangles, a fan from the walk's first literal, so the
program's dual is a sparse sum of squares. Broken ones are shortest paths among the literals.
"""

from __future__ import annotations

import ctypes
import heapq
import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ...sdp.dyadic import rational
from ...trusted.rules import Dominated, Identity
from ...trusted.step import Step
from . import native
from .leaves import odd_squares
from .model import Model
from .native import Array, pointer
from .nodes import Bounded, Job, Scout
from .polynomials import Polynomials, character, signs_of

# The literals of a walk. The next one would be the negation of the first.
Cycle: TypeAlias = tuple[int, ...]

# Each edge counts this much longer, so that short cycles are preferred, and cycles that are barely
# broken are passed over.
EDGE_TOLL = 1e-4
# Sources of shortest paths in one round, times the edges, at most.
MOST_PATH_WORK = 2e7
# A node branches when five rounds gain less than this share of what it lacks.
STALL = 0.05
# A cycle leaves the program after being slack for this many rounds.
PATIENCE = 3
# If the average solution breaks fewer cycles than this, the last one is tried too.
FEW_CYCLES = 20
# Later rounds are slow, and at the root often needless: it is the point that is not optimal yet.
QUICK_ROUNDS = 6
# The entries are all +-1, and Devex weights cost nothing to set up again in each round.
HIGHS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}


class Edges:
    """The pairs of signs that the terms and the cycles join, and their coefficients."""

    def __init__(self, functions: Polynomials, cycles: Sequence[Cycle]) -> None:
        self.size, varying = functions.size, functions.degrees > 0
        self.constant = float(functions.values[~varying].sum())
        own = self._keys(functions.factors[varying, 0], functions.factors[varying, 1])
        _, first, second = _steps(cycles)
        self.keys = np.union1d(own, self._keys(first >> 1, second >> 1))
        self.costs = np.zeros(len(self.keys))
        self.costs[np.searchsorted(self.keys, own)] = functions.values[varying]
        self.low, self.high = np.divmod(self.keys, self.size)

    def _keys(self, first: Array, second: Array) -> Array:
        return np.asarray(
            np.minimum(first, second).astype(np.int64) * self.size + np.maximum(first, second)
        )

    def entries(self, cycles: Sequence[Cycle]) -> tuple[Array, Array, Array]:
        """Rows, columns and signs. The products along a cycle sum to at most its length - 2."""
        owners, first, second = _steps(cycles)
        columns = np.searchsorted(self.keys, self._keys(first >> 1, second >> 1))
        return owners, columns, signs_of(first ^ second).astype(float)

    def bound(self, cycles: Sequence[Cycle], multipliers: Array) -> float:
        owners, columns, signs = self.entries(cycles)
        left = self.costs + np.bincount(columns, signs * multipliers[owners], len(self.costs))
        paid = multipliers[owners].sum() - 2 * multipliers.sum()
        return float(self.constant - paid - np.abs(left).sum())


def _steps(cycles: Sequence[Cycle]) -> tuple[Array, Array, Array]:
    owners = np.repeat(np.arange(len(cycles)), [len(cycle) for cycle in cycles])
    first = np.array([literal for cycle in cycles for literal in cycle], int)
    second = np.array([literal for c in cycles for literal in (*c[1:], c[0] ^ 1)], int)
    return owners, first, second


def _simple(walk: Iterable[int]) -> Cycle:
    """A cycle without repeated signs, in a standard form, from a walk to its start's negation."""
    path: list[int] = []
    places: dict[int, int] = {}
    for literal in walk:
        if literal ^ 1 in places:
            path = path[places[literal ^ 1] :]
            break
        while literal in places:
            del places[path.pop()]
        places[literal] = len(path)
        path.append(literal)
    if len(path) < 3:
        return ()
    first = path.index(min(path))
    path = path[first:] + [literal ^ 1 for literal in path[:first]]
    if path[1] > path[-1]:
        path[1:] = [literal ^ 1 for literal in path[:0:-1]]
    return tuple(literal ^ (path[0] & 1) for literal in path)


@dataclass(frozen=True)
class Multipliers:
    cycles: list[Cycle]
    multipliers: Array
    size: int

    def proof(self, model: Model, functions: Polynomials, threshold: float) -> Step:
        edges = Edges(functions, self.cycles)
        bound, grid = edges.bound(self.cycles, self.multipliers), 1.0
        while (
            2 * edges.bound(self.cycles, grid * np.rint(self.multipliers / grid))
            < bound + threshold
        ):
            grid /= 16
        basis = np.union1d(edges.low, edges.high)
        fans = [
            (number, cycle[0], second ^ 1, third)
            for number, cycle in enumerate(self.cycles)
            for second, third in pairwise(cycle[1:])
        ]
        owners, literals = np.hsplit(np.array(fans, int).reshape(-1, 4), [1])
        triangles = 2 * np.searchsorted(basis, literals >> 1) + (literals & 1)
        support = tuple(character([sign]) for sign in basis)
        weights, unit = (
            np.rint(self.multipliers / grid)[owners[:, 0]],
            rational(grid / 2) * model.scale,
        )
        return Identity(
            summands=(odd_squares(support, triangles, weights, unit),), remainder=Dominated()
        )


def relax(functions: Polynomials, kinds: Array, job: Job, scout: Scout) -> Bounded:
    import highspy

    image = job.image.tolist()
    walks = ((image[x >> 1] ^ (x & 1) for x in (*c, c[0] ^ 1)) for c in job.start or ())
    new = list(dict.fromkeys(filter(None, map(_simple, walks))))
    edges, solver = Edges(functions, new), highspy.Highs()
    count, unit = len(edges.costs), np.abs(edges.costs).mean()
    for option, value in HIGHS.items():
        solver.setOptionValue(option, value)
    solver.addVars(count, -np.ones(count), np.ones(count))
    solver.changeColsCost(count, np.arange(count, dtype=np.int32), edges.costs / unit)
    cycles: list[Cycle] = []
    idle, bounds, average = np.zeros(0, int), [], np.zeros(count)
    while True:
        owners, columns, signs = edges.entries(new)
        starts, most = np.searchsorted(owners, np.arange(len(new))), np.bincount(owners) - 2.0
        solver.addRows(len(new), most - np.inf, most, len(signs), starts, columns, signs)
        cycles, idle = cycles + new, np.r_[idle, np.zeros(len(new), int)]
        seconds = max(job.deadline.time - time.time(), 0.01)
        solver.setOptionValue("time_limit", solver.getRunTime() + seconds)
        solver.run()
        solution = solver.getSolution()
        moments, duals = (
            np.array(solution.col_value),
            np.maximum(-unit * np.array(solution.row_dual), 0),
        )
        active = [cycles[row] for row in np.flatnonzero(duals)]
        bounds.append(bound := edges.bound(active, duals[duals > 0]))
        if bound < scout.enough and len(bounds) > QUICK_ROUNDS and job.start is None:
            scout.polish(_rounded(edges, moments))
            scout.roam()
        stalled = len(bounds) > 10 and bound - bounds[-6] < STALL * (scout.enough - bound)
        if bound >= scout.enough or stalled or job.deadline.passed:
            break
        # Solutions jump about a wide face. Cycles that their average breaks cut deeper.
        average, known = (average + moments) / 2, set(cycles)
        new = [cycle for cycle in _broken(edges, average, scout.random) if cycle not in known]
        if len(new) < FEW_CYCLES:
            known.update(new)
            new += [cycle for cycle in _broken(edges, moments, scout.random) if cycle not in known]
        if not new:
            break
        slack = np.array(solution.row_value) < np.array([len(cycle) - 2.001 for cycle in cycles])
        idle = (idle + 1) * slack
        gone = np.flatnonzero(idle >= PATIENCE)
        solver.deleteRows(len(gone), gone.astype(np.int32))
        cycles, idle = (
            [cycles[row] for row in np.flatnonzero(idle < PATIENCE)],
            idle[idle < PATIENCE],
        )
    if bound < scout.enough:
        scout.polish(_rounded(edges, moments))
    _, columns, _ = edges.entries(active)
    weights = np.bincount(columns, np.repeat(duals[duals > 0], [len(c) for c in active]), count)
    edge = ((1.001 - np.abs(moments)) * (weights + np.abs(edges.costs))).argmax()
    size = (20 * len(columns) + 20 * count) * (1 + functions.size // 2000)
    dual = Multipliers(active, duals[duals > 0], size)
    pair = int(edges.low[edge]), int(edges.high[edge])
    return Bounded(bound, dual, pair, active)


def _rounded(edges: Edges, moments: Array) -> Array:
    """Signs that agree with the moments along a spanning forest of the most decided edges."""
    parents = list(range(2 * edges.size))

    def root(literal: int) -> int:
        while parents[literal] != literal:
            parents[literal] = literal = parents[parents[literal]]
        return literal

    ranking = np.argsort(-np.abs(moments))
    for first, second in np.c_[2 * edges.low, 2 * edges.high + (moments < 0)][ranking].tolist():
        first, second = root(first), root(second)
        if first >> 1 != second >> 1:
            parents[first], parents[first ^ 1] = second, second ^ 1
    return signs_of(np.array([root(2 * sign) for sign in range(edges.size)]))


def _broken(edges: Edges, moments: Array, random: np.random.Generator) -> list[Cycle]:
    """An edge between two literals is as long as the chance that they differ."""
    tails = np.r_[2 * edges.low, 2 * edges.low, 2 * edges.high, 2 * edges.high]
    heads = np.r_[2 * edges.high, 2 * edges.high + 1, 2 * edges.low, 2 * edges.low + 1]
    lengths = np.maximum(1 - np.tile(np.r_[moments, -moments], 4), 0) / 2 + EDGE_TOLL
    tails, heads = np.r_[tails, tails ^ 1], np.r_[heads, heads ^ 1]
    ranking = np.argsort(tails, kind="stable")
    ranking = ranking[lengths[ranking] < 1]
    starts = np.searchsorted(tails[ranking], np.arange(2 * edges.size + 1)).astype(np.int32)
    heads, lengths = heads[ranking].astype(np.int32), lengths[ranking]
    sources = 2 * random.permutation(np.unique(edges.low)).astype(np.int32)
    if (library := native.library()) is None:
        graph = starts.tolist(), heads.tolist(), lengths.tolist()
        some = sources[: 1 + int(MOST_PATH_WORK / 40 / len(moments))].tolist()
        walks: Iterable[Iterable[int]] = (_shortest(*graph, source) for source in some)
    else:
        sources = sources[: 1 + int(MOST_PATH_WORK / len(moments))]
        out = np.empty(100 * edges.size, np.int32)
        graph_arguments = 2 * edges.size, pointer(starts), pointer(heads), pointer(lengths)
        length = library.odd_cycles(
            *graph_arguments,
            len(sources),
            pointer(sources),
            ctypes.c_double(1),
            pointer(out),
            len(out),
        )
        native.require_memory(length < 0)
        walks = native.rows(out[:length])
    return list(dict.fromkeys(filter(None, map(_simple, walks))))


def _shortest(starts: list[int], heads: list[int], lengths: list[float], source: int) -> list[int]:
    """The twin of `odd_cycles` in cycles.c. By symmetry, half the way is enough to search."""
    distances, before, heap = {source: 0.0}, {source: -1}, [(0.0, source)]
    least, middle = 1.0, -1
    while heap and 2 * heap[0][0] < least:
        reached, literal = heapq.heappop(heap)
        for edge in (
            range(starts[literal], starts[literal + 1]) if reached == distances[literal] else ()
        ):
            head, distance = heads[edge], reached + lengths[edge]
            if distance < distances.get(head, least):
                distances[head], before[head] = distance, literal
                heapq.heappush(heap, (distance, head))
                if (total := distance + distances.get(head ^ 1, math.inf)) < least:
                    least, middle = total, head

    def back(literal: int) -> Iterator[int]:
        while literal >= 0:
            yield literal
            literal = before[literal]

    return [] if middle < 0 else [*list(back(middle))[:0:-1], *(x ^ 1 for x in back(middle ^ 1))]
