"""Products of cyclic groups and circles, as sequences of their orders."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from itertools import product
from math import prod
from typing import Any, TypeAlias

from ..trusted import limits
from ..trusted.algebra import group as core
from ..trusted.algebra.group import CIRCLE, Character
from ..trusted.errors import InputError

GroupLike: TypeAlias = core.Group | Iterable[int] | int


class Group(core.Group):
    """One factor for each order: Z_N for N >= 1, and a circle for 0.

    >>> group = Group([6]) * Group([0])
    >>> print(group, list(group))
    Z_6 x circle [6, 0]
    """

    def __init__(self, orders: GroupLike) -> None:
        super().__init__(orders_of(orders))

    def plain(self) -> core.Group:
        return core.Group(self.orders)

    def __len__(self) -> int:
        return len(self.orders)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[int]:
        return iter(self.orders)

    def __getitem__(self, index: Any) -> Any:
        return Group(self.orders[index]) if isinstance(index, slice) else self.orders[index]

    def __mul__(self, other: object) -> Any:
        """The direct product."""
        return (
            Group(self.orders + other.orders) if isinstance(other, core.Group) else NotImplemented
        )

    def __eq__(self, other: object) -> bool:
        return self.orders == other.orders if isinstance(other, core.Group) else NotImplemented

    __hash__ = core.Group.__hash__

    @property
    def size(self) -> int:
        """The number of points of a finite group."""
        if not self.is_finite:
            raise InputError("a group with a circle has infinitely many points")
        return prod(self.orders)

    def points(self) -> Iterator[tuple[int, ...]]:
        """The points of a finite group, as tuples of indices, the last running fastest."""
        limits.EXPANSION.enforce(self.size)
        return product(*map(range, self.orders))

    def __str__(self) -> str:
        return " x ".join("circle" if n == CIRCLE else f"Z_{n}" for n in self.orders) or "Z_1"

    def __repr__(self) -> str:
        return f"Group({list(self.orders)})"


def orders_of(group: Any) -> tuple[int, ...]:
    """The orders of a Group, of a sequence of orders, or of one order."""
    listed = group.orders if isinstance(group, core.Group) else group
    try:
        if isinstance(listed, str | bytes | set | dict):
            raise TypeError
        orders = tuple(map(operator.index, listed if isinstance(listed, Iterable) else [listed]))
    except TypeError:
        raise TypeError(
            "a group is a Group, or its orders as integers, with 0 for a circle"
        ) from None
    if min(orders, default=0) < 0:
        raise InputError("an order is positive, or 0 for a circle")
    return orders


def character_of(key: Any, group: core.Group) -> Character:
    """The character with these exponents, one for each factor, or with these (factor, exponent)
    pairs. For one factor the integer alone will do."""
    try:
        if isinstance(key, str | bytes):
            raise TypeError
        items = list(key) if isinstance(key, Iterable) else [key]
        if all(isinstance(item, Iterable) for item in items):
            pairs = [(operator.index(index), operator.index(power)) for index, power in items]
        else:
            pairs = list(enumerate(map(operator.index, items)))
            if len(pairs) != len(group.orders):
                count = len(group.orders)
                raise InputError(
                    f"a character of this group has {count} exponents, not {len(pairs)}"
                )
    except InputError:
        raise
    except (TypeError, ValueError):
        raise TypeError(
            "a character is a tuple of integer exponents, one for each factor"
        ) from None
    if not all(0 <= index < len(group.orders) for index, _ in pairs):
        raise InputError("the character names a factor that the group does not have")
    return group.character(pairs)
