"""Integrality: a function whose values lie in a lattice need only exceed the one before."""

from __future__ import annotations

from ...trusted import limits
from ...trusted.errors import Rejection
from ...trusted.rules import Integrality
from ...trusted.rules.integrality import lattice_of
from ..task import Task

# The child is a job for one sum of squares, at these ranks. The others use integrality themselves.
SQUARES_RANKS = (40, 56)


def by_integrality(task: Task) -> None:
    best, target = task.best, task.goal.target
    if (wanted := best.wanted) is None:
        return
    try:
        with limits.metered():
            offset, step = lattice_of(target)
    except Rejection:
        return
    if step == 0 or (height := (wanted - offset) / step).conductor != 1:
        return
    before = height.rational().floor() if best.wanted_strictly else height.rational().ceil() - 1
    weaker = offset + before * step
    if (wanted - weaker).sign() <= 0:
        return
    low, high = SQUARES_RANKS
    names = [route.name for route in task.routes if low <= route.rank <= high]
    found = task.solve(task.goal_at(weaker, strict=True), only=names, without=["integrality"])
    if found.step is not None:
        task.offer(Integrality(offset, step, weaker, True).then(found.step), weaker + step)
