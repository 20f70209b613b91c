"""Halving: a nonnegative function of degree d on Z_N, as squares on about d log2(N) characters.

The dense Gram matrix is a cyclic band, the sum of N shifts of one small form. Once the characters
inside a run of m shifts are eliminated, what is left is a form E_m on the d characters at each
end. Joining two runs and eliminating the d characters between them gives E_(a+b) and d squares, on
the characters from 0, from a and from a + b. Every run of one length has the same form, so an
addition chain for N is enough. The last join closes the cycle and leaves nothing.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias, TypeVar

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpz, fmpz_mat

from ...sdp.clock import Clock
from ...trusted.algebra.cyclotomic import Cyclotomic, I
from ...trusted.algebra.matrix import Matrix
from ...trusted.rules.blocks import Squares
from .bands import Band
from .chains import Join, joins

Number = TypeVar("Number", acb, Cyclotomic)
# A Hermitian form: the coefficient of conj(g^p) g^q, under (p, q).
Form: TypeAlias = dict[tuple[int, int], Number]

# Bits beyond those that the margin asks for, which cover the number of rounded entries.
SPARE_BITS = 10


class NotDefinite(ArithmeticError):
    """A pivot is not positive: the function is negative somewhere, or the precision too low."""


def rounded_halving(band: Band, margin: arb, clock: Clock) -> list[Squares]:
    """Squares that leave a dominated remainder, for a function that is at least `margin` > 0."""
    width, order = band.degree, band.order
    chain = joins(order, width)
    digits, precision = precisions(band, margin / len(chain))
    blocks = []
    with ctx.workprec(precision):
        balls = band.balls()
        forms = {1: first_form([balls[0] - margin / 2, *balls[1:]])}
        for join in chain:
            clock.tick()
            form, inner, outer = joined(forms, join, width, order)
            rows, forms[join.length] = eliminated(form, inner, outer)
            if rows:
                blocks.append(_rounded(band, rows, (arb(join.times) / order).sqrt(), digits))
    return blocks


def spectral_factor(band: Band, margin: arb) -> Squares | None:
    """One rounded square, if the function less half its margin is positive on the whole circle."""
    digits, precision = precisions(band, margin)
    with ctx.workprec(2 * precision):
        balls, tolerance = band.balls(), arb(2) ** -precision
        balls[0] -= margin / 2
        whole = acb_poly([c.mid() for c in [c.conjugate() for c in balls[:0:-1]] + balls])
        try:
            roots = [root.mid() for root in whole.roots(tol=tolerance, maxprec=16 * precision)]
        except ValueError:
            # The roots are too close together to isolate. Halving does not need them.
            return None
        inside = [root for root in roots if abs(root) < 1 - 4 * tolerance]
        if len(inside) != band.degree or not balls[0].real > 0:
            return None
        factor = acb_poly.from_roots(inside).coeffs()
        scale = (balls[0].real / sum(abs(c) ** 2 for c in factor)).sqrt()
        return _rounded(band, [dict(enumerate(factor))], scale, digits)


def _rounded(band: Band, rows: Sequence[Mapping[int, acb]], scale: arb, places: int) -> Squares:
    """The block of these multiples of the rows, to this many binary places."""
    powers = sorted({p % band.order for row in rows for p in row})
    columns = {power: column for column, power in enumerate(powers)}
    real, imag = (fmpz_mat(len(rows), len(powers)) for _ in range(2))
    scale *= arb(2) ** places
    for index, row in enumerate(rows):
        for p, value in row.items():
            real[index, columns[p % band.order]] += _nearest(value.real * scale, 0)
            imag[index, columns[p % band.order]] += _nearest(value.imag * scale, 0)
    support = tuple(band.group.power(band.generator, power) for power in powers)
    matrix = Matrix.from_integers(real, imag)
    return Squares(support, (Cyclotomic.of(fmpq(4) ** -places),) * len(rows), matrix)


def precisions(band: Band, margin: arb) -> tuple[int, int]:
    """The binary places of rows whose rounding stays within the margin, and the bits to work in."""
    size = sum(abs(c) for c in band.balls()) + margin
    spare = SPARE_BITS + 2 * band.degree.bit_length()
    places = log2(size.sqrt() / margin) + spare
    return places, log2(size / margin) + 2 * spare + 2 * band.order.bit_length() + 32


def log2(number: arb) -> int:
    mantissa, exponent = number.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def first_form(coefficients: Sequence[Number]) -> Form[Number]:
    """E_1: the function itself, in the first row and column."""
    form = {(k, 0): c.conjugate() for k, c in enumerate(coefficients)}
    return form | {(0, k): c for k, c in enumerate(coefficients)}


def joined(
    forms: Mapping[int, Form[Number]], join: Join, width: int, order: int
) -> tuple[Form[Number], list[int], list[int]]:
    """The form of two runs end to end, with its characters between the ends and at them."""
    closed = join.length == order
    form: Form[Number] = {}
    for length, shift in (join.first, 0), (join.second, join.first):
        for (p, q), value in forms[length].items():
            key = ((p + shift) % order, (q + shift) % order) if closed else (p + shift, q + shift)
            form[key] = form[key] + value if key in form else value
    ends = set() if closed else {start + k for start in (0, join.length) for k in range(width)}
    return form, sorted({p for p, _ in form} - ends), sorted(ends)


def eliminated(
    form: Form[acb], inner: Sequence[int], outer: Sequence[int]
) -> tuple[list[dict[int, acb]], Form[acb]]:
    """Cholesky's rows for the inner characters, and the form that they leave on the outer."""
    places, zero = [*inner, *outer], acb(0)
    matrix, rows = acb_mat([[form.get((p, q), zero) for q in places] for p in places]), []
    for index in range(len(inner)):
        if not (pivot := matrix[index, index].real) > 0:
            raise NotDefinite
        root = pivot.sqrt()
        row = [(matrix[index, j] / root).mid() if j >= index else zero for j in range(len(places))]
        matrix = (matrix - acb_mat([[c.conjugate()] for c in row]) * acb_mat([row])).mid()
        rows.append(dict(zip(places[index:], row[index:])))
    ends = list(enumerate(outer, len(inner)))
    return rows, {(p, q): matrix[i, j] for i, p in ends for j, q in ends}


def dyadic(number: acb, places: int) -> Cyclotomic:
    """The nearest Gaussian rational with this many binary places."""
    real, imag = (
        _nearest(part, places) * fmpq(2) ** -places for part in (number.real, number.imag)
    )
    return I * imag + real if imag else Cyclotomic.of(real)


def _nearest(number: arb, places: int) -> fmpz:
    mantissa, exponent = number.mid().man_exp()
    shift = int(exponent) + places
    return mantissa << shift if shift >= 0 else ((mantissa >> (-shift - 1)) + 1) >> 1
