import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact.sdp.spectrum import Spectrum
from fsos_exact.search.supports.covers import covering_clique, least_sparsity
from fsos_exact.search.supports.ranking import grid_values, polynomial_ranking, root_ranking
from fsos_exact.trusted.algebra.cyclotomic import I
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.series import Series

small = st.integers(-5, 5)


def square(group, terms):
    root = Series.of(group, ((group.from_exponents(e), a + b * I) for e, a, b in terms))
    return root * root.conjugate() + 1


def moduli(series):
    spectrum, shape = Spectrum.of(series), series.group.orders
    rows, sizes = root_ranking(grid_values(spectrum, shape), 1000)
    assert len(rows) == np.prod(shape) and (np.diff(sizes) < 1e-12).all()
    return dict(zip(map(tuple, rows.tolist()), sizes))


@given(
    st.lists(st.tuples(st.integers(0, 59), small, small), max_size=5), st.sampled_from([1, 7, 11])
)
def test_the_ranking_is_invariant_under_isomorphism(terms, unit):
    def image(exponent):
        return exponent * unit % 4, exponent * unit % 15

    cyclic = moduli(square(Group((60,)), [((e,), a, b) for e, a, b in terms]))
    split = moduli(square(Group((4, 15)), [(image(e), a, b) for e, a, b in terms]))
    assert all(abs(size - split[image(e)]) < 1e-9 for (e,), size in cyclic.items())


def test_the_square_root_on_z6_has_the_papers_coefficients():
    rows, sizes = root_ranking(1 - np.cos(2 * np.pi * np.arange(6) / 6), 3)
    assert rows.ravel().tolist() == [0, 1, 5]
    assert np.allclose(sizes[:2], [2**0.5 / 3 + 6**0.5 / 6, 2**0.5 / 12 + 6**0.5 / 12])


def test_a_polynomial_ranks_like_the_square_root_when_there_is_slack():
    series = square(Group((1009,)), [((0,), 3, 0), ((17,), 1, 1), ((400,), 0, -2)]) + 20
    spectrum = Spectrum.of(series)
    exact = root_ranking(grid_values(spectrum, (1009,)), 9)[0]
    assert set(polynomial_ranking(spectrum, 50)[0][:9].ravel()) == set(exact.ravel())


def test_a_clique_recovers_the_characters_of_a_square():
    hidden = np.random.default_rng(3).integers(10**9, size=(7, 2)).tolist()
    spectrum = Spectrum.of(square(Group((10**9,) * 2), [(e, 1, k) for k, e in enumerate(hidden)]))
    assert len(covering_clique(spectrum)) == least_sparsity(spectrum) == 7
