"""A polynomial that is positive on the line, or on a half-line, as an exact sum of squares.

On the line it is |q|^2, where q has its roots in the upper half-plane. On t >= 0 it is
A^2 + t B^2, from the same factor of its value at t = s^2. The factor is found for the polynomial
less a small multiple of its Newton polygon's, which then absorbs the rounding errors at any scale.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import floor
from typing import TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..decimals import ball_of, rational_of
from .polynomials import Polynomial, X
from .roots import (
    first_guesses,
    first_precision,
    log_size,
    mean_root,
    newton_polygon,
    refined_roots,
)
from .signs import real_balls

# A weight, and the polynomial whose square it multiplies.
Square: TypeAlias = tuple[Cyclotomic, Polynomial]

# Bits to round a factor to, beyond those of its margin. The fewest that work are kept.
EXTRA_BITS = (2, 6, 12, 24)


@dataclass(frozen=True)
class Lowered:
    """The roots of a polynomial less 2^-depth times a weight, at this precision."""

    depth: int
    roots: list[acb]
    precision: int

    def roundings(self) -> list[int]:
        return [*EXTRA_BITS, EXTRA_BITS[-1] + 2 * len(self.roots)]


def lowered(
    polynomial: Polynomial,
    weight: Polynomial,
    nearest: Callable[[arb], arb],
    ends: Sequence[Cyclotomic],
    tick: Callable[[], None],
    roots: list[acb] | None = None,
) -> Iterator[Lowered]:
    """Ever smaller multiples of the weight that seem to leave the polynomial positive on a set.

    The ratio of the two is least near a root, at an end, or at infinity. `nearest` gives the
    set's nearest point to a real number.
    """
    degree = polynomial.degree
    precision = first_precision(degree)
    while True:
        with ctx.workprec(precision):
            balls, values, weights = polynomial.balls(), real_balls(polynomial), real_balls(weight)
            roots = refined_roots(balls, roots or first_guesses(balls), tick)
            points = [nearest(root.real).mid() for root in roots]
            points += [ball_of(end, precision).real for end in ends]
            ratios = [values(point) / weights(point) for point in points]
            ratios += [values[degree] / weights[degree]] if weight.degree == degree else []
        if all(ratio > 0 and ratio.rel_accuracy_bits() > 16 for ratio in ratios):
            break
        limits.PRECISION.enforce(precision := 2 * precision)
    depth = 2 - floor(min(map(log_size, ratios)))
    lost = precision - min(min(ratio.rel_accuracy_bits() for ratio in ratios), precision)
    precision = max(precision, 2 * lost + 64 + 2 * degree)
    while True:
        with ctx.workprec(precision):
            balls = (polynomial - weight * fmpq(2) ** -depth).balls()
            # A root that is exact in one polynomial, or repeated, is no start for the next.
            roots = [(z * acb(1, k * 2.0**-60) + 2.0**-200).mid() for k, z in enumerate(roots)]
            roots = refined_roots(balls, roots, tick)
        yield Lowered(depth, roots, precision)
        depth += 4 + degree // 8
        limits.PRECISION.enforce(precision := 3 * precision // 2)


def _heights(polynomial: Polynomial) -> list[int]:
    """The Newton polygon at each power. The polynomial must not vanish at 0."""
    with ctx.workprec(64):
        hull = newton_polygon(polynomial.balls().coeffs())
    heights = [
        floor(low + (high - low) * (power - first) / (last - first))
        for (first, low), (last, high) in pairwise(hull)
        for power in range(first, last)
    ]
    return [*heights, floor(hull[-1][1])]


def rounded(value: arb, exponent: int) -> fmpq:
    """The nearest multiple of 2^exponent."""
    step = fmpq(2) ** exponent
    return (rational_of(value) / step + fmpq(1, 2)).floor() * step


def _rounded(values: Sequence[arb], heights: Sequence[int], bits: int) -> Polynomial:
    """Each value to this many bits of the square root of 2^height."""
    return Polynomial.of(rounded(v, height // 2 - bits) for v, height in zip(values, heights))


def on_half_line(
    polynomial: Polynomial, guesses: list[acb], tick: Callable[[], None]
) -> tuple[Polynomial, Polynomial, Polynomial]:
    """A, B and R with polynomial = A^2 + t B^2 + R, where every coefficient of R is positive."""
    degree, heights = polynomial.degree, _heights(polynomial)
    weight = Polynomial.of(fmpq(2) ** height for height in heights)
    for attempt in lowered(polynomial, weight, lambda x: x.max(0), [ZERO], tick, guesses):
        with ctx.workprec(attempt.precision):
            top = real_balls(polynomial - weight * fmpq(2) ** -attempt.depth)[degree].sqrt()
            factor = acb_poly.from_roots([-(-root).sqrt() for root in attempt.roots])
            signed = [(c * top).real * (-1) ** (k // 2) for k, c in enumerate(factor.coeffs())]
        for extra in attempt.roundings() if all(c.is_finite() for c in signed) else ():
            bits = attempt.depth + extra
            even, odd = (_rounded(signed[k::2], heights[k::2], bits) for k in (0, 1))
            rest = polynomial - even * even - X * odd * odd
            if all(rest[power].sign() > 0 for power in range(degree + 1)):
                return even, odd, rest
    raise AssertionError("the attempts end only at a limit")


def on_line(polynomial: Polynomial, tick: Callable[[], None]) -> tuple[list[Square], Cyclotomic]:
    """Squares and a positive constant, whose sum is a polynomial with no real root."""
    degree = polynomial.degree
    if degree == 2:
        centre = -polynomial[1] / polynomial[2] / 2
        return [(polynomial[2], X - centre)], polynomial(centre)
    if (plain := _absorbed(polynomial, _heights(polynomial))) is not None:
        return plain
    with ctx.workprec(256):
        near = fmpq_poly([rational_of(c) for c in real_balls(polynomial).coeffs()])
    exact = polynomial.conductor == 1
    mean = mean_root(fmpq_poly([c.rational() for c in polynomial.coefficients]) if exact else near)
    squares, margin = _on_line(polynomial.shifted(mean) if mean else polynomial, tick)
    return [(w, root.shifted(-mean) if mean else root) for w, root in squares], margin


def _on_line(polynomial: Polynomial, tick: Callable[[], None]) -> tuple[list[Square], Cyclotomic]:
    degree, heights = polynomial.degree, _heights(polynomial)
    weight = Polynomial.of(fmpq(2) ** height * (1 - k % 2) for k, height in enumerate(heights))
    for attempt in lowered(polynomial, weight, lambda x: x, [ZERO], tick):
        with ctx.workprec(attempt.precision):
            top = real_balls(polynomial - weight * fmpq(2) ** -attempt.depth)[degree].sqrt()
            upper = sorted(attempt.roots, key=lambda root: root.imag)[degree // 2 :]
            factor = [coefficient * top for coefficient in acb_poly.from_roots(upper).coeffs()]
        for extra in attempt.roundings() if top.is_finite() else ():
            real = _rounded([c.real for c in factor], heights[::2], attempt.depth + extra)
            imag = _rounded([c.imag for c in factor], heights[::2], attempt.depth + extra)
            if found := _absorbed(polynomial - real * real - imag * imag, heights):
                return [(ONE, real), (ONE, imag), *found[0]], found[1]
    raise AssertionError("the attempts end only at a limit")


def _absorbed(rest: Polynomial, heights: list[int]) -> tuple[list[Square], Cyclotomic] | None:
    """Squares of binomials that take up the odd terms, and what they leave of the even ones."""
    evens, squares = [rest[power] for power in range(0, len(heights), 2)], []
    for k in range(len(evens) - 1):
        if odd := rest[2 * k + 1]:
            ratio = fmpq(2) ** ((heights[2 * k] - heights[2 * k + 2]) // 2) * odd.sign()
            squares.append((weight := odd / (2 * ratio), (X + ratio) * X**k))
            evens[k], evens[k + 1] = evens[k] - weight * ratio**2, evens[k + 1] - weight
    if evens[0].sign() <= 0 or any(even.sign() < 0 for even in evens):
        return None
    return squares + [(even, X**k) for k, even in enumerate(evens) if k and even], evens[0]
