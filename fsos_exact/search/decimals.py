"""Short rationals near exact numbers, and enclosures of them."""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq, fmpz

from ..trusted import limits
from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.rootsum import RootSum


def rational_below(value: RootSum | Root, digits: int) -> fmpq:
    """The value rounded down to this many significant decimal digits. Its sign is kept.

    >>> tenth, thirds = RootSum(1, {0: fmpq(1, 10)}), RootSum(1, {0: fmpq(-2, 3)})
    >>> rational_below(tenth, 1), rational_below(thirds, 2)
    (1/10, -67/100)
    """
    if isinstance(value, RootSum) and value.is_zero():
        return fmpq()
    if isinstance(value, RootSum) and set(value.terms) == {0}:
        return rounded_down(value.terms[0], digits)
    precision = 128 + 4 * digits
    while True:
        with ctx.workprec(precision):
            ball = value.ball().real
            if ball.rel_accuracy_bits() > 20 + 4 * digits:
                return rounded_down(rational_of(ball.lower()), digits)
        precision *= 4


def rounded_down(value: fmpq, digits: int) -> fmpq:
    if value == 0:
        return value
    # The estimate from the lengths in bits is at most the exponent of the leading digit.
    exponent = (value.p.bit_length() - value.q.bit_length()) * 30103 // 100000 - 2
    while fmpq(10) ** (exponent + 1) <= abs(value):
        exponent += 1
    step = fmpq(10) ** (exponent + 1 - digits)
    return (value / step).floor() * step


def rational_of(ball: arb | float) -> fmpq:
    """The midpoint, exactly."""
    mantissa, exponent = arb(ball).mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def ball_of(number: Cyclotomic, bits: int = 60) -> acb:
    """An enclosure with this relative accuracy, whatever cancels in the number."""
    precision = bits + 20
    while True:
        with ctx.workprec(precision):
            ball = acb(number.rational()) if number.conductor == 1 else number.ball()
        if not number or ball.rel_accuracy_bits() >= bits:
            return ball
        precision *= 2


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The rational of least denominator, and then of least size, in a closed interval.

    >>> simplest_between(fmpq(3, 10), fmpq(7, 20))
    1/3
    """
    if high < 0:
        return -simplest_between(-high, -low)
    if low <= 0:
        return fmpq()
    # (p * x + r) / (q * x + s) is the answer, for the simplest x between the current ends.
    p, q, r, s = fmpz(1), fmpz(0), fmpz(0), fmpz(1)
    while (last := low.ceil()) > high:
        whole = last - 1
        p, q, r, s = p * whole + r, q * whole + s, p, q
        low, high = 1 / (high - whole), 1 / (low - whole)
    return fmpq(p * last + r, q * last + s)


def as_field_element(value: RootSum) -> Cyclotomic | None:
    """The value in a cyclotomic field, unless that is past the limit.

    It is the smallest such field, except where looking for that would take seconds.
    """
    if value.order > limits.CONDUCTOR.most:
        return None
    number = Cyclotomic.from_terms(value.order, value.terms.items())
    return number.simplified() if value.order <= limits.CONDUCTOR.most // 4 else number
