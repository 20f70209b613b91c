"""Counterexamples in a few real variables, found exactly, however narrow or far out they are.

Leading coefficients, discriminants and resultants eliminate all the variables but one. Between two
real roots of what is left, the signs on every slice are alike. So one rational is tried in each
interval, down to the last variable, which is decided. A projection that is too large is left out,
and so are irrational roots: this finds points, and proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, pairwise

from flint import fmpq, fmpq_mpoly, fmpq_poly

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.goal import Goal
from ..task import Task
from ..univariate.covering import Covering
from ..univariate.lines import Line, Spot
from ..univariate.signs import SignTables, rational_between, real_roots
from ..univariate.tower import Undetermined, tower_over
from .offers import completed, offer
from .region import polynomial_of, substituted

# A resultant cannot be interrupted. Its degree is at most this, by the variables that it has left,
# and its degree times the bits of the two polynomials at most the last number.
MOST_DEGREES = (0, 160, 32, 12)
MOST_BITS = 40_000


def by_slices(task: Task) -> None:
    goal = task.goal
    named = {name.axis for name in goal.names}
    free = [axis for axis in range(len(goal.group.orders)) if axis not in named]
    for spot in _counterexamples(goal, free, SignTables(task.clock.tick)):
        if offer(task, completed(task, spot)) and task.best.refuted:
            return


def _counterexamples(goal: Goal, free: Sequence[int], tables: SignTables) -> Iterator[Spot]:
    axis, *others = free
    if not others:
        tower = tower_over(goal, axis, range(len(goal.hypotheses)))
        with suppress(Undetermined):
            if tower and (
                spot := Line(tower, tables).counterexample(Covering(goal, tower, tables))
            ):
                yield spot
        return
    for sample in _samples(goal, axis, tables.tick):
        tables.tick()
        values = {axis: Cyclotomic.of(sample)}
        rest = goal.substituted(partial(substituted, values=values))
        if not any(hypothesis.is_absurd for hypothesis in rest.hypotheses):
            yield from (spot | values for spot in _counterexamples(rest, others, tables))


def _samples(goal: Goal, axis: int, tick: Callable[[], None]) -> list[fmpq]:
    """A number in each interval of the projection, and its rational ends, the simplest first."""
    functions = (goal.gap, *(hypothesis.series for hypothesis in goal.hypotheses))
    polynomials = list(map(polynomial_of, functions))
    for other in reversed(range(axis + 1, len(goal.group.orders))):
        polynomials = list(_projected(_factors(polynomials, tick), other, tick))
    roots = []
    for factor in _factors(polynomials, tick):
        terms = {int(powers[axis]): value for powers, value in factor.terms()}
        minimal = fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).numer()
        roots += real_roots(minimal, tick)
    samples = [rational_between(*pair) for pair in pairwise([None, *sorted(roots), None])]
    samples += [root.low for root in roots if root.minimal.degree() == 1]
    return sorted(samples, key=fmpq.height_bits)


def _factors(polynomials: Sequence[fmpq_mpoly], tick: Callable[[], None]) -> list[fmpq_mpoly]:
    found: dict[str, fmpq_mpoly] = {}
    for polynomial in polynomials:
        tick()
        found |= {str(factor): factor for factor, _ in polynomial.factor()[1]}
    return list(found.values())


def _projected(
    polynomials: list[fmpq_mpoly], axis: int, tick: Callable[[], None]
) -> Iterator[fmpq_mpoly]:
    """The resultant of a polynomial and its derivative has its leading coefficient as a factor."""
    yield from (p for p in polynomials if p.degrees()[axis] < 1)
    own = [p for p in polynomials if p.degrees()[axis] > 0]
    for first, second in [*((p, p.derivative(axis)) for p in own), *combinations(own, 2)]:
        tick()
        left = sum(a + b > 0 for a, b in zip(first.degrees(), second.degrees())) - 1
        degree = int(first.total_degree() * second.total_degree())
        bits = max(value.height_bits() for value in (*first.coeffs(), *second.coeffs()))
        if left < len(MOST_DEGREES) and degree <= MOST_DEGREES[left] and degree * bits <= MOST_BITS:
            yield first.resultant(second, axis)
