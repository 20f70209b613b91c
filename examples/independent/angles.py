"""Real angles: a real number, plus rational multiples of pi and of the arguments of units.

By Lindemann's theorem such a sum is 0 only if the number is. A multiple of it is then an argument
of an algebraic unit, and so is a multiple of 2 pi exactly when that unit is 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from .algebraic import Value, as_algebraic, conjugate, evaluate, linear
from .answers import Json
from .balls import Ball, enclose, pi, refinements
from .cyclotomic import ONE, ZERO, Number, number, rational, turn, zeta


def equals(unit: Value, sign: Number) -> bool:
    """Whether a unit is `sign`, which is 1 or -1."""
    return not linear((ONE, unit), (ONE, conjugate(unit)), (-sign - sign, ONE)).sign()


def argument(unit: Value, bits: int) -> Ball:
    """2 arctan(im / (1 + re)), for a unit other than -1."""
    u = as_algebraic(unit).ball(bits)
    re, im = Ball(bits, u.re, 0, u.radius), Ball(bits, u.im, 0, u.radius)
    return (im * (re + Ball.of(1, bits)).inverse()).arctan().scaled(2)


@dataclass(frozen=True)
class Angle:
    number: Number
    pi: Fraction
    arguments: tuple[tuple[Fraction, Value], ...] = ()  # None of the units is -1.

    @staticmethod
    def of_pi(multiple: Fraction | int | str) -> Angle:
        return Angle(ZERO, Fraction(multiple))

    @staticmethod
    def of_end(end: Json) -> Angle:
        return Angle(number(end.get("open") or end["closed"]), Fraction(end.get("pi", 0)))

    @staticmethod
    def of_unit(unit: Value) -> Angle:
        if equals(unit, -ONE):
            return Angle.of_pi(1)
        return Angle(ZERO, Fraction(0), ((Fraction(1), unit),))

    def __add__(self, other: Angle) -> Angle:
        arguments = self.arguments + other.arguments
        return Angle(self.number + other.number, self.pi + other.pi, arguments)

    def __mul__(self, q: Fraction | int) -> Angle:
        arguments = tuple((m * q, unit) for m, unit in self.arguments if q)
        return Angle(self.number * rational(q), self.pi * q, arguments)

    def __sub__(self, other: Angle) -> Angle:
        return self + other * -1

    def exp(self) -> Value:
        """exp(i * this), where the number is 0 and the arguments have integer multiples."""
        g = tuple((j, int(m)) for j, (m, _) in enumerate(self.arguments))
        return evaluate({g: turn(self.pi / 2)}, [unit for _, unit in self.arguments])

    def ball(self, bits: int) -> Ball:
        terms = (argument(unit, bits).scaled(m) for m, unit in self.arguments)
        return sum(terms, enclose(self.number, bits) + pi(bits).scaled(self.pi))

    def sign(self) -> int:
        whole = self * lcm(self.pi.denominator, *(m.denominator for m, _ in self.arguments))
        for ball in refinements(whole.ball):
            if ball.sign():
                return ball.sign()
            is_small = 2 * ball.radius < 1 << ball.bits
            if is_small and not whole.number and equals(whole.exp(), ONE):
                break
        return 0


def bearing(data: Json) -> tuple[Angle, Number]:
    """A bearing's angle a, and exp(i a)."""
    s, multiple = Fraction(data.get("slope", 0)), Fraction(data["pi"])
    unit = rational((1 - s * s) / (1 + s * s)) + rational(2 * s / (1 + s * s)) * zeta(4)
    return Angle.of_pi(multiple) + Angle.of_unit(unit), turn(multiple / 2) * unit


@dataclass(frozen=True)
class End:
    at: Angle
    is_open: bool

    def __add__(self, other: End) -> End:
        return End(self.at + other.at, self.is_open or other.is_open)

    def __mul__(self, q: Fraction) -> End:
        return End(self.at * q, self.is_open)

    def admits(self, angle: Angle, side: int) -> bool:
        """As a lower end if `side` is 1, and as an upper one if it is -1."""
        return side * (angle - self.at).sign() >= self.is_open


Range = dict[int, End]  # The finite ends, by their side.


def range_of(variable: Json) -> Range:
    return {
        side: End(Angle.of_end(variable[key]), "open" in variable[key])
        for side, key in ((1, "low"), (-1, "high"))
        if key in variable
    }
