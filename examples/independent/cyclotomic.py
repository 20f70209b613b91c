"""Sums of roots of unity. Zero is decided exactly, and any other sign by enclosures."""

from __future__ import annotations

import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import gcd, isqrt, lcm, prod
from typing import TypeVar

from .answers import Json, must

T = TypeVar("T")


def factorize(n: int) -> dict[int, int]:
    exponents: dict[int, int] = defaultdict(int)
    p = 2
    while p * p <= n:
        while n % p == 0:
            exponents[p] += 1
            n //= p
        p += 1
    if n > 1:
        exponents[n] += 1
    return exponents


def vanishes(n: int, terms: dict[int, Fraction]) -> bool:
    """Whether the sum of c * zeta(n)^k is 0, for 0 <= k < n."""
    terms = {k: c for k, c in terms.items() if c}
    p = next((p for p in range(2, min(n, len(terms)) + 1) if n % p == 0), None)
    if p is None:
        return not terms
    m = n // p
    groups: list[dict[int, Fraction]] = [{} for _ in range(p)]
    for k, c in terms.items():
        groups[k % p][k // p if m % p == 0 else k % m] = c
    if m % p == 0:
        return all(vanishes(m, group) for group in groups)
    least = min(groups, key=len)
    return all(
        vanishes(m, {k: group.get(k, Fraction(0)) - least.get(k, 0) for k in group | least})
        for group in groups
    )


@cache
def scaled_pi(bits: int) -> int:
    """pi * 2^bits, to within 8 * bits for bits >= 64, by Machin's formula."""

    def arctan_of_inverse(x: int) -> int:
        # Each term, and the tail, is off by less than 1.
        total, j = 0, 0
        while term := (1 << bits) // ((2 * j + 1) * x ** (2 * j + 1)):
            total += -term if j % 2 else term
            j += 1
        return total

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)


@cache
def scaled_cosine(k: int, n: int, bits: int) -> int:
    """cos(2 pi k / n) * 2^bits, to within 16 * bits for bits >= 64, by Taylor's series."""
    # The angle is at most pi and off by at most 8 * bits + 1. There are fewer than bits / 2 terms.
    # Each of them, and the alternating tail, is off by less than 3.
    angle = 2 * scaled_pi(bits) * min(k, n - k) // n
    total, term, j = 0, 1 << bits, 0
    while term:
        total += -term if j % 2 else term
        j += 1
        term = (term * angle * angle >> 2 * bits) // ((2 * j - 1) * 2 * j)
    return total


def power(base: T, exponent: int, one: T, times: Callable[[T, T], T]) -> T:
    result = one
    for digit in f"{exponent:b}":
        result = times(result, result)
        if digit == "1":
            result = times(result, base)
    return result


