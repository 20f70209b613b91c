import math

import pytest

from fsos_exact import theory
from fsos_exact.trusted.errors import InputError


def test_the_tabulated_bound_is_the_last_column_of_the_papers_first_table():
    found = [theory.tabulated_sparsity_bound(10_000 * k, 24) for k in range(1, 7)]
    assert found == [648, 720, 792, 792, 864, 864]


@pytest.mark.parametrize(("order", "degree"), [(60_000, 24), (1024, 1), (10**9, 5), (729, 3)])
def test_the_cyclic_bound_is_the_theorems_for_a_divisor(order, degree):
    expected = math.floor(3 * degree * math.log2(order // degree))
    assert theory.cyclic_sparsity_bound(order, degree) == expected


def test_the_cyclic_bound_passes_to_the_next_divisor_or_the_whole_group():
    assert theory.cyclic_sparsity_bound(1024, 5) == theory.cyclic_sparsity_bound(1024, 8) == 168
    assert theory.cyclic_sparsity_bound(101, 2) == 101
    assert theory.cyclic_sparsity_bound(6, 6) == 6


def test_the_boolean_bound_is_half_of_the_variables_plus_the_degree_less_one():
    for n in range(1, 9):
        for degree in range(1, n + 1):
            assert theory.boolean_degree_bound(n, degree) == math.ceil((n + degree - 1) / 2)


def test_a_negative_degree_has_no_bound():
    for bound in (theory.cyclic_sparsity_bound, theory.boolean_degree_bound):
        with pytest.raises(InputError):
            bound(8, -1)
