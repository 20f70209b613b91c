"""One bound on a series: the trials for it, and the one way from a trial to a checked proof.

A trial with room to spare is rounded in closed form: by projection if the identity is to be exact,
and through its factors if a remainder may be left. Whatever that does not settle goes to the exact
solver, with its facial reduction, as an ansatz on the same supports.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import gcd, lcm

import numpy as np
from flint import arb, fmpq

from ...rounding.faces import Evaluation, spanning_rows, vanishing_functions
from ...rounding.factors import round_factors
from ...rounding.identities import Finding, best_bound, decimal_below, find_identity
from ...rounding.kernel import round_on_face
from ...rounding.projection import round_gram
from ...sdp.ansatz import Ansatz, Summand
from ...sdp.dyadic import rational
from ...sdp.spectrum import Array, Spectrum, approximate
from ...trusted.algebra.cyclotomic import Cyclotomic, modulus
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.rules import Identity, Integrality
from ..decimals import rational_below
from ..supports.growth import Trial
from ..supports.trials import Trials, safe_bound
from .fourier import Fourier

# Below this slack, first-order steps cannot tell a margin from none.
SLIM = 1e-5
# Rescaling reaches a margin above this sooner than it finds a face on a torus or in a wide field.
HAIR = 1e-24
NARROW_CONDUCTOR = 24
# Faces of zeros are computed over fields up to this degree.
MOST_FIELD_DEGREE = 48
# The exact solver is not asked if the Gram entries times the characters are more than this.
MOST_EXACT_WORK = 1.6e7
# A strict claim is proved with this share of its margin.
STRICT_SHARE = fmpq(1, 1000)
# A first bound falls short of the least value by this share of the mean's height above it. An
# optimum that is not proved exactly is then enclosed to this many digits.
LOOSE_SHARE = fmpq(1, 1000)
CLOSE_DIGITS = 10
# A bound that falls short is rounded within this share of its shortfall, or solved this closely.
SHORTFALL_SHARE = fmpq(1, 1000)
SHORT_ACCURACY = 1e-7
# An iterate this close to 0, as a share of the trace, may be at 0, unless the dual bound is below
# this share of that distance.
BORDERLINE, NEARLY_ZERO = 1e-4, 1e-3


@dataclass(frozen=True)
class Lattice:
    """A series has its values in offset + step * Z. If `evident`, the checker rounds up unasked."""

    offset: fmpq
    step: fmpq
    evident: bool

    def above(self, value: fmpq) -> fmpq:
        """The least member that is strictly above the value."""
        return self.offset + (((value - self.offset) / self.step).floor() + 1) * self.step


@dataclass(frozen=True, eq=False)
class Bounding:
    """The series is to be at least `bound` or, on a lattice or in a contradiction, above it.

    `tight` says that the bound is the value at the minimum's points. `failures` are the families of
    characters that have failed, each with whether it covered the terms. `too_small` are the
    ansatzes that were shown to fall short, each with the seconds which that took.
    """

    function: Fourier
    bound: Cyclotomic
    tight: bool = False
    lattice: Lattice | None = None
    failures: list[tuple[frozenset[Character], bool]] = field(default_factory=list)
    too_small: list[tuple[Ansatz, float]] = field(default_factory=list)

    @cached_property
    def goal(self) -> Goal:
        """The same on the subgroup."""
        constraints = self.function.constraints
        stated = [Hypothesis(series, Sign.ZERO) for series in constraints.equations.values()]
        stated += [Hypothesis(s, Sign.NONNEGATIVE) for s in constraints.inequalities.values()]
        return Goal(self.function.series, self.bound, hypotheses=tuple(stated))

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum.of(self.goal.gap)

    @cached_property
    def trials(self) -> Trials:
        task, spectrum = self.function.task, self.spectrum
        values = self._values_at_zeros if self.tight and self.function.finite else None
        grain = float(self.lattice.step / spectrum.scale) if self.lattice else 0.0
        return Trials(spectrum, task.solver, task.clock, self.function.constraints, values, grain)

    @cached_property
    def slim(self) -> bool:
        return self.tight or self.function.slack(self.bound) < SLIM

    @property
    def in_wide_field(self) -> bool:
        return modulus(self.goal.gap.conductor).degree() > MOST_FIELD_DEGREE

    @property
    def _strict(self) -> bool:
        return self.lattice is not None or not self.goal.gap.terms

    def in_floats(self, value: float) -> float:
        """A number of the solver's, as a bound on the series."""
        return approximate(self.bound).real + value * float(arb(self.spectrum.scale))

    def offer(self, identity: Identity | None, bound: Cyclotomic | None = None) -> bool:
        """Offer an identity for this bound, or for another one."""
        if identity is None:
            return False
        function, bound = self.function, self.bound if bound is None else bound
        step = function.lifted(identity)
        if (lattice := self.lattice) is None or lattice.evident:
            return function.offer(step, bound)
        whole = -replace(lattice, offset=-lattice.offset).above(-bound.rational()) + lattice.step
        rule = Integrality(Cyclotomic.of(lattice.offset), lattice.step, bound)
        return function.offer(rule.then(step), Cyclotomic.of(whole))

    def prove(self, trial: Trial) -> bool:
        """Round a trial that looked feasible, and offer the proof."""
        if self._strict or self.function.constraints:
            return self.prove_best(trial) or self.prove_exactly(trial.supports)
        with self.function.task.clock.stage("rounding"):
            identity = self._projected(trial) if trial.feasible else None
        return self.offer(identity) or self.prove_exactly(trial.supports)

    def prove_best(self, trial: Trial) -> bool:
        """Offer about the trial's safe bound, if that is more than is known."""
        estimate, spectrum, best = trial.estimate, self.spectrum, self.function.task.best
        if not estimate.grams or trial.problem.face is not None:
            return False
        start = rational_below(self.bound.root_sum(), 2 * CLOSE_DIGITS)
        start = self.bound.rational() if self.bound.conductor == 1 else start
        lower = start + rational(estimate.lower) * spectrum.scale
        safe = start + rational(safe_bound(estimate)) * spectrum.scale
        if self.lattice is not None:
            worth = self.lattice.above(min(safe, start))
            passed = worth - self.lattice.step
        elif trial.feasible:
            worth = passed = start
        else:
            worth = passed = safe - SHORTFALL_SHARE * abs(safe - start)
        if not trial.feasible and (
            not spectrum.rows.size or (best.lower is not None and (best.lower - worth).sign() >= 0)
        ):
            return False
        # The bound is a short number in the lowest quarter of what lies above `passed`.
        quarter = (lower - passed) / 4
        if self.lattice is not None:
            quarter = min(quarter, self.lattice.step / 4)
        bound = decimal_below(passed + quarter, quarter / 2)
        with self.function.task.clock.stage("rounding"):
            room = float((lower - bound) / spectrum.scale)
            identity = round_factors(spectrum, trial.supports, trial.problem, estimate, room)
        return self.offer(identity, Cyclotomic.of(bound))

    def is_borderline(self, trial: Trial) -> bool:
        """Whether the support may prove just the bound, with no margin that floats can see."""
        estimate = trial.estimate
        if trial.feasible or not estimate.grams or not self.spectrum.rows.size:
            return False
        near = BORDERLINE * sum(float(gram.trace().real) for gram in estimate.grams)
        if self.trials.grain > near:
            return False
        return min(estimate.upper, estimate.value + near) > -near * NEARLY_ZERO

    def prove_exactly(self, supports: Sequence[Array]) -> bool:
        """By the exact solver. On a lattice it proves the next value itself."""
        if (ansatz := self.ansatz(supports)) is None:
            return False
        bound = self.bound + self.lattice.step if self.lattice else self.bound
        bound = bound if self.goal.gap.terms else bound + 1
        return self.offer(self.solve(ansatz, bound).step, bound)

    def prove_most(self, ansatz: Ansatz | None) -> bool:
        """Offer the best bound that the exact solver finds with this ansatz."""
        if ansatz is None:
            return False
        task = self.function.task
        found = best_bound(self.goal, ansatz, task.clock, task.solver, SHORT_ACCURACY)
        return self.offer(self._renumbered(found).step, found.bound)

    def solve(self, ansatz: Ansatz, bound: Cyclotomic | None = None) -> Finding:
        task = self.function.task
        goal = self.goal if bound is None else replace(self.goal, bound=bound)
        return self._renumbered(find_identity(goal, ansatz, task.clock, task.solver))

    def _renumbered(self, finding: Finding) -> Finding:
        """With the hypotheses numbered as in the task's goal."""
        constraints, step = self.function.constraints, finding.step
        if step is None or not constraints:
            return finding
        numbers = [*constraints.equations, *constraints.inequalities]
        blocks = tuple(replace(b, times=tuple(numbers[i] for i in b.times)) for b in step.blocks)
        multipliers = tuple(replace(m, constraint=numbers[m.constraint]) for m in step.multipliers)
        return replace(finding, step=replace(step, blocks=blocks, multipliers=multipliers))

    def ansatz(self, supports: Sequence[Array], on_face: bool = True) -> Ansatz | None:
        """One block on each support, and the constraints. None if that is far too large."""
        if sum(len(rows) ** 2 for rows in supports) * sum(map(len, supports)) > MOST_EXACT_WORK:
            return None
        constraints, bases = (
            self.function.constraints,
            map(self.spectrum.characters.exact, supports),
        )
        summands, count = [Summand(basis) for basis in bases], len(constraints.equations)
        factors = [c for c in dict.fromkeys([TRIVIAL, *summands[0].basis]) if _is_single(c)]
        summands += [Summand([TRIVIAL], (count + i,)) for i in range(len(constraints.inequalities))]
        zeros = self._zeros(supports[0]) if on_face else []
        return Ansatz(summands, dict.fromkeys(range(count), factors), zeros=zeros)

    def _projected(self, trial: Trial) -> Identity | None:
        support, gap = self.spectrum.characters.exact(trial.support), self.goal.gap
        size, estimate, scale = len(support), trial.estimate, self.spectrum.scale
        classes, block = trial.problem.classes.reshape(size, size), None
        if trial.problem.face is None:
            gram = estimate.grams[0] + estimate.lower / size * np.eye(size)
            block = round_gram(gap, support, classes, gram, scale)
        elif gap.conductor == 1 and (zeros := self._zeros(trial.support)):
            face = vanishing_functions([list(map(Evaluation(z), support)) for z in zeros], True)
            block = round_on_face(gap, support, classes, estimate.grams[0], scale, face)
        return None if block is None else Identity((block,))

    def _values_at_zeros(self, rows: Array) -> Array:
        turns = self.spectrum.characters.phases(rows, np.asarray(self.function.zeros))
        return np.exp(2j * np.pi * turns)

    def _zeros(self, support: Array) -> list[list[Cyclotomic]]:
        """Enough of the zeros to give the face on this support, unless their field is too wide."""
        if not self.tight or (zeros := self.function.zeros) is None:
            return []
        orders, points = self.goal.group.orders, []
        for zero in zeros[spanning_rows(self._values_at_zeros(support))].tolist():
            order = lcm(*(n // gcd(n, k) for n, k in zip(orders, zero)))
            if order > 4 * MOST_FIELD_DEGREE**2 or modulus(order).degree() > MOST_FIELD_DEGREE:
                return []
            points.append([Cyclotomic.zeta(n, k) for n, k in zip(orders, zero)])
        return points


def _is_single(function: object) -> bool:
    return isinstance(function, tuple) and len(function) <= 1


def prove_bounds(function: Fourier, method: Callable[[Bounding], bool]) -> None:
    """Try a method on each bound that would settle the task, or come close to it."""
    task, best = function.task, function.task.best
    if not isinstance(known := task.memo.get(Bounding), list):
        bounds = _deciding(function) if best.deciding else _optimising(function)
        known = task.memo[Bounding] = list(bounds)
    if best.deciding:
        any(map(method, [] if best.refuted else known))
        return
    loose, close, *tight = known

    def reached(bounding: Bounding) -> bool:
        lower = best.lower
        return (lower is not None and (lower - bounding.bound).sign() >= 0) or method(bounding)

    # Where the loose bound fails, so would the others. A face is costly to miss on a torus.
    if not reached(loose) or (function.finite and any(map(method, tight))):
        return
    if reached(close) and not function.finite:
        any(map(method, tight))
        best.finish()


def _deciding(function: Fourier) -> Iterator[Bounding]:
    goal, least = function.task.goal, function.least
    margin = least.value - goal.bound
    tight = least.exact and margin.sign() >= goal.strict and function.slack(goal.bound) < SLIM
    narrow = function.finite and least.value.conductor <= NARROW_CONDUCTOR
    # No float can see such a margin, but the series less its minimum has known zeros.
    first = tight and (narrow or function.slack(goal.bound) <= HAIR)
    if first:
        yield Bounding(function, least.value, True)
    if margin.sign() > 0 or not (least.exact or goal.strict):
        room = rational_below(margin.root_sum(), 1) * STRICT_SHARE if goal.strict else 0
        yield Bounding(function, goal.bound + room)
    if tight and not first:
        yield Bounding(function, least.value, True)


def _optimising(function: Fourier) -> Iterator[Bounding]:
    least = function.least
    near = rational_below(least.value.root_sum(), CLOSE_DIGITS + 1)
    height = rational_below((function.series[TRIVIAL] - least.value).root_sum(), 1)
    size = max(abs(near), min(function.spectrum.scale, fmpq(1)))
    for gap in (
        max(height, fmpq()) * LOOSE_SHARE + size / 10**CLOSE_DIGITS,
        size / 10**CLOSE_DIGITS,
    ):
        yield Bounding(function, Cyclotomic.of(decimal_below(near - gap / 2, gap / 2)))
    few = len(function.series.group.orders) <= 2 or function.values is not None
    if least.exact and (few or least.value.conductor <= NARROW_CONDUCTOR):
        yield Bounding(function, least.value, True)
