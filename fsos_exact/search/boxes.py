"""An identity on a box in its own variables, as one in Fourier series, which version 1 holds.

With x = (a + b)/2 + (b - a)/2 * re(u), the ends are squares themselves:

    x - a = (b - a)/4 * |1 + u|^2,        b - x = (b - a)/4 * |1 - u|^2.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from flint import fmpq

from ..rounding.witness import without_idle
from ..trusted.algebra.composition import composed
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.algebra.group import CIRCLE, TRIVIAL, Group
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.language.domains import Domain, cosine_series
from ..trusted.rules import Block, Gram, Identity, Positive, Products, Squares

# A monomial in k intervals has 2^k or more characters. A larger identity is left as it is.
MOST_CHARACTERS = 400


def on_circles(step: Identity, group: Group, intervals: Mapping[int, Domain]) -> Identity | None:
    """`intervals` are the group's lines. Their ends, in order, must be all the hypotheses."""
    products = [summand for summand in step.summands if isinstance(summand, Products)]
    positive = step.positive
    if step.multipliers or step.remainder or len(products) < len(step.summands):
        return None
    if positive and positive.times:
        return None
    torus = Group(tuple(CIRCLE if axis in intervals else n for axis, n in enumerate(group.orders)))
    images = {axis: cosine_series(torus, axis, d.low, d.high) for axis, d in intervals.items()}
    ends = [
        (Series.of(torus, [(TRIVIAL, 1), (((axis, 1),), sign)]), (domain.high - domain.low) / 4)
        for axis, domain in sorted(intervals.items())
        for sign in (1, -1)
    ]
    blocks, room, constant = [], MOST_CHARACTERS, positive.weight if positive else ZERO
    for block in (*step.blocks, *(each for summand in products for each in _squares(summand))):
        if isinstance(block, Squares) and not block.times:
            block, own = _without_constants(block)
            constant += own
        if (isinstance(block, Gram) and block.times) or any(k >= len(ends) for k in block.times):
            return None
        factor, scale = Series.constant(torus, 1), ONE
        for root, weight in (ends[index] for index in block.times):
            factor, scale = factor * root, scale * weight
        functions = []
        for monomial in block.support:
            if sum(axis in intervals for axis, _ in monomial) > MOST_CHARACTERS.bit_length():
                return None
            functions.append(composed(Series.of(group, [(monomial, 1)]), torus, images) * factor)
        if (room := room - len({c for function in functions for c in function.terms})) < 0:
            return None
        blocks.append(_in_basis(block, functions, scale))
    kept = tuple(block for block in blocks if block.support)
    return Identity(kept, positive=Positive(constant) if constant else None)


def _without_constants(block: Squares) -> tuple[Squares, Cyclotomic]:
    """The squares that are not constant, and the sum of those that are."""
    constant, weights, rows = ZERO, [], []
    for weight, row in zip(block.weights, block.rows.to_rows()):
        if any(value for monomial, value in zip(block.support, row) if monomial):
            weights.append(weight)
            rows.append(row)
        else:
            constant += sum((weight * value * value.conjugate() for value in row), ZERO)
    return Squares(
        block.support, tuple(weights), Matrix.from_rows(rows, len(block.support))
    ), constant


def _squares(summand: Products) -> Iterator[Squares]:
    for weight, *powers in summand.terms:
        times = tuple(i for i, power in zip(summand.factors, powers) for _ in range(power))
        value = ONE * fmpq(weight, summand.denominator)
        yield Squares((TRIVIAL,), (value,), Matrix.from_rows([[1]]), times=times)


def _in_basis(block: Block, functions: list[Series], scale: Cyclotomic) -> Block:
    support = tuple(dict.fromkeys(c for function in functions for c in function.terms))
    change = Matrix.from_rows([[f[c] for c in support] for f in functions], len(support))
    if isinstance(block, Gram):
        return replace(
            block, support=support, basis=block.basis @ change if block.basis else change
        )
    support, rows = without_idle(support, block.rows @ change)
    return Squares(support, tuple(weight * scale for weight in block.weights), rows)
