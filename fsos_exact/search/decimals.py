"""Numbers to prove a function to be above."""

from __future__ import annotations

from flint import arb, ctx, fmpq

from ..trusted import limits
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.rootsum import RootSum


def rational_below(value: RootSum, digits: int) -> fmpq:
    """The value rounded down to about this many significant decimal digits."""
    if value.is_zero():
        return fmpq()
    precision = 128 + 4 * digits
    while True:
        with ctx.workprec(precision):
            ball = value.ball().real
            if ball.rel_accuracy_bits() > 20 + 4 * digits:
                size = float(abs(ball).log() / arb(10).log())
                step = fmpq(10) ** (int(size // 1) + 1 - digits)
                mantissa, exponent = (ball / arb(step)).lower().man_exp()
                return (mantissa * fmpq(2) ** int(exponent)).floor() * step
        precision *= 4


def as_field_element(value: RootSum) -> Cyclotomic | None:
    """The value in the smallest cyclotomic field, unless that is past the limit."""
    if value.order > limits.CONDUCTOR.most // 4:
        return None
    return Cyclotomic.from_terms(value.order, value.terms.items()).simplified()
