"""The traces of a step of propagation, as the rows that theories/Propagation.v reads.

There clauses and atoms count from 1, and each trace states its share and its soft clauses.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from ...trusted.algebra.group import Group
from ...trusted.goal import Goal
from ...trusted.rules import Propagation


def literals(clause: Iterable[int]) -> list[int]:
    return [literal + 2 for literal in dict.fromkeys(clause)]


def needed_weight(step: Propagation, goal: Goal) -> tuple[int, fmpq]:
    """The count of units at which the goal holds, and the gap at that count."""
    # Where every generator is 1, the atom (axis, k) is true exactly if k is 0.
    failed = sum(
        weight
        for weight, *clause in step.soft
        if not any((step.atoms[x >> 1][1] == 0) != (x & 1) for x in clause)
    )
    rest = sum((value.rational() for value in goal.gap.terms.values()), -failed * step.unit)
    height = -rest / step.unit
    needed = int(height.floor() + 1 if goal.strict else height.ceil())
    return needed, rest + needed * step.unit


def fixed_axes(
    step: Propagation, group: Group, hypothesis: int, clause: Sequence[int]
) -> list[int]:
    """The variables whose values show that a hard clause follows."""
    axes = ((step.atoms[x >> 1][0], x & 1) for x in clause)
    if hypothesis < 0:
        return [next(axes)[0]]
    return list(dict.fromkeys(axis for axis, denied in axes if denied or group.orders[axis] == 2))


def derived_rows(step: Propagation, needed: int) -> list[list[int]]:
    """A soft clause that outweighs what is needed is first derived as a hard one."""
    rows, weights = [], {}
    for number, (weight, *clause) in enumerate(step.soft, 1):
        if weight < needed:
            weights[number] = weight
        else:
            rows += [[-number, *literals(clause)], [max(needed, 0), 1, number, number]]
    for number, text in enumerate(step.derived, 1 + len(step.soft) + len(step.hard)):
        head, *traces = text.split(";")
        rows.append([-number, *literals(map(int, head.split()))])
        left: dict[int, int] = {}
        for trace in traces:
            steps = [-int(s[1:]) - 2 if s[0] == "?" else int(s) + 1 for s in trace.split()]
            used = {j: left.get(j, weights[j]) for j in steps if j in weights}
            share = min(used.values(), default=max(needed, 0))
            left |= {j: weight - share for j, weight in used.items()}
            rows.append([share, len(used), *used, *steps])
    return rows
