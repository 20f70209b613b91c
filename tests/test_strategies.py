from hypothesis import find, given
from hypothesis import strategies as st

from fsos_exact import strategies as fs
from fsos_exact.trusted.checker import check


@given(fs.tori(mixed=True), st.data())
def test_a_grid_is_finite_and_keeps_the_finite_factors(torus, data):
    grid = data.draw(fs.grids(torus.orders, 5, 7))
    assert not torus.is_finite
    assert all(k == n if n else 5 <= k <= 7 for n, k in zip(torus.orders, grid.orders))


@given(fs.real_series((0, 9), max_degree=2))
def test_a_real_series_is_real_and_within_its_degree(series):
    assert series.is_real()
    assert all(abs(e) <= 2 for c in series.terms for e in series.group.exponents(c))


@given((fs.finite_groups() | fs.tori()).flatmap(fs.certificates))
def test_a_drawn_certificate_is_valid(certificate):
    assert check(certificate).valid


def test_drawn_numbers_reach_beyond_the_gaussian_rationals():
    assert find(fs.cyclotomic_numbers(), lambda number: number.conductor > 4).conductor in (5, 8)
