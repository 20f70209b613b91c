"""Deciding a goal in one variable, or enclosing its least value, for a task's keeper."""

from __future__ import annotations

from contextlib import suppress

from flint import fmpq, fmpz

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import CIRCLE
from ...trusted.goal import Goal
from ...trusted.rules import Contradiction
from ...trusted.statement import Function
from ...trusted.step import Step
from ..decimals import rational_of, rounded_down
from ..points.offers import completed, offer
from ..points.unbounded import report_unbounded
from ..task import Task
from .circles import Circle
from .least import toward
from .lines import Infimum, Line, Spot, Variable
from .signs import FIRST, LAST, SignTables
from .tower import NO_AXIS, Tower, Undetermined

# A least value that is not met exactly is enclosed to this many digits.
DIGITS = 14
# An irrational one is met if the degree of its field times that of the target is at most this.
EXACT_WORK = 600


def prefers_turns(task: Task, axis: int) -> bool:
    """Whether the factor is an angle, whose points read best as multiples of pi."""
    problem = task.statement and task.statement.problem
    return not isinstance(problem, Function) or problem.variables[axis].domain.is_angle


def settle(task: Task, tower: Tower) -> None:
    goal, tables = task.goal, SignTables(task.clock.tick)
    variable: Variable = Line(tower, tables)
    if tower.axis != NO_AXIS and goal.group.orders[tower.axis] == CIRCLE:
        variable = Circle(goal, tower, tables, prefers_turns(task, tower.axis))
    with suppress(Undetermined):
        (_decide if task.best.deciding else _minimise)(task, variable, tower)


def _offer(task: Task, spot: Spot | None) -> bool:
    return spot is not None and offer(task, completed(task, spot))


def _decide(task: Task, variable: Variable, tower: Tower) -> None:
    goal = task.goal
    if isinstance(found := variable.settle(goal), Step):
        if isinstance(task.problem, Function) and task.problem.constraints and not task.best.point:
            met = variable.settle(goal.proving(goal.target * 0, strict=True))
            if isinstance(met, Step):
                found = met if isinstance(met, Contradiction) else Contradiction().then(met)
            else:
                _offer(task, met)
        task.offer(found)
    else:
        _offer(task, found)


def _minimise(task: Task, variable: Variable, tower: Tower) -> None:
    goal, best = task.goal, task.best
    if (least := variable.infimum(goal)) is None:
        if isinstance(step := variable.settle(goal.proving(goal.target * 0, strict=True)), Step):
            task.offer(Contradiction().then(step), ZERO)
        return
    met = _offer(task, least.spot())
    if not least.value.is_finite():
        if met:
            report_unbounded(task, _escape(least, tower))
        return
    value = rational_of(least.value)
    below = rounded_down(value - abs(value) / 10**DIGITS, DIGITS)
    for bound in (_affordable(least.exact, goal), Cyclotomic.of(below)):
        if bound is not None and isinstance(step := variable.settle(task.goal_at(bound)), Step):
            task.offer(step, bound)
            if met and not best.settled:
                best.finish()
            return


def _affordable(bound: Cyclotomic | None, goal: Goal) -> Cyclotomic | None:
    """The bound, unless its field is too wide for the target's degree."""
    if bound is None or bound.conductor == 1:
        return bound
    degree = max((abs(k) for character in goal.target.terms for _, k in character), default=0)
    return bound if fmpz(bound.conductor).euler_phi() * degree <= EXACT_WORK else None


def _escape(least: Infimum, tower: Tower) -> dict[int, fmpq]:
    """A point far along the way to the end at which the target has no bound."""
    if least.end is None:
        return {}
    other = LAST if least.end.side > 0 else FIRST
    return {tower.axis: toward(least.end, other, 100).low}
