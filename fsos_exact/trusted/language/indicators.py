"""Indicators as series. If g^d = 1, the mean of g^k over k < d is 1 where g = 1, and else 0."""

from __future__ import annotations

from math import prod

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..algebra.group import Character, Group
from ..algebra.series import Series
from ..algebra.subgroup import character_order
from ..algebra.tables import signs
from ..algebra.transform import interpolated
from ..errors import InputError


def agreement(group: Group, character: Character, order: int, factor: Cyclotomic = ONE) -> Series:
    """Where factor * character is 1. Its power `order` must be 1."""
    limits.EXPANSION.enforce(order)
    limits.spend(8 * order * (1 + len(character) // 2))
    terms, value = [], Cyclotomic.of(fmpq(1, order))
    for k in range(order):
        terms.append((group.power(character, k), value))
        value = value if factor is ONE else value * factor
    return Series.of(group, terms)


def is_one(group: Group, character: Character, factor: Cyclotomic) -> Series:
    """Where factor * character is 1, for a character of finite order."""
    order = character_order(group, character)
    possible = factor * factor.conjugate() == 1 and factor**order == 1
    return agreement(group, character, order, factor) if possible else Series(group, {})


def is_zero(series: Series) -> Series:
    """Where a function of finite variables is 0."""
    group, axes = series.group, sorted({axis for c in series.terms for axis, _ in c})
    if any(group.orders[axis] <= 0 for axis in axes):
        raise InputError("eq takes expressions in finite variables")
    if len(series.terms) < 2:
        return Series.constant(group, int(not series.terms))
    if len(series.terms) == 2:
        (first, a), (second, b) = series.terms.items()
        return is_one(group, group.multiply(first, group.inverse(second)), -a / b)
    small, places = (
        Group(tuple(group.orders[axis] for axis in axes)),
        {a: j for j, a in enumerate(axes)},
    )
    limits.TABLE.enforce(size := prod(small.orders))
    local = Series(small, {tuple((places[i], e) for i, e in c): v for c, v in series.terms.items()})
    zero = f"{signs(local.real)[1] & signs(local.imag)[1]:0{size}b}"
    return interpolated(group, axes, [ONE if bit == "1" else ZERO for bit in reversed(zero)])
