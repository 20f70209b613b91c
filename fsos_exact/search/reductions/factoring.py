"""Dividing out square factors, which are zeros that no numeric stage then has to recognise.

A real function with rational coefficients on a torus is a Laurent polynomial whose square-free
parts are their own conjugates, up to monomials. So f = |g|^2 h for g the largest polynomial whose
square divides f, and a sum of squares for h becomes one for f when each root is multiplied by g.
In one variable h has no zero left.
"""

from __future__ import annotations

from dataclasses import replace
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ...rounding.witness import without_idle
from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.certificate import Block, Squares

MOST_TERMS = 5000


def square_factor(series: Series) -> tuple[Series, Series] | None:
    """g and h with series = |g|^2 h, if there is a g with several terms."""
    group = series.group
    if any(group.orders) or series.conductor != 1 or len(series.terms) > MOST_TERMS:
        return None
    ring = fmpq_mpoly_ctx.get(("u", len(group.orders)))

    def reach(part: Series) -> list[int]:
        return [-min(column) for column in zip(*map(group.exponents, part.terms))]

    def polynomial(part: Series) -> fmpq_mpoly:
        shift = reach(part)
        vectors = (tuple(map(sum, zip(group.exponents(c), shift))) for c in part.terms)
        return ring.from_dict(dict(zip(vectors, (v.rational() for v in part.terms.values()))))

    def shifted(part: fmpq_mpoly, shift: list[int]) -> Series:
        vectors = ((int(e) - s for e, s in zip(vector, shift)) for vector in part.monoms())
        return Series.of(group, zip(map(group.from_exponents, vectors), part.coeffs()))

    whole = polynomial(series)
    powers = (factor ** (int(power) // 2) for factor, power in whole.factor_squarefree()[1])
    root = shifted(prod(powers, start=ring.constant(1)), [0] * len(group.orders))
    if len(root.terms) < 2:
        return None
    square = root * root.conjugate()
    shift = [total - own for total, own in zip(reach(series), reach(square))]
    return root, shifted(whole / polynomial(square), shift)


def times_square(block: Block, root: Series) -> Block:
    """The block times |root|^2."""
    multiply = root.group.multiply
    shifts = [
        {multiply(c, term): value for term, value in root.terms.items()} for c in block.support
    ]
    support = tuple(dict.fromkeys(character for row in shifts for character in row))
    convolution = Matrix.from_rows([[row.get(c, ZERO) for c in support] for row in shifts])
    if not isinstance(block, Squares):
        basis = convolution if block.basis is None else block.basis @ convolution
        return replace(block, support=support, basis=basis)
    support, rows = without_idle(support, block.rows @ convolution)
    return replace(block, support=support, rows=rows)
