"""Branch and bound, lowest bound first, with a proof at whatever moment it stops.

Two signs are equal or opposite, and either case has one sign fewer. Every node keeps multipliers
that prove its bound. So any set of nodes that meets each branch once is a proof, and an unfinished
tree proves the least bound of its best such set.
"""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

import numpy as np
from flint import arb

from ...sdp.clock import OutOfTime
from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import TRIVIAL
from ...trusted.goal import Sign
from ...trusted.rules import Cases, Contradiction, Integrality, Lemma
from ...trusted.step import Step, terms_of
from ..task import Task
from .annealing import Annealer
from .leaves import absurdity
from .model import Model
from .native import Array
from .nodes import Bounded, Job, Relaxer, explore
from .points import annealer_of, offer_signs
from .polynomials import character, merged, signs_of
from .workers import Deadline, Workers, workers

# The share of the checker's limit on work that the leaves' estimated sizes may fill.
WORK_SHARE = 0.8
# Seconds for one step of the checker, with rounding and writing, until the root has been timed.
STEP_SECONDS = 1e-6
# The checker's steps for each term and each hypothesis in a case.
CASE_STEPS = 4
# The same, in reading the statement and making its goal.
STATEMENT_STEPS = 60
# The root is offered and timed once the tree has taken so long. Most trees close sooner.
TIMING_SECONDS = 3
# A node that is told to stop has this long to give its bound.
LAST_SECONDS = 0.5
# Without the root there is no bound at all. So it is waited for longer, and it leaves a share of
# its time in case the check is slower than was guessed.
LAST_ROOT_SECONDS, ROOT_SHARE = 5, 0.7
# Later checks are taken to be this much slower than the root's.
CAUTION = 1.2


@dataclass(eq=False)
class Node:
    """`floor` is the best bound of the node and its ancestors."""

    image: Array
    floor: float
    start: Any = None
    found: Bounded | None = None
    children: list[Node] = field(default_factory=list)


