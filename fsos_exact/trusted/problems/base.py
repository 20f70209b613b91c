"""What the checker asks of each kind of problem.

Everything is minimised: a function, the cost of a formula, minus a cut, the number of colours.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar, Self

from ..algebra.cyclotomic import Cyclotomic
from ..errors import InputError, Rejection, require
from ..evaluation import OUTSIDE, Coordinate, Value
from ..language.claim import Claim
from ..language.expansion import constant_value
from ..language.notation import expression_text
from ..opening import Opening, Relaxation


class ProblemKind:
    """The `claims` are a statement's, in order. `sense` is -1 where a largest value is bounded.

    A claim about a `pointwise` problem is about every point, and its target is the larger side
    minus the smaller. A claim about any other is about its optimum, and leaves the target alone.
    """

    pointwise: ClassVar[bool] = False
    sense: ClassVar[int] = 1
    # The fields of a relaxation that this kind reads.
    choices: ClassVar[tuple[str, ...]] = ()

    def open(self, claims: Sequence[Claim], sense: int, relaxation: Relaxation) -> Opening:
        raise NotImplementedError

    def value_at(self, claims: Sequence[Claim], sense: int, point: Sequence[Coordinate]) -> Value:
        """The target at a point, which must meet the constraints."""
        raise NotImplementedError

    def every_value(self, claims: Sequence[Claim], sense: int) -> Iterator[Value | None]:
        """The target at every point of a finite domain, or None where a constraint fails."""
        raise Rejection("only an expression or a table can be enumerated")

    def evident_bound(self) -> Cyclotomic | None:
        """The lower bound that needs no proof."""
        return None

    def proved_bound(
        self, bound: Cyclotomic | None, strict: bool, relaxation: Relaxation
    ) -> Cyclotomic | None:
        """The lower bound that follows from one on the goal. None stands for infinity."""
        return bound

    def infinite_bound(self) -> Cyclotomic | None:
        """The number that stands for the optimum when the constraints are contradictory."""
        return None

    def from_version_1(
        self, relaxation: Relaxation, used: set[int]
    ) -> tuple[Relaxation, dict[int, int]]:
        """The relaxation of a proof that uses these constraints, and each one's hypothesis."""
        require(not used, "there is no such constraint")
        return relaxation, {}

    def text(self, claims: Sequence[Claim], sense: int) -> str:
        ending = "".join(f" {claim.relation} {expression_text(claim.right)}" for claim in claims)
        return self.summary(bool(claims), sense) + ending

    def summary(self, claimed: bool, sense: int) -> str:
        """What is bounded, in words."""
        raise NotImplementedError

    def difference(self, other: Self) -> str | None:
        """What differs between two problems of this kind, however each is spelled."""
        raise NotImplementedError


def threshold(claim: Claim) -> Cyclotomic:
    """The right side of a claim about a table, a formula or a graph."""
    value = constant_value(claim.right)
    if not value.is_real():
        raise InputError("the claimed bound is not real")
    return value


def indices(point: Sequence[Coordinate], orders: Sequence[int]) -> list[int]:
    require(len(point) == len(orders), "the point has the wrong number of coordinates")
    found = [k for k, order in zip(point, orders) if isinstance(k, int) and 0 <= k < order]
    require(len(found) == len(orders), OUTSIDE)
    return found


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"
