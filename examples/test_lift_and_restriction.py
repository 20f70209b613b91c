"""The laws of restriction and lift, tested as a user of fsos-exact would: run it with pytest.

It needs the extra `strategies`, and uses only what docs/series.md and docs/paper.md describe.
"""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from fsos_exact import check, strategies
from fsos_exact.theory import Series, l1_norm, lift, lift_certificate, restrict

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)
tori = strategies.tori(max_factors=2, mixed=True)
numbers = strategies.cyclotomic_numbers()


def fine_grid(torus, degrees):
    """The coarsest grid that tells all exponents up to these degrees apart."""
    return [order or 2 * degree + 1 for order, degree in zip(torus, degrees)]


@quick
@given(tori, numbers, st.data())
def test_restriction_is_a_homomorphism(torus, c, data):
    grid = data.draw(strategies.grids(torus))
    f, g = (data.draw(strategies.fourier_series(torus)) for _ in range(2))
    assert restrict(c * f + g, grid) == c * restrict(f, grid) + restrict(g, grid)
    assert restrict(f * g, grid) == restrict(f, grid) * restrict(g, grid)
    assert restrict(f.conjugate(), grid) == restrict(f, grid).conjugate()


@quick
@given(tori, st.data())
def test_restriction_keeps_the_values_on_the_grid(torus, data):
    grid = data.draw(strategies.grids(torus, max_order=6))
    f = data.draw(strategies.fourier_series(torus))
    point = data.draw(st.sampled_from(list(grid.points())))
    on_torus = [k if order else Fraction(k, n) for k, n, order in zip(point, grid, torus)]
    assert restrict(f, grid)(*point) == f(*on_torus)


@quick
@given(tori, numbers, st.data())
def test_lift_is_a_linear_right_inverse_that_keeps_the_norm(torus, c, data):
    grid = data.draw(strategies.grids(torus))
    h, k = (data.draw(strategies.fourier_series(grid)) for _ in range(2))
    assert restrict(lift(h, torus), grid) == h
    assert lift(c * h + k, torus) == c * lift(h, torus) + lift(k, torus)
    assert l1_norm(lift(h, torus)) == l1_norm(h)


@quick
@given(tori, st.data())
def test_a_fine_grid_loses_nothing(torus, data):
    f, g = (data.draw(strategies.fourier_series(torus)) for _ in range(2))
    grid = fine_grid(torus, [a + b for a, b in zip(f.degrees, g.degrees)])
    h, k = restrict(f, grid), restrict(g, grid)
    assert lift(h, torus) == f
    assert lift(h * k, torus) == f * g
    assert lift(h.conjugate(), torus) == f.conjugate()


def test_lift_and_conjugation_differ_at_half_the_order():
    h = Series([4], {2: 1})
    assert h.conjugate() == h
    assert dict(lift(h)) == {(-2,): 1}
    assert dict(lift(h).conjugate()) == {(2,): 1}


@quick
@given(tori, st.data())
def test_restriction_does_not_raise_the_norm(torus, data):
    grid = data.draw(strategies.grids(torus))
    f = data.draw(strategies.fourier_series(torus, coefficients=numbers.map(lambda c: c.real)))
    assert l1_norm(restrict(f, grid)) <= l1_norm(f)


@settings(quick, max_examples=15)
@given(tori.flatmap(strategies.liftable_certificates))
def test_a_sum_of_squares_on_a_fine_grid_lifts(pair):
    on_grid, statement = pair
    assert check(lift_certificate(on_grid, statement), problem=statement, expect="proved")
