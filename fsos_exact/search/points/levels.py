"""A polynomial q^2 p + m, whose constant m hides the square from factoring.

Every partial derivative is a multiple of q, and m is the remainder on division by q.
"""

from __future__ import annotations

from functools import reduce

from flint import fmpq, fmpq_mpoly

# The common divisor of the derivatives may take seconds beyond these.
MOST_TERMS, MOST_VARIABLES = 5000, 24


def least_level(polynomial: fmpq_mpoly) -> tuple[fmpq, fmpq_mpoly] | None:
    """The least such m, with its q, for a polynomial in several variables."""
    indices = [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]
    if len(polynomial) > MOST_TERMS or not 1 < len(indices) <= MOST_VARIABLES:
        return None
    common = reduce(fmpq_mpoly.gcd, map(polynomial.derivative, indices))
    rests = ((polynomial % factor, factor) for factor, _ in common.factor()[1])
    levels = ((sum(rest.coeffs(), fmpq()), q) for rest, q in rests if rest.is_constant())
    return min(levels, key=lambda pair: pair[0], default=None)
