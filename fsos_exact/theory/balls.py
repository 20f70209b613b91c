"""Short rationals on the safe side of Arb's enclosures."""

from __future__ import annotations

from flint import arb, ctx, fmpq

from ..trusted.algebra.rootsum import RootSum


def exact(point: arb) -> fmpq:
    """The value of a ball of radius 0, such as a midpoint or an end."""
    mantissa, exponent = point.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def rounded_up(value: fmpq, bits: int) -> fmpq:
    """A rational that is at least the value, with about so many significant bits."""
    step = fmpq(2) ** (value.p.bit_length() - value.q.bit_length() - bits)
    return (value / step).ceil() * step


def enclosure(value: RootSum, bits: int) -> arb:
    """A ball around a real number that is not 0, with so many correct bits."""
    precision = 2 * bits + 64
    while True:
        with ctx.workprec(precision):
            ball = value.ball().real
        if ball.rel_accuracy_bits() > bits:
            return ball
        precision *= 2


def lower_rational(value: RootSum) -> fmpq:
    """A positive rational that is at most the positive value."""
    return -rounded_up(-exact(enclosure(value, 8).lower()), 8)
