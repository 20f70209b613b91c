"""A point of a goal's group, as the keeper takes it: with real angles in place of their units.

A unit stands for an angle only up to whole turns. They are chosen to meet the ends of its arc and
the linear equations between angles.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from itertools import islice, product
from math import inf, tau

from flint import arb, ctx, fmpq

from ...trusted.algebra.algebraic import Root
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.errors import LimitError
from ...trusted.evaluation import Angle, Coordinate, Turn, Unit
from ...trusted.language.domains import End
from ...trusted.statement import Function
from ..decimals import ball_of, rational_of, simplest_between
from ..task import Task
from .floats import end_ball
from .goals import region_of

# How many choices of whole turns are tried for one angle, and for all of them together.
TURNS, CHOICES = 7, 4096
# Floats only shortlist the choices, and the keeper decides.
SLACK = fmpq(1, 10**9)


def offer(task: Task, coordinates: Sequence[Coordinate]) -> bool:
    """Offer a coordinate for each factor that is not named. Say whether it meets the goal."""
    if task.statement is not None and isinstance(problem := task.statement.problem, Function):
        # The group of a side goal has lines that are named only later.
        coordinates = coordinates[: len(problem.variables)]
    ranges, scales = _ranges(task), task.opening.scales
    arguments = {axis: rational_of(_argument(coordinates[axis]) / tau) for axis in ranges}
    choices = {axis: _turns(arguments[axis], scales[axis], *ends) for axis, ends in ranges.items()}
    for turns in islice(product(*choices.values()), CHOICES):
        angles = {a: scales[a] * (arguments[a] + k) for a, k in zip(choices, turns)}
        sums = (
            sum((m * angles[axis] for axis, m in multiples.items()), phase / 2)
            for multiples, phase in task.opening.equations
        )
        if all(abs(total) < SLACK for total in sums):
            point = list(coordinates)
            for axis, count in zip(choices, turns):
                point[axis] = _angle(point[axis], count, scales[axis])
            try:
                if task.best.offer_point(point):
                    return True
            except LimitError:
                return False
    return False


def _ranges(task: Task) -> dict[int, list[fmpq | None]]:
    """The ends of each real angle, in turns."""
    ends: dict[int, tuple[End | None, End | None]]
    if task.statement is not None and isinstance(problem := task.statement.problem, Function):
        ends = {a: v.domain.ends for a, v in enumerate(problem.variables) if v.domain.is_angle}
    else:
        ends = {span.axis: (span.low, span.high) for span in task.goal.arcs}
    return {axis: [_in_turns(e) if e else None for e in pair] for axis, pair in ends.items()}


def _in_turns(end: End) -> fmpq:
    with ctx.workprec(200 + end.value.bits() + end.pi.height_bits()):
        return rational_of(end_ball(end) / arb.pi() / 2)


def _argument(coordinate: Coordinate) -> float:
    def ball(number: Cyclotomic | Root) -> complex:
        return complex(number.ball() if isinstance(number, Root) else ball_of(number))

    match coordinate:
        case Turn(fraction):
            return tau * float(fraction - fraction.floor())
        case Unit(real, imag):
            return cmath.phase(complex(ball(real).real, ball(imag).real))
        case Cyclotomic():
            return tau / 2 if coordinate == -1 else cmath.phase(ball(coordinate))
    raise TypeError("an angle is a point of the circle")


def _turns(argument: fmpq, scale: int, low: fmpq | None, high: fmpq | None) -> list[int]:
    """The whole turns that put an angle between two ends, the nearest to 0 first."""
    first = -inf if low is None else int((low / scale - argument - SLACK).ceil())
    last = inf if high is None else int((high / scale - argument + SLACK).floor())
    nearest = int(min(max(0, first), last))
    around = range(nearest - TURNS // 2, nearest + TURNS // 2 + 1)
    return sorted((k for k in around if first <= k <= last), key=lambda k: abs(k - nearest))


def _angle(coordinate: Coordinate, turns: int, scale: int) -> Coordinate:
    if isinstance(coordinate, Turn):
        return Turn((coordinate.fraction - coordinate.fraction.floor() + turns) * scale)
    if not isinstance(coordinate, Cyclotomic | Unit):
        raise TypeError("an angle is a point of the circle")
    return Angle(fmpq(2 * turns * scale), scale, coordinate)


def completed(task: Task, known: dict[int, Coordinate]) -> list[Coordinate]:
    """The coordinates that are known, and for the other factors some between their ends."""
    goal = task.goal
    axes = [a for a in range(len(goal.group.orders)) if a not in {n.axis for n in goal.names}]
    if all(axis in known for axis in axes):
        return [known[axis] for axis in axes]
    lows, highs = region_of(goal, goal.target).ends
    point: dict[int, Coordinate] = {}
    for axis in axes:
        if (order := goal.group.orders[axis]) == LINE:
            low, high = lows.get(axis), highs.get(axis)
            middle = None if low is None or high is None else (low + high) / 2
            sides = (middle, None if low is None else low + 1, None if high is None else high - 1)
            point[axis] = next((x for x in sides if x is not None), Cyclotomic.of(0))
        else:
            point[axis] = Turn(fmpq()) if order == CIRCLE else 0
    for span in goal.arcs:
        start, end = _in_turns(span.low), _in_turns(span.high)
        point[span.axis] = Turn(simplest_between((3 * start + end) / 4, (start + 3 * end) / 4))
    return [(point | known)[axis] for axis in axes]
