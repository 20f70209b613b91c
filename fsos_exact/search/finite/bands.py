"""Functions of low degree in one character of finite order, and their lowest points.

A least value on the Nth roots of unity is taken beside a local minimum on the circle. Those are
among the roots of the derivative, so at most 4 d points need a look, however large N is.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, lcm

from flint import acb, acb_poly, arb, ctx

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import Character, Group
from ...trusted.algebra.rootsum import RootSum, root_ball
from ...trusted.algebra.series import Series
from ..decimals import rational_of

# Each halving factors a matrix of three times this order, in high precision.
MOST_DEGREE = 48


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
        bits += 2 * max(c.bits() for c in self.coefficients)
        with ctx.workprec(bits):
            balls = self.balls()
            slopes = [k * c for k, c in enumerate(balls)]
            derivative = [-c.conjugate() for c in slopes[:0:-1]] + slopes
            indices = {0}
            for root in polynomial_roots(derivative, arb(1) / (16 * self.order)):
                position = root.arg().mid() * self.order / (2 * arb.pi())
                below = int(rational_of(position).floor())
                indices.update((below + step) % self.order for step in (-1, 0, 1, 2))
            half = acb_poly([balls[0] / 2, *balls[1:]])
            values = {k: (2 * half(root_ball(k, self.order)).real).mid() for k in sorted(indices)}
        return sorted(values.items(), key=lambda pair: pair[1])


def polynomial_roots(coefficients: list[acb], tolerance: arb) -> list[acb]:
    """All the roots, once a change near the current precision has separated the repeated ones."""
    nudge = max(abs(c).mid() for c in coefficients) * arb(2) ** (16 - ctx.prec)
    nudged = [(coefficients[0] + nudge * acb(3, 1)).mid(), *(c.mid() for c in coefficients[1:])]
    roots = acb_poly(nudged).roots(tol=tolerance, maxprec=16 * ctx.prec)
    return [root.mid() for root in roots]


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
