"""A goal on signs in floats, and the way back from a float to an exact bound.

With rational coefficients the target's values lie on a lattice. So a relaxation need only exceed
the lattice point below the wanted one, and that slack pays for rounding. Each function is scaled to
whole coefficients, which floats add exactly.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb, fmpq

from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.series import Series
from ...trusted.errors import LimitError
from ...trusted.goal import Goal, Sign
from ...trusted.rules import Identity, Integrality, Lemma, Positive
from ...trusted.rules.integrality import common_step, lattice_of
from ...trusted.step import Step, terms_of
from ..decimals import rational_below
from .annealing import Kind
from .native import Array
from .polynomials import Polynomials

# Whole numbers are exact in floats up to this sum. Past it they are scaled down and rounded.
EXACT_SUM = 2**52
# The leaves prove this share of a step more than the lattice point below the bound.
EXCESS = fmpq(1, 1024)
# Rounding needs room: this share of a step, or of the coefficients' sum if that is more.
STEP_ROOM, SUM_ROOM = 1 / 64, 1e-10
_KINDS = {Sign.ZERO: Kind.ZERO, Sign.NONZERO: Kind.NONZERO}


def lattice_ceiling(bound: Cyclotomic, strict: bool, start: fmpq, step: fmpq) -> int:
    """The least k for which start + k * step is at least the bound, or above it."""
    ratio = (bound - start) / step
    if ratio.conductor == 1:
        return int(ratio.rational().floor() + 1 if strict else ratio.rational().ceil())
    count = int(rational_below(ratio.root_sum(), 10 + ratio.bits() // 3).floor())
    while (ratio - count).sign() > 0:
        count += 1
    return count


def _scaled(
    terms: Iterable[tuple[Character, Cyclotomic]],
) -> tuple[list[tuple[Character, float]], fmpq]:
    terms = list(terms)
    if any(value.conductor != 1 for _, value in terms):
        raise LimitError("branching needs rational coefficients")
    values = [value.rational() for _, value in terms]
    scale = common_step(set(values)) or fmpq(1)
    whole = [int((value / scale).p) for value in values]
    shrink = 1 << (sum(map(abs, whole)) // EXACT_SUM).bit_length()
    return [(c, number / shrink) for (c, _), number in zip(terms, whole)], scale * shrink


@dataclass(frozen=True)
class Constraint:
    """The hypothesis `index` is `scale` times its function in floats."""

    index: int
    scale: fmpq


class Model:
    """Function 0 is (target - offset) / scale, and the others are the `constraints`.

    A strict hypothesis is replaced by the lemma that it is at least its least positive value.
    """

    def __init__(self, goal: Goal, hypotheses: Iterable[int]) -> None:
        self.goal = goal
        target, self.scale = _scaled((c, v) for c, v in goal.target.terms.items() if c)
        if goal.target[TRIVIAL].conductor != 1:
            raise LimitError("branching needs rational coefficients")
        self.offset = goal.target[TRIVIAL].rational()
        functions, kinds = [target], [Kind.COST]
        self.constraints: list[Constraint] = []
        self.lemmas: list[tuple[Lemma, Step]] = []
        for index in hypotheses:
            series, sign = goal.hypotheses[index].series, goal.hypotheses[index].sign
            if sign is Sign.POSITIVE and series.conductor == 1:
                series, index = (
                    self._tightened(series, index),
                    len(goal.hypotheses) + len(self.lemmas) - 1,
                )
            terms, scale = _scaled(series.terms.items())
            functions.append(terms)
            kinds.append(_KINDS.get(sign, Kind.NONNEGATIVE))
            self.constraints.append(Constraint(index, scale))
        self.functions = Polynomials.of(len(goal.group.orders) + 1, functions)
        self.kinds: Array = np.array(kinds)
        self.reach = float(sum(abs(value) for _, value in target))

    def _tightened(self, series: Series, index: int) -> Series:
        value, step = lattice_of(series)
        start, step = value.rational(), step or fmpq(1)
        least = Cyclotomic.of(start + step * lattice_ceiling(ZERO, True, start, step))
        rounded = Integrality(ZERO, step, -least, True)
        proof = rounded.then(Identity(positive=Positive(ONE, (index,))))
        self.lemmas.append((Lemma(terms_of(series - least)), proof))
        return series - least

    @cached_property
    def lattice(self) -> tuple[fmpq, fmpq]:
        value, step = lattice_of(self.goal.target)
        return value.rational(), step or fmpq(1)

    @cached_property
    def step(self) -> float:
        return float(arb(self.lattice[1] / self.scale))

    @property
    def room(self) -> float:
        return max(STEP_ROOM * self.step, SUM_ROOM * self.reach)

    def level(self, bound: Cyclotomic | None, strict: bool = False) -> int:
        """The number of the lattice point that gives this bound, or else that no point reaches."""
        beyond = self.level_of(self.reach + 2 * self.step + 2 * self.room)
        return (
            beyond if bound is None else min(lattice_ceiling(bound, strict, *self.lattice), beyond)
        )

    def value(self, level: int) -> Cyclotomic:
        return Cyclotomic.of(self.lattice[0] + level * self.lattice[1])

    def leaf_bound(self, level: int) -> fmpq:
        return self.lattice[0] + (level - 1 + EXCESS) * self.lattice[1]

    def threshold(self, level: int) -> float:
        """What the leaves must prove of function 0."""
        return float(arb((self.leaf_bound(level) - self.offset) / self.scale))

    def level_of(self, bound: float) -> int:
        """The highest level whose threshold is at most this."""
        height = (self.exact(bound) - self.lattice[0]) / self.lattice[1]
        return int((height + 1 - EXCESS).floor())

    def exact(self, number: float) -> fmpq:
        """The value of the target where function 0 has this one."""
        return fmpq(*max(number, -math.ldexp(1, 900)).as_integer_ratio()) * self.scale + self.offset

    def with_lemmas(self, step: Step) -> Step:
        for lemma, proof in reversed(self.lemmas):
            step = lemma.then(proof, step)
        return step
