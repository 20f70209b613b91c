from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given

from fsos_exact import strategies as fs
from fsos_exact.readers import parse_number, parse_statement, statement_from_python
from fsos_exact.theory import fourier_series
from fsos_exact.trusted.comparison import require_same
from fsos_exact.trusted.errors import InputError

x, y, z, w, t = sp.symbols("x y z w t")


@pytest.mark.parametrize(
    ("obj", "domains", "text"),
    [
        (x**2 - y / 3 > -1, {(x, y): (0, "0.1")}, "x^2 - y/3 > -1 for x, y in [0, 1/10]"),
        (sp.Poly(x**2 - 2), {x: sp.Interval(0, sp.sqrt(8))}, "x^2 >= 2 for x in [0, sqrt(8)]"),
        (
            0.5 * x <= y,
            {x: {0, 1}, "y": sp.FiniteSet(-1, 1)},
            "x/2 <= y for x in {0,1}, y in {-1,1}",
        ),
        (z + 1 / z - sp.im(z), {z: "circle"}, "2*re(z) >= im(z) for z in circle"),
        (
            sp.Abs(z - sp.conjugate(w)) ** 4 - sp.KroneckerDelta(z, w),
            {"z, w": "roots(5)"},
            "abs(z - 1/w)^4 >= eq(z, w) for z, w in roots(5)",
        ),
        (
            sp.exp(sp.I * (t + sp.pi / 7)) + sp.exp(-sp.I * (t + sp.pi / 7)) + sp.sin(2 * t),
            {t: "angles"},
            "2*cos(t + pi/7) + sin(2*t) >= 0 for t in angles",
        ),
        (
            sp.exp(2 * sp.pi * sp.I / 5) + (-1) ** sp.Rational(8, 5) - sp.GoldenRatio / sp.sqrt(3),
            None,
            "2*cos(2*pi/5) >= (1 + sqrt(5))/2/sqrt(3)",
        ),
        (sp.Symbol("x", nonnegative=True), {"x": [0, 1]}, "x >= 0 for x in [0, 1]"),
        ("x1*x2 < 2", {"x1..x2": {0, 1}}, "x1*x2 < 2 for x1, x2 in {0, 1}"),
        ({0: 2, 1: 1j, -1: "-I"}, {"u": "roots(5)"}, "2 >= 2*im(u) for u in roots(5)"),
    ],
)
def test_an_object_makes_the_same_statement_as_its_text(obj, domains, text):
    found, expected = statement_from_python(obj, domains, goal="prove"), parse_statement(text)
    require_same(found, expected)
    assert fourier_series(found) == fourier_series(expected)


@given((fs.finite_groups() | fs.tori(mixed=True)).flatmap(fs.real_series))
def test_fourier_coefficients_come_back_unchanged(series):
    mapping = {tuple(series.group.exponents(c)): value for c, value in series.terms.items()}
    statement = statement_from_python(mapping, goal="bound", group=series.group.orders)
    assert statement == statement_from_python(series, goal="bound")
    assert fourier_series(statement) == series


def test_floats_are_exact_binary_values_and_decimals_are_exact_decimals():
    row = [0.1, np.float32(0.1), mpmath.mpf(0.1), sp.Float(0.1), Decimal("0.1"), "0.1", np.int8(3)]
    binary, single = Fraction(0.1), Fraction(13421773, 2**27)
    expected = (binary, single, binary, binary, Fraction(1, 10), Fraction(1, 10), 3)
    assert statement_from_python(row, goal="bound").problem.values == expected


@pytest.mark.parametrize("wrap", [list, np.array, np.asfortranarray, sp.Matrix, sp.Array])
def test_an_arrays_shape_is_its_group(wrap):
    table = statement_from_python(wrap([[1, 2, 3], [4, 5, 6]]), goal="bound").problem
    assert (table.orders, table.values) == ((2, 3), (1, 2, 3, 4, 5, 6))
    assert statement_from_python(wrap([[1], [2]]), goal="bound").problem.orders == (2,)


def test_an_array_takes_sympy_constants_and_a_group():
    table = statement_from_python([sp.sqrt(2), 0, 0, 0], goal="bound", group="2^2").problem
    assert table.orders == (2, 2) and table.values[0] == parse_number("sqrt(2)")


@pytest.mark.parametrize(
    ("obj", "domains", "cause"),
    [
        (x + y, {x: (0, 1)}, "'y' is not bound"),
        (sp.log(x), {x: (1, 2)}, "'log' is not supported"),
        (sp.pi * x, {x: (1, 2)}, "pi may appear"),
        (sp.Eq(x, 1), {x: (1, 2)}, "the relations are"),
        (sp.S(1) >= 0, None, "already evaluated"),
        (sp.Symbol("z", real=True), {"z": "circle"}, "assumption"),
        (sp.Symbol("x", positive=True), {"x": (-1, 1)}, "assumption"),
        (x + sp.Dummy("x"), {x: (0, 1)}, "two different symbols"),
        (x, {x: (2, 1)}, "the domain of 'x': .*reversed"),
        (x, {x: 6}, "a domain is"),
        (x, {x: (0, 1), "x": (0, 1)}, "bound twice"),
        (x, [x], "mapping"),
        ([[1, 2], [3]], None, "ragged"),
        ([1, [2]], None, "ragged"),
        ([], None, "no values"),
        ([1, float("nan")], None, "value 2 .*not a finite"),
        ([1, None], None, "value 2 .*not a number"),
        ([1j], None, "not real"),
        (range(10**30), None, "limit"),
        (np.broadcast_to(0, (10**5, 10**5)), None, "limit"),
        ({(1,): 1}, None, "need their group"),
        ({(1, 2): 1}, {"z": "circle"}, "coefficient 1: .*1 exponents, not 2"),
        ({(0.5,): 1}, {"z": "circle"}, "integer exponents"),
        (object(), None, "not a number"),
    ],
)
def test_an_object_that_makes_no_statement_says_why(obj, domains, cause):
    with pytest.raises(InputError, match=cause):
        statement_from_python(obj, domains, goal="prove")
