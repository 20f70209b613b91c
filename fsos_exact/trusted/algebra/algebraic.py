"""Algebraic numbers outside the cyclotomic fields, with exact signs.

Such a number is known by ever smaller enclosures, and by bounds on its degree D and its Weil
height h, in bits. Liouville's inequality says that unless it is 0, its modulus is at least
2^(-D h). So an enclosure inside that radius shows it to be 0. The height of a polynomial with
integer coefficients at given numbers is at most log2 of the sum of its coefficients' moduli, plus
each number's height times its degree. Conjugates and inverses keep a height, a square root halves
it, and a root of unity has none.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from math import prod
from typing import Any

from flint import acb, arb, arb_poly, ctx, fmpq, fmpz, fmpz_poly

from .. import limits
from ..errors import InputError


@dataclass(frozen=True, eq=False)
class Algebraic:
    """A complex algebraic number. `ball` encloses it at python-flint's current precision.

    It lies in a field that is reached from Q by one extension for each key of `extensions`, of at
    most the given degree.
    """

    ball: Callable[[], acb]
    height: int
    extensions: Mapping[object, int]

    def inverse(self) -> Algebraic:
        """The number must not be 0."""
        return Algebraic(remembered(lambda: 1 / self.ball()), self.height, self.extensions)

    def sqrt(self) -> Algebraic:
        """The number must be real and positive."""
        ball = remembered(lambda: acb(self.ball().real.sqrt()))
        return Algebraic(ball, (self.height + 1) // 2, {**self.extensions, object(): 2})

    def sign(self) -> int:
        """-1, 0 or 1, certified. The number must be real."""
        precision, gap = 64, prod(self.extensions.values()) * self.height + 1
        while True:
            with ctx.workprec(precision):
                ball = self.ball().real
                if ball > 0 or ball < 0:
                    return 1 if ball > 0 else -1
                if gap <= limits.PRECISION.most and abs(ball) < arb(2) ** -gap:
                    return 0
            precision *= 2
            limits.PRECISION.enforce(precision)


def cyclotomic_field(order: int) -> dict[object, int]:
    """Q(zeta(order)) as an extension. A large order is not factored."""
    return {order: int(fmpz(order).euler_phi()) if order < 2**40 else order}


def remembered(ball: Callable[[], acb]) -> Callable[[], acb]:
    """The same enclosures, each computed once."""
    at = cache(lambda _: ball())
    return lambda: at(ctx.prec)


def _real_roots(polynomial: fmpz_poly) -> list[arb]:
    """FLINT isolates every root, and gives a real one an imaginary part of exactly 0."""
    roots: Any = polynomial.complex_roots()
    return [z.real for z, _ in roots if z.imag.is_zero()]


@dataclass(frozen=True)
class Root:
    """The one real root between `low` and `high`, ends included, of an integer polynomial.

    `coefficients` begin with the constant term. A multiple root counts once.
    """

    coefficients: tuple[int, ...]
    low: fmpq
    high: fmpq

    def __post_init__(self) -> None:
        limits.ROOT_DEGREE.enforce(len(self.coefficients) - 1)

    @cached_property
    def minimal_polynomial(self) -> fmpz_poly:
        """It raises InputError unless there is exactly one root between the ends."""
        polynomial = fmpz_poly(list(self.coefficients))
        limits.spend(limits.steps(len(polynomial) ** 2, polynomial.height_bits()))
        factors = [factor for factor, _ in polynomial.factor()[1]]
        found = [factor for factor in factors for _ in range(self._count(factor))]
        if len(found) != 1:
            raise InputError("root(...) needs exactly one root between its two ends")
        return found[0]

    def _count(self, factor: fmpz_poly) -> int:
        """The roots of an irreducible polynomial between the ends."""
        if factor.degree() == 1:
            return int(self.low <= fmpq(-factor[0], factor[1]) <= self.high)
        precision = 64
        while True:
            with ctx.workprec(precision):
                # No root is rational, so each is at last seen to be inside or outside.
                real = _real_roots(factor)
                inside = sum(x > self.low and x < self.high for x in real)
                if inside + sum(x < self.low or x > self.high for x in real) == len(real):
                    return inside
            limits.spend(limits.steps(len(factor) ** 2, precision := 4 * precision))
            limits.PRECISION.enforce(precision)

    def ball(self) -> acb:
        """An enclosure at python-flint's current precision, by Newton's interval method."""
        polynomial = self.minimal_polynomial
        if polynomial.degree() == 1:
            return acb(fmpq(-polynomial[0], polynomial[1]))
        limits.spend(limits.steps(len(polynomial), min(ctx.prec, 2**16)))
        wanted, precision = ctx.prec, 32
        while True:
            with ctx.workprec(precision := 2 * precision):
                inside = [x for x in _real_roots(polynomial) if x > self.low and x < self.high]
            with ctx.workprec(wanted + precision + polynomial.height_bits()):
                value, slope = arb_poly(polynomial), arb_poly(polynomial.derivative())
                for x in inside:
                    for _ in range(wanted.bit_length()):
                        if x.rel_accuracy_bits() >= wanted:
                            return acb(x)
                        x = x.mid() - value(x.mid()) / slope(x)
            limits.PRECISION.enforce(precision)

    def __neg__(self) -> Root:
        coefficients = tuple(-c if k % 2 else c for k, c in enumerate(self.coefficients))
        return Root(coefficients, -self.high, -self.low)

    def algebraic(self) -> Algebraic:
        # The height is log2 of Mahler's measure over the degree, and the l1 norm bounds that.
        polynomial = self.minimal_polynomial
        measure = sum(map(abs, polynomial.coeffs()), fmpz()).bit_length()
        degree = polynomial.degree()
        return Algebraic(remembered(self.ball), measure // degree + 1, {self: degree})

    def __reduce__(self) -> tuple[Any, ...]:
        return Root, (self.coefficients, self.low, self.high)
