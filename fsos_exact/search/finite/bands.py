"""Functions of low degree in one character of finite order, and their lowest points.

A least value on the Nth roots of unity is taken beside a local minimum on the circle. Those are
among the roots of the derivative, so at most 4 d points need a look, however large N is.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, lcm
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq_poly, fmpz_poly

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import Character, Group
from ...trusted.algebra.rootsum import RootSum, root_ball
from ...trusted.algebra.series import Series
from ..decimals import rational_of

# Each halving factors a matrix of three times this order, in high precision.
MOST_DEGREE = 48
# Irrational coefficients get the bits for a minimum as flat as one of this degree can be.
FLATTEST = 6


@dataclass(frozen=True, eq=False)
class Band:
    """The real function whose coefficient at generator^k is coefficients[k], for 0 <= k <= d."""

    group: Group
    generator: Character
    order: int
    coefficients: tuple[Cyclotomic, ...]

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def less(self, constant: Cyclotomic) -> Band:
        return replace(self, coefficients=(self.coefficients[0] - constant, *self.coefficients[1:]))

    def value(self, index: int) -> RootSum:
        """The value where the generator is zeta(order)^index."""
        field = lcm(self.order, *(c.conductor for c in self.coefficients))
        turn, terms = index * field // self.order, []
        for k, coefficient in enumerate(self.coefficients):
            for power, c in coefficient.root_sum().over(field):
                terms += [(sign * (power + k * turn), c) for sign in ((1, -1) if k else (1,))]
        return RootSum.of(field, terms)

    def point(self, index: int) -> dict[int, int]:
        """Coordinates at which the generator is zeta(order)^index."""
        point: dict[int, int] = {}
        reached = self.order
        # The generator is zeta^reached at the point, and each factor lowers that to a divisor.
        for axis, exponent in self.generator:
            own = exponent * self.order // self.group.orders[axis]
            common = gcd(reached, own)
            step = pow(own // common, -1, reached // common)
            point = {a: k * ((common - step * own) // reached) for a, k in point.items()}
            point[axis], reached = step, common
        return {axis: k * index % self.group.orders[axis] for axis, k in point.items()}

    def balls(self) -> list[acb]:
        """The coefficients at the current precision."""
        with ctx.workprec(ctx.prec + 2 * max(c.bits() for c in self.coefficients)):
            return [c.root_sum().ball().mid() for c in self.coefficients]

    @cached_property
    def lowest(self) -> list[tuple[int, arb]]:
        """The points beside each turning point, with their values, from the lowest up."""
        # This resolves a turning point of the highest multiplicity to within one step.
        bits = 2 * self.degree * (self.order.bit_length() + 4) + 64
        with ctx.workprec(bits + 2 * max(c.bits() for c in self.coefficients)):
            balls = self.balls()
            with ctx.workprec(bits * min(self.degree, FLATTEST) // self.degree):
                slope = self._slope()
            with ctx.workprec(self.order.bit_length() + 32):
                roots: list[Any] = slope.complex_roots()
            tangents = [root.real for root, _ in roots if root.imag == 0]
            turns = [arb(1) / 2, *(tangent.mid().atan() / arb.pi() for tangent in tangents)]
            below = {int(rational_of(turn * self.order).floor()) for turn in turns}
            indices = {(index + step) % self.order for index in below for step in (-1, 0, 1, 2)}
            half = acb_poly([balls[0] / 2, *balls[1:]])
            values = {k: (2 * half(root_ball(k, self.order)).real).mid() for k in sorted(indices)}
        return sorted(values.items(), key=lambda pair: pair[1])

    def _slope(self) -> fmpz_poly:
        """The derivative in the angle t, as a polynomial in x = tan(t/2).

        The generator is (1 + i x)^2 / (1 + x^2). Irrational coefficients are rounded.
        """
        real, imag, slope = fmpq_poly([1]), fmpq_poly(), fmpq_poly()
        cosine, sine = fmpq_poly([1, 0, -1]), fmpq_poly([0, 2])
        for k, (exact, ball) in enumerate(zip(self.coefficients, self.balls())):
            a, b = rational_of(ball.real), rational_of(ball.imag)
            if exact.conductor in (1, 4):
                a, b = exact.polynomial[0], exact.polynomial[1]
            slope = slope * fmpq_poly([1, 0, 1]) + k * (a * imag + b * real)
            real, imag = real * cosine - imag * sine, real * sine + imag * cosine
        return slope.numer()


def band_of(series: Series) -> Band | None:
    """The series in the character that gives it the least degree, if that degree is low."""
    group, characters = series.group, [character for character in series.terms if character]
    if not 0 < len(characters) <= 2 * MOST_DEGREE:
        return None
    if any(group.orders[axis] <= 0 for character in characters for axis, _ in character):
        return None
    bands = (_in_powers_of(series, generator) for generator in _generators(group, characters))
    return min(filter(None, bands), key=lambda band: band.degree, default=None)


def _order(group: Group, character: Character) -> int:
    return lcm(*(group.orders[axis] // gcd(group.orders[axis], e) for axis, e in character))


def _generators(group: Group, characters: list[Character]) -> list[Character]:
    """Roots of a term of the highest order: by its exponents as written, and modulo its order."""
    order = max(_order(group, character) for character in characters)
    term = next(character for character in characters if _order(group, character) == order)
    written = [(axis, e - n if 2 * e > (n := group.orders[axis]) else e) for axis, e in term]
    roots = []
    for k in range(1, MOST_DEGREE + 1):
        if all(e % k == 0 for _, e in written):
            roots.append(group.character((axis, e // k) for axis, e in written))
        if gcd(k, order) == 1:
            roots.append(group.power(term, pow(k, -1, order)))
    return list(dict.fromkeys(roots))


def _in_powers_of(series: Series, generator: Character) -> Band | None:
    group, order = series.group, _order(series.group, generator)
    coefficients, missing = [series[()]], len(series.terms) - (() in series.terms)
    power: Character = ()
    while missing:
        if len(coefficients) > min(MOST_DEGREE, (order - 1) // 2):
            return None
        power = group.multiply(power, generator)
        coefficients.append(series.terms.get(power, ZERO))
        missing -= 2 * (power in series.terms)
    return Band(group, generator, order, tuple(coefficients))
