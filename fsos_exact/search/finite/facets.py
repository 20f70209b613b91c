"""Exact halving, for a function of low degree that vanishes at some of the roots of unity.

In degree 1 the forms are known: with t = pi / N and y the generator turned by half a step, the
facet 2 cos t - 2 re(y) of the regular N-gon has E_m = (2 cos mt - 2 re(y^m)) sin t / sin mt.

In higher degree the exact forms grow too long, but any forms will do whose differences are PSD.
Every square must vanish at the zeros, so it is a combination of the g^p - (g^p mod V), where V has
the zeros as its roots. On that basis each new form is rounded, and lowered a little. The difference
is then Cholesky's rounded squares and a diagonally dominant matrix, which is split into squares.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product
from math import isqrt
from typing import TypeAlias

from flint import acb, arb, ctx, fmpq

from ...sdp.clock import Clock
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, I
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.rules.blocks import Squares
from .bands import Band
from .chains import joins
from .halving import (
    SPARE_BITS,
    Form,
    NotDefinite,
    dyadic,
    eliminated,
    first_form,
    joined,
    log2,
    precisions,
)

# A polynomial in the generator: the coefficient of g^p, under p.
Row: TypeAlias = Mapping[int, Cyclotomic]


def _square(band: Band, weight: Cyclotomic, row: Row) -> Squares:
    terms = ((band.group.power(band.generator, p), value) for p, value in sorted(row.items()))
    root = Series.of(band.group, terms).terms
    return Squares(tuple(root), (weight,), Matrix.from_rows([list(root.values())]))


def facet_squares(band: Band, zero: int) -> Iterator[Squares]:
    """A function of degree 1 with a zero is a multiple of a facet there, plus a square."""
    order = band.order
    turned = band.coefficients[1] * Cyclotomic.zeta(order, zero)
    side = -1 if _ball(turned).imag > 0 else 1

    def root(halves: int) -> Cyclotomic:
        """exp(i t)^halves. For an odd order it lies in the same field as the group's roots."""
        if order % 2 == 0:
            return Cyclotomic.zeta(2 * order, halves)
        return Cyclotomic.zeta(order, halves * (order + 1) // 2) * (1 - halves % 2 * 2)

    def sine(m: int) -> Cyclotomic:
        return root(m) - root(-m)

    @cache
    def cosecant(m: int) -> Cyclotomic:
        """1 / sine(m), since 1 / (x - 1) is the mean of j x^j over j < N when x^N = 1."""
        terms = ((j * m, fmpq(j, order)) for j in range(order))
        return Cyclotomic.from_terms(order, terms) * root(m)

    slope = (turned.conjugate() - turned) * side
    curvature = -turned - (slope * cosecant(1) * root(side) if slope else ZERO)
    if curvature:
        yield _square(band, curvature, {0: ONE, 1: -Cyclotomic.zeta(order, -zero)})
    for join in joins(order, 1)[:-1] if slope else ():
        a, b, c = join.first, join.second, join.length
        sines = {0: sine(b), a: -sine(c), c: sine(a)}
        row = {p: value * root(p * (side - 2 * zero)) for p, value in sines.items()}
        weight = slope * cosecant(a) * cosecant(b) * cosecant(c) * fmpq(-join.times, order)
        yield _square(band, weight, row)


class Vanishing:
    """The polynomials g^p - (g^p mod V), for p at least the number of zeros."""

    def __init__(self, order: int, zeros: Sequence[int]) -> None:
        monic = [ONE]
        for zero in zeros:
            root = Cyclotomic.zeta(order, zero)
            monic = [low - root * high for low, high in zip([ZERO, *monic], [*monic, ZERO])]
        self.count, self._monic = len(zeros), monic
        self._residues = {0: [ONE] + [ZERO] * (len(zeros) - 1)}

    def residue(self, power: int) -> list[Cyclotomic]:
        if power not in self._residues:
            if power % 2 or power - 1 in self._residues:
                terms = [ZERO, *self.residue(power - 1)]
            else:
                half, terms = self.residue(power // 2), [ZERO] * (2 * self.count - 1)
                for (j, first), (k, second) in product(enumerate(half), repeat=2):
                    terms[j + k] += first * second
            while len(terms) > self.count:
                top = terms.pop()
                for k in range(self.count):
                    terms[k - self.count] -= top * self._monic[k]
            self._residues[power] = terms
        return self._residues[power]

    def completed(self, row: Row) -> dict[int, Cyclotomic]:
        """The polynomial that vanishes at the zeros and has these higher coefficients."""
        lows = range(self.count)
        low = {k: -sum((c * self.residue(p)[k] for p, c in row.items() if c), ZERO) for k in lows}
        return {**low, **row}


def exact_halving(band: Band, zeros: Sequence[int], margin: arb, clock: Clock) -> Iterator[Squares]:
    """Squares that sum to a function with these zeros, and at least `margin` at the other roots."""
    width, order = max(band.degree, len(zeros)), band.order
    basis, chain = Vanishing(order, zeros), joins(order, width)
    starts = {join.length for join in chain[:-1]} | {1}
    residues = (c for start in starts for k in range(width) for c in basis.residue(start + k))
    longest = max(abs(_ball(c)).upper() for c in residues) + 1
    step = margin / (16 * width * len(zeros) * len(chain) * longest**2)
    places, precision = precisions(band, step)
    finest = SPARE_BITS + 2 * width.bit_length() - log2(step)
    lowering = dyadic(acb(step), finest)
    forms = {1: first_form([*band.coefficients, *[ZERO] * (width - band.degree)])}
    for join in chain:
        clock.tick()
        form, inner, outer = joined(forms, join, width, order)
        if not inner:
            forms[join.length] = form
            continue
        inner, ends = ([p for p in part if p >= basis.count] for part in (inner, outer))
        free = inner + ends
        given = {pair: form.get(pair, ZERO) for pair in product(free, free)}
        with ctx.workprec(precision):
            lowered = {(p, q): _ball(c - lowering * (p == q)) for (p, q), c in given.items()}
            balls, left = eliminated(lowered, inner, ends) if free else ([], {})
        rows = [{p: dyadic(c, places) for p, c in row.items()} for row in balls]
        for p, q in product(ends, ends):
            if p <= q:
                kept = dyadic(left[p, q] if p < q else acb(left[p, q].real), finest)
                given[p, q] -= kept
                given[q, p] = given[p, q].conjugate()
        share = fmpq(join.times, order)
        for weight, row in _split(given, rows, free):
            yield _square(band, weight * share, basis.completed(row))
        across = {p: basis.completed({q: given[p, q] for q in free}) for p in free}
        for k in range(basis.count):
            across[k] = basis.completed({p: across[p][k].conjugate() for p in free})
        pairs = product(outer, outer)
        forms[join.length] = {(p, q): form.get((p, q), ZERO) - across[p][q] for p, q in pairs}


def _ball(number: Cyclotomic) -> acb:
    """Horner's rule loses bits to cancellation and to the wrapping of its balls."""
    with ctx.workprec(ctx.prec + 2 * number.bits() + 2 * isqrt(number.conductor)):
        return number.ball().mid()


def _split(
    form: Form[Cyclotomic], rows: Sequence[Row], free: Sequence[int]
) -> Iterator[tuple[Cyclotomic, Row]]:
    """Weighted squares that sum to a form, which is diagonally dominant after the given rows."""
    rest = dict(form)
    for row in rows:
        yield ONE, row
        for (p, first), (q, second) in product(row.items(), repeat=2):
            rest[p, q] -= first.conjugate() * second
    for p, q in combinations(free, 2):
        for part, unit in (rest[p, q].real, ONE), (rest[p, q].imag, I):
            if sign := part.sign():
                yield (weight := part * sign), {p: ONE, q: unit * sign}
                rest[p, p] -= weight
                rest[q, q] -= weight
    for p in free:
        if rest[p, p].sign() < 0:
            raise NotDefinite
        yield rest[p, p], {p: ONE}
