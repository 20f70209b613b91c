"""A sparse polynomial in many variables as a sum of squares of binomials and monomials.

Finding their weights is a linear program with a few columns for each term. Its size is linear in
the length of a chain, and it does not mind how degenerate the zeros are.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import prod

from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character, Group
from ...trusted.algebra.matrix import Matrix
from ...trusted.rules import Identity, Positive, Squares
from ..points.routes import MOST_AXES
from ..task import Task
from .linear import feasible_point

# A term of a higher degree has too many divisors.
HIGHEST_DEGREE = 8
MOST_SQUARES = 200_000
# A zero is looked for in this many variables or more; fewer are easy for a semidefinite program.
LONG_CHAIN = 17
# Its coordinates are the simplest rationals this close.
NEAR = 1e-5


@dataclass(frozen=True)
class _Binomial:
    """first + ratio * second."""

    first: Character
    second: Character
    ratio: fmpq

    def square(self, group: Group) -> dict[Character, fmpq]:
        return {
            group.power(self.first, 2): fmpq(1),
            group.multiply(self.first, self.second): 2 * self.ratio,
            group.power(self.second, 2): self.ratio**2,
        }

    def vanishing_at(self, point: list[fmpq]) -> _Binomial:
        """With another ratio, if there is one that makes it 0 there."""
        first, second = (
            prod((point[axis] ** power for axis, power in monomial), start=fmpq(1))
            for monomial in (self.first, self.second)
        )
        return replace(self, ratio=-first / second) if first and second else self

    def block(self, weight: fmpq) -> Squares:
        scale = self.ratio.q
        row = Matrix.from_rows([[scale, self.ratio.p]])
        return Squares((self.first, self.second), (Cyclotomic.of(weight / scale**2),), row)


def offer_binomials(task: Task) -> None:
    """The ratios come from the coefficients, or else from the lowest point if that is a zero."""
    gap = task.goal.gap
    top = max(map(_degree, gap.terms), default=0)
    if gap.conductor > 1 or top % 2 or top > HIGHEST_DEGREE or task.goal.names:
        return
    constrained = any(len(hypothesis.series.terms) > 2 for hypothesis in task.goal.hypotheses)
    if (
        _offered(task, top, None)
        or constrained
        or not LONG_CHAIN <= len(gap.group.orders) <= MOST_AXES
    ):
        return
    from .landscape import Landscape, rounded

    landscape = Landscape.of(task)
    for point in landscape.minima[:1]:
        value, size = landscape.value_and_size(gap, point)
        if abs(value) < NEAR**2 * size:
            _offered(task, top, [rounded(x, NEAR * (1 + abs(x))) for x in point])


def _offered(task: Task, top: int, zero: list[fmpq] | None) -> bool:
    goal, group = task.goal, task.goal.group
    rest = {character: value.rational() for character, value in goal.gap.terms.items()}
    binomials = []
    for binomial in _binomials(group, rest, top // 2):
        task.clock.tick()
        binomials.append(binomial if zero is None else binomial.vanishing_at(zero))
        if len(binomials) > MOST_SQUARES:
            return False
    squares = [binomial.square(group) for binomial in binomials]
    rows: dict[tuple[Character, int], int] = {}

    def column(terms: dict[Character, fmpq]) -> dict[int, fmpq]:
        """A term that is no square must cancel, which takes two inequalities."""
        signed = ((c, sign) for c in terms for sign in (1, -1)[: 2 - _is_square(c)])
        return {rows.setdefault(key, len(rows)): terms[key[0]] * key[1] for key in signed}

    columns, right = list(map(column, squares)), column(rest)
    weights = feasible_point(columns, right, [0.0] * len(rows), task.clock) if columns else None
    if weights is None:
        return False
    for square, weight in zip(squares, weights):
        for character, value in square.items() if weight else ():
            rest[character] = rest.get(character, fmpq()) - weight * value
    if all(not value or (value > 0 and _is_square(c)) for c, value in rest.items()):
        positive = Positive(Cyclotomic.of(rest.pop(TRIVIAL, 0))) if goal.strict else None
        blocks = [binomial.block(weight) for binomial, weight in zip(binomials, weights) if weight]
        blocks += [
            Squares((_half(c),), (Cyclotomic.of(value),), Matrix.from_rows([[1]]))
            for c, value in rest.items()
            if value
        ]
        return task.offer(Identity(tuple(blocks), positive=positive))
    return False


def _binomials(group: Group, terms: dict[Character, fmpq], half: int) -> Iterator[_Binomial]:
    """Those whose cross term cancels a term, or else pays for the square of another's monomial."""
    pending = [c for c, value in terms.items() if value < 0 or not _is_square(c)]
    seen = set(pending)
    while pending:
        term = pending.pop()
        value = terms.get(term, fmpq())
        for first, second in _splits(term, half):
            ends = [group.power(own, 2) for own in (first, second)]
            pending += [end for end in ends if end not in seen]
            seen.update(ends)
            ratios = {fmpq(1)}
            # These use up all of the term and all of one square.
            a, b = (terms.get(end, 0) for end in ends)
            ratios |= {abs(value) / (2 * a)} if value and a > 0 else set()
            ratios |= {2 * b / abs(value)} if value and b > 0 else set()
            sign = -1 if value < 0 or _is_square(term) else 1
            yield from (_Binomial(first, second, sign * ratio) for ratio in sorted(ratios))


def _splits(term: Character, half: int) -> Iterator[tuple[Character, Character]]:
    """The ways to write a monomial as a product of two others, each of degree at most `half`."""
    for powers in product(*(range(power + 1) for _, power in term)):
        first = tuple((axis, own) for (axis, _), own in zip(term, powers) if own)
        second = tuple((axis, e - own) for (axis, e), own in zip(term, powers) if e > own)
        if first > second and max(_degree(first), _degree(second)) <= half:
            yield first, second


def _degree(monomial: Character) -> int:
    return sum(power for _, power in monomial)


def _is_square(monomial: Character) -> bool:
    return not any(power % 2 for _, power in monomial)


def _half(monomial: Character) -> Character:
    return tuple((axis, power // 2) for axis, power in monomial)
