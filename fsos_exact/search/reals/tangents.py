"""The tangent line method: bound each piece of a sum by what it is, to first order, at the minimum.

A sum of functions of separate variables, under constraints that are such sums too, is bounded piece
by piece once Lagrange's multipliers are known. A convex root lies above its tangent plane. Either
way each lemma is about one piece, however many there are.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.rules import Identity, Lemma, Positive
from ...trusted.step import Step, terms_of
from ..finite.lemmas import chained, product_of
from ..task import Task
from .goals import evident_step
from .landscape import Landscape, recognised, rounded
from .proofs import Unproved
from .samples import Array

Scope = frozenset[int]

# With fewer pieces the whole claim is as easy as the lemmas.
FEWEST_PARTS, FEWEST_ROOTS = 3, 2
# Each piece nests the proof one or two steps deeper.
MOST_PIECES = 60
# A minimum below this share of the terms is an equality case.
TIGHT = 2e-11
# The routes that prove a lemma.
LEMMA_ROUTES = ("constant", "evident", "one variable", "reals")


@dataclass(frozen=True, eq=False)
class Pieces:
    """The ways in which a goal's target is a sum."""

    goal: Goal

    @cached_property
    def _scopes(self) -> dict[int, Scope]:
        scopes = {axis: frozenset([axis]) for axis in range(len(self.goal.group.orders))}
        for name in self.goal.names:
            axes = (axis for character in name.operand.terms for axis, _ in character)
            scopes[name.axis] = frozenset().union(*map(scopes.__getitem__, axes))
        return scopes

    def scope(self, characters: Iterable[Character]) -> Scope:
        """The user's variables on which these depend."""
        return frozenset().union(*(self._scopes[axis] for c in characters for axis, _ in c))

    def within(self, series: Series, scope: Scope) -> Series:
        """The terms that depend on some of these variables, and on no others."""
        kept = {c: v for c, v in series.terms.items() if (own := self.scope([c])) and own <= scope}
        return Series(series.group, kept)

    @cached_property
    def parts(self) -> list[Scope]:
        """Sets of variables that no term of the target or of a hypothesis joins."""
        functions = (self.goal.gap, *(hypothesis.series for hypothesis in self.goal.hypotheses))
        parts: list[Scope] = []
        for scope in dict.fromkeys(self.scope([c]) for series in functions for c in series.terms):
            met = [part for part in parts if part & scope]
            parts = [part for part in parts if part not in met] + [scope.union(*met)] * bool(scope)
        return sorted(parts, key=min)

    @cached_property
    def couplings(self) -> list[Hypothesis]:
        """The hypotheses that are about several parts."""
        scopes = ((h, self.scope(h.series.terms)) for h in self.goal.hypotheses)
        crossing = (h for h, scope in scopes if not any(scope <= part for part in self.parts))
        return [hypothesis for hypothesis in crossing if hypothesis.sign is not Sign.NONZERO]

    @cached_property
    def roots(self) -> list[Series]:
        """The target's terms that hold roots, sorted by those roots."""
        axes = {name.axis for name in self.goal.names if name.root}
        found: dict[Scope, dict[Character, Cyclotomic]] = {}
        for character, value in self.goal.gap.terms.items():
            if own := frozenset(axis for axis, _ in character if axis in axes):
                found.setdefault(own, {})[character] = value
        return [Series(self.goal.group, terms) for terms in found.values()]

    @property
    def are_separate(self) -> bool:
        """A quadratic without names is one small program as it stands."""
        curved = self.goal.names or any(sum(e for _, e in c) > 2 for c in self.goal.gap.terms)
        return bool(curved) and FEWEST_PARTS <= len(self.parts) <= MOST_PIECES

    @property
    def have_roots(self) -> bool:
        return FEWEST_ROOTS <= len(self.roots) <= MOST_PIECES


def offer_tangents(task: Task) -> None:
    pieces = Pieces(task.goal)
    if not pieces.have_roots and not pieces.are_separate:
        return
    landscape = Landscape.of(task)
    for point in landscape.minima:
        fitting = _Fitting(pieces, landscape, point)
        methods = [fitting.by_multipliers] * pieces.are_separate
        for method in methods + [fitting.by_planes] * pieces.have_roots:
            with suppress(Unproved):
                lemmas = method()
                rest = task.goal.gap - Series.sum(task.goal.group, lemmas)
                if landscape.admits(rest) and task.offer(_proof(task, pieces, lemmas, rest)):
                    return


