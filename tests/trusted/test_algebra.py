import operator
import pickle
import re
from fractions import Fraction
from itertools import product
from math import prod

import mpmath
import pytest
from flint import fmpq, fmpq_poly, fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact.search.points.chebyshev import series_value
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic, I, modulus
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.matrix import Matrix
from fsos_exact.trusted.algebra.rootsum import RootSum
from fsos_exact.trusted.algebra.series import Series
from fsos_exact.trusted.algebra.transform import fourier_transform
from fsos_exact.trusted.certificate import Turn
from fsos_exact.trusted.format.version1 import OPERATORS
from fsos_exact.trusted.language.domains import ANGLES, BITS, SIGNS, UNIT_CIRCLE, Domain, Variable
from fsos_exact.trusted.language.expansion import expand
from fsos_exact.trusted.language.expression import (
    Equal,
    Name,
    Number,
    Power,
    Product,
    Sqrt,
    Sum,
    Unary,
    Wave,
    Zeta,
)
from fsos_exact.trusted.language.notation import expression_text, number_text
from fsos_exact.trusted.rules.blocks import gram_series

mp = mpmath.mp.clone()
mp.dps = 60

rationals = st.builds(fmpq, st.integers(-9, 9), st.integers(1, 4))
root_terms = st.lists(st.tuples(st.integers(-30, 30), rationals), max_size=4)
numbers = st.builds(Cyclotomic.from_terms, st.sampled_from([1, 3, 4, 5, 6, 8, 9, 12]), root_terms)
groups = st.sampled_from([(2, 2, 2), (6,), (3, 4), (1, 5), (2, 0)]).map(Group)


def real(value):
    return mp.mpf(int(value.p)) / int(value.q)


def turn(numerator, denominator):
    return mp.expjpi(mp.mpf(2 * numerator) / denominator)


def numeric(number):
    roots = number.root_sum() if isinstance(number, Cyclotomic) else number
    return mp.fsum(real(c) * turn(k, roots.order) for k, c in roots.terms.items())


def close(first, second):
    return abs(first - second) < 1e-40 * (1 + abs(second))


def characters(group):
    return st.tuples(*[st.integers(-3, 3)] * len(group.orders)).map(group.from_exponents)


def series_on(group):
    terms = st.lists(st.tuples(characters(group), numbers), max_size=3)
    return terms.map(lambda pairs: Series.of(group, pairs))


def matrices(rows, columns):
    row = st.lists(numbers, min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows).map(Matrix.from_rows)


def values(series):
    """The function at every point, row-major. A circle is sampled at 7 points."""
    orders = [order or 7 for order in series.group.orders]
    terms = [(character, numeric(c)) for character, c in series.terms.items()]
    return [
        sum(c * prod(turn(x[i] * k, orders[i]) for i, k in character) for character, c in terms)
        for x in product(*map(range, orders))
    ]


def numeric_matrix(matrix):
    return mp.matrix([[numeric(entry) for entry in row] for row in matrix.to_rows()])


@given(numbers, numbers)
def test_field_operations_agree_with_mpmath(a, b):
    x, y = numeric(a), numeric(b)
    pairs = [(a + b, x + y), (a - b, x - y), (a * b, x * y), (a**3, x**3)]
    pairs += [(a.conjugate(), mp.conj(x)), (a.real, mp.re(x)), (a.imag, mp.im(x))]
    pairs += [(a.taxicab(), abs(mp.re(x)) + abs(mp.im(x)))] + ([(a / b, x / y)] if b else [])
    assert all(close(numeric(exact), expected) for exact, expected in pairs)
    assert (a == b) == close(x, y)
    assert a.real.sign() == (0 if close(mp.re(x), 0) else mp.sign(mp.re(x)))


@given(numbers)
def test_a_number_is_the_same_in_a_larger_field(a):
    lifted = Cyclotomic(a.conductor * 14, a.over(a.conductor * 14))
    assert lifted == a == pickle.loads(pickle.dumps(a)) and hash(lifted) == hash(a)
    assert lifted.simplified().conductor <= a.conductor


