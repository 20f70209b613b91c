"""Exact numbers in the cyclotomic fields.

Q(zeta_n) is Q[x] modulo the nth cyclotomic polynomial, embedded by x = exp(2 pi i / n).
Conjugation sends x to x^(n-1). Two fields meet in that of the least common multiple.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import isqrt, lcm
from typing import Any, TypeAlias

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from .. import limits
from ..errors import InputError
from .rootsum import RootSum, nonzero_sign, root_ball

Scalar: TypeAlias = "Cyclotomic | int | Fraction | fmpz | fmpq"


@lru_cache(maxsize=64)
def modulus(conductor: int) -> fmpq_poly:
    """The minimal polynomial of zeta(conductor)."""
    limits.CONDUCTOR.enforce(conductor)
    return fmpq_poly(fmpz_poly.cyclotomic(conductor))


@lru_cache(maxsize=64)
def _cofactor(conductor: int) -> fmpq_poly:
    """(x^conductor - 1) / modulus(conductor)."""
    cycle = fmpz_poly([1]).left_shift(conductor) - 1
    return fmpq_poly(cycle // modulus(conductor).numer())


def _reduced(polynomial: fmpq_poly, conductor: int) -> fmpq_poly:
    reducer = modulus(conductor)
    excess = polynomial.degree() - reducer.degree()
    if excess < 0:
        return polynomial
    size = conductor * polynomial.numer().height_bits()
    limits.spend(4 + conductor // 4 + size * isqrt(size) // 2**16)
    if not 64 < excess < conductor:
        return polynomial % reducer
    # If f = q * modulus + r, then f * cofactor = q x^n + (r * cofactor - q), and the last part
    # has degree below n. Two products are much faster than a long division.
    return polynomial - (polynomial * _cofactor(conductor)).right_shift(conductor) * reducer


class Cyclotomic:
    """An immutable element of Q(zeta_conductor). Rationals have conductor 1.

    >>> golden = (1 + Cyclotomic.sqrt(5)) / 2
    >>> golden * golden == golden + 1, (golden - 2).sign()
    (True, -1)
    """

    __slots__ = ("_bits", "conductor", "polynomial")

    def __init__(self, conductor: int, polynomial: fmpq_poly) -> None:
        if (length := len(polynomial)) > 1:
            length = len(polynomial := _reduced(polynomial, conductor))
        self.conductor, self.polynomial = conductor if length > 1 else 1, polynomial
        if length > 1:
            self._bits = max(polynomial.numer().height_bits(), polynomial.denom().bit_length())
        else:
            self._bits = polynomial[0].height_bits()
        small = length < 4 and self._bits < 128
        limits.spend(13 if small else 12 + limits.steps(1 + length // 4, self._bits))

    @staticmethod
    def of(value: Scalar) -> Cyclotomic:
        """The value as a cyclotomic number. A float is refused."""
        if isinstance(value, Cyclotomic):
            return value
        if not isinstance(value, (fmpq, int, fmpz)):
            if not isinstance(value, Fraction):
                raise TypeError(f"a {type(value).__name__} is not an exact number")
            value = fmpq(value.numerator, value.denominator)
        return Cyclotomic(1, fmpq_poly([value]))

    @staticmethod
    def from_terms(conductor: int, terms: Iterable[tuple[int, fmpq]]) -> Cyclotomic:
        """The sum of coefficient * zeta(conductor)^power."""
        limits.CONDUCTOR.enforce(conductor)
        reduced = [(power % conductor, fmpq(value)) for power, value in terms]
        denominator = limits.common_multiple(value.q for _, value in reduced)
        length = 1 + max((power for power, _ in reduced), default=0)
        # The modulus may have to be computed. That counts even if it is cached, as no answer may
        # depend on what was checked before.
        limits.spend(max(length, conductor // 4 if length > 1 else 0) // 4)
        limits.spend(limits.steps(3 * len(reduced), denominator.bit_length()))
        integers = [fmpz()] * length
        for power, value in reduced:
            integers[power] += (value * denominator).p
        numerator = fmpz_poly(integers)
        limits.FIELD_BITS.enforce(length * numerator.height_bits())
        return Cyclotomic(conductor, fmpq_poly(numerator, denominator))

    @staticmethod
    def zeta(order: int, power: int = 1) -> Cyclotomic:
        """exp(2 pi i power / order)."""
        turn = fmpq(power, order)
        return Cyclotomic.from_terms(int(turn.q), [(int(turn.p), fmpq(1))])

    @staticmethod
    def sqrt(value: int | fmpq) -> Cyclotomic:
        """The principal square root of a rational, from Gauss sums."""
        value = fmpq(value)
        if value == 0:
            return ZERO
        root = (I if value < 0 else ONE) / value.q
        rest, prime = abs(value.p) * value.q, 1
        while not rest.is_square():
            # Smaller factors are gone, so the next divisor is a prime.
            start, last = prime + 1, limits.CONDUCTOR.most + 1
            prime = next((p for p in range(start, last) if rest % p == 0), last)
            limits.spend((prime - start + 1) * (1 + rest.bit_length() // 4096))
            limits.CONDUCTOR.enforce(prime)
            while rest % prime**2 == 0:
                rest, root = rest // prime**2, root * prime
            if rest % prime == 0:
                rest, root = rest // prime, root * _sqrt_prime(prime)
        return root * rest.isqrt()

    def terms(self) -> list[tuple[int, fmpq]]:
        """The nonzero coefficients, each with its power of zeta(conductor)."""
        limits.spend(limits.steps(len(self.polynomial), self._bits))
        return [(power, c) for power, c in enumerate(self.polynomial.coeffs()) if c != 0]

    def root_sum(self) -> RootSum:
        return RootSum(self.conductor, dict(self.terms()))

    def rational(self) -> fmpq:
        if self.conductor != 1:
            raise InputError("a rational number is needed here")
        return self.polynomial[0]

    def bits(self) -> int:
        """The size of the largest integer that the number is written with."""
        return self._bits

    def over(self, conductor: int) -> fmpq_poly:
        """The reduced polynomial in zeta of a multiple of the conductor."""
        if self.conductor in (1, conductor):
            return self.polynomial
        limits.FIELD_BITS.enforce(modulus(conductor).degree() * self._bits)
        numerator = self.polynomial.numer().inflate(conductor // self.conductor)
        limits.spend(4 + limits.steps(len(numerator) // 4, self._bits))
        return _reduced(fmpq_poly(numerator, self.polynomial.denom()), conductor)

    def simplified(self) -> Cyclotomic:
        """The same number, written over the smallest field that holds it."""
        for factor, _ in fmpz(self.conductor).factor():
            prime, rest = int(factor), self.conductor // int(factor)
            # The mean of the conjugates over Q(zeta_rest) is the number itself if it lies there.
            if rest % prime == 0:
                mean = [(k // prime, c) for k, c in self.terms() if k % prime == 0]
            else:
                shift = pow(prime, -1, rest)
                mean = [(k * shift, c / (1 - prime) if k % prime else c) for k, c in self.terms()]
            if (candidate := Cyclotomic.from_terms(rest, mean)) == self:
                return candidate.simplified()
        return self

    def _field_with(self, other: Cyclotomic) -> int:
        conductor = lcm(self.conductor, other.conductor)
        if conductor > 4:
            limits.FIELD_BITS.enforce(modulus(conductor).degree() * (self._bits + other._bits))
        return conductor

    def __add__(self, other: Scalar) -> Cyclotomic:
        if not isinstance(other, _SCALARS):
            return NotImplemented
        other = Cyclotomic.of(other)
        if self.conductor == 1 == other.conductor:
            return Cyclotomic(1, self.polynomial + other.polynomial)
        conductor = self._field_with(other)
        return Cyclotomic(conductor, self.over(conductor) + other.over(conductor))

    def __mul__(self, other: Scalar) -> Cyclotomic:
        if not isinstance(other, _SCALARS):
            return NotImplemented
        other = Cyclotomic.of(other)
        if self.conductor == 1 == other.conductor:
            return Cyclotomic(1, self.polynomial * other.polynomial)
        conductor = self._field_with(other)
        return Cyclotomic(conductor, self.over(conductor) * other.over(conductor))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Cyclotomic:
        return Cyclotomic(self.conductor, -self.polynomial)

    def __sub__(self, other: Scalar) -> Cyclotomic:
        return self + -other

    def __rsub__(self, other: Scalar) -> Cyclotomic:
        return -self + other

    def __truediv__(self, other: Scalar) -> Cyclotomic:
        if not isinstance(other, _SCALARS):
            return NotImplemented
        return self * Cyclotomic.of(other).inverse()

    def __rtruediv__(self, other: Scalar) -> Cyclotomic:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Cyclotomic:
        base, result = self.inverse() if exponent < 0 else self, ONE
        for bit in bin(abs(exponent))[2:]:
            result = result * result * (base if bit == "1" else ONE)
            limits.enforce_bits(result.bits())
        return result

    def inverse(self) -> Cyclotomic:
        if not self:
            raise InputError("division by zero")
        if self.conductor == 1:
            return Cyclotomic.of(1 / self.rational())
        conjugate = self.conjugate()
        if (norm := self * conjugate).conductor == 1:
            return conjugate / norm
        reducer = modulus(self.conductor)
        limits.INVERSION.enforce(work := reducer.degree() ** 2 * self._bits)
        limits.spend(2 * work)
        divisor, inverse, _ = self.polynomial.xgcd(reducer)
        return Cyclotomic(self.conductor, inverse / divisor[0])

    def conjugate(self) -> Cyclotomic:
        if self.conductor == 1:
            return self
        limits.FIELD_BITS.enforce(self.conductor * self._bits)
        limits.spend(len(self.polynomial) // 2)
        backwards = fmpz_poly(self.polynomial.numer().coeffs()[::-1])
        shifted = backwards.left_shift(self.conductor - self.polynomial.degree())
        return Cyclotomic(self.conductor, fmpq_poly(shifted, self.polynomial.denom()))

    @property
    def real(self) -> Cyclotomic:
        return self if self.conductor == 1 else (self + self.conjugate()) * HALF

    @property
    def imag(self) -> Cyclotomic:
        return ZERO if self.conductor == 1 else (self.conjugate() - self) * I * HALF

    def is_real(self) -> bool:
        return self.conductor == 1 or self == self.conjugate()

    def sign(self) -> int:
        """-1, 0 or 1, certified. The number must be real."""
        if self.conductor == 1:
            value = self.polynomial[0]
            return (value > 0) - (value < 0)
        if not self.is_real():
            raise InputError("a number that must be real is not")
        return nonzero_sign(self.ball)

    def ball(self) -> acb:
        """An enclosure at python-flint's current precision."""
        limits.spend(limits.steps(32 + len(self.polynomial) // 2, ctx.prec))
        numerator = acb_poly(self.polynomial.numer())
        return numerator(root_ball(1, self.conductor)) / self.polynomial.denom()

    def taxicab(self) -> Cyclotomic:
        """|re| + |im|: an upper bound on the modulus that stays in a cyclotomic field."""
        if self.conductor == 1:
            return self if self.polynomial[0] >= 0 else -self
        real, imag = self.real, self.imag
        return real * real.sign() + imag * imag.sign()

    def __bool__(self) -> bool:
        return not self.polynomial.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _SCALARS):
            return NotImplemented
        other = Cyclotomic.of(other)
        if self.conductor == other.conductor or 1 in (self.conductor, other.conductor):
            return self.polynomial == other.polynomial
        return (self.root_sum() - other.root_sum()).is_zero()

    def __hash__(self) -> int:
        if self.conductor == 1:
            return hash(Fraction(int(self.rational().p), int(self.rational().q)))
        simplest = self.simplified()
        return hash((simplest.conductor, str(simplest.polynomial)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Cyclotomic.from_terms, (self.conductor, self.terms())

    def __repr__(self) -> str:
        return f"Cyclotomic({self.conductor}, {self.polynomial})"


def _sqrt_prime(prime: int) -> Cyclotomic:
    if prime == 2:
        return Cyclotomic.zeta(8) + Cyclotomic.zeta(8, -1)
    gauss = Cyclotomic.from_terms(prime, ((k * k, fmpq(1)) for k in range(prime)))
    return gauss if prime % 4 == 1 else -I * gauss


_SCALARS = Cyclotomic, int, fmpq, fmpz, Fraction
ZERO = Cyclotomic.of(0)
ONE = Cyclotomic.of(1)
HALF = Cyclotomic.of(fmpq(1, 2))
I = Cyclotomic.zeta(4)  # noqa: E741