@dataclass(frozen=True, eq=False)
class _Fitting:
    """Lemmas that are tight at one low point, and hold at all the samples."""

    pieces: Pieces
    landscape: Landscape
    point: Array

    @cached_property
    def room(self) -> float:
        """What each lemma may give away."""
        value, size = self.landscape.value_and_size(self.pieces.goal.gap, self.point)
        count = max(len(self.pieces.parts), len(self.pieces.roots))
        return value / (2 * count) if value > TIGHT * size else 0.0

    def by_multipliers(self) -> list[Series]:
        pieces, gap = self.pieces, self.pieces.goal.gap
        couplings = [hypothesis.series for hypothesis in pieces.couplings]
        multipliers = self.landscape.multipliers(gap, couplings, self.point)
        rest = gap - self._combination(multipliers, couplings)
        lemmas = [self._lowered(pieces.within(rest, part)) for part in pieces.parts]
        if not all(map(self.landscape.admits, lemmas)):
            raise Unproved
        return [lemma for lemma in lemmas if not lemma.is_constant()]

    def by_planes(self) -> list[Series]:
        group, lemmas = self.pieces.goal.group, []
        for piece in self.pieces.roots:
            axes = sorted(self.pieces.scope(piece.terms))
            lines = [Series.of(group, [(((axis, 1),), 1)]) for axis in axes]
            slopes = self.landscape.gradient(piece, self.point)[axes]
            with suppress(Unproved):
                lemma = self._lowered(piece - self._combination(slopes, lines))
                lemmas += [lemma] * self.landscape.admits(lemma)
        if len(lemmas) < FEWEST_ROOTS:
            raise Unproved
        return lemmas

    def _combination(self, weights: Array, functions: Sequence[Series]) -> Series:
        def exact(weight: float, series: Series) -> Cyclotomic | fmpq:
            if not self.room:
                return recognised(weight)
            size = self.landscape.value_and_size(series, self.point)[1]
            return rounded(weight, min(self.room / (1 + size), abs(weight)) / 16)

        terms = (series * exact(weight, series) for weight, series in zip(weights, functions))
        return Series.sum(self.pieces.goal.group, terms)

    def _lowered(self, series: Series) -> Series:
        """The function less its value at the point."""
        value = self.landscape.value_and_size(series, self.point)[0]
        if self.room:
            return series - rounded(value - self.room, self.room / 2)
        return series - recognised(value)


def _proof(task: Task, pieces: Pieces, lemmas: list[Series], rest: Series) -> Step:
    goal, steps, numbers = task.goal, list[tuple[Step, Sequence[Step]]](), []
    idle = Hypothesis(Series(goal.group, {}), Sign.NONNEGATIVE)

    def assume(series: Series, step: Step) -> None:
        nonlocal goal
        steps.append((Lemma(terms_of(series)), [step]))
        goal = goal.assuming(Hypothesis(series, Sign.NONNEGATIVE))

    def solved(target: Series, strict: bool, scope: Scope, share: float) -> Step:
        """0 >= 0 stands for each hypothesis that is left out, so that none changes its number."""
        hypotheses = tuple(
            h if at not in numbers and pieces.scope(h.series.terms) <= scope else idle
            for at, h in enumerate(goal.hypotheses)
        )
        names = tuple(name for name in goal.names if pieces.scope(name.operand.terms) <= scope)
        smaller = replace(goal.proving(target, strict), hypotheses=hypotheses, names=names)
        if (step := task.solve(smaller, share, only=LEMMA_ROUTES).step) is None:
            raise Unproved
        return step

    for done, lemma in enumerate(lemmas):
        scope = pieces.scope(lemma.terms)
        for bound in _implied_bounds(pieces, scope):
            with suppress(Unproved):
                assume(bound, evident_step(task.goal.proving(bound).assuming(*[idle] * len(steps))))
        step = solved(lemma, False, scope, 1 / min(3, 1 + len(lemmas) - done))
        numbers.append(len(goal.hypotheses))
        assume(lemma, step)
    if rest.terms or goal.strict:
        everything = frozenset(range(len(goal.group.orders)))
        step = solved(rest, goal.strict, everything, 1)
        steps.append((Lemma(terms_of(rest), goal.strict), [step]))
        numbers.append(len(goal.hypotheses))
    positive = Positive(ONE, (numbers.pop(),)) if goal.strict else None
    return chained(steps, Identity(tuple(product_of([at]) for at in numbers), positive=positive))


def _implied_bounds(pieces: Pieces, scope: Scope) -> Iterator[Series]:
    """What a constraint on a sum may say of some of its terms, as a + b + c = 1 says 1 - a >= 0."""
    for hypothesis in pieces.goal.hypotheses:
        series = hypothesis.series
        own = pieces.within(series, scope)
        if own.terms and series[TRIVIAL] and not pieces.scope(series.terms) <= scope:
            yield (own + series[TRIVIAL]) * series[TRIVIAL].sign()