class Tree:
    """`size` is about the steps of checking the root, which is all that is known beforehand."""

    def __init__(self, task: Task, model: Model, relax: Relaxer, size: int) -> None:
        self.task, self.model, self.relax = task, model, relax
        self.annealer: Annealer = annealer_of(model)
        self.root = Node(2 * np.arange(model.functions.size), -math.inf)
        self.nodes, self._serial = [self.root], count()
        self._open = [(-math.inf, 1, self.root)]
        self._level, self._offered = self._wanted(), -math.inf
        parts = len(model.goal.target.terms) + len(model.goal.hypotheses)
        self._case, self._fixed = CASE_STEPS * parts, STATEMENT_STEPS * parts
        self._size, self._step_seconds = self._fixed + size, STEP_SECONDS

    def _wanted(self) -> int:
        return self.model.level(self.task.best.wanted, self.task.best.wanted_strictly)

    @property
    def enough(self) -> float:
        return self.model.threshold(self._level) + self.model.room

    @property
    def _signs(self) -> Array | None:
        """The best point, unless it lacks the variables that relax long clauses."""
        point = self.task.best.point
        if point is None or 1 + len(point.coordinates) != self.model.functions.size:
            return None
        return signs_of(np.array([0, *point.coordinates]))

    @property
    def gap(self) -> float:
        """What the lowest open node lacks."""
        return max(self.enough - self._open[0][0], 0) if self._open else 0

    def grow(self, worthwhile: Callable[[float], bool] = bool) -> None:
        """Branch until the tree closes, or until only the time or the room to check it is left.

        It stops at the root unless what the root lacks is `worthwhile`. However it ends, what has
        been bounded is offered.
        """
        running: dict[Future[Bounded], Node] = {}
        deadline = Deadline(self._left)
        with workers(self.task.options) as pool:
            try:
                self._branch(pool, running, deadline, worthwhile)
            except KeyboardInterrupt:
                deadline.time = 0
                self._collect(running, self._patience)
                self.offer()
                raise
            except OutOfTime:
                raise
            except Exception:
                # The cluster or the memory may be gone, but the finished nodes are here.
                deadline.time = 0
                self.offer()
                raise
            finally:
                deadline.time = 0
        self.offer()

    @property
    def _left(self) -> float:
        """The seconds before the proof must be made and checked."""
        return self.task.clock.remaining - self._size * self._step_seconds

    @property
    def _patience(self) -> float:
        return LAST_SECONDS if self.root.found else LAST_ROOT_SECONDS

    def _branch(
        self,
        pool: Workers,
        running: dict[Future[Bounded], Node],
        deadline: Deadline,
        worthwhile: Callable[[float], bool],
    ) -> None:
        task, model, began = self.task, self.model, time.monotonic()
        step, timed = max(model.step, model.room), False
        while (running or self.gap) and not task.best.settled:
            if self.root.found is not None and not timed:
                if len(self.nodes) == 3 and not running and not worthwhile(self.gap):
                    return
                if timed := time.monotonic() - began > min(TIMING_SECONDS, self._left):
                    self._time_root()
            deadline.time = time.time() + self._left * (1 if self.root.found else ROOT_SHARE)
            stopped = deadline.passed or self._size > WORK_SHARE * limits.WORK.most
            while self.gap and len(running) < pool.count and not (stopped and self.root.found):
                node = heapq.heappop(self._open)[2]
                seed, point = task.options.seed, self._signs
                job = Job(node.image, node.start, self.enough, step, deadline, seed, point)
                running[pool.executor.submit(explore, self.annealer, self.relax, job)] = node
            if not self._collect(running, max(task.clock.remaining, 0) + self._patience):
                task.best.timed_out |= deadline.passed
                return
            floors = [node.floor for node in running.values()] + [e[0] for e in self._open[:1]]
            if floors and math.isfinite(least := min(floors)):
                lower = model.value(min(model.level_of(least), self._level))
                task.report(len(self._open) + len(running), float(arb(lower.rational())))

    def _collect(self, running: dict[Future[Bounded], Node], seconds: float) -> bool:
        done = wait(running, min(seconds, 1e6), FIRST_COMPLETED)[0]
        for future in done:
            self._take(running.pop(future), future.result())
        return bool(done)

    def _time_root(self) -> None:
        """Offer the root's bound, which also shows how long a check takes."""
        began, found = time.monotonic(), self.root.found
        if found and found.dual and self._left > 0 and self.offer(found.bound):
            seconds = CAUTION * (time.monotonic() - began)
            self._step_seconds = seconds / (self._fixed + found.dual.size)

    def _take(self, node: Node, found: Bounded) -> None:
        if found.point is not None and found.point[0] < self.enough + self.model.step / 2:
            offer_signs(self.task, found.point[1])
            self._level = self._wanted()
        node.found, node.start, node.floor = (
            replace(found, start=None),
            None,
            max(node.floor, found.bound),
        )
        size = 0 if found.dual is None else found.dual.size
        if found.pair is not None and node.floor < self.enough:
            for opposite in (0, 1):
                child = Node(merged(node.image, *found.pair, opposite), node.floor, found.start)
                node.children.append(child)
                heapq.heappush(self._open, (child.floor, -next(self._serial), child))
            self.nodes += node.children
        # Only the leaves of the tree go into a proof, and about half the nodes are leaves.
        self._size = self._fixed + size if node is self.root else self._size + size * 3 // 5
        self._size += self._case

    def offer(self, most: float = math.inf) -> bool:
        """Offer the best bound, up to this one, that the tree proves as it stands."""
        model, worth = self.model, dict[Node, float]()
        for node in reversed(self.nodes):
            own = -math.inf if node.found is None else node.found.bound
            worth[node] = max(own, min(map(worth.__getitem__, node.children), default=own))
        if (bound := min(worth[self.root], most)) == -math.inf or self.task.best.settled:
            return False
        level = self._level if bound >= self.enough else model.level_of(bound - model.room)
        lower = self.task.best.lower
        if level <= self._offered or (
            lower is not None and (model.value(level) - lower).sign() <= 0
        ):
            return False
        with self.task.clock.stage("rounding"):
            step = self._proof(model.threshold(level))
        leaf_bound = Cyclotomic.of(model.leaf_bound(level))
        if model.threshold(level) > model.reach:
            step = self._contradiction(step, leaf_bound)
        else:
            step = Integrality(model.value(0), model.lattice[1], leaf_bound).then(step)
        step = model.with_lemmas(step)
        if model.threshold(level) > model.reach:
            step = Contradiction().then(step)
        accepted = self.task.offer(step, model.value(level))
        # An offer that Ctrl-C cuts short is made again.
        self._offered = level
        return accepted

    def _contradiction(self, step: Step, bound: Cyclotomic) -> Step:
        """From a proof that the target exceeds all its values, one of any goal."""
        model = self.model
        index = len(model.goal.hypotheses) + len(model.lemmas)
        terms = [(TRIVIAL, -model.reach), *model.functions.terms(0)]
        least = (bound.rational() - model.exact(model.reach)) / 2
        absurd = absurdity(index, Sign.NONNEGATIVE, terms, model.scale, least)
        return Lemma(terms_of(model.goal.target - bound)).then(step, absurd)

    def _proof(self, threshold: float) -> Step:
        """The highest nodes that prove the threshold are the leaves."""
        order, steps = [self.root], dict[Node, Step]()
        for node in order:
            found = node.found
            if found is None:
                raise AssertionError("an open node is part of a proof")
            if found.dual is not None and found.bound >= threshold + self.model.room / 2:
                functions = self.model.functions.substituted(node.image)
                steps[node] = found.dual.proof(self.model, functions, threshold)
            else:
                order += node.children
        for node in reversed(order):
            if node not in steps and node.found and (pair := node.found.pair):
                cases = Cases(character(pair), pair[1] - 1)
                steps[node] = cases.then(*(steps[child] for child in node.children))
        return steps[self.root]
