"""A value at a point, in the form in which a certificate states it."""

from __future__ import annotations

from math import prod

from flint import ctx, fmpq, fmpz_mat, fmpz_poly

from ...trusted.algebra.algebraic import Algebraic, Root
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.rootsum import RootSum
from ...trusted.errors import InputError, LimitError
from ...trusted.evaluation import Value, compare
from ..decimals import rational_of, simplest_between

# Lattice reduction looks for minimal polynomials up to this degree and this precision.
MOST_DEGREE = 32
MOST_BITS = 2**14


class Estimate(RootSum):
    """A rational a little above a value that is too costly to state exactly."""


def stated_value(value: Value) -> RootSum | Root:
    """A rational or cyclotomic number where it is known to be one, and else a Root."""
    if isinstance(value, RootSum):
        return value
    if value.sign() == 0:
        return RootSum(1, {})
    field, bits = prod(value.extensions.values()), 256
    while bits <= MOST_BITS:
        for degree in range(1, min(field, MOST_DEGREE) + 1):
            found = _guess(value, degree, bits) if field % degree == 0 or degree < 9 else None
            if found is not None and compare(value, found) == 0:
                return found
        bits *= 4
    raise LimitError("the value at the point has too large a minimal polynomial")


def _guess(value: Algebraic, degree: int, bits: int) -> RootSum | Root | None:
    with ctx.workprec(2 * bits + 64):
        ball = value.ball().real
        powers = [int((rational_of(ball**k) * 2**bits).floor()) for k in range(degree + 1)]
        rows = [[int(j == k) for j in range(degree + 1)] + [p] for k, p in enumerate(powers)]
        polynomial = fmpz_poly(fmpz_mat(rows).lll().tolist()[0][:-1])
        if (degree + 1) * (polynomial.height_bits() + 8) > bits or polynomial.degree() < 1:
            return None
        if polynomial.degree() == 1:
            return Cyclotomic.of(fmpq(-polynomial[0], polynomial[1])).root_sum()
        middle = rational_of(ball)
    polynomial *= 1 if polynomial.leading_coefficient() > 0 else -1
    for digits in (13, 40, 200):
        width = abs(middle) / 10**digits
        low, high = (
            simplest_between(middle + k * width, middle + (k + 1) * width) for k in (-2, 1)
        )
        root = Root(tuple(map(int, polynomial.coeffs())), low, high)
        try:
            return root if root.minimal_polynomial else None
        except InputError:
            continue
    return None
