"""A table of real values on a finite group. Its series is their exact Fourier transform."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Self

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.transform import fourier_transform
from ..errors import InputError
from ..evaluation import Coordinate, Value
from ..goal import Goal
from ..language.claim import Claim
from ..language.domains import Domain, Variable
from ..opening import Opening, Relaxation
from .base import ProblemKind, indices, threshold


@dataclass(frozen=True)
class Table(ProblemKind):
    """Real values on Z_orders[0] x Z_orders[1] x ..., the last index running fastest."""

    orders: tuple[int, ...]
    values: tuple[Cyclotomic, ...]
    pointwise = True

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

    def targets(self, claims: Sequence[Claim], sense: int) -> list[Cyclotomic]:
        if not claims:
            return list(self.values) if sense > 0 else [-value for value in self.values]
        right, sign = threshold(claims[0]), claims[0].relation.sign
        return [(value - right) * sign for value in self.values]

    def open(self, claims: Sequence[Claim], sense: int, relaxation: Relaxation) -> Opening:
        return Opening(Goal(fourier_transform(self.orders, self.targets(claims, sense))))

    def value_at(self, claims: Sequence[Claim], sense: int, point: Sequence[Coordinate]) -> Value:
        position = 0
        for index, order in zip(indices(point, self.orders), self.orders):
            position = position * order + index
        return Table((1,), (self.values[position],)).targets(claims, sense)[0].root_sum()

    def every_value(self, claims: Sequence[Claim], sense: int) -> Iterator[Value | None]:
        return (value.root_sum() for value in self.targets(claims, sense))

    def summary(self, claimed: bool, sense: int) -> str:
        subject = "every" if claimed else "the least" if sense > 0 else "the largest"
        return f"{subject} value of a table on {' x '.join(f'Z_{n}' for n in self.orders)}"

    def difference(self, other: Self) -> str | None:
        return None if self == other else "values or groups"
