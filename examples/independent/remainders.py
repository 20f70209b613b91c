"""Two reasons for a series to be nonnegative: a large constant, or a list of its values."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from .answers import afford, must
from .cyclotomic import ZERO, Number, stands, total
from .series import MOST_POINTS, Character, Group, Series, transform


def check_dominated(group: Group, remainder: Series, union: set[Character]) -> None:
    must(not any(map(group.has_line, remainder)), "a dominated remainder involves a line")
    union = {g for g in union if not group.has_line(g)}
    others = {g: c for g, c in remainder.items() if g}
    sizes = total(c.size() for c in others.values())
    must(sizes <= remainder.get((), ZERO), "the remainder is not dominated by its constant")
    for g in others:
        reached = any(group.character(a + g) in union for a in union)
        must(reached, "a term of the remainder is not a quotient of the support")


def check_pointwise(
    group: Group,
    remainder: Series,
    generators: Sequence[Character],
    relation: str = ">=",
    given: Sequence[tuple[Series, str]] = (),
) -> None:
    orders, products = generated(group, generators)

    def holds(f: Series, sign: str) -> list[bool]:
        return [stands(value.sign(), sign) for value in values_on(orders, products, f)]

    for fine, *conditions in zip(holds(remainder, relation), *itertools.starmap(holds, given)):
        must(fine or not all(conditions), "a series takes a value of the wrong sign")


def generated(group: Group, generators: Sequence[Character]) -> tuple[list[int], list[Character]]:
    """The orders of independent generators, and the products of their powers."""
    orders = [group.order_of(g) for g in generators]
    products: list[Character] = [()]
    for g, order in zip(generators, orders):
        afford(len(products) * order, MOST_POINTS, "points")
        products = [group.character(h + group.raised(g, e)) for h in products for e in range(order)]
        must(len(set(products)) == len(products), "the generators are not independent")
    return orders, products


def values_on(orders: Sequence[int], products: Sequence[Character], f: Series) -> list[Number]:
    must(f.keys() <= set(products), "the generators miss a term")
    return transform(orders, [f.get(g, ZERO) for g in products], 1)
