"""The exact numbers that points are made of, against mpmath and SymPy."""

import random

import mpmath
import pytest
import sympy
from flint import arb, ctx, fmpq, fmpz_poly

from fsos_exact.search.points.numbers import nearest_root, stated
from fsos_exact.trusted.algebra.algebraic import Root
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.errors import InputError


@pytest.mark.parametrize("seed", range(20))
def test_a_root_is_accepted_exactly_when_sturms_theorem_counts_one(seed):
    rng = random.Random(seed)
    first, second = (fmpz_poly([*rng.choices(range(-5, 6), k=n), 1]) for n in (2, 5))
    coefficients = tuple(map(int, (first * first * second).coeffs()))
    polynomial = sympy.Poly(coefficients[::-1], sympy.Symbol("x")).sqf_part()
    for _ in range(8):
        low, high = sorted(rng.choices(range(-12, 13), k=2))
        root = Root(coefficients, fmpq(low, 4), fmpq(high, 4))
        if polynomial.count_roots(sympy.Rational(low, 4), sympy.Rational(high, 4)) != 1:
            with pytest.raises(InputError):
                root.ball()
            continue
        with ctx.workprec(300):
            ball = root.ball().real
            assert not ball < fmpq(low, 4) and not ball > fmpq(high, 4)
            assert first(ball).contains(0) or second(ball).contains(0)
            assert ball.rad() < arb(2) ** -290


def test_two_roots_that_agree_in_sixty_digits_are_told_apart():
    x = fmpz_poly([0, 1])
    mignotte = tuple(map(int, (x**40 - 2 * (1000 * x - 1) ** 2).coeffs()))
    with pytest.raises(InputError):
        Root(mignotte, fmpq(), fmpq(1, 2)).ball()
    with ctx.workprec(400):
        offset = Root(mignotte, fmpq(1, 1000), fmpq(1, 2)).ball().real - fmpq(1, 1000)
        assert float(offset) == pytest.approx(1e-63 / mpmath.sqrt(2), rel=1e-9, abs=0)


def test_a_number_is_stated_in_a_cyclotomic_field_if_it_lies_in_one():
    assert stated(nearest_root(fmpz_poly([-1, -2, 1, 1]), arb(1))) == Cyclotomic.zeta(7).real * 2
    assert isinstance(stated(nearest_root(fmpz_poly([-2, 0, 0, 1]), arb(1))), Root)
