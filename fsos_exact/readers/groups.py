"""The orders of a group, as the user gives them."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from typing import TypeAlias

from ..trusted.errors import InputError, quoted
from ..trusted.limits import EXPONENT, VARIABLES

GroupLike: TypeAlias = str | int | Sequence[int]

_FACTOR = re.compile(r"(?:z_?)?([0-9]{1,200})(?:\^([0-9]{1,20}))?")


def read_orders(group: GroupLike) -> tuple[int, ...]:
    """
    >>> read_orders("6x4"), read_orders("Z_2^3 x Z_5")
    ((6, 4), (2, 2, 2, 5))
    """
    orders: list[int] = []
    if isinstance(group, str):
        for factor in re.split(r"[x×*,]", group.lower()):
            match = _FACTOR.fullmatch(factor.strip())
            if match is None:
                raise InputError(f"{quoted(group)} is not a group: write its orders as in 6x4")
            VARIABLES.enforce(len(orders) + int(match[2] or 1))
            orders += [int(match[1])] * int(match[2] or 1)
    else:
        try:
            orders = [operator.index(n) for n in ([group] if isinstance(group, int) else group)]
        except TypeError:
            raise InputError("a group is text such as '6x4', or a sequence of integers") from None
    if min(orders, default=0) < 0:
        raise InputError("an order of the group is negative")
    EXPONENT.enforce(max(orders, default=0))
    return tuple(orders)
