"""A goal to work on, and a route by which to work on it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..sdp.clock import Clock, OutOfTime
from ..sdp.solvers import Solver
from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.errors import InputError, LimitError, Rejection
from ..trusted.format.version1 import can_state
from ..trusted.goal import Goal
from ..trusted.opening import Opening, Relaxation
from ..trusted.statement import Problem, Statement
from ..trusted.step import Step
from .best import Best
from .judges import GoalJudge, SideJudge, StatementJudge
from .options import Options

# Reductions nest at most this deep, well inside Python's own limit.
MOST_DEPTH = 120


class RouteFailure(RuntimeWarning):
    """A route ended with an exception that it should not raise. The tests make this an error."""


@dataclass(frozen=True)
class Route:
    """One way to work on a goal. `run` offers what it finds to the task's keeper.

    Routes go by rising `rank`. One runs if it `applies`, as `when` says in words, for at most
    its `share` of the time that is left and `seconds` of work. Once the goal is settled, only a
    route that `improves` a proof in hand still runs. A `plain` route needs only release 1's rules.
    One that `finds_points` still runs when a side goal stays open, and no proof could count.
    """

    name: str
    rank: float
    when: str
    share: float
    applies: Callable[[Task], bool]
    run: Callable[[Task], object]
    seconds: float = math.inf
    improves: bool = False
    plain: bool = False
    finds_points: bool = False


@dataclass(frozen=True, eq=False)
class Task:
    """`best` keeps what is known of the goal. `path` names the routes that led to it.

    `memo` lets routes share what they have worked out about this one goal.
    """

    best: Best
    options: Options
    solver: Solver
    clock: Clock
    routes: tuple[Route, ...]
    relaxation: Relaxation = field(default_factory=Relaxation)
    path: tuple[str, ...] = ()
    memo: dict[object, object] = field(default_factory=dict)

    @property
    def statement(self) -> Statement | None:
        """The user's statement, if this is its own goal or a side goal, and not a reduced one."""
        judge = self.best.judge
        return judge.statement if isinstance(judge, StatementJudge | SideJudge) else None

    @property
    def is_root(self) -> bool:
        return isinstance(self.best.judge, StatementJudge)

    @property
    def problem(self) -> Problem | None:
        """The user's problem, if this is its own goal."""
        return self.statement.problem if self.statement and self.is_root else None

    @property
    def opening(self) -> Opening:
        """The goal with its angles' scales and equations. A reduced goal has neither."""
        return self.best.judge.opening(self.relaxation)

    @cached_property
    def goal(self) -> Goal:
        """Its bound is the one to prove if `best.deciding`, and means nothing otherwise.

        A colouring has a goal only once it is `relaxed`, and a large table has none. Asking for
        one then raises LimitError, which ends the route.
        """
        goal, best = self.opening.goal, self.best
        if self.is_root and self.best.judge.seeks_contradiction(self.relaxation):
            return replace(goal, bound=ZERO, strict=True)
        if self.is_root and best.deciding and best.wanted is not None:
            return replace(goal, bound=best.wanted, strict=best.wanted_strictly)
        return goal

    @cached_property
    def only_plain(self) -> bool:
        """Whether only plain routes may run. A side goal's proof is no part of the one identity."""
        options, statement = self.options, self.statement
        if not options.is_plain or "side" in self.path:
            return False
        restricted = replace(options, plain=False).is_plain
        return restricted or (statement is not None and can_state(statement))

    def goal_at(self, bound: Cyclotomic, strict: bool = False) -> Goal:
        return replace(self.goal, bound=bound, strict=strict)

    def offer(self, step: Step, bound: Cyclotomic | None = None, strict: bool = False) -> bool:
        """Offer a proof of `goal_at(bound, strict)` or, without a bound, of the goal itself."""
        if bound is None:
            bound, strict = self.goal.bound, self.goal.strict
        return self.best.offer(step, bound, strict, self.relaxation)

    def relaxed(self, relaxation: Relaxation) -> Task:
        """The user's statement under other choices, with the same keeper."""
        return replace(self, relaxation=relaxation, memo={})

    def solve(
        self,
        goal: Goal,
        share: float = 1.0,
        *,
        seconds: float = math.inf,
        optimise: bool = False,
        only: Collection[str] | None = None,
        without: Collection[str] = (),
    ) -> Best:
        """Run the routes on a smaller goal, for a share of the time that is left.

        The keeper's `step` then proves that goal, or is None. With `optimise` the goal's bound is
        ignored, and the keeper has the best one found. `only` and `without` name routes, and hold
        for this goal alone.
        """
        self.clock.tick()
        best = Best(GoalJudge(goal, self.best.judge.accepted), self.clock, not optimise)
        path = (*self.path, self.best.route)
        task = Task(best, self.options, self.solver, self.clock, self.routes, path=path)
        if len(path) <= MOST_DEPTH:
            with suppress(OutOfTime), self.portion(share, seconds):
                task.run(only, without)
        return best

    @contextmanager
    def portion(self, share: float, seconds: float = math.inf) -> Iterator[None]:
        """Inside, the clock allows a share of the time that is left, and `seconds` of work."""
        with self.clock.sparing(self.spared(share)), self.clock.capped(seconds):
            yield

    def spared(self, share: float) -> float:
        """The seconds to hold back, so that no more than this share is spent."""
        return (1 - share) * min(max(self.clock.remaining, 0), 1e9)

    def run(self, only: Collection[str] | None = None, without: Collection[str] = ()) -> None:
        """Follow the table of routes. A limit that one of them meets ends that one alone."""
        best, outer = self.best, self.best.route
        try:
            for route in self.routes:
                chosen = route.name not in without and (only is None or route.name in only)
                if best.finished or not chosen or (self.only_plain and not route.plain):
                    continue
                if best.settled and not (route.improves and self.is_root and best.improvable):
                    continue
                self.clock.tick()
                self._follow(route)
        finally:
            best.route = outer

    def _follow(self, route: Route) -> None:
        best = self.best
        try:
            with self.portion(route.share, route.seconds):
                if route.applies(self):
                    best.route = route.name
                    self.report()
                    route.run(self)
        except OutOfTime:
            best.timed_out = True
        except (LimitError, Rejection, MemoryError, np.linalg.LinAlgError) as error:
            if best.judge.has_goal(self.relaxation):
                best.obstacle = f"the route {route.name} stopped: {error or 'the memory ran out'}"
        except (InputError, RouteFailure):
            raise
        except Exception as error:
            # No route is trusted, so a fault in one need not cost the answer.
            best.obstacle = f"the route {route.name} failed with {error!r}"
            warnings.warn(f"{best.obstacle}; this is a bug", RouteFailure, stacklevel=1)

    def report(self, open_nodes: int | None = None, lower: float | None = None) -> None:
        """Show progress. `lower` is a bound on the target that is not certified yet."""
        if self.is_root:
            self.best.report(open_nodes, lower)
