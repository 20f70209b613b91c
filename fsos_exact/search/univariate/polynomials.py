"""Polynomials in one variable x over a cyclotomic field.

Each is a rational polynomial in x and z, reduced modulo the minimal polynomial of z = zeta(n).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from math import gcd, lcm, prod
from typing import TypeAlias

from flint import acb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic, Scalar, modulus
from ...trusted.algebra.group import Group
from ...trusted.algebra.series import Series
from ..decimals import ball_of

Operand: TypeAlias = "Polynomial | Scalar"

RING = fmpq_mpoly_ctx.get(("x", "z"))
NORM_DEGREE = limits.Limit("the degree of a polynomial's norm over the rationals", 4096)


@lru_cache(maxsize=16)
def _modulus(conductor: int) -> fmpq_mpoly:
    return RING.from_dict({(0, k): c for k, c in enumerate(modulus(conductor).coeffs()) if c != 0})


@dataclass(frozen=True, eq=False)
class Polynomial:
    """
    >>> square = (X - Cyclotomic.sqrt(2)) ** 2
    >>> square.gcd(X * X - 2) == X - Cyclotomic.sqrt(2), square.norm()
    (True, x^4 + (-4)*x^2 + 4)
    """

    conductor: int
    body: fmpq_mpoly

    @staticmethod
    def _reduced(conductor: int, body: fmpq_mpoly) -> Polynomial:
        if conductor > 1:
            body %= _modulus(conductor)
        return Polynomial(conductor if body.degrees()[1] > 0 else 1, body)

    @staticmethod
    def of(coefficients: Iterable[Scalar]) -> Polynomial:
        """The constant term comes first."""
        numbers = [Cyclotomic.of(coefficient) for coefficient in coefficients]
        conductor = lcm(*{number.conductor for number in numbers})
        terms: dict[tuple[int, ...], fmpq] = {
            (degree, power): value
            for degree, number in enumerate(numbers)
            for power, value in enumerate(number.over(conductor).coeffs())
            if value != 0
        }
        return Polynomial(conductor, RING.from_dict(terms))

    @staticmethod
    def from_series(series: Series, shift: int = 0) -> Polynomial:
        """A series in one generator, times that generator to the power `shift`."""
        terms = {shift + (c[0][1] if c else 0): value for c, value in series.terms.items()}
        return Polynomial.of(terms.get(k, ZERO) for k in range(max(terms, default=0) + 1))

    def series(self, group: Group, axis: int) -> Series:
        terms = enumerate(self.coefficients)
        return Series(group, {((axis, k),) if k else (): value for k, value in terms if value})

    @cached_property
    def coefficients(self) -> tuple[Cyclotomic, ...]:
        parts: list[list[tuple[int, fmpq]]] = [[] for _ in range(self.degree + 1)]
        for (degree, power), value in self.body.terms():
            parts[degree].append((int(power), value))
        if self.conductor == 1:
            return tuple(Cyclotomic.of(part[0][1]) if part else ZERO for part in parts)
        return tuple(Cyclotomic.from_terms(self.conductor, part) for part in parts)

    @cached_property
    def key(self) -> tuple[int, str]:
        """Equal keys mean equal polynomials."""
        return self.conductor, str(self.body)

    @property
    def degree(self) -> int:
        """-1 for the polynomial 0."""
        return int(self.body.degrees()[0])

    @property
    def leading(self) -> Cyclotomic:
        return self[self.degree]

    def __getitem__(self, power: int) -> Cyclotomic:
        return self.coefficients[power] if 0 <= power <= self.degree else ZERO

    def _over(self, conductor: int) -> fmpq_mpoly:
        if self.conductor in (1, conductor):
            return self.body
        return self.body.inflate([1, conductor // self.conductor]) % _modulus(conductor)

    def _aligned(self, other: Operand) -> tuple[int, fmpq_mpoly, fmpq_mpoly]:
        other = other if isinstance(other, Polynomial) else Polynomial.of([other])
        conductor = lcm(self.conductor, other.conductor)
        return conductor, self._over(conductor), other._over(conductor)

    def __add__(self, other: Operand) -> Polynomial:
        conductor, first, second = self._aligned(other)
        return Polynomial._reduced(conductor, first + second)

    def __sub__(self, other: Operand) -> Polynomial:
        conductor, first, second = self._aligned(other)
        return Polynomial._reduced(conductor, first - second)

    def __mul__(self, other: Operand) -> Polynomial:
        conductor, first, second = self._aligned(other)
        return Polynomial._reduced(conductor, first * second)

    def __neg__(self) -> Polynomial:
        return Polynomial(self.conductor, -self.body)

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent < 2:
            return self if exponent else UNIT
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return not self.body.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and not self - other

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        inverse = divisor.leading.inverse()
        monic = divisor * inverse
        if monic.conductor == 1:
            parts = divmod(self.body, monic.body)
            quotient, rest = (Polynomial._reduced(self.conductor, part) for part in parts)
            return quotient * inverse, rest
        conductor, body, step = self._aligned(monic)
        whole, x = RING.constant(0), RING.gen(0)
        while (degree := int(body.degrees()[0])) >= monic.degree:
            term = body // x**degree * x ** (degree - monic.degree)
            whole, body = whole + term, (body - term * step) % _modulus(conductor)
        return Polynomial._reduced(conductor, whole) * inverse, Polynomial._reduced(conductor, body)

    def __floordiv__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[1]

    def monic(self) -> Polynomial:
        return self * self.leading.inverse() if self else self

    def gcd(self, other: Polynomial) -> Polynomial:
        """It is monic."""
        first, second = self, other
        while second and lcm(first.conductor, second.conductor) > 1:
            first, second = second, (first % second).monic()
        return Polynomial(1, first.body.gcd(second.body)) if second else first.monic()

    def without(self, factor: Polynomial) -> tuple[int, Polynomial]:
        """How often a nonconstant factor divides this nonzero polynomial, and what is left."""
        count, rest = 0, self
        while not (parts := divmod(rest, factor))[1]:
            count, rest = count + 1, parts[0]
        return count, rest

    def rational_square_part(self) -> Polynomial:
        """The largest rational polynomial whose square divides this one, which must be rational."""
        root = RING.constant(1)
        for factor, power in self.body.factor_squarefree()[1]:
            root *= factor ** (int(power) // 2)
        return Polynomial(1, root)

    def derivative(self) -> Polynomial:
        return Polynomial._reduced(self.conductor, self.body.derivative(0))

    def __call__(self, point: Scalar) -> Cyclotomic:
        return (self % (X - point))[0]

    def composed(self, numerator: Polynomial, denominator: Polynomial, degree: int) -> Polynomial:
        """denominator^degree times the value at numerator/denominator."""

        @cache
        def powers(top: bool, exponent: int) -> Polynomial:
            return (numerator if top else denominator) ** exponent

        def part(start: int, count: int) -> Polynomial:
            if count == 1:
                return Polynomial.of([self[start]])
            half = count // 2
            low, high = part(start, half), part(start + half, count - half)
            return low * powers(False, count - half) + high * powers(True, half)

        return part(0, degree + 1)

    def shifted(self, offset: Scalar) -> Polynomial:
        """The value at x + offset."""
        return self.composed(X + offset, UNIT, max(self.degree, 0))

    def mirrored(self) -> Polynomial:
        """x^degree times the conjugate, for x on the unit circle."""
        return Polynomial.of(value.conjugate() for value in reversed(self.coefficients))

    def balls(self) -> acb_poly:
        """At the working precision."""
        if (bits := 1 << ctx.prec.bit_length()) not in self._balls:
            self._balls[bits] = acb_poly([ball_of(value, bits) for value in self.coefficients])
        return self._balls[bits]

    @cached_property
    def _balls(self) -> dict[int, acb_poly]:
        return {}

    @cached_property
    def conjugates(self) -> list[Polynomial]:
        """The distinct Galois conjugates, up to constants."""
        if (conductor := self.conductor) == 1:
            return [self]
        orbit, generated = [self.monic()], {1}
        for unit in range(2, conductor):
            if unit in generated or gcd(unit, conductor) > 1:
                continue
            while not (more := {k * unit % conductor for k in generated}) <= generated:
                generated |= more
            for member in orbit:
                if (image := member._conjugate(unit)) not in orbit:
                    orbit.append(image)
                    NORM_DEGREE.enforce(len(orbit) * self.degree)
        return orbit

    def norm(self) -> fmpz_poly:
        """The product of the conjugates."""
        product = prod(self.conjugates[1:], start=self.conjugates[0])
        return fmpq_poly([value.rational() for value in product.coefficients]).numer()

    def _conjugate(self, unit: int) -> Polynomial:
        """The image under z -> z^unit."""
        terms: dict[tuple[int, ...], fmpq] = {
            (k, power * unit % self.conductor): c for (k, power), c in self.body.terms()
        }
        return Polynomial._reduced(self.conductor, RING.from_dict(terms))


UNIT = Polynomial.of([1])
X = Polynomial.of([0, 1])
