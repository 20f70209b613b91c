"""A value at a point, in the form in which a certificate states it.

Lattice reduction guesses its minimal polynomial, and an exact comparison confirms the guess.
"""

from __future__ import annotations

from math import prod

from flint import arb_poly, ctx, fmpz_poly

from ...trusted.algebra.algebraic import Algebraic, Root
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.rootsum import RootSum
from ...trusted.errors import LimitError
from ...trusted.evaluation import Value, compare

# The degrees and precisions at which to look, the cheapest first. The last takes about a second.
ATTEMPTS = (
    (1, 256),
    (2, 512),
    (4, 1024),
    (8, 2048),
    (2, 16384),
    (4, 16384),
    (16, 4096),
    (8, 16384),
    (16, 16384),
    (32, 8192),
)


class Estimate(RootSum):
    """A rational a little above a value that is too costly to state exactly."""


def stated_value(value: Value) -> RootSum | Root:
    """A rational or cyclotomic number where it is known to be one, and else a Root."""
    if isinstance(value, RootSum):
        return value
    if value.sign() == 0:
        return RootSum(1, {})
    field = prod(value.extensions.values())
    for degree, bits in ATTEMPTS:
        found = _guess(value, min(degree, field), bits) if degree < 2 * field + 1 else None
        if found is not None and compare(value, found) == 0:
            return found
    raise LimitError("the value at the point has too large a minimal polynomial")


def _guess(value: Algebraic, degree: int, bits: int) -> RootSum | Root | None:
    from .numbers import recognised_number
    from .recognition import relation

    precision = bits + 64
    while True:
        with ctx.workprec(precision):
            if (ball := value.ball().real).rel_accuracy_bits() > bits + 16:
                found = relation([ball**power for power in range(degree + 1)], bits)
                factors = [factor for factor, _ in fmpz_poly(found or []).factor()[1]]
                minimal = min(factors, key=lambda f: abs(arb_poly(f)(ball)).mid(), default=None)
                exact = recognised_number(minimal, ball)
                break
        precision *= 2
    return exact.root_sum() if isinstance(exact, Cyclotomic) else exact
