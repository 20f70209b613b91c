"""Clearing denominators and squaring, for names that depend on too many finite variables.

A claim keeps its truth when it is multiplied by a denominator of known sign. For a root v >= 0,
A - v >= 0 says that A >= 0 and A^2 >= v^2, and A + v >= 0 says that v^2 >= A^2 wherever A <= 0.
A least value is found by claiming the best one so far, until no point refutes that.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.goal import Definition, Goal, Hypothesis, Sign
from ...trusted.rules import (
    Contradiction,
    Denominator,
    Identity,
    Lemma,
    Multiplier,
    Positive,
    Split,
)
from ...trusted.step import Step, terms_of
from ..task import Task
from .lemmas import FINITE_ROUTES, product_of
from .offers import enclosing, is_finite, offer_indices

# Until a point is known, the claim is one that nearly any point refutes.
FIRST_BOUND = Cyclotomic.of(2**64)


class _Unproved(Exception):
    """A goal without names is false, or was not settled."""


def by_clearing(task: Task) -> None:
    best, names = task.best, task.goal.names
    if sum(name.root for name in names) > 1 or not all(is_finite(n.operand) for n in names):
        return
    while not best.refuted:
        point, goal = best.point, task.goal
        if not best.deciding:
            if (bound := best.wanted) is None:
                bound = FIRST_BOUND if point is None else enclosing(point.value)
            goal = task.goal_at(bound)
        try:
            step = _cleared(task, goal, sorted(names, key=lambda name: name.root))
        except _Unproved:
            if best.deciding or best.point is point:
                return
        else:
            task.offer(step, goal.bound, goal.strict)
            return


def _cleared(task: Task, goal: Goal, names: Sequence[Definition]) -> Step:
    if not names:
        return _solved(task, goal)
    name, parts = names[0], _by_powers(goal.gap, names[0].axis)
    if len(parts) == 1:
        return _cleared(task, goal, names[1:])
    if name.root:
        if len(parts) > 2 or not parts[1].is_constant():
            raise _Unproved
        return squared(goal, name, parts, partial(_solved, task))
    lemma, reason, factor = _sign_of(task, goal, name.operand)
    goal, steps = lemma.subgoals(goal)[1], [Denominator(len(goal.hypotheses))] * (len(parts) - 1)
    for step in steps:
        (goal,) = step.subgoals(goal)
    # The positive function is f * factor, so modulo w f = 1 it times w is the factor.
    positive, one = name.operand * factor, Series.constant(goal.group, 1)
    unit = _line(name) * name.operand
    cleared = multiple = geometric = one * 0
    for power, part in enumerate(parts):
        for index in range(len(steps)):
            part *= factor if index < power else positive
        cleared, multiple = cleared + part, multiple + part * geometric
        geometric = geometric * unit + 1
    inner = Lemma(terms_of(cleared), goal.strict)
    last = _from(len(goal.hypotheses), goal.strict, Multiplier(name.stated[0], terms_of(multiple)))
    proof: Step = inner.then(_cleared(task, inner.subgoals(goal)[0], names[1:]), last)
    for step in steps:
        proof = step.then(proof)
    return lemma.then(reason, proof)


def _sign_of(task: Task, goal: Goal, denominator: Series) -> tuple[Lemma, Step, Series]:
    """The lemma that some factor times the denominator is positive, its proof, and that factor."""
    one = Series.constant(goal.group, 1)
    for factor in one, -one, denominator:
        lemma = Lemma(terms_of(denominator * factor), strict=True)
        if (step := task.solve(lemma.subgoals(goal)[0], only=FINITE_ROUTES).step) is not None:
            return lemma, step, factor
    raise _Unproved


def squared(
    goal: Goal, name: Definition, parts: list[Series], solve: Callable[[Goal], Step]
) -> Step:
    """The goal A + B w >= 0 for a constant B, by contradiction from H = -A - B w."""
    rest, slope, strict = parts[0], parts[1][()], goal.strict
    sign, denial = slope.sign(), len(goal.hypotheses)
    split = Split(terms_of(-goal.gap if strict else goal.gap))
    denied = split.subgoals(goal)[0 if strict else 1]
    first = Lemma(terms_of(rest * -sign))
    second = Lemma(terms_of((name.operand * (slope * slope) - rest * rest) * sign), strict)
    to_prove, denied = first.subgoals(denied)
    # With m the smaller of |A| and |B| w, the sum H^2 + 2 H m + the second lemma is 0.
    if sign > 0:
        reason: Step = Identity((product_of([denial]), product_of([name.stated[1]], slope)))
        cross = product_of([denial, name.stated[1]], 2 * slope)
    else:
        reason, cross = solve(to_prove), product_of([denial, denial + 1], 2 * ONE)
    squares = solve(second.subgoals(denied)[0])
    positive, other = ((denial, denial), (denial + 2,))[:: -1 if strict else 1]
    multiplier = Multiplier(name.stated[0], (((), slope * slope * sign),))
    zero = Identity((cross, product_of(other)), (multiplier,), positive=Positive(ONE, positive))
    absurd = Contradiction().then(first.then(reason, second.then(squares, zero)))
    return split.then(*(_from(denial, strict), absurd)[:: -1 if strict else 1])


def _solved(task: Task, goal: Goal) -> Step:
    """A point that refutes this goal refutes the one that it came from."""
    # Only the finite variables matter, so no point is held to a denial of the claim.
    idle = Series(goal.group, {})
    own = len(task.goal.hypotheses)
    kept = [
        h if index < own or is_finite(h.series) else Hypothesis(idle, Sign.NONNEGATIVE)
        for index, h in enumerate(goal.hypotheses)
    ]
    found = task.solve(replace(goal, hypotheses=tuple(kept)), only=FINITE_ROUTES)
    if found.point is not None:
        indices = enumerate(found.point.coordinates)
        offer_indices(task, {axis: k for axis, k in indices if isinstance(k, int)})
    if found.step is None:
        raise _Unproved
    return found.step


def _from(hypothesis: int, strict: bool, *multipliers: Multiplier) -> Identity:
    """The goal is this hypothesis, up to multiples of equations."""
    if strict:
        return Identity((), multipliers, positive=Positive(ONE, (hypothesis,)))
    return Identity((product_of([hypothesis]),), multipliers)


def _line(name: Definition) -> Series:
    return Series.of(name.operand.group, [(((name.axis, 1),), 1)])


def _by_powers(series: Series, axis: int) -> list[Series]:
    """The coefficients of the rising powers of a line."""
    powers = {character: dict(character).get(axis, 0) for character in series.terms}
    return [
        Series(
            series.group,
            {
                tuple(p for p in c if p[0] != axis): v
                for c, v in series.terms.items()
                if powers[c] == k
            },
        )
        for k in range(1 + max(powers.values(), default=0))
    ]
