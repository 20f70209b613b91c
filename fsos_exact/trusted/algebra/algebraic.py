"""Algebraic numbers outside the cyclotomic fields, with exact signs.

Such a number is known by ever smaller enclosures, and by bounds on its degree D and its Weil
height h, in bits. Liouville's inequality says that unless it is 0, its modulus is at least
2^(-D h). So an enclosure inside that radius shows it to be 0. The height of a polynomial with
integer coefficients at given numbers is at most log2 of the sum of its coefficients' moduli, plus
each number's height times its degree. Conjugates and inverses keep a height, a square root halves
it, and a root of unity has none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice, pairwise
from math import prod
from typing import Any

from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from .. import limits
from ..errors import InputError


@dataclass(frozen=True, eq=False)
class Algebraic:
    """A complex algebraic number. `ball` encloses it at python-flint's current precision.

    It lies in a field that is reached from Q by one extension for each key of `extensions`, of at
    most the given degree.
    """

    ball: Callable[[], acb]
    height: int | Fraction
    extensions: Mapping[object, int]

    def inverse(self) -> Algebraic:
        """The number must not be 0."""
        return Algebraic(remembered(lambda: 1 / self.ball()), self.height, self.extensions)

    def sqrt(self) -> Algebraic:
        """The number must be real and positive."""
        ball = remembered(lambda: acb(self.ball().real.sqrt()))
        return Algebraic(ball, Fraction(self.height, 2), {**self.extensions, object(): 2})

    def sign(self) -> int:
        """-1, 0 or 1, certified. The number must be real."""
        precision, gap = 64, int(prod(self.extensions.values()) * self.height) + 1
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


def _stretched(polynomial: fmpz_poly, low: fmpq, high: fmpq) -> fmpz_poly:
    """A multiple of the polynomial's value at low + (high - low) s."""
    bits = max(low.height_bits(), high.height_bits()) * len(polynomial) + polynomial.height_bits()
    limits.spend(limits.steps(8 * len(polynomial), bits // 8))
    return fmpq_poly(polynomial)(fmpq_poly([low, high - low])).numer()


def _isolated(polynomial: fmpz_poly, low: fmpq, high: fmpq) -> Iterator[tuple[fmpq, fmpq]]:
    """For each root from low to high of a square-free polynomial, a point or an open interval.

    With s = 1/(1 + t), Descartes' rule of signs counts the roots in 0 < s < 1 exactly if it gives
    0 or 1. It does so on every short interval. No interval holds 0, which has no relative error.
    """
    ends = sorted(x for x in {low, fmpq(), high} if low <= x <= high)
    yield from ((x, x) for x in ends if polynomial(x) == 0)
    pending = list(pairwise(ends))
    while pending:
        low, high = pending.pop()
        in_t = fmpz_poly(_stretched(polynomial, low, high).coeffs()[::-1])(fmpz_poly([1, 1]))
        changes = sum(a != b for a, b in pairwise(c > 0 for c in in_t.coeffs() if c != 0))
        if changes == 1:
            yield low, high
        elif changes:
            if polynomial(middle := (low + high) / 2) == 0:
                yield middle, middle
            pending += [(low, middle), (middle, high)]


def _root_of(polynomial: fmpz_poly, ball: Callable[[], acb], key: object) -> Algebraic:
    """A root of true degree m has a height of at most log2(the l1 norm) / m, by Mahler's measure.

    The polynomial's degree n >= m may stand for m both there and in D, as only D h is ever used.
    """
    measure = sum(map(abs, polynomial.coeffs()), fmpz()).bit_length()
    return Algebraic(ball, Fraction(measure, polynomial.degree()), {key: polynomial.degree()})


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
    def _located(self) -> tuple[fmpz_poly, fmpq, fmpq]:
        polynomial = fmpz_poly(list(self.coefficients))
        limits.spend(limits.steps(len(polynomial) ** 2, polynomial.height_bits()))
        found = []
        if polynomial.degree() > 0:
            polynomial //= polynomial.gcd(polynomial.derivative())
            found = list(islice(_isolated(polynomial, self.low, self.high), 2))
        if len(found) != 1:
            raise InputError("root(...) needs exactly one root between its two ends")
        return polynomial, *found[0]

    @cached_property
    def minimal_polynomial(self) -> fmpz_poly:
        """No check uses this, because a hostile polynomial takes minutes to factor."""
        polynomial, low, high = self._located
        return next(f for f, _ in polynomial.factor()[1] if f(low) * f(high) <= 0)

    def ball(self) -> acb:
        """An enclosure at python-flint's current precision, by Newton's interval method.

        That runs on the interval stretched to [0, 1], which is halved until the method converges.
        """
        polynomial, low, high = self._located
        wanted = ctx.prec
        while low < high:
            local, s = _stretched(polynomial, low, high), arb(1, 1) / 2
            guard = 64 + len(local) + max(low.height_bits(), high.height_bits())
            for step in range(wanted.bit_length() + 8):
                with ctx.workprec(min(2 ** (step + 1), wanted) + guard):
                    limits.spend(len(local) * (2 + ctx.prec // 256))
                    slope = arb_poly(local.derivative())(s)
                    s = s.mid() - arb_poly(local)(s.mid()) / slope
                    if (x := low + (high - low) * s).rel_accuracy_bits() >= wanted:
                        return acb(x)
                if not s.rad() * 2 ** (step + 3) < 1:
                    break
            middle, change = (low + high) / 2, local(fmpq(1, 2)) * local[0]
            low, high = middle if change >= 0 else low, middle if change <= 0 else high
        return acb(low)

    def __neg__(self) -> Root:
        coefficients = tuple(-c if k % 2 else c for k, c in enumerate(self.coefficients))
        return Root(coefficients, -self.high, -self.low)

    def algebraic(self) -> Algebraic:
        return _root_of(self._located[0], self._ball, self)

    @cached_property
    def _ball(self) -> Callable[[], acb]:
        return remembered(self.ball)

    def unit(self, ball: Callable[[], acb]) -> Algebraic:
        """A number u of modulus 1 with this real part, which is (u^2 + 1)/(2u)."""
        polynomial, u = fmpz_poly(), fmpz_poly([0, 1])
        for power, coefficient in enumerate(reversed(self._located[0].coeffs())):
            polynomial = polynomial * (u * u + 1) + coefficient * (2 * u) ** power
        return _root_of(polynomial // polynomial.content(), ball, (self, "unit"))

    def __reduce__(self) -> tuple[Any, ...]:
        return Root, (self.coefficients, self.low, self.high)