class Number:
    """The sum of c * zeta(order)^k. It has many spellings, so == and < go by the value."""

    __slots__ = ("order", "terms")

    def __init__(self, order: int, terms: Iterable[tuple[int, Fraction]]) -> None:
        merged: dict[int, Fraction] = {}
        for k, c in terms:
            k %= order
            if order % 2 == 0 and 2 * k >= order:
                k, c = k - order // 2, -c
            merged[k] = merged[k] + c if k in merged else c
        common = gcd(order, *(k for k, c in merged.items() if c))
        self.order: int = order // common
        self.terms: dict[int, Fraction] = {k // common: c for k, c in merged.items() if c}

    def over(self, order: int) -> list[tuple[int, Fraction]]:
        """The terms as powers of zeta(order), for a multiple of this number's order."""
        return [(k * (order // self.order), c) for k, c in self.terms.items()]

    def __add__(self, other: Number) -> Number:
        return total([self, other])

    def __neg__(self) -> Number:
        return Number(self.order, ((k, -c) for k, c in self.terms.items()))

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __mul__(self, other: Number) -> Number:
        order = lcm(self.order, other.order)
        if order == 1:
            return rational(self.terms[0] * other.terms[0]) if self.terms and other.terms else ZERO
        pairs = itertools.product(self.over(order), other.over(order))
        return Number(order, ((j + k, b * c) for (j, b), (k, c) in pairs))

    def __pow__(self, exponent: int) -> Number:
        return power(self, exponent, ONE, operator.mul)

    def __bool__(self) -> bool:
        return bool(self.terms) if self.order == 1 else not vanishes(self.order, self.terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Number):
            return False
        return self.terms == other.terms if self.order == other.order == 1 else not self - other

    def __lt__(self, other: Number) -> bool:
        return (self - other).sign() < 0

    def __le__(self, other: Number) -> bool:
        return (self - other).sign() <= 0

    def __abs__(self) -> Number:
        return -self if self.sign() < 0 else self

    def __str__(self) -> str:
        terms = sorted(self.terms.items())
        return " + ".join(f"{c}*zeta({self.order})^{k}" if k else str(c) for k, c in terms) or "0"

    def galois(self, j: int) -> Number:
        return Number(self.order, ((j * k, c) for k, c in self.terms.items()))

    def conj(self) -> Number:
        return self if self.order == 1 else self.galois(-1)

    def is_real(self) -> bool:
        return self == self.conj()

    def size(self) -> Number:
        if self.order == 1:
            return abs(self)
        return abs((self + self.conj()) * HALF) + abs((self.conj() - self) * HALF_I)

    def sign(self) -> int:
        """The sign of a real number."""
        if not self:
            return 0
        if self.order == 1:
            return 1 if self.terms[0] > 0 else -1
        weight = sum(abs(c) for c in self.terms.values())
        bits = 64
        while True:
            middle = sum(c * scaled_cosine(k, self.order, bits) for k, c in self.terms.items())
            if abs(Fraction(middle)) > 16 * bits * weight:
                return 1 if middle > 0 else -1
            bits *= 2

    def fraction(self) -> Fraction:
        """The value, which must be rational. If so it is the mean of its Galois conjugates."""
        mean = Fraction(0)
        for k, c in self.terms.items():
            primes = factorize(self.order // gcd(self.order, k))
            if all(exponent == 1 for exponent in primes.values()):
                mean += c / prod(1 - p for p in primes)
        must(self == rational(mean), "a number that has to be rational is not")
        return mean

    def inverse(self) -> Number:
        """The product of a number's distinct Galois conjugates is rational."""
        if len(self.terms) == 1:
            return Number(self.order, ((-k, 1 / c) for k, c in self.terms.items()))
        conjugates = [self]
        for j in range(2, self.order):
            if gcd(j, self.order) == 1 and self.galois(j) not in conjugates:
                conjugates.append(self.galois(j))
        others = reduce(operator.mul, conjugates[1:], ONE)
        return others * rational(1 / (self * others).fraction())


def rational(value: Fraction | int | str) -> Number:
    result = Number.__new__(Number)  # The commonest numbers need no merging of terms.
    q = value if isinstance(value, Fraction) else Fraction(value)
    result.order, result.terms = 1, {0: q} if q else {}
    return result


def zeta(n: int, k: int = 1) -> Number:
    return Number(n, [(k, Fraction(1))])


def turn(q: Fraction) -> Number:
    return zeta(q.denominator, q.numerator)


def total(numbers: Iterable[Number]) -> Number:
    items = list(numbers)
    if len(items) == 1:
        return items[0]
    order = lcm(*(item.order for item in items))
    return Number(order, (term for item in items for term in item.over(order)))


ZERO, ONE, HALF = rational(0), rational(1), rational("1/2")
HALF_I = HALF * zeta(4)


def square_root(q: Fraction) -> Number:
    root = rational(Fraction(1, q.denominator)) * (zeta(4) if q < 0 else ONE)
    for n in (abs(q.numerator), q.denominator):
        if isqrt(n) ** 2 == n:
            root *= rational(isqrt(n))
            continue
        for p, exponent in factorize(n).items():
            root *= rational(p ** (exponent // 2))
            if exponent % 2 and p == 2:
                root *= zeta(8) + zeta(8, 7)
            elif exponent % 2:
                gauss_sum = Number(p, ((k * k, Fraction(1)) for k in range(p)))
                root *= gauss_sum if p % 4 == 1 else gauss_sum * zeta(4, -1)
    return root


def number(data: Json) -> Number:
    if isinstance(data, str):
        return rational(data)
    return Number(data["order"], ((k, Fraction(c)) for k, c in data["terms"]))


def real_number(data: Json) -> Number:
    value = number(data)
    must(value.is_real(), "a number that has to be real is not")
    return value


def rational_gcd(values: Sequence[Fraction]) -> Fraction:
    denominator = lcm(*(value.denominator for value in values))
    return Fraction(gcd(*(int(value * denominator) for value in values)), denominator)


def stands(sign: int, relation: str) -> bool:
    """Whether a number of this sign stands in the relation to 0."""
    return sign in {">=": (0, 1), ">": (1,), "=": (0,), "!=": (-1, 1)}[relation]
