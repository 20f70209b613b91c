"""The real function that a statement about an expression or a table asks to bound from below.

With a claim it is the larger side minus the smaller side. Without one it is the function itself.
"""

from __future__ import annotations

from itertools import product
from math import lcm, prod

from . import limits
from .algebra.cyclotomic import Cyclotomic
from .algebra.group import Group
from .algebra.series import Series
from .errors import InputError
from .language.expansion import constant_value, expand
from .language.expression import Operator, Sum, Unary
from .statement import Claim, Function, Table


@limits.metered()
def target_series(problem: Function | Table, claim: Claim | None) -> Series:
    if isinstance(problem, Table):
        return fourier_transform(problem.orders, target_values(problem, claim))
    place = problem.expression.place
    if claim is None:
        series = expand(problem.expression, problem.variables)
    else:
        difference = Sum((problem.expression, Unary(Operator.NEGATE, claim.right)), place=place)
        series = expand(difference, problem.variables) * claim.relation.sign
    if not series.is_real():
        what = "the function" if claim is None else "the difference of the two sides"
        raise InputError(f"{place}{': ' if place else ''}{what} is not real-valued")
    return series


def target_values(table: Table, claim: Claim | None) -> list[Cyclotomic]:
    if claim is None:
        return list(table.values)
    right = threshold(claim)
    return [(value - right) * claim.relation.sign for value in table.values]


def threshold(claim: Claim) -> Cyclotomic:
    """The right side of a claim about a table, a formula or a graph."""
    value = constant_value(claim.right)
    if not value.is_real():
        raise InputError("the claimed bound is not real")
    return value


def fourier_transform(orders: tuple[int, ...], values: list[Cyclotomic]) -> Series:
    """The series with these row-major values, transformed one axis at a time."""
    budget = limits.Budget(limits.TRANSFORM)
    limits.common_multiple(value.polynomial.denom() for value in values)
    values, stride = list(values), len(values)
    for order in orders:
        stride //= order
        field = lcm(order, *{value.conductor for value in values})
        limits.CONDUCTOR.enforce(field)
        budget.spend(len(values) * field)
        step = field // order
        sums = [value.root_sum().over(field) for value in values]
        budget.spend(order * sum(map(len, sums)))
        for start in range(len(values)):
            if start // stride % order == 0:
                line = sums[start : start + order * stride : stride]
                for k in range(order):
                    terms = ((j - k * x * step, c) for x, v in enumerate(line) for j, c in v)
                    values[start + k * stride] = Cyclotomic.from_terms(field, terms)
    group, scale = Group(orders), Cyclotomic.of(prod(orders)).inverse()
    characters = map(group.from_exponents, product(*map(range, orders)))
    return Series.of(group, ((c, value * scale) for c, value in zip(characters, values)))
