"""A goal: wherever some hypotheses hold on a group, a target is at least, or above, a bound.

Every kind of problem becomes a goal, and every rule of proof turns a goal into smaller ones. The
target and the hypotheses are real series.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import TypeAlias

from . import limits
from .algebra.cyclotomic import ZERO, Cyclotomic
from .algebra.group import LINE, TRIVIAL, Group
from .algebra.series import Series
from .errors import require
from .language.domains import End

Substitution: TypeAlias = Callable[[Series], Series]


class Sign(StrEnum):
    """How a hypothesis compares its function with 0."""

    NONNEGATIVE = ">="
    POSITIVE = ">"
    ZERO = "="
    NONZERO = "!="

    @staticmethod
    def above(strict: bool) -> Sign:
        return Sign.POSITIVE if strict else Sign.NONNEGATIVE

    def admits(self, sign: int) -> bool:
        return {">=": sign >= 0, ">": sign > 0, "=": sign == 0, "!=": sign != 0}[self]


@dataclass(eq=False, slots=True)
class Hypothesis:
    """A real function and its sign. Most are never used, so they are worked out on demand.

    Until then `source` makes the function, or is the hypothesis that `substitution` turns into it.
    """

    source: Series | Callable[[], Series] | Hypothesis = field(repr=False)
    sign: Sign
    substitution: Substitution = copy

    @property
    def series(self) -> Series:
        known, pending = self, []
        while isinstance(known.source, Hypothesis):
            pending.append(known)
            known = known.source
        series = known.source = known.source if isinstance(known.source, Series) else known.source()
        for hypothesis in reversed(pending):
            series = hypothesis.source = hypothesis.substitution(series)
        return series

    def substituted(self, substitution: Substitution) -> Hypothesis:
        return Hypothesis(self, self.sign, substitution)

    @property
    def is_absurd(self) -> bool:
        """Whether the function is a constant of the wrong sign."""
        series = self.series
        return series.is_constant() and not self.sign.admits(series[TRIVIAL].sign())


@dataclass(frozen=True)
class Definition:
    """The line `axis` is the square root or the inverse of `operand`.

    The hypotheses with the indices `stated` say so. No rule reads a definition: it only serves to
    compute that line at a point, and to tell the search and the reader what it is.
    """

    axis: int
    root: bool
    operand: Series
    stated: range


@dataclass(frozen=True)
class Span:
    """The circle `axis` has u = exp(i t) for some real t between these ends."""

    axis: int
    low: End
    high: End


@dataclass(frozen=True, eq=False)
class Goal:
    """Where the `hypotheses` and `arcs` hold, target >= bound, or > if `strict`."""

    target: Series
    bound: Cyclotomic = ZERO
    strict: bool = False
    hypotheses: tuple[Hypothesis, ...] = ()
    arcs: tuple[Span, ...] = ()
    names: tuple[Definition, ...] = ()

    @property
    def group(self) -> Group:
        return self.target.group

    @cached_property
    def gap(self) -> Series:
        """The target minus the bound."""
        return self.target - self.bound if self.bound else self.target

    def hypothesis(self, index: int, *signs: Sign) -> Hypothesis:
        require(0 <= index < len(self.hypotheses), f"there is no hypothesis {index}")
        found = self.hypotheses[index]
        require(not signs or found.sign in signs, f"hypothesis {index} has the wrong sign")
        return found

    def positive(self, index: int) -> Series:
        """A strict hypothesis, or the square of one that is not 0."""
        found = self.hypothesis(index, Sign.POSITIVE, Sign.NONZERO)
        return found.series if found.sign is Sign.POSITIVE else found.series * found.series

    def proving(self, target: Series, strict: bool = False) -> Goal:
        """The goal target >= 0, or > 0, under the same hypotheses."""
        return replace(self, target=target, bound=ZERO, strict=strict)

    def assuming(self, *hypotheses: Hypothesis) -> Goal:
        limits.spend(len(self.hypotheses) // 4)
        return replace(self, hypotheses=self.hypotheses + hypotheses)

    def substituted(self, substitution: Substitution) -> Goal:
        """The same substitution in the target and in every hypothesis."""
        limits.spend(16 + 2 * len(self.hypotheses) + 8 * len(self.names))
        return replace(
            self,
            target=substitution(self.target),
            hypotheses=tuple(h.substituted(substitution) for h in self.hypotheses),
            names=tuple(replace(name, operand=substitution(name.operand)) for name in self.names),
        )

    def naming(self, operand: Series, root: bool) -> tuple[Goal, Goal]:
        """That a real function has a root or an inverse, and this goal with a new line for it."""
        limits.NAMES.enforce(len(self.names) + 1)
        limits.spend(len(self.group.orders))
        exists = self.proving(operand) if root else self.proving(operand * operand, strict=True)
        axis, group = len(self.group.orders), Group((*self.group.orders, LINE))
        wider = self.substituted(lambda series: Series(group, series.terms))
        name, stated = defining(axis, root, Series(group, operand.terms), len(self.hypotheses))
        return exists, replace(wider.assuming(*stated), names=(*wider.names, name))


def defining(
    axis: int, root: bool, operand: Series, first: int
) -> tuple[Definition, list[Hypothesis]]:
    """w^2 - operand = 0 and w >= 0, or w * operand - 1 = 0, as hypotheses from number `first`."""
    name = Series.of(operand.group, [(((axis, 1),), 1)])
    stated = [Hypothesis(name * name - operand if root else name * operand - 1, Sign.ZERO)]
    stated += [Hypothesis(name, Sign.NONNEGATIVE)] if root else []
    return Definition(axis, root, operand, range(first, first + len(stated))), stated
