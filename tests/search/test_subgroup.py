from itertools import product
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from fsos_exact.search.points.chebyshev import series_value
from fsos_exact.search.reductions.subgroup import generated_subgroup
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.series import Series
from fsos_exact.trusted.language.domains import Domain


@given(st.lists(st.sampled_from([2, 3, 4, 6, 8]), min_size=1, max_size=3), st.data())
def test_the_subgroup_is_the_generated_one_and_keeps_every_value(orders, data):
    group = Group(tuple(orders))
    vectors = data.draw(st.lists(st.tuples(*(st.integers(0, n - 1) for n in orders)), max_size=3))
    series = Series.of(group, ((group.from_exponents(v), k + 1) for k, v in enumerate(vectors)))
    members = {()}
    for term in series.terms:
        members = {group.multiply(m, group.power(term, k)) for m in members for k in range(24)}
    subgroup = generated_subgroup(series)
    small = subgroup.series
    assert prod(small.group.orders) == len(members)
    assert {subgroup.character(c): v for c, v in small.terms.items()} == series.terms
    for point in list(product(*map(range, small.group.orders)))[:12]:
        inner = series_value(small, list(map(Domain.roots, small.group.orders)), point)
        outer = series_value(series, list(map(Domain.roots, orders)), subgroup.point(list(point)))
        assert (inner - outer).is_zero()
