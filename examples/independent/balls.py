"""Enclosures: a ball holds a complex number, and each operation's ball holds its result."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import isqrt

from .answers import afford
from .cyclotomic import Number, power, scaled_pi

MOST_BITS = 2**20  # One product then takes a fraction of a second.


class Imprecise(Exception):
    """A divisor's ball holds 0, so more bits are needed."""


@dataclass(frozen=True)
class Ball:
    """The numbers within radius / 2^bits of (re + i im) / 2^bits."""

    bits: int
    re: int
    im: int = 0
    radius: int = 0

    @staticmethod
    def of(q: Fraction | int, bits: int) -> Ball:
        return Ball(bits, (q.numerator << bits) // q.denominator, 0, 1)

    def size(self) -> int:
        """At least the modulus of the centre."""
        return abs(self.re) + abs(self.im)

    def __add__(self, other: Ball) -> Ball:
        return Ball(self.bits, self.re + other.re, self.im + other.im, self.radius + other.radius)

    def __mul__(self, other: Ball) -> Ball:
        bits = self.bits
        re = self.re * other.re - self.im * other.im
        im = self.re * other.im + self.im * other.re
        radius = self.size() * other.radius + (other.size() + other.radius) * self.radius
        return Ball(bits, re >> bits, im >> bits, (radius >> bits) + 3)

    def __pow__(self, exponent: int) -> Ball:
        return power(self, exponent, Ball(self.bits, 1 << self.bits), operator.mul)

    def scaled(self, q: Fraction | int) -> Ball:
        p, d = q.numerator, q.denominator
        return Ball(self.bits, self.re * p // d, self.im * p // d, self.radius * abs(p) // d + 3)

    def conj(self) -> Ball:
        return replace(self, im=-self.im)

    # The rest are for a ball that holds a real number, which is within the radius of `re`.

    def sign(self) -> int:
        """0 if the ball does not tell."""
        return (self.re > self.radius) - (self.re < -self.radius)

    def inverse(self) -> Ball:
        if not self.sign():
            raise Imprecise
        low, high = sorted(
            (1 << 2 * self.bits) // (self.re + r) for r in (-self.radius, self.radius)
        )
        return Ball(self.bits, low, 0, high + 1 - low)

    def root(self) -> Ball:
        low, high = (isqrt(max(0, self.re + r) << self.bits) for r in (-self.radius, self.radius))
        return Ball(self.bits, low, 0, high + 1 - low)

    def arctan(self) -> Ball:
        """Its slope is at most 1. Two halvings of the angle bring the tangent below 1/2."""
        one, x = Ball.of(1, self.bits), Ball(self.bits, self.re)
        for _ in range(2):
            x = x * (one + (one + x * x).root()).inverse()
        step, term, result = (x * x).scaled(-1), x, Ball(self.bits, 0)
        for j in range(1, self.bits, 2):
            result, term = result + term.scaled(Fraction(1, j)), term * step
        tail = Ball(self.bits, 0, 0, term.size() + term.radius)  # The series alternates.
        return (result + tail).scaled(4) + Ball(self.bits, 0, 0, self.radius)


def pi(bits: int) -> Ball:
    return Ball(bits, scaled_pi(bits), 0, 8 * bits)


@cache
def zeta_ball(n: int, bits: int) -> Ball:
    """By Taylor's series at a small part of the angle, and then repeated squaring."""
    halvings = isqrt(bits)
    fine = bits + 2 * halvings + 64
    angle = pi(fine).scaled(Fraction(2, n << halvings))
    step, term, result = Ball(fine, 0, angle.re, angle.radius), Ball.of(1, fine), Ball(fine, 0)
    for j in itertools.count(1):
        result, term = result + term, (term * step).scaled(Fraction(1, j))
        if term.size() <= term.radius:
            break
    # Each further term is less than half the one before.
    result = (result + Ball(fine, 0, 0, 4 * term.radius)) ** (1 << halvings)
    extra = fine - bits
    return Ball(bits, result.re >> extra, result.im >> extra, (result.radius >> extra) + 3)


def enclose(value: Number, bits: int) -> Ball:
    terms = (
        (zeta_ball(value.order, bits) ** k).scaled(c) if k else Ball.of(c, bits)
        for k, c in value.terms.items()
    )
    return sum(terms, Ball(bits, 0))


def refinements(ball_at: Callable[[int], Ball]) -> Iterator[Ball]:
    """Ever smaller balls."""
    for doublings in itertools.count():
        afford(bits := 64 << doublings, MOST_BITS, "bits of precision")
        try:
            yield ball_at(bits)
        except Imprecise:
            continue
