"""Eliminating an angle by a linear equation between angles.

The equation says that a term v of modulus 1 is 1. If v has the exponent 1 on some circle, any
power of that circle's u may be divided by the same power of v. A series changes by a multiple of
v - 1, so lemmas carry the target and each hypothesis over to the other factors.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...trusted.algebra.group import CIRCLE
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.rules import Lemma, Split
from ...trusted.step import Step, terms_of
from ..points.goals import unit_at_one
from ..points.region import axes_of
from ..univariate.lemmas import Term, absurd, identity


@dataclass(frozen=True)
class Restated:
    """A goal, and what makes its proof one of the goal that it came from."""

    goal: Goal
    lift: Callable[[Step], Step]


def blanked(goal: Goal, indices: set[int]) -> Goal:
    """The goal with 0 >= 0 for some hypotheses, so that the others keep their numbers."""
    blank = Hypothesis(Series(goal.group, {}), Sign.NONNEGATIVE)
    hypotheses = tuple(blank if k in indices else h for k, h in enumerate(goal.hypotheses))
    return replace(goal, hypotheses=hypotheses)


def continued(steps: list[Step], last: Step) -> Step:
    """Each step lacks its last child, which is the next step."""
    for step in reversed(steps):
        last = step.then(*step.children, last)
    return last


@dataclass(frozen=True)
class _Equation:
    """The hypotheses `real` and `imag` say that re(unit) - 1 and sign * im(unit) are 0."""

    unit: Series
    axis: int
    real: int
    imag: int
    sign: int

    def reduced(self, series: Series) -> tuple[Series, list[tuple[int, Series]]]:
        """The series without the axis, and the multiples of hypotheses that it is larger by."""
        group, quotient, rest = series.group, list[Series](), list[Series]()
        for character, value in series.terms.items():
            term, power = Series(group, {character: value}), dict(character).get(self.axis, 0)
            for _ in range(abs(power)):
                lower = term * (self.unit.conjugate() if power > 0 else self.unit)
                quotient.append(-lower if power > 0 else term)
                term = lower
            rest.append(term)
        whole = Series.sum(group, quotient)
        multiples = [(self.real, whole.real), (self.imag, whole.imag * -self.sign)]
        return Series.sum(group, rest), multiples


def _equation(goal: Goal) -> _Equation | None:
    zeros = {k: h.series for k, h in enumerate(goal.hypotheses) if h.sign is Sign.ZERO}
    for real, series in zeros.items():
        if (unit := unit_at_one(series)) is None:
            continue
        (character,) = unit.terms
        for axis, power in reversed(character):
            if abs(power) == 1 and goal.group.orders[axis] == CIRCLE:
                own = unit if power > 0 else unit.conjugate()
                for imag, other in zeros.items():
                    if other in (own.imag, -own.imag):
                        return _Equation(own, axis, real, imag, 1 if other == own.imag else -1)
    return None


def without_angle(goal: Goal) -> Restated | None:
    """The goal with one angle fewer, if an equation gives one. The goal must have no arcs."""
    if (equation := _equation(goal)) is None:
        return None
    steps: list[Step] = []
    added, hidden = list[Hypothesis](), {equation.real, equation.imag}
    for index, hypothesis in enumerate(goal.hypotheses):
        if index in hidden or equation.axis not in axes_of([hypothesis.series]):
            continue
        hidden.add(index)
        series, multiples = equation.reduced(hypothesis.series)
        case, strict = Term((len(goal.hypotheses) + len(added),)), hypothesis.sign is Sign.POSITIVE
        if hypothesis.sign is Sign.ZERO:
            multiples.append((index, Series.constant(goal.group, 1)))
            sides = (absurd([case], [(k, m * sign) for k, m in multiples]) for sign in (-1, 1))
            steps.append(Split(terms_of(series), True).then(*sides))
        elif hypothesis.sign is Sign.NONZERO:
            strict, (series, multiples) = True, equation.reduced(goal.positive(index))
        if hypothesis.sign is not Sign.ZERO:
            proof = identity([Term((index,))], multiples, strict)
            steps.append(Lemma(terms_of(series), strict).then(proof))
        added.append(
            Hypothesis(series, Sign.ZERO if hypothesis.sign is Sign.ZERO else Sign.above(strict))
        )
    target, multiples = equation.reduced(goal.gap)
    fact = Term((len(goal.hypotheses) + len(added),))
    last = identity([fact], [(k, -multiple) for k, multiple in multiples], goal.strict)
    names = tuple(name for name in goal.names if not hidden.intersection(name.stated))
    reduced = replace(blanked(goal, hidden).assuming(*added), names=names)
    lemma = Lemma(terms_of(target), goal.strict)
    return Restated(
        reduced.proving(target, goal.strict), lambda step: continued(steps, lemma.then(step, last))
    )