@given(
    st.sampled_from([105, 256, 257, 420]), st.integers(0, 1000), st.randoms(use_true_random=False)
)
def test_fast_reduction_is_the_remainder_of_division(conductor, length, random):
    seed = random.randrange(1, 1000)
    polynomial = fmpq_poly([pow(seed, k, 1009) - 500 for k in range(length)], 7)
    assert Cyclotomic(conductor, polynomial).polynomial == polynomial % modulus(conductor)


@given(st.integers(-40, 40), st.integers(1, 12))
def test_square_roots_are_principal(numerator, denominator):
    value = fmpq(numerator, denominator)
    assert close(numeric(Cyclotomic.sqrt(value)), mp.sqrt(real(value)))


def test_a_large_square_factor_needs_no_field():
    assert Cyclotomic.sqrt(2 * (2**89 - 1) ** 2) == Cyclotomic.sqrt(2) * (2**89 - 1)


def test_signs_see_past_any_float():
    tiny = (Cyclotomic.sqrt(2) - 1) ** 999
    assert (tiny.sign(), (-tiny).sign(), tiny.root_sum().sign()) == (1, -1, 1)


def test_floats_are_not_numbers():
    with pytest.raises(TypeError):
        Cyclotomic.of(0.5)
    assert Cyclotomic.of(Fraction(1, 2)) == fmpq(1, 2)


