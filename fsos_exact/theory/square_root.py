"""The Fourier coefficients of the pointwise square root of f, in ball arithmetic.

With a for those coefficients, conj(a) a^T is a Gram matrix of f. Among all of them it has the
largest entry at the trivial character, so it solves the convex relaxation of sparsity.
"""

from __future__ import annotations

from itertools import product
from math import prod
from typing import TYPE_CHECKING

from flint import acb, arb, ctx

from ..trusted.algebra.group import Character
from ..trusted.algebra.rootsum import RootSum
from ..trusted.errors import InputError
from ..trusted.limits import Limit
from ..trusted.statement import Statement, Table
from .balls import enclosure
from .common import finite_group, problem_of, target_of, value_at
from .dense import DENSE_ORDER, all_characters

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

BALL_POINTS = Limit("the order of a group for a transform in ball arithmetic", 2**16)
PRECISION = 192
# A value with fewer correct bits than this has cancelled, and is computed again exactly.
_TRUSTED_BITS = 96


def rank_one_gram(statement: Statement) -> tuple[tuple[Character, ...], NDArray[np.complex128]]:
    """Every character, and the closed-form solution of the convex relaxation, in floats."""
    import numpy as np

    finite_group(statement, DENSE_ORDER)
    coefficients = square_root_coefficients(statement)
    row = np.array(list(coefficients.values()), dtype=np.complex128)
    return tuple(coefficients), np.outer(row.conj(), row)


def square_root_coefficients(statement: Statement) -> dict[Character, complex]:
    """The Fourier coefficients of the square root of a nonnegative f, in floats."""
    return {character: complex(ball) for character, ball in square_root_balls(statement).items()}


def square_root_balls(statement: Statement) -> dict[Character, acb]:
    group = finite_group(statement, BALL_POINTS)
    characters = all_characters(group)
    with ctx.workprec(PRECISION):
        roots = [acb(value.sqrt()) for value in _values(statement, characters)]
        spectrum = _transform(group.orders, roots)
        return {character: ball / len(roots) for character, ball in zip(characters, spectrum)}


def _values(statement: Statement, characters: tuple[Character, ...]) -> list[arb]:
    """In row-major order. Each ball is positive, or exactly 0."""
    problem = problem_of(statement)
    orders = tuple(variable.domain.order for variable in problem.variables)
    points = product(*map(range, orders))
    if isinstance(problem, Table):
        values = problem.targets(statement.claims, 1)
        return [_nonnegative(value.root_sum(), point) for value, point in zip(values, points)]
    series = target_of(statement)
    # f is real, so it is also the forward transform of its conjugated coefficients.
    balls = _transform(orders, [series[c].root_sum().ball().conjugate() for c in characters])
    return [
        ball.real
        if ball.real > 0 and ball.real.rel_accuracy_bits() > _TRUSTED_BITS
        else _nonnegative(value_at(series, point), point)
        for ball, point in zip(balls, points)
    ]


def _nonnegative(value: RootSum, point: tuple[int, ...]) -> arb:
    sign = value.sign()
    if sign < 0:
        raise InputError(f"the function is negative at the point {point}, so it has no square root")
    return enclosure(value, _TRUSTED_BITS) if sign else arb(0)


def _transform(orders: tuple[int, ...], balls: list[acb]) -> list[acb]:
    """The forward transform of row-major data, without normalisation."""
    balls, stride = list(balls), prod(orders)
    for order in orders:
        span, stride = stride, stride // order
        for block, offset in product(range(0, len(balls), span), range(stride)):
            line = slice(block + offset, block + span, stride)
            balls[line] = acb.dft(balls[line])
    return balls
