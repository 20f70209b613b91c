"""A value at a point, in the form in which a certificate states it.

Lattice reduction guesses its minimal polynomial, and an exact comparison confirms the guess.
"""

from __future__ import annotations

from contextlib import suppress
from math import prod

from flint import arb, arb_poly, ctx, fmpz_poly

from ...trusted.algebra.algebraic import Algebraic, Root
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.rootsum import RootSum
from ...trusted.errors import LimitError
from ...trusted.evaluation import Value, compare
from ..decimals import rational_of, rounded_down

# The degrees and precisions at which to look, the cheapest first. Each takes milliseconds.
ATTEMPTS = ((1, 256), (2, 512), (4, 1024), (2, 4096), (8, 2048))
# An estimate has this many digits.
DIGITS = 17
# The checker takes the end of a root's interval as the bound, so its ends agree in this many.
END_DIGITS = 14
# Confirming a guess takes about the field's degree times the value's height in bits.
MOST_PRECISION = 2**17


class Estimate(RootSum):
    """A rational a little above a value that is too costly to state exactly."""


def stated_value(value: Value) -> RootSum | Root:
    """A rational or cyclotomic number where it is known to be one, else a Root or an Estimate."""
    if value.sign() == 0:
        return RootSum(1, {})
    if isinstance(value, RootSum):
        return value
    field = prod(value.extensions.values())
    for degree, bits in ATTEMPTS if field * value.height < MOST_PRECISION else ():
        found = _guess(value, min(degree, field), bits) if degree < 2 * field + 1 else None
        with suppress(LimitError):
            if found is not None and compare(value, found) == 0:
                return found
    middle = rational_of(_ball(value, 4 * DIGITS))
    return Estimate(1, {0: -rounded_down(-middle - abs(middle) / 10**DIGITS, DIGITS)})


def _ball(value: Algebraic, bits: int) -> arb:
    precision = bits + 64
    while True:
        with ctx.workprec(precision):
            if (ball := value.ball().real).rel_accuracy_bits() > bits + 16:
                return ball
        precision *= 2


def _guess(value: Algebraic, degree: int, bits: int) -> RootSum | Root | None:
    from .numbers import recognised_number
    from .recognition import relation

    ball = _ball(value, bits)
    with ctx.workprec(bits + 64):
        found = relation([ball**power for power in range(degree + 1)], bits)
        factors = [factor for factor, _ in fmpz_poly(found or []).factor()[1]]
        minimal = min(factors, key=lambda f: abs(arb_poly(f)(ball)).mid(), default=None)
        exact = recognised_number(minimal, ball, END_DIGITS)
    return exact.root_sum() if isinstance(exact, Cyclotomic) else exact
