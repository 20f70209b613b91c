"""An identity on a set of three or more members, as one identity for each member.

The certificate writes such a variable in roots of unity, which no ordered field has.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...trusted import rules
from ...trusted.algebra.group import Group
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal
from ...trusted.step import Step, Terms


def by_members(step: rules.Identity, goal: Goal) -> Step | None:
    """Cases on the first such variable that the identity holds, if there is one."""
    group, terms = goal.group, (term for m in step.multipliers for term in m.terms)
    characters = [*goal.gap.terms, *(c for b in step.blocks for c in b.support), *dict(terms)]
    axes = (axis for character in characters for axis, _ in character if group.orders[axis] > 2)
    if (axis := next(axes, None)) is None:
        return None
    cases = rules.Cases(((axis, 1),), axis)
    members = (partial(cases.in_case, k) for k in range(group.orders[axis]))
    return cases.then(*(_at(member, step, group) for member in members))


def _at(member: Callable[[Series], Series], step: rules.Identity, group: Group) -> rules.Identity:
    def put(terms: Terms) -> Terms:
        return tuple(member(Series.of(group, terms)).terms.items())

    def block(old: rules.Block) -> rules.Block:
        images = [member(Series.of(group, [(character, 1)])) for character in old.support]
        support = tuple(dict.fromkeys(character for image in images for character in image.terms))
        change = Matrix.from_rows([[image[c] for c in support] for image in images], len(support))
        if isinstance(old, rules.Squares):
            return replace(old, support=support, rows=old.rows @ change)
        basis = change if old.basis is None else old.basis @ change
        return replace(old, support=support, basis=basis)

    summands = (
        replace(s, terms=put(s.terms)) if isinstance(s, rules.Local) else s for s in step.summands
    )
    return replace(
        step,
        blocks=tuple(map(block, step.blocks)),
        multipliers=tuple(replace(m, terms=put(m.terms)) for m in step.multipliers),
        summands=tuple(summands),
    )
