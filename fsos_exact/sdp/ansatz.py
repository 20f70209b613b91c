"""The shape of an identity, before its coefficients are known.

    target - bound = sum of (sum of squares) * (product of inequalities) + multipliers * equations

It is linear in the Gram matrices and the multipliers, so finding them is a semidefinite program.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from ..trusted.algebra.cyclotomic import Scalar
from ..trusted.algebra.group import Character
from ..trusted.algebra.series import Series

if TYPE_CHECKING:
    from ..trusted.goal import Goal

Basis: TypeAlias = Sequence[Character | Series]


@dataclass(frozen=True)
class Summand:
    """A sum of squares on the span of independent functions, times some of a goal's inequalities.

    With one function it is a nonnegative multiple of that function's square.
    """

    basis: Basis
    hypotheses: tuple[int, ...] = ()


@dataclass(frozen=True)
class Ansatz:
    """The summands, and a spanning set for the multiplier of each equation that is used.

    A strict goal needs a positive multiple of one of the products in `positive`, whose factors are
    strict inequalities or squares of nonzero functions. `zeros` are points of the goal's set where
    the target meets the bound, as the value of each factor's generator; they only save time.
    `symmetry` lists permutations of the axes that fix the target and permute the hypotheses. Each
    summand and multiplier then stands for the mean of its images. On the `mirrored` circles, the
    target and each summand are unchanged by u -> conj(u).
    """

    summands: Sequence[Summand]
    multipliers: Mapping[int, Basis] = field(default_factory=dict)
    positive: Sequence[tuple[int, ...]] = ((),)
    zeros: Sequence[Sequence[Scalar]] = ()
    symmetry: Sequence[Sequence[int]] = ()
    mirrored: frozenset[int] = frozenset()

    def size(self, goal: Goal) -> tuple[int, int]:
        """About the number of constraints, and the number of Gram entries."""
        from .program import count_constraints

        bases = [summand.basis for summand in self.summands]
        entries = sum(len(basis) ** 2 for basis in bases)
        return count_constraints(goal.target, bases, self.symmetry), entries
