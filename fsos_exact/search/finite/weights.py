"""Recognising a polynomial in a few weighted sums of signs, after it has been multiplied out.

Fix all but one variable of the terms of highest degree. Their coefficients are then a combination
of the sums' weights, but for the fixed variables, which a second choice fills in. Once the terms of
one degree are matched by products of the sums, those are subtracted and the next degree follows.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import factorial, prod
from typing import TypeAlias

from flint import fmpq, fmpq_mat

from ...trusted.algebra.composition import composed
from ...trusted.algebra.group import LINE, Character, Group
from ...trusted.algebra.series import Series

# A sign is one (factor, exponent) pair of a character.
Sign: TypeAlias = tuple[int, int]
Weights: TypeAlias = dict[Sign, fmpq]
Level: TypeAlias = dict[Character, fmpq]

MOST_SUMS = 3
# A choice of fixed variables may miss one of the sums, so several are tried, each from
# several terms.
CHOICES, POOLED = 6, 6
# A fit is made on this many terms, and again with as many more of those that it left.
SAMPLE, FITS = 40, 3


def polynomial_of_sums(series: Series, sums: list[Weights], rng: random.Random) -> Series | None:
    """A polynomial that gives the series at the sums. Any further sums it needs are appended."""
    outer = Series(Group((LINE,) * MOST_SUMS), {})
    while degree := max(map(len, series.terms), default=0):
        top = {c: value.rational() for c, value in series.terms.items() if len(c) == degree}
        for weights in _spanned(top, degree, rng):
            if _rank([*sums, weights]) > len(sums):
                sums.append(_primitive(weights))
            if len(sums) > MOST_SUMS:
                return None
        sample, left = list[Character](), list(top)
        for _ in range(FITS):
            sample += rng.sample(left, min(SAMPLE, len(left)))
            if (part := _fitted(top, sample, sums, outer.group)) is None:
                return None
            rest = series - composed(
                part, series.group, dict(enumerate(as_series(series.group, sums)))
            )
            if not (left := [c for c in rest.terms if len(c) >= degree]):
                break
        else:
            return None
        series, outer = rest, outer + part
    return outer + series[()]


def as_series(group: Group, sums: Sequence[Weights]) -> list[Series]:
    return [Series.of(group, (((sign,), w) for sign, w in weights.items())) for weights in sums]


def _spanned(top: Level, degree: int, rng: random.Random) -> Iterator[Weights]:
    """Weights that lie in the span of those of the sums."""
    if degree == 1:
        yield {character[0]: value for character, value in top.items()}
        return
    # Each of the two pools leaves most of the variables to the other.
    count = min(POOLED, max(2, len({sign for c in top for sign in c}) // (4 * degree - 4)))
    for _ in range(CHOICES):
        first = _pool(list(top), count, rng, set())
        second = _pool([c for c in top if len(first.intersection(c)) < 2], count, rng, first)
        known = _basis(_slices(top, second))
        if len(known) > MOST_SUMS:
            return
        common = [{s: w for s, w in weights.items() if s not in first} for weights in known]
        if _rank(common) < len(known):
            continue
        for weights in _basis(_slices(top, first)):
            signs = {s for other in (weights, *common) for s in other} - second
            rows = [[other.get(s, 0) for other in (*common, weights)] for s in signs]
            if signs and (factors := _solved(rows)) is not None:
                yield _combination(known, factors) | weights


def _pool(terms: list[Character], count: int, rng: random.Random, taken: set[Sign]) -> set[Sign]:
    """All but one variable of each of a few terms."""
    pool: set[Sign] = set()
    for term in rng.sample(terms, min(count, len(terms))):
        options = [sign for sign in term if sign not in taken]
        pool.update(rng.sample(options, len(term) - 1))
    return pool


def _slices(top: Level, pool: set[Sign]) -> list[Weights]:
    slices: dict[Character, Weights] = {}
    for character, value in top.items():
        if len(outside := [sign for sign in character if sign not in pool]) == 1:
            slices.setdefault(tuple(s for s in character if s in pool), {})[outside[0]] = value
    return list(slices.values())


def _matrix(vectors: Sequence[Weights]) -> tuple[list[Sign], fmpq_mat]:
    signs = sorted({sign for weights in vectors for sign in weights})
    entries = [weights.get(sign, 0) for weights in vectors for sign in signs]
    return signs, fmpq_mat(len(vectors), len(signs), entries)


def _rank(vectors: Sequence[Weights]) -> int:
    return int(_matrix(vectors)[1].rank())


def _basis(vectors: Sequence[Weights]) -> list[Weights]:
    signs, matrix = _matrix(vectors)
    reduced, rank = matrix.rref()
    return [{s: w for s, w in zip(signs, row) if w != 0} for row in reduced.tolist()[:rank]]


def _combination(vectors: Sequence[Weights], factors: Sequence[fmpq]) -> Weights:
    signs = {sign for weights in vectors for sign in weights}
    totals = {s: sum((f * w.get(s, 0) for f, w in zip(factors, vectors)), fmpq()) for s in signs}
    return {sign: total for sign, total in totals.items() if total != 0}


def _primitive(weights: Weights) -> Weights:
    """The multiple whose weights are coprime integers."""
    step = fmpq()
    for weight in weights.values():
        step = fmpq(step.p.gcd(weight.p), step.q.lcm(weight.q))
    return {sign: weights[sign] / step for sign in sorted(weights)}


def _solved(rows: Sequence[Sequence[fmpq | int]]) -> list[fmpq] | None:
    """One solution of the equations whose right sides are the last column."""
    reduced, rank = fmpq_mat(rows).rref()
    solution = [fmpq()] * (reduced.ncols() - 1)
    for row in reduced.tolist()[:rank]:
        if (lead := next(j for j, entry in enumerate(row) if entry != 0)) == len(solution):
            return None
        solution[lead] = row[-1]
    return solution


def _fitted(
    top: Level, sample: Sequence[Character], sums: Sequence[Weights], lines: Group
) -> Series | None:
    """A form in the sums that has the wanted coefficients at the sampled terms."""
    monomials = list(combinations_with_replacement(range(len(sums)), len(sample[0])))
    orderings = [prod(map(factorial, Counter(monomial).values())) for monomial in monomials]
    rows = []
    for character in sample:
        shares: dict[tuple[int, ...], fmpq] = {(): fmpq(1)}
        for sign in character:
            before, shares = shares, {}
            for monomial, share in before.items():
                for j, weights in enumerate(sums):
                    key = tuple(sorted((*monomial, j)))
                    shares[key] = shares.get(key, 0) + share * weights.get(sign, 0)
        rows.append([*(shares[m] * k for m, k in zip(monomials, orderings)), top.get(character, 0)])
    if (solution := _solved(rows)) is None:
        return None
    characters = (lines.character((j, 1) for j in monomial) for monomial in monomials)
    return Series.of(lines, zip(characters, solution))
