"""What the routes on finite groups share: the part of a goal they see, and how they offer."""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.algebraic import Root
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE, TRIVIAL
from ...trusted.algebra.rootsum import RootSum
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Coordinate, Turn
from ...trusted.goal import Goal
from ...trusted.rules import Identity
from ...trusted.statement import Formula, Function
from ..decimals import as_field_element, rational_below, rounded_down
from ..task import Task

# A least value past the limit on conductors is enclosed by a number of this many digits, which
# lies this fraction lower.
DIGITS, ROOM = 14, fmpq(1, 2 * 10**12)


def axes_of(series: Series) -> set[int]:
    return {axis for character in series.terms for axis, _ in character}


def is_finite(series: Series) -> bool:
    """Whether it is a function of finite variables alone."""
    orders = series.group.orders
    return min(orders, default=1) > 0 or all(orders[axis] > 0 for axis in axes_of(series))


def finite_hypotheses(task: Task) -> tuple[int, ...]:
    """The numbers of the hypotheses on finite variables alone, but for those that say 0 >= 0."""
    hypotheses = task.goal.hypotheses
    if isinstance(task.problem, Formula):
        # Each clause is stated twice, and its linear form is the second.
        return tuple(range(1, len(hypotheses), 2))
    said = ((i, h) for i, h in enumerate(hypotheses) if h.series.terms or not h.sign.admits(0))
    return tuple(index for index, h in said if is_finite(h.series))


def offer_indices(task: Task, indices: Mapping[int, int]) -> bool:
    """Offer the point with these finite coordinates. The other variables do not matter to it."""
    goal, known = task.goal, task.best.point
    problem = task.statement.problem if task.statement else None
    count = len(goal.group.orders) - len(goal.names)
    if isinstance(problem, Function | Formula):
        count = len(problem.variables)
    point: list[Coordinate] = []
    for axis, order in enumerate(goal.group.orders[:count]):
        if order > 0:
            point.append(indices.get(axis, 0))
        elif known is not None and axis < len(known.coordinates):
            point.append(known.coordinates[axis])
        else:
            point.append(Turn(fmpq()) if order == CIRCLE else _inside(goal, axis))
    return task.best.offer_point(point)


def _inside(goal: Goal, axis: int) -> Cyclotomic:
    """A value of a line that lies between its own ends."""
    line, ends, inwards = ((axis, 1),), [], ZERO
    for hypothesis in goal.hypotheses if goal.group.orders[axis] == LINE else ():
        if (series := hypothesis.series).terms.keys() - {TRIVIAL} == {line}:
            ends.append(-series[TRIVIAL] / series[line])
            inwards = Cyclotomic.of(series[line].sign())
    return (ends[0] + ends[1]) / 2 if len(ends) > 1 else sum(ends, inwards)


def bound_to_prove(task: Task, least: RootSum) -> Cyclotomic | None:
    """The bound to aim at, given the target's least value. None if that refutes the goal.

    A strict goal gets a higher bound that is not strict, which one plain identity can prove.
    """
    goal = task.goal
    if task.best.deciding:
        excess = least - goal.bound.root_sum()
        if excess.sign() < goal.strict:
            return None
        return goal.bound + rational_below(excess, 1) / 2 if goal.strict else goal.bound
    if lcm(least.order, goal.target.conductor) > limits.CONDUCTOR.most:
        return enclosing(least)
    exact = as_field_element(least)
    return Cyclotomic.from_terms(least.order, least.terms.items()) if exact is None else exact


def enclosing(least: RootSum | Root) -> Cyclotomic:
    """A short rational below a value, with room for rounding but within a relative 1e-12."""
    near = rational_below(least, DIGITS)
    return Cyclotomic.of(rounded_down(near - (abs(near) or fmpq(1)) * ROOM, DIGITS))


def by_constant(task: Task) -> None:
    """The empty identity proves that a constant is at least itself."""
    offer_indices(task, {})
    constant = task.goal.target[TRIVIAL]
    if bound_to_prove(task, constant.root_sum()) is not None:
        task.offer(Identity(), constant)
