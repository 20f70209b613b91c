"""Algebraic numbers, with bounds that let an enclosure decide whether one is 0.

Let h be the Weil height, to base 2. By Liouville's inequality, a number of degree at most D is 0 or
has a modulus of at least 2^(-D h). An inverse keeps h, a square root halves it, and a root of unity
has h = 0. If P has integer coefficients, and their moduli add up to L, then
h(P(x_1, ...) / d) <= log max(L, d) + the sum of (the degree in x_j) * h(x_j).

A root of an integer polynomial of degree n and length L has h <= log(L) / n' if its true degree is
n' <= n. It is given log(L) / n. That is enough, because D then has the factor n where n' would do.
"""

from __future__ import annotations

import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce
from math import ceil, comb, gcd, isqrt, lcm, prod

from .answers import Json, must
from .balls import Ball, enclose, refinements
from .cyclotomic import ONE, ZERO, Number, factorize, number, rational, zeta
from .isolation import Root
from .series import Series, collect, is_constant


@dataclass(frozen=True)
class Algebraic:
    """A number in Q(zeta(order)), extended by each of `adjoined` with at most its degree."""

    ball: Callable[[int], Ball]
    height: Fraction
    order: int
    adjoined: Mapping[object, int]

    def sign(self) -> int:
        """Of a real number."""
        primes = factorize(self.order)
        degree = self.order // prod(primes) * prod(p - 1 for p in primes)
        gap = ceil(degree * prod(self.adjoined.values()) * self.height)
        return next(
            ball.sign()
            for ball in refinements(self.ball)
            if ball.sign() or (2 * ball.radius).bit_length() + gap < ball.bits
        )


Value = Number | Algebraic


def as_algebraic(value: Value) -> Algebraic:
    return value if isinstance(value, Algebraic) else polynomial_at({(): value}, [])


def evaluate(f: Series, values: Sequence[Value]) -> Value:
    """A series where u_j is values[j]. That has modulus 1 if u_j has a negative exponent."""

    @cache
    def exact_power(j: int, k: int) -> Number:
        x = values[j]
        return ONE if isinstance(x, Algebraic) else x**k if k > 0 else x.conj() ** -k

    rest = collect(
        (
            tuple((j, k) for j, k in g if isinstance(values[j], Algebraic)),
            reduce(operator.mul, itertools.starmap(exact_power, g), c),
        )
        for g, c in f.items()
    )
    return rest.get((), ZERO) if is_constant(rest) else polynomial_at(rest, values)


def polynomial_at(f: Series, values: Sequence[Value]) -> Algebraic:
    exponents: dict[int, set[int]] = defaultdict(lambda: {0})
    for j, k in itertools.chain(*f):
        exponents[j].add(k)
    used = {j: as_algebraic(values[j]) for j in exponents}

    def ball(bits: int) -> Ball:
        powers = {
            (j, k): (x.ball(bits) if k > 0 else x.ball(bits).conj()) ** abs(k)
            for j, x in used.items()
            for k in exponents[j] - {0}
        }
        terms = (
            reduce(operator.mul, (powers[p] for p in g), enclose(c, bits)) for g, c in f.items()
        )
        return sum(terms, Ball(bits, 0))

    rationals = [q for c in f.values() for q in c.terms.values()]
    length = lcm(*(q.denominator for q in rationals)) * max(1, ceil(sum(map(abs, rationals))))
    height = sum((max(ks) - min(ks)) * used[j].height for j, ks in exponents.items())
    return Algebraic(
        cache(ball),
        Fraction(length.bit_length()) + height,
        lcm(*(c.order for c in f.values()), *(x.order for x in used.values())),
        {key: degree for x in used.values() for key, degree in x.adjoined.items()},
    )


def linear(*terms: tuple[Number, Value]) -> Value:
    return evaluate({((j, 1),): c for j, (c, _) in enumerate(terms)}, [x for _, x in terms])


def compare(a: Value, b: Value) -> int:
    return linear((ONE, a), (-ONE, b)).sign()


def conjugate(unit: Value) -> Value:
    return evaluate({((0, -1),): ONE}, [unit])


def inverse(value: Value) -> Value:
    """Of a real number that is not 0."""
    if isinstance(value, Number) and value.order == 1:
        return value.inverse()
    x = as_algebraic(value)
    return replace(x, ball=cache(lambda bits: x.ball(bits).inverse()))


def nonnegative_root(value: Value) -> Value:
    """Of a real number that is at least 0."""
    if not value.sign():
        return ZERO
    if isinstance(value, Number) and value.order == 1:
        q = value.fraction()
        if (root := Fraction(isqrt(q.numerator), isqrt(q.denominator))) ** 2 == q:
            return rational(root)
        key: object = q
    else:
        key = object()
    x = as_algebraic(value)
    ball = cache(lambda bits: x.ball(bits).root())
    return Algebraic(ball, x.height / 2, x.order, {**x.adjoined, key: 2})


def real_value(data: Json) -> Value:
    """A real number or a root."""
    match data:
        case {"root": coefficients, "low": low, "high": high}:
            root = Root(list(map(int, coefficients)), Fraction(low), Fraction(high))
            p = root.polynomial
            if len(p) == 2:
                return rational(Fraction(-p[0], p[1]))
            height = Fraction(sum(map(abs, p)).bit_length(), len(p) - 1)
            return Algebraic(cache(root.ball), height, 1, {(tuple(p), low, high): len(p) - 1})
    must(is_number(data) and number(data).is_real(), "a value is not a real number or a root")
    return number(data)


def is_number(data: Json) -> bool:
    return isinstance(data, str) or (isinstance(data, dict) and "terms" in data)


def unit_value(data: Json) -> Value:
    if is_number(data):
        must(number(data) * number(data).conj() == ONE, "a unit does not have modulus 1")
        return number(data)
    must(isinstance(data, dict) and "re" in data, "a coordinate is not a unit")
    x, y = real_value(data["re"]), real_value(data["im"])
    excess = evaluate({((0, 2),): ONE, ((1, 2),): ONE, (): -ONE}, [x, y])
    must(not excess.sign(), "a unit does not have modulus 1")
    unit = linear((ONE, x), (zeta(4), y))
    if not isinstance(x, Algebraic):
        return unit
    # x = (u^2 + 1)/(2u), so u is a root of (2u)^n p(x), which bounds its height far better.
    ((key, n),) = x.adjoined.items()
    q = [0] * (2 * n + 1)
    for k, c in enumerate(key[0]):
        for j in range(k + 1):
            q[n - k + 2 * j] += c * comb(k, j) * 2 ** (n - k)
    height = Fraction((sum(map(abs, q)) // gcd(*q)).bit_length(), 2 * n)
    return Algebraic(as_algebraic(unit).ball, height, 1, {(key, "unit"): 2 * n})
