"""A real algebraic number in the form that a certificate states it.

It is cyclotomic if it lies in a small cyclotomic field, and else a root of its minimal polynomial.
It can lie in Q(zeta(n)) only if that polynomial splits modulo the primes that are 1 modulo n.
"""

from __future__ import annotations

from itertools import count, islice

from flint import arb, ctx, fmpq, fmpz, fmpz_poly, nmod_poly

from ...trusted.algebra.algebraic import Root
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..decimals import ball_of, rational_of
from ..univariate.signs import RealRoot, real_roots
from .recognition import relation

# Arithmetic in a wider field costs more than the short form is worth.
LARGEST_RADICAND = 250
LARGEST_CONDUCTOR = 84
TRIAL_PRIMES = 3


def nearest_root(minimal: fmpz_poly, ball: arb) -> RealRoot | None:
    minimal = minimal if minimal.leading_coefficient() > 0 else -minimal
    position = rational_of(ball)
    roots = real_roots(minimal, lambda: None)
    return min(roots, key=lambda root: abs(root.ball() - position).mid(), default=None)


def recognised_number(
    minimal: fmpz_poly | None, ball: arb, digits: int = 0
) -> Cyclotomic | Root | None:
    """The root of a polynomial, if there is one, that an approximation stands for."""
    root = None if minimal is None else nearest_root(minimal, ball)
    return None if root is None else stated(root, digits)


def stated(root: RealRoot, digits: int = 0) -> Cyclotomic | Root:
    """
    >>> stated(nearest_root(fmpz_poly([-2, 0, 1]), arb(-1))) == -Cyclotomic.sqrt(2)
    True
    >>> stated(nearest_root(fmpz_poly([-1, -1, 0, 1]), arb(1)))
    Root(coefficients=(-1, -1, 0, 1), low=13/10, high=7/5)
    """
    number = cyclotomic(root)
    return root.stated(digits) if number is None else number


def cyclotomic(root: RealRoot) -> Cyclotomic | None:
    minimal = root.minimal
    if minimal.degree() == 1:
        return Cyclotomic.of(root.low)
    if minimal.degree() == 2:
        constant, linear, leading = minimal.coeffs()
        discriminant = linear * linear - 4 * leading * constant
        radicands = range(2, LARGEST_RADICAND)
        if radicand := next((r for r in radicands if (discriminant * r).is_square()), 0):
            half = Cyclotomic.sqrt(radicand) * fmpq((discriminant * radicand).isqrt(), radicand)
            return (half * (2 * root.index - 1) - linear) / (2 * leading)
        return None
    for conductor in range(7, LARGEST_CONDUCTOR + 1):
        degree = int(fmpz(conductor).euler_phi()) // 2
        if degree % minimal.degree() == 0 and _splits(minimal, conductor):
            return _in_field(root, conductor, degree)
    return None


def _splits(minimal: fmpz_poly, conductor: int) -> bool:
    primes = (p for p in count(conductor * 2**20 + 1, conductor) if fmpz(p).is_prime())
    return all(
        len(nmod_poly(minimal.coeffs(), prime).roots()) == minimal.degree()
        for prime in islice(primes, TRIAL_PRIMES)
    )


def _in_field(root: RealRoot, conductor: int, degree: int) -> Cyclotomic | None:
    basis = [Cyclotomic.zeta(conductor, k).real for k in range(degree)]
    bits = 2 * (degree + 1) * (root.minimal.height_bits() + 16)
    with ctx.workprec(bits + 64):
        found = relation([root.ball(), *(ball_of(b, ctx.prec).real for b in basis)], bits)
    if found is None or found[0] == 0:
        return None
    number = sum((b * weight for b, weight in zip(basis, found[1:])), ZERO) / -found[0]
    value = ZERO
    for coefficient in reversed(root.minimal.coeffs()):
        value = value * number + coefficient
    return None if value else number
