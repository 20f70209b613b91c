"""Point by point: a table as it stands, and a statement with roots or quotients on few points."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

import numpy as np

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.algebra.rootsum import RootSum
from ...trusted.evaluation import Value, compare
from ...trusted.rules import Enumeration
from ...trusted.statement import Function, Table
from ..decimals import as_field_element
from ..task import Task
from .offers import enclosing


def by_table(task: Task) -> None:
    statement, table = task.statement, task.problem
    if statement is None or not isinstance(table, Table):
        return
    values, sense = (
        table.values,
        statement.claim.relation.sign if statement.claim else statement.sense,
    )
    if all(value.conductor == 1 for value in values):
        rationals = [value.rational() for value in values]
        position = rationals.index(min(rationals) if sense > 0 else max(rationals))
    else:
        position = _lowest(task, ((value * sense).root_sum() for value in values))
    task.best.offer_point([int(k) for k in np.unravel_index(position, table.orders)])
    if not task.best.refuted and task.options.support is None and task.options.degree is None:
        one = Table((1,), (values[position],))
        task.offer(Enumeration(), one.targets(statement.claims, statement.sense)[0])


def by_enumeration(task: Task) -> None:
    statement, best = task.statement, task.best
    if statement is None or not isinstance(problem := statement.problem, Function):
        return
    orders = [variable.domain.order for variable in problem.variables]
    if not task.is_root:
        # A side goal can only be refuted here. If it holds, enumerating the statement shows that.
        for point in product(*map(range, orders)):
            task.clock.tick()
            if best.offer_point(point) and best.refuted:
                return
        best.finish()
        return
    # What the checker could not enumerate within its limits is not worth the search.
    with limits.metered():
        position = _lowest(task, problem.every_value(statement.claims, statement.sense))
    if position < 0:
        task.offer(Enumeration(), ZERO)
        return
    indices = []
    for order in reversed(orders):
        position, index = divmod(position, order)
        indices.append(index)
    best.offer_point(indices[::-1])
    if best.deciding and not best.refuted:
        task.offer(Enumeration())
    elif not best.deciding and (least := best.upper) is not None:
        exact = as_field_element(least) if isinstance(least, RootSum) else None
        bound = enclosing(least) if exact is None else exact
        task.offer(Enumeration(), bound)


def _lowest(task: Task, values: Iterable[Value | None]) -> int:
    """The position of the least value, or -1 if there is none."""
    found, least = -1, None
    for position, value in enumerate(values):
        task.clock.tick()
        if value is not None and (least is None or compare(value, least) < 0):
            found, least = position, value
    return found
