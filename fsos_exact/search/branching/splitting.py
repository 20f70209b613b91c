"""Branch and bound on clauses, depth first, with cores as the bound.

A closed node is a derived clause, and an inner node resolves those of its children. An unfinished
tree proves nothing, so lower bounds are proved first. Their trees grow geometrically, which
foretells how far the time and the checker's limits reach.
"""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass, field

import numpy as np
from flint import arb

from ...sdp.clock import OutOfTime
from ...trusted import limits
from .clauses import Clauses
from .cores import Packer, Row
from .native import Array
from .points import offer_signs
from .workers import Deadline, Workers, workers

# Subtrees at this depth are the workers' jobs, once a tree is expected to have this many nodes.
JOB_DEPTH, MANY_NODES = 6, 2000
# Each bound's tree should be this much larger than the last. The wanted one may be larger still.
GROWTH, LAST_GROWTH = 8, 80
# Trees below this size say little about the growth.
FEW_NODES = 100
# Checking and writing a proof take at most this share of the time that finding it did.
CHECK_SHARE = 0.6
# The checker reads a file of limited size, and spends a step on about every fourth byte.
MOST_BYTES = min(limits.FILE_BYTES.most * 7 // 8, 7 * limits.WORK.most // 2)


@dataclass
class Derivation:
    """Clauses, each spelled with its traces. The last one is `clause`.

    A resolvent is spelled without: `gaps` gives how far back its first premise lies, and its second
    comes just before it. `points` are weights with their assignments, the best last.
    """

    texts: list[str] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    clause: Sequence[int] = ()
    points: list[tuple[int, Array]] = field(default_factory=list)
    nodes: int = 0
    size: int = 0

    def add(self, clause: Sequence[int], traces: str, gap: int = 0) -> None:
        self.texts.append(text := " ".join(map(str, clause)) + traces)
        self.gaps.append(gap)
        self.clause, self.size = clause, self.size + len(text) + 16

    def extend(self, other: Derivation) -> None:
        self.texts += other.texts
        self.gaps += other.gaps
        self.clause, self.size = other.clause, self.size + other.size

    def spelled(self, given: int) -> Iterator[str]:
        for number, (text, gap) in enumerate(zip(self.texts, self.gaps), given):
            yield f"{text};{number - gap} {number - 1}" if gap else text


class Unfinished(Exception):
    """The time or the room for a tree is spent. Its argument holds the points found."""


def derive(
    packer: Packer,
    cube: Row,
    needed: int,
    deadline: Deadline,
    below: Callable[[Row], Derivation] | None = None,
) -> Derivation:
    """Refute the assumptions. A point that is found lowers the needed weight.

    `below` supplies the subtrees at the depth of a job.
    """
    session, found, assumed = packer.session(), Derivation(), list(cube)
    # For each assumption beyond the cube: once its first case is closed, that clause and its place.
    closed: list[tuple[Sequence[int], int] | None] = []
    while True:
        if deadline.passed or found.size > MOST_BYTES:
            raise Unfinished(found.points)
        if below is not None and len(assumed) == JOB_DEPTH:
            found.extend(below(tuple(assumed)))
        else:
            packed, found.nodes = session.pack(assumed, needed), found.nodes + 1
            if packed.literal is not None:
                assumed.append(packed.literal)
                closed.append(None)
                continue
            if packed.weight < needed:
                found.points.append((needed := packed.weight, session.bits()))
                continue
            found.add(packed.clause, packed.traces)
        while closed:
            literal, first = assumed.pop(), closed.pop()
            if literal ^ 1 not in found.clause:
                continue
            if first is None:
                assumed.append(literal ^ 1)
                closed.append((found.clause, len(found.texts) - 1))
                break
            resolvent = sorted({*first[0], *found.clause} - {literal, literal ^ 1})
            found.add(resolvent, "", len(found.texts) - first[1])
        else:
            return found


def _in_parallel(
    packer: Packer, needed: int, deadline: Deadline, pool: Workers, clauses: Clauses
) -> Derivation:
    """The top of the tree is walked twice: to list the jobs, and to join their results."""
    cubes: list[Row] = []

    def listed(cube: Row) -> Derivation:
        cubes.append(cube)
        return Derivation([""], [0], [literal ^ 1 for literal in cube])

    derive(packer, (), needed, deadline, listed)
    jobs = {pool.executor.submit(derive, packer, cube, needed, deadline): cube for cube in cubes}
    results: dict[Row, Derivation] = {}
    try:
        for job in as_completed(jobs):
            results[jobs[job]] = result = job.result()
            clauses.task.report(len(jobs) - len(results))
            if result.points or sum(part.size for part in results.values()) > MOST_BYTES:
                raise Unfinished(result.points)
    except BaseException:
        deadline.time = 0
        for job in jobs:
            job.cancel()
        raise
    found = derive(packer, (), needed, deadline, results.__getitem__)
    found.nodes += sum(part.nodes for part in results.values())
    return found


def search(clauses: Clauses, partial: bool) -> None:
    """With `partial`, lower bounds are proved on the way to the wanted one."""
    task, rows = clauses.task, clauses.soft + clauses.hard
    if clauses.needed > clauses.total:
        _meet_hard_clauses(clauses)
    if task.best.settled or clauses.needed > clauses.total:
        return
    weights = [row[0] for row in clauses.soft] + [clauses.total + 1] * len(clauses.hard)
    packer = Packer(len(clauses.atoms), [row[1:] for row in rows], weights)
    # The trees that were finished: their weights, nodes, bytes and seconds.
    done: list[tuple[int, int, int, float]] = []
    # The last two of them, in case the checker finds the larger one too long.
    proofs: deque[tuple[Derivation, int]] = deque(maxlen=2)
    level = clauses.needed
    if partial:
        level = min(max(packer.session().pack((), level).weight, 1), level)
    try:
        with workers(task.options) as pool:
            while not task.best.settled and (not done or done[-1][0] < clauses.needed):
                began, level = time.monotonic(), min(level, clauses.needed)
                deadline = Deadline(task.clock.remaining / (1 + CHECK_SHARE * partial))
                try:
                    if done and done[-1][1] * GROWTH > MANY_NODES:
                        found = _in_parallel(packer, level, deadline, pool, clauses)
                    else:
                        found = derive(packer, (), level, deadline)
                except Unfinished as stop:
                    if not _improved(clauses, stop.args[0]):
                        raise OutOfTime from None
                    continue
                _improved(clauses, found.points)
                proofs.append((found, level := min(level, clauses.needed)))
                done.append((level, found.nodes, found.size, time.monotonic() - began))
                task.report(lower=float(arb(clauses.value(level).rational())))
                level = _next_level(done, clauses.needed, task.clock.remaining)
                if level == done[-1][0]:
                    break
    finally:
        for found, level in reversed(proofs):
            if task.best.settled or clauses.offer(found.spelled(len(rows)), level):
                break


def _meet_hard_clauses(clauses: Clauses) -> None:
    """Offer a point or a contradiction."""
    hard, seconds = clauses.hard, clauses.task.clock.remaining / (1 + CHECK_SHARE)
    packer = Packer(len(clauses.atoms), [row[1:] for row in hard], [1] * len(hard))
    try:
        found = derive(packer, (), 1, Deadline(seconds))
    except Unfinished:
        raise OutOfTime from None
    if found.points:
        _improved(clauses, found.points)
    else:
        clauses.offer_contradiction(hard, found.spelled(len(hard)))


def _improved(clauses: Clauses, points: Sequence[tuple[int, Array]]) -> bool:
    needed = clauses.needed
    if points:
        offer_signs(clauses.task, np.r_[False, points[-1][1]])
    return clauses.needed < needed or clauses.task.best.settled


def _next_level(done: Sequence[tuple[int, int, int, float]], needed: int, left: float) -> int:
    level, nodes, size, seconds = done[-1]
    lower, fewer = done[-2][:2] if len(done) > 1 else (level, nodes)
    if nodes < FEW_NODES or level == lower:
        return min(level + max((needed - level) // 4, needed // 16, 1), needed)
    rate = math.log(max(nodes / fewer, 1.01)) / ((level - lower) / needed)
    in_time, in_room = left / (1 + CHECK_SHARE) / (seconds + 1e-3), MOST_BYTES / size
    # The wanted bound is worth a risk on time, but sizes are foretold well.
    affordable, risked = min(in_time, in_room), min(LAST_GROWTH, 1.5 * in_time, in_room)
    if rate * ((needed - level) / needed) <= math.log(max(risked, 1)):
        return needed
    share = math.log(max(min(GROWTH, affordable), 1)) / rate
    return min(level + max(int(needed * share), affordable > 2), needed)
