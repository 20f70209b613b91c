"""How much must be added to a nonnegative f for a sum of squares on a given support.

Let h be the square root of f cut down to a symmetric support that holds the terms of f. With H
and T for the l1 norms of the coefficients kept and dropped, f - h^2 has l1 norm at most
M = 2 T H + T^2. By the l1 lemma, f + M is then a sum of squares on that support.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from ..trusted.algebra.cyclotomic import ONE, Cyclotomic, I
from ..trusted.algebra.group import Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate, Proof, Squares
from ..trusted.errors import InputError
from ..trusted.limits import EXPANSION
from ..trusted.statement import Statement
from .balls import enclosure, exact, rounded_up
from .common import certified, distinct_characters, integer, perturbed, target_of
from .dominance import paired_proof
from .square_root import PRECISION, square_root_balls

_BOUND_BITS = 32
# Far finer than the bound, so that rounding the square root seldom shows in it.
_ROOT_BITS = 64


def perturbation_bound(statement: Statement, support: Iterable[Character]) -> Fraction:
    """A rigorous upper bound on M, so that f + M is a sum of squares on the support."""
    characters = _admissible(target_of(statement), support)
    return _bound(square_root_balls(statement), characters)


def perturbation_certificate(statement: Statement, support: Iterable[Character]) -> Certificate:
    """A proof of f + M >= 0 on the support.

    The square root is rounded to rationals. Where the bound M leaves no room for that, as when
    nothing is dropped, the claim's constant is raised by the rounding error.
    """
    series = target_of(statement)
    characters = _admissible(series, support)
    EXPANSION.enforce(len(characters) ** 2)
    balls = square_root_balls(statement)
    # The coefficient of the trivial character is the largest.
    size = exact(next(iter(balls.values())).real.mid())
    step = fmpq(2) ** (size.p.bit_length() - size.q.bit_length() - _ROOT_BITS)
    row = [_rounded(balls[c].real, step) + I * _rounded(balls[c].imag, step) for c in characters]
    root = Series.of(series.group, zip(characters, row))
    rest = paired_proof(series - root * root.conjugate(), characters)
    amount = Cyclotomic.of(_bound(balls, characters))
    if (rest.bound + amount).sign() < 0:
        amount = Cyclotomic.of(_above(enclosure(-rest.bound.root_sum(), _BOUND_BITS)))
    square = [Squares(characters, (ONE,), Matrix.from_rows([row]))] if characters else []
    proof = Proof(rest.bound + amount, (*square, *rest.blocks))
    return certified(perturbed(statement, amount), proof, "the perturbation theorem fails")


def sparsity_perturbation_bound(statement: Statement, sparsity: int) -> Fraction:
    """A rigorous upper bound on an M for which f + M has a sum of squares of this sparsity.

    It is L^2 (1 - t^2), where L is the l1 norm of the square root's coefficients and t is the
    share of the group that sparsity - 1 - (the number of terms of f) makes up.
    """
    terms, sparsity = len(target_of(statement).terms), integer(sparsity, "the sparsity")
    if sparsity <= 1 + terms:
        raise InputError(f"the sparsity must exceed {1 + terms}, one more than the number of terms")
    balls = square_root_balls(statement)
    share = min(fmpq(sparsity - 1 - terms, len(balls)), fmpq(1))
    with ctx.workprec(PRECISION):
        norm = _norm(balls.values())
        return _above(norm * norm * arb(1 - share**2))


def _admissible(series: Series, support: Iterable[Character]) -> tuple[Character, ...]:
    characters = distinct_characters(series.group, support)
    if set(map(series.group.inverse, characters)) != set(characters):
        raise InputError("the support must hold the inverse of each of its characters")
    if not series.terms.keys() <= set(characters):
        raise InputError("the support must hold every term of the function")
    return characters


def _bound(balls: Mapping[Character, acb], support: Sequence[Character]) -> Fraction:
    members = set(support)
    with ctx.workprec(PRECISION):
        kept = _norm(balls[character] for character in support)
        dropped = _norm(ball for character, ball in balls.items() if character not in members)
        return _above(dropped * (2 * kept + dropped))


def _norm(balls: Iterable[acb]) -> arb:
    return sum((ball.abs_upper() for ball in balls), arb(0))


def _above(ball: arb) -> Fraction:
    value = rounded_up(exact(ball.upper()), _BOUND_BITS)
    return Fraction(int(value.p), int(value.q))


def _rounded(ball: arb, step: fmpq) -> Cyclotomic:
    return Cyclotomic.of(round(exact(ball.mid()) / step) * step)
