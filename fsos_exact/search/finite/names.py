"""Roots and quotients of finite variables are functions of those variables.

A name w of few variables equals the series W that has its values. A modulus |e| of many variables
equals W = e or W = -e, by cases. Either way W - w > 0 and W - w < 0 contradict the definition of w,
so W may be put for w everywhere. What is left is a goal on a finite group.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.algebra.group import Character, Group
from ...trusted.algebra.rootsum import RootSum
from ...trusted.algebra.series import Series
from ...trusted.algebra.transform import fourier_transform
from ...trusted.evaluation import Place
from ...trusted.goal import Definition, Goal, Hypothesis, Sign
from ...trusted.language.expansion import Expander, Named
from ...trusted.language.expression import Expression
from ...trusted.rules import (
    Contradiction,
    Identity,
    Lemma,
    Multiplier,
    Pointwise,
    Positive,
    Split,
    Weakening,
)
from ...trusted.statement import Function
from ...trusted.step import Step, terms_of
from ..task import Task
from .lemmas import FINITE_ROUTES, chained, product_of, shifted_proof
from .offers import axes_of, offer_indices
from .quotients import Quotient, quotient_by

# A name is interpolated if its terms generate at most this many characters.
MOST_POINTS = 128
# Moduli of more variables double the number of cases, each of which is a whole table.
MOST_SPLITS = 8
# The square roots of rationals lie in fields that grow with their primes.
MOST_CONDUCTOR = 840


class _NoSeries(Exception):
    """A name has no short series, or a case was not settled."""


@dataclass(frozen=True, eq=False)
class _Case:
    """A goal in which each line of `known` has a series W, and a hypothesis that W - w = 0."""

    goal: Goal
    known: dict[int, tuple[Series, int]]
    splits: int = 0

    def reduced(self, series: Series) -> tuple[Series, dict[int, Series]]:
        """A series without names, and the multiples of hypotheses that make up the difference."""
        group, multiples = series.group, {}
        terms = defaultdict[int, list[tuple[Character, Cyclotomic]]](list)

        def sort(series: Series) -> None:
            for character, value in series.terms.items():
                last = character[-1][0] if character else -1
                terms[last if last in self.known else -1].append((character, value))

        sort(series)
        while (axis := max(terms, default=-1)) >= 0:
            (image, index), own = self.known[axis], terms.pop(axis)
            rest = quotient = Series(group, {})
            # Horner's rule divides by w - W.
            for power in range(max(c[-1][1] for c, _ in own), 0, -1):
                rest += Series.of(group, ((c[:-1], v) for c, v in own if c[-1][1] == power))
                quotient, rest = quotient * _line(group, axis) + rest, rest * image
            multiples[index] = -quotient
            sort(rest)
        return Series.of(group, terms[-1]), multiples


def by_names(task: Task) -> None:
    try:
        step, bound = _Elimination(task).proof(_Case(task.goal, {}))
    except _NoSeries:
        return
    if bound is None:
        task.offer(Contradiction().then(step), ZERO)
    else:
        task.offer(step, bound, task.best.wanted_strictly)


class _Elimination:
    """Each method gives a proof of its case and the bound that it proves, or None if empty."""

    def __init__(self, task: Task) -> None:
        self.task, self.bases = task, _bases(task)

    def proof(self, case: _Case) -> tuple[Step, Cyclotomic | None]:
        steps: list[tuple[Step, list[Step]]] = []
        for name in case.goal.names[len(case.known) :]:
            self.task.clock.tick()
            operand, base = case.reduced(name.operand)[0], self.bases.get(name.axis)
            base = None if base is None else case.reduced(base)[0]
            terms = (operand if base is None else base).terms
            if (quotient := quotient_by(operand.group, terms, MOST_POINTS)) is None:
                if base is None or case.splits == MOST_SPLITS:
                    raise _NoSeries
                last, bound = self._by_sign(case, name, base)
                return chained(steps, last), bound
            if not name.root:
                image = _mapped(operand, quotient, lambda value: value.inverse() if value else ZERO)
            elif base is None:
                image = _mapped(operand, quotient, _square_root)
            else:
                image = _mapped(base, quotient, lambda value: value * value.sign())
            if name.root:
                generators = quotient.generators
                steps.append((Lemma(terms_of(image)), [Identity(remainder=Pointwise(generators))]))
                case = replace(case, goal=case.goal.assuming(Hypothesis(image, Sign.NONNEGATIVE)))
            equation, case = _equated(case, name, image)
            steps.append(equation)
        last, bound = self._finite(case)
        return chained(steps, last), bound

    def _by_sign(
        self, case: _Case, name: Definition, base: Series
    ) -> tuple[Step, Cyclotomic | None]:
        split, children, bounds = Split(terms_of(base)), [], []
        for goal, image in zip(split.subgoals(case.goal), (base, -base)):
            equation, side = _equated(_Case(goal, case.known, case.splits + 1), name, image)
            step, bound = self.proof(side)
            children.append(chained([equation], step))
            bounds += [] if bound is None else [bound]
        if len(bounds) == 2 and (bounds[0] - bounds[1]).sign() > 0:
            bounds.reverse()
        return split.then(*children), bounds[0] if bounds else None

    def _finite(self, case: _Case) -> tuple[Step, Cyclotomic | None]:
        task, goal, steps = self.task, case.goal, []
        stated = {index for name in goal.names for index in name.stated}
        for index, hypothesis in enumerate(task.goal.hypotheses):
            if index not in stated and not axes_of(hypothesis.series).isdisjoint(case.known):
                for lemma, reason in _restated(case, index):
                    steps.append((lemma, [reason]))
                    goal = lemma.subgoals(goal)[1]
        target, multiples = case.reduced(goal.target)
        deciding = task.best.deciding
        inner = goal.proving(target - goal.bound, goal.strict) if deciding else goal.proving(target)
        found = task.solve(inner, optimise=not deciding, only=FINITE_ROUTES)
        if found.point is not None:
            indices = enumerate(found.point.coordinates)
            offer_indices(task, {axis: k for axis, k in indices if isinstance(k, int)})
        if found.infeasible and found.step is not None:
            return chained(steps, found.step), None
        step = found.step if deciding else shifted_proof(task, inner, found, 1, FINITE_ROUTES)
        if step is None or found.lower is None:
            raise _NoSeries
        bound, strict = (goal.bound, goal.strict) if deciding else (found.lower, False)
        fact, multipliers = (len(goal.hypotheses),), _multipliers(multiples)
        last: Step = Identity((product_of(fact),), multipliers)
        if strict:
            last = Identity((), multipliers, positive=Positive(ONE, fact))
        last = Lemma(terms_of(target - bound), strict).then(step, last)
        return chained(steps, last if deciding else Weakening(bound).then(last)), bound


def _equated(case: _Case, name: Definition, image: Series) -> tuple[tuple[Step, list[Step]], _Case]:
    """The split whose last case is W = w. For a root, the last hypothesis must say W >= 0."""
    goal, line = case.goal, _line(image.group, name.axis)
    operand, multiples = case.reduced(name.operand)
    new, one, reasons = len(goal.hypotheses), Series.constant(image.group, 1), []
    for sign in (1, -1):
        if name.root:
            # With g = sign * (W - w), the sum g^2 + 2 g min(w, W) + sign * (w^2 - W^2) is 0.
            smaller = name.stated[1] if sign > 0 else new - 1
            parts = {name.stated[0]: one, **multiples}
            blocks, positive = (product_of((smaller, new), 2 * ONE),), Positive(ONE, (new, new))
            identity = Identity(blocks, _multipliers(parts, sign), positive=positive)
        else:
            # W - w is a multiple of w * f - 1, also where f = 0 and W = 0.
            factor = image - line * (one - image * operand)
            parts = {index: -multiple * line * factor for index, multiple in multiples.items()}
            multipliers = _multipliers({name.stated[0]: factor, **parts}, sign)
            identity = Identity((), multipliers, positive=Positive(ONE, (new,)))
        reasons.append(Contradiction().then(identity))
    known = {**case.known, name.axis: (image, new)}
    equal = _Case(goal.assuming(Hypothesis(image - line, Sign.ZERO)), known, case.splits)
    return (Split(terms_of(image - line), strict=True), list(reasons)), equal


def _restated(case: _Case, index: int) -> list[tuple[Lemma, Identity]]:
    """Lemmas that say of the finite variables what a hypothesis says with names."""
    hypothesis = case.goal.hypotheses[index]
    series, multiples = case.reduced(
        case.goal.positive(index) if hypothesis.sign is Sign.NONZERO else hypothesis.series
    )
    if hypothesis.sign is Sign.ZERO:
        parts = {**multiples, index: Series.constant(series.group, -1)}
        return [
            (Lemma(terms_of(series * s)), Identity((), _multipliers(parts, -s))) for s in (1, -1)
        ]
    multipliers = _multipliers(multiples, -1)
    if hypothesis.sign is Sign.NONNEGATIVE:
        return [(Lemma(terms_of(series)), Identity((product_of([index]),), multipliers))]
    reason = Identity((), multipliers, positive=Positive(ONE, (index,)))
    return [(Lemma(terms_of(series), strict=True), reason)]


def _multipliers(multiples: dict[int, Series], sign: int = 1) -> tuple[Multiplier, ...]:
    return tuple(Multiplier(index, terms_of(series * sign)) for index, series in multiples.items())


def _line(group: Group, axis: int) -> Series:
    return Series.of(group, [(((axis, 1),), 1)])


def _mapped(
    series: Series, quotient: Quotient, function: Callable[[Cyclotomic], Cyclotomic]
) -> Series:
    """The series of function(series), on the group that the terms generate."""
    factors, local, values = quotient.factors, quotient.restricted(series), []
    for point in product(*map(range, factors.orders)):
        if not isinstance(value := Place(factors, point).value(local), RootSum):
            raise _NoSeries
        values.append(function(Cyclotomic.from_terms(value.order, value.terms.items())))
    terms, generators = fourier_transform(factors.orders, values).terms, quotient.generators
    powers = (((axis, k * e) for j, e in c for axis, k in generators[j]) for c in terms)
    return Series.of(series.group, zip(map(series.group.character, powers), terms.values()))


def _square_root(value: Cyclotomic) -> Cyclotomic:
    if value.conductor != 1 or value.sign() < 0:
        raise _NoSeries
    if MOST_CONDUCTOR % (root := Cyclotomic.sqrt(value.rational())).conductor:
        raise _NoSeries
    return root


class _Moduli(Expander):
    """Notes the real series whose modulus each name is."""

    bases: dict[int, Series]

    def _modulus(self, node: Expression, series: Series) -> Series:
        name = super()._modulus(node, series)
        if series.is_real():
            self.bases.update(dict.fromkeys(axes_of(name), series))
        return name


def _bases(task: Task) -> dict[int, Series]:
    """For the line of each real modulus |e|, the series e. The goal itself holds only e^2."""
    problem, goal = task.statement and task.statement.problem, task.goal
    if not isinstance(problem, Function):
        return {}
    nodes = task.opening.named[: len(goal.names)]
    expander = _Moduli(problem.variables, nodes, lines=True)
    expander.bases = {}
    for node, name in zip(nodes, goal.names):
        operand = Series(expander.group, name.operand.terms)
        expander.names.append(Named(node, operand, name.root, evident=False))
    for node in {id(node): node for node in nodes}.values():
        expander.expand(node)
    bases = {axis: Series(goal.group, base.terms) for axis, base in expander.bases.items()}
    own = (name for name in goal.names if name.axis in bases)
    return {n.axis: bases[n.axis] for n in own if bases[n.axis] * bases[n.axis] == n.operand}
