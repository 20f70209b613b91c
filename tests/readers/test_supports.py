import pytest
import sympy
from reading import read

from fsos_exact.readers import parse_statement, read_support
from fsos_exact.trusted.errors import InputError

MIXED = parse_statement("1 for z in roots(6), x in [0, 1], t in angles")
z, x, t = sympy.symbols("z x t")


@pytest.mark.parametrize(
    "support",
    [
        "1, z^2/x, conj(z*t), z^8*x^-1",
        ["1", "z²/x", "1/(z*t)"],
        [(0, 0, 0), (2, -1, 0), [-1, 0, -1]],
        [1, z**2 / x, sympy.conjugate(z * t)],
    ],
)
def test_a_support_is_its_distinct_reduced_characters(support):
    assert read_support(support, MIXED) == ((), ((0, 2), (1, -1)), ((0, 5), (2, -1)))


@pytest.mark.parametrize(
    ("name", "text", "support"),
    [
        ("a.csv", "1,2\n3,4", "z1*z2"),
        ("a.cnf", "p cnf 2 0", "x1*x2"),
        ("a.rudy", "2 0", "v1*v2"),
    ],
)
def test_tables_formulas_and_cuts_have_numbered_variables(name, text, support):
    assert read_support(support, read(name, text)) == (((0, 1), (1, 1)),)


def test_a_table_on_one_axis_also_has_the_variable_z():
    assert read_support("z, z1^2", read("a.csv", "1,2,3")) == (((0, 1),), ((0, 2),))


@pytest.mark.parametrize(
    ("support", "cause"),
    [
        ("1, w", "column 4: 'w' is outside the group, whose variables are z, x, t"),
        ("1 + z", "a character is"),
        ("2*z", "a character is"),
        ("x^99999", "degree"),
        ([(1, 2)], "item 1 .* 3 exponents, not 2"),
        ([], "empty"),
    ],
)
def test_a_support_outside_the_group_is_refused(support, cause):
    with pytest.raises(InputError, match=cause):
        read_support(support, MIXED)
