import cmath
from itertools import islice, product

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact import strategies as fs
from fsos_exact.readers import parse_statement
from fsos_exact.search.points.chebyshev import series_value
from fsos_exact.theory import fourier_series, lift, restrict, restrict_statement
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.series import Series
from fsos_exact.trusted.certificate import Turn
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.language.domains import UNIT_CIRCLE, Domain

TORI = fs.tori(mixed=True)


def monomial(order, exponent):
    group = Group((order,))
    return Series.of(group, [(group.from_exponents([exponent]), 1)])


def domains(group):
    return [Domain.roots(order) if order else UNIT_CIRCLE for order in group.orders]


def float_value(series, turns):
    return sum(
        complex(c.root_sum().ball()) * cmath.exp(2j * cmath.pi * sum(e * turns[i] for i, e in chi))
        for chi, c in series.terms.items()
    )


@given(TORI, st.data())
def test_restriction_is_a_ring_homomorphism(torus, data):
    grid = data.draw(fs.grids(torus))
    f, g = (data.draw(fs.fourier_series(torus, max_degree=9)) for _ in range(2))
    scalar, orders = data.draw(fs.cyclotomic_numbers()), grid.orders
    assert restrict(f + g, orders) == restrict(f, orders) + restrict(g, orders)
    assert restrict(f * g, orders) == restrict(f, orders) * restrict(g, orders)
    assert restrict(Series.constant(torus, scalar), orders) == Series.constant(grid, scalar)


@given(TORI, st.data())
def test_restriction_commutes_with_conjugation(torus, data):
    orders = data.draw(fs.grids(torus)).orders
    f = data.draw(fs.fourier_series(torus, max_degree=9))
    assert restrict(f.conjugate(), orders) == restrict(f, orders).conjugate()


@given(TORI, st.data())
def test_restriction_commutes_with_evaluation(torus, data):
    grid, f = data.draw(fs.grids(torus)), data.draw(fs.fourier_series(torus, max_degree=9))
    point = [data.draw(st.integers(0, order - 1)) for order in grid.orders]
    above = [k if n else Turn(fmpq(k, m)) for k, n, m in zip(point, torus.orders, grid.orders)]
    on_grid = series_value(restrict(f, grid.orders), domains(grid), point)
    assert (on_grid - series_value(f, domains(torus), above)).is_zero()
    turns = [k / order for k, order in zip(point, grid.orders)]
    assert complex(on_grid.ball()) == pytest.approx(float_value(f, turns), abs=1e-9)


@given(TORI, st.data())
def test_restriction_undoes_the_lift(torus, data):
    grid = data.draw(fs.grids(torus))
    g = data.draw(fs.fourier_series(grid, max_degree=12))
    assert restrict(lift(g, torus.orders), grid.orders) == g
    assert restrict(lift(g), grid.orders) == g


@given(fs.finite_groups(), st.data())
def test_the_lift_interpolates_on_the_grid(grid, data):
    g = data.draw(fs.fourier_series(grid, max_degree=8))
    for point in islice(product(*map(range, grid.orders)), 20):
        turns = [k / order for k, order in zip(point, grid.orders)]
        assert float_value(lift(g), turns) == pytest.approx(float_value(g, turns), abs=1e-9)


@given(TORI, st.integers(0, 5), st.data())
def test_the_lift_undoes_restriction_below_half_the_order(torus, degree, data):
    grid = data.draw(fs.grids(torus, 2 * degree + 1, 2 * degree + 3))
    f = data.draw(fs.fourier_series(torus, degree))
    assert lift(restrict(f, grid.orders), torus.orders) == f


@pytest.mark.parametrize("degree", range(1, 6))
def test_the_lift_does_not_undo_restriction_at_half_the_order(degree):
    assert lift(restrict(monomial(0, degree), 2 * degree)) == monomial(0, -degree)


@given(TORI, st.data())
def test_the_lift_is_linear(torus, data):
    grid, onto = data.draw(fs.grids(torus)), torus.orders
    g, h = (data.draw(fs.fourier_series(grid, max_degree=12)) for _ in range(2))
    scalar = data.draw(fs.cyclotomic_numbers())
    assert lift(g * scalar + h, onto) == lift(g, onto) * scalar + lift(h, onto)


@given(TORI, st.integers(0, 3), st.data())
def test_the_lift_is_multiplicative_below_a_quarter_of_the_order(torus, degree, data):
    grid, onto = data.draw(fs.grids(torus, 4 * degree + 1, 4 * degree + 3)), torus.orders
    g, h = (data.draw(fs.fourier_series(grid, degree)) for _ in range(2))
    assert lift(g * h, onto) == lift(g, onto) * lift(h, onto)
    assert lift(g * h.conjugate(), onto) == lift(g, onto) * lift(h, onto).conjugate()


@pytest.mark.parametrize("degree", range(1, 5))
def test_the_lift_is_not_multiplicative_at_a_quarter_of_the_order(degree):
    g = monomial(4 * degree, degree)
    assert lift(g * g) != lift(g) * lift(g)


@given(fs.finite_groups(), st.data())
def test_the_lift_commutes_with_conjugation_exactly_away_from_half_the_order(grid, data):
    g = Series.of(grid, [(data.draw(fs.characters(grid, 8)), 1)])
    halfway = any(2 * e == grid.orders[i] for character in g.terms for i, e in character)
    assert (lift(g.conjugate()) == lift(g).conjugate()) != halfway


@pytest.mark.parametrize(
    "text",
    [
        "x^3*y - x/3 >= y^2 for x in [-1, 2], y in [-1, 1]",
        "sin(2*s - t + pi/3) <= cos(t)^2 + cos(pi/5) for s, t in angles",
        "abs(z - b*x)^2 + eq(v, w) for z in circle, b in {0, 1}, x in [2, 2], v, w in roots(3)",
    ],
)
@pytest.mark.parametrize("grid", [1, 2, 5, 12])
def test_a_restricted_statement_has_the_restricted_series(text, grid):
    statement = parse_statement(text)
    restricted = fourier_series(restrict_statement(statement, grid))
    assert restricted == restrict(fourier_series(statement), grid)


@pytest.mark.parametrize(
    ("grid", "cause"), [((4,), "1 factors"), ((0, 3), "positive order"), ((4, 6), "Z_3")]
)
def test_a_grid_must_fit_the_domain(grid, cause):
    with pytest.raises(InputError, match=cause):
        restrict(Series(Group((0, 3)), {}), grid)
