"""A function of signs and bits with integer values, written so that Lean sees that it has them."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq_mpoly

from ...trusted.language.domains import Kind
from ..coverage import Uncovered
from .identities import balanced
from .values import Spelling, Value

# A product of k signs is 2^k products of bits. There may be this many in all.
MOST_PRODUCTS = 20_000


def in_bits(
    spelling: Spelling, polynomial: fmpq_mpoly, domains: Mapping[int, tuple[Kind, str]]
) -> tuple[Value, str]:
    """A sum of integers times products of bits, and the proof that it is `Whole`.

    `domains` has the kind of each finite variable, and the hypothesis that gives its values.
    """
    if sum(2 ** sum(monomial) for monomial in polynomial.monoms()) > MOST_PRODUCTS:
        raise Uncovered("the step 'integrality' on so long a function")
    images, bits = list(spelling.ring.gens()), {}
    for index in (index for index, degree in enumerate(polynomial.degrees()) if degree > 0):
        x, (kind, hypothesis) = spelling.variable(index), domains[index]
        if kind is Kind.SIGNS:
            bit = (spelling.constant(1) - x) / spelling.constant(2)
            images[index], bits[index] = 1 - 2 * images[index], (bit, f"(bit_of_sign {hypothesis})")
        elif kind is Kind.BITS:
            bits[index] = x, hypothesis
        else:
            raise Uncovered("the step 'integrality' on a set other than signs or bits")
    parts = []
    for exponents, coefficient in polynomial.compose(*images).terms():
        value, proof = spelling.constant(coefficient), f"(whole_number {abs(coefficient)})"
        proof = f"(whole_neg {proof})" if coefficient < 0 else proof
        for bit, hypothesis in (bits[index] for index, e in enumerate(exponents) if e):
            value, proof = value * bit, f"(whole_times {proof} {hypothesis})"
        parts.append((value, proof))
    return balanced(parts, lambda a, b: (a[0] + b[0], f"(whole_add {a[1]} {b[1]})"))
