"""A real root of an integer polynomial. Sturm's theorem counts those in an interval."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import gcd, isqrt, lcm

from .answers import must
from .balls import Ball

Polynomial = list[int]  # The constant comes first, and the last coefficient is not 0.


def primitive(p: Sequence[int]) -> Polynomial:
    """Divided by a positive integer, and without leading zeros."""
    content = gcd(*p)
    length = max((k + 1 for k, c in enumerate(p) if c), default=0)
    return [c // content for c in p[:length]]


def divide(p: Polynomial, q: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Positive multiples of the quotient and the remainder."""
    quotient: Polynomial = []
    lead = abs(q[-1])
    while len(p) >= len(q):
        c = p[-1] if q[-1] > 0 else -p[-1]
        quotient = [c, *(lead * b for b in quotient)]
        p = [lead * a - c * b for a, b in zip(p[:-1], [0] * (len(p) - len(q)) + q)]
    return primitive(quotient), primitive(p)


def sturm_chain(p: Polynomial) -> list[Polynomial]:
    chain, following = [p], primitive([k * c for k, c in enumerate(p)][1:])
    while following:
        chain.append(following)
        following = [-c for c in divide(chain[-2], following)[1]]
    return chain


def scaled_value(p: Polynomial, numerator: int, denominator: int) -> int:
    """p(numerator / denominator) * denominator^degree."""
    value, scale = 0, 1
    for c in reversed(p):
        value, scale = value * numerator + c * scale, scale * denominator
    return value


def sign_changes(chain: Sequence[Polynomial], x: Fraction) -> int:
    signs = [value > 0 for p in chain if (value := scaled_value(p, x.numerator, x.denominator))]
    return sum(a != b for a, b in itertools.pairwise(signs))


class Root:
    """The only root of a square-free polynomial from low / scale to high / scale."""

    def __init__(self, coefficients: Sequence[int], low: Fraction, high: Fraction) -> None:
        p = primitive(coefficients)
        must(len(p) > 1 and low <= high, "a root has a constant polynomial or an empty interval")
        chain = sturm_chain(p)
        if len(chain[-1]) > 1:
            chain = sturm_chain(p := divide(p, chain[-1])[0])
        at_low = not scaled_value(p, low.numerator, low.denominator)
        count = at_low + sign_changes(chain, low) - sign_changes(chain, high)
        must(count == 1, "an interval does not hold exactly one root")
        self.polynomial = p
        self.scale = lcm(low.denominator, high.denominator)
        self.low, self.high = int(low * self.scale), int(high * self.scale)
        self.parts = 4

    def refine(self) -> None:
        """Abbott's method: try the part that the secant meets. On success, use finer parts."""
        width, scale = self.high - self.low, self.scale * self.parts
        low, high = self.low * self.parts, self.high * self.parts
        value = partial(scaled_value, self.polynomial, denominator=scale)
        first, last = value(low), value(high)
        if not first or not last:
            self.low = self.high = self.high if first else self.low
            return
        guess = low + self.parts * first // (first - last) * width
        for x in (guess, guess + width, (low + high) // 2):
            if low < x < high:
                low, high = (x, high) if (value(x) > 0) == (first > 0) else (low, x)
        self.parts = self.parts**2 if high - low <= width else max(4, isqrt(self.parts))
        self.low, self.high, self.scale = low, high, scale

    def ball(self, bits: int) -> Ball:
        while (self.high - self.low) << bits > self.scale:
            self.refine()
        return Ball(bits, (self.low << bits) // self.scale, 0, 2)