@given(st.sampled_from([12, 30, 45, 105, 210]), root_terms, root_terms, st.data())
def test_a_root_sum_is_zero_exactly_when_its_value_is(order, polygons, extra, data):
    terms = list(extra[:1])
    for shift, weight in polygons:
        sides = data.draw(st.sampled_from([p for p in (2, 3, 5, 7) if order % p == 0]))
        terms += [(shift + k * order // sides, weight) for k in range(sides)]
    total = RootSum.of(order, terms)
    assert close(numeric(total), sum(real(c) * turn(k, order) for k, c in terms))
    assert total.is_zero() == close(numeric(total), 0)


def test_root_sums_work_at_orders_with_no_dense_field():
    order = 3 * (2**89 - 1)
    assert RootSum.of(order, [(5 + k * order // 3, fmpq(1)) for k in range(3)]).is_zero()
    assert RootSum.of(order, [(1, fmpq(1)), (-1, fmpq(1)), (0, fmpq(-2))]).sign() == -1


@given(groups.flatmap(lambda group: st.tuples(series_on(group), series_on(group))))
def test_series_operations_are_pointwise(pair):
    f, g = pair
    for x, y, combined in zip(values(f), values(g), values(f * g.conjugate() - g)):
        assert close(combined, x * mp.conj(y) - y)
    assert (f * f.conjugate()).is_real()


@given(matrices(2, 3), matrices(3, 2), numbers)
def test_matrix_operations_agree_with_mpmath(a, b, scale):
    x, y = numeric_matrix(a), numeric_matrix(b)
    assert close(mp.norm(numeric_matrix(a @ b) - x * y), 0)
    assert close(mp.norm(numeric_matrix(a * scale - b.adjoint()) - x * numeric(scale) + y.H), 0)
    assert Matrix.diagonal([scale, I]) == Matrix.from_rows([[scale, 0], [0, I]])


def test_a_matrix_has_a_positive_denominator():
    with pytest.raises(ValueError, match="positive"):
        Matrix.from_integers(fmpz_mat([[1]]), None, -1)


@pytest.mark.parametrize("orders", [(1,), (2,), (7,), (10**30,), (0,), (2, 2), (6, 0, 1, 2)])
@given(st.data())
def test_inverses_and_quotients_agree_with_products(orders, data):
    group = Group(orders)
    exponents = st.tuples(*[st.integers(-9, 9)] * len(orders))
    support = data.draw(st.lists(exponents.map(group.from_exponents), max_size=5))
    assert [group.inverse(c) for c in support] == [group.power(c, -1) for c in support]
    assert list(group.quotients(support)) == [
        [group.multiply(group.power(first, -1), second) for second in support[row + 1 :]]
        for row, first in enumerate(support)
    ]


@given(groups, matrices(1, 3), st.data())
def test_the_gram_matrix_of_a_row_is_its_square(group, row, data):
    support = data.draw(st.lists(characters(group), min_size=3, max_size=3, unique=True))
    root = Series.of(group, zip(support, row.to_rows()[0]))
    square = gram_series(group, support, row.adjoint() @ row)
    assert all(close(s, abs(r) ** 2) for s, r in zip(values(square), values(root)))


@given(st.sampled_from([(1,), (5,), (2, 3), (2, 1, 2), (4, 2)]), st.data())
def test_a_table_transform_interpolates_the_table(orders, data):
    table = data.draw(st.lists(numbers, min_size=prod(orders), max_size=prod(orders)))
    assert all(map(close, values(fourier_transform(orders, table)), map(numeric, table)))


DOMAINS = {"z": Domain.roots(3), "w": Domain.roots(3), "s": SIGNS, "b": BITS}
DOMAINS |= {"c": UNIT_CIRCLE, "t": ANGLES, "x": Domain.interval(-1, 2)}
VARIABLES = [Variable(*item) for item in DOMAINS.items()]
leaves = st.one_of(
    st.sampled_from([*map(Name, "zwsbcxx"), Equal("z", "w"), Zeta(5), Power(Name("c"), -1)]),
    st.sampled_from([Sqrt(fmpq(-3, 2)), Power(Number.of(fmpq(-2, 3)), -1)]),
    numbers.map(Number),
    st.builds(
        Wave, st.booleans(), st.tuples(st.tuples(st.just("t"), st.integers(-2, 2))), rationals
    ),
)
expressions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.lists(inner, max_size=3).map(tuple).map(Sum),
        st.lists(inner, max_size=3).map(tuple).map(Product),
        st.builds(Power, inner, st.integers(0, 3)),
        st.builds(Unary, st.sampled_from(OPERATORS), inner),
    ),
    max_leaves=6,
)


def read_back(text, **names):
    """Python's own reading of printed text, in mpmath."""
    names |= {"I": mp.j, "pi": mp.pi, "zeta": lambda n: turn(1, n), "mpf": mp.mpf}
    names |= {name: getattr(mp, name) for name in ("sqrt", "conj", "re", "im", "cos", "sin")}
    names["eq"] = lambda a, b: mp.mpf(a == b)
    return eval(re.sub(r"\d+", r"mpf(\g<0>)", text).replace("^", "**"), names)


@given(
    st.lists(expressions, min_size=3, max_size=3),
    st.tuples(*[st.integers(0, 1)] * 4),
    st.integers(-3, 6),
)
def test_the_expansion_has_the_value_of_the_printed_expression(parts, indices, thirds):
    expression = Sum((parts[0], Product(tuple(parts[1:]))))
    z, w, s, b = indices
    point = [*indices, (3 + 4 * I) / 5, Turn(fmpq(2, 7)), Cyclotomic.of(fmpq(thirds, 3))]
    exact = series_value(expand(expression, VARIABLES), list(DOMAINS.values()), point)
    names = {"z": turn(z, 3), "w": turn(w, 3), "s": mp.mpf(1 - 2 * s), "b": mp.mpf(b)}
    names |= {"c": mp.mpc(3, 4) / 5, "t": 4 * mp.pi / 7, "x": mp.mpf(thirds) / 3}
    assert close(numeric(exact), read_back(expression_text(expression), **names))


@given(st.one_of(numbers, st.builds(lambda a, b: Cyclotomic.sqrt(a) + b, rationals, rationals)))
def test_a_printed_number_has_the_number_s_value(number):
    assert close(read_back(number_text(number)), numeric(number))


def test_a_number_leaves_arithmetic_with_a_series_to_the_series():
    x = Series.of(Group((0,)), [(((0, 1),), 1)])
    root = Cyclotomic.sqrt(2)
    assert (root * x, root + x, root - x) == (x * root, x + root, -x + root)
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        with pytest.raises(TypeError):
            operation(root, 0.5)
