"""The exact Fourier transform: a coefficient is the mean of value * conj(character)."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import lcm, prod

from .. import limits
from .cyclotomic import Cyclotomic
from .group import Group
from .series import Series


def fourier_transform(orders: tuple[int, ...], values: Sequence[Cyclotomic]) -> Series:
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


def interpolated(group: Group, axes: Sequence[int], values: Sequence[Cyclotomic]) -> Series:
    """The function of some finite factors, with rising indices, that has these values."""
    terms = fourier_transform(tuple(group.orders[axis] for axis in axes), values).terms
    return Series(group, {tuple((axes[i], e) for i, e in c): v for c, v in terms.items()})
