"""Bounds on a sum of squares that depend only on the group and the degree."""

from __future__ import annotations

from flint import arb, ctx, fmpz

from ..trusted.errors import InputError
from ..trusted.limits import Limit
from .balls import exact
from .common import integer

FACTORED_ORDER = Limit("the order of a cyclic group whose divisors are listed", 10**18 - 1)


def cyclic_sparsity_bound(order: int, degree: int) -> int:
    """So many characters suffice for every nonnegative function of this degree on Z_order.

    Fawzi, Saunderson and Parrilo prove 3 d log2(order / d) for a divisor d of the order. This is
    the best that gives over the proper divisors d >= degree, and never more than the order.

    >>> cyclic_sparsity_bound(1024, 4), cyclic_sparsity_bound(10_000, 24)
    (96, 648)
    """
    order, degree = _cyclic(order, degree)
    FACTORED_ORDER.enforce(order)
    divisors = [1]
    for prime, multiplicity in fmpz(order).factor():
        divisors = [d * int(prime) ** k for d in divisors for k in range(multiplicity + 1)]
    with ctx.workprec(256):
        ends = [
            (3 * d * arb(order // d).log() / arb.const_log2()).upper()
            for d in divisors
            if degree <= d < order
        ]
    return min([order, *(int(exact(end).floor()) for end in ends)])


def tabulated_sparsity_bound(order: int, degree: int) -> int:
    """3 d ceil(log2(order / d)): the figure in the last column of the paper's first table.

    >>> tabulated_sparsity_bound(20_000, 24)
    720
    """
    order, degree = _cyclic(order, degree)
    if degree >= order:
        raise InputError("the degree must be below the order")
    return 3 * degree * ((order - 1) // degree).bit_length()


def boolean_degree_bound(variables: int, degree: int) -> int:
    """Squares of this degree suffice for every nonnegative polynomial of `degree` on {-1, 1}^n.

    It is ceil((n + degree - 1) / 2), by Sakaue et al.

    >>> boolean_degree_bound(10, 2)
    6
    """
    variables, degree = integer(variables, "the number of variables"), integer(degree, "the degree")
    if variables < 0 or degree < 0:
        raise InputError("the number of variables and the degree must not be negative")
    return (variables + min(degree, variables)) // 2


def _cyclic(order: int, degree: int) -> tuple[int, int]:
    order, degree = integer(order, "the order"), integer(degree, "the degree")
    if order < 1 or degree < 1:
        raise InputError("the order and the degree must be positive")
    return order, degree
