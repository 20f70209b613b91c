"""A table of values."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..errors import InputError
from ..language.domains import Domain, Variable


@dataclass(frozen=True)
class Table:
    """Real values on Z_orders[0] x Z_orders[1] x ..., the last index running fastest."""

    orders: tuple[int, ...]
    values: tuple[Cyclotomic, ...]

    def __post_init__(self) -> None:
        limits.TABLE.enforce(len(self.values))
        if not 0 < len(self.orders) <= 64 or min(self.orders) < 1:
            raise InputError("a table's group needs 1 to 64 positive orders")
        limits.TABLE.enforce(points := prod(self.orders))
        if points != len(self.values):
            group = "x".join(map(str, self.orders))
            raise InputError(
                f"the group {group} has {points} points, but the table has "
                f"{len(self.values)} values"
            )
        for position, value in enumerate(self.values, 1):
            if not value.is_real():
                raise InputError(f"value {position} of the table is not real")

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(Variable(f"z{i}", Domain.roots(n)) for i, n in enumerate(self.orders, 1))
