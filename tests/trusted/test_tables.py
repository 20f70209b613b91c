import random
from fractions import Fraction
from itertools import product
from math import lcm, prod

import mpmath
import pytest

from fsos_exact.trusted import limits
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.series import Series
from fsos_exact.trusted.algebra.tables import signs
from fsos_exact.trusted.errors import LimitError

GROUPS = [
    (),
    (1, 2, 1),
    (2, 2, 2, 2, 2, 2),
    (4, 2, 4),
    (3, 3, 3, 3),
    (5, 5, 5),
    (6, 1, 10),
    (64,),
    (211,),
    (2, 101),
    (101, 2),
    (202,),
    (3, 37, 2),
    (11, 13),
]


def real_part(group, terms):
    series = Series.of(group, [(group.from_exponents(e), c) for e, c in terms])
    return series + series.conjugate()


def enumerated(series):
    """The two masks, from mpmath at a precision far beyond the gaps of these examples."""
    orders = series.group.orders
    field, negative, zero = lcm(*orders, series.conductor), 0, 0
    with mpmath.workdps(150):
        cosines = [mpmath.cospi(mpmath.mpf(2 * k) / field) for k in range(field)]
        terms = [
            (character, power * field // value.conductor, mpmath.mpf(int(c.p)) / int(c.q))
            for character, value in series.terms.items()
            for power, c in value.terms()
        ]
        for position, point in enumerate(product(*map(range, orders))):
            value = sum(
                c * cosines[(power + sum(k * point[i] * field // orders[i] for i, k in ch)) % field]
                for ch, power, c in terms
            )
            zero |= (abs(value) < 1e-120) << position
            negative |= (value <= -1e-120) << position
    return negative, zero


@pytest.mark.parametrize("orders", GROUPS, ids=str)
@pytest.mark.parametrize("hair", [0, Fraction(1, 10**15), Fraction(-1, 10**70)], ids=float)
def test_signs_agree_with_enumeration_at_and_beside_exact_zeros(orders, hair):
    rng, group = random.Random(str(orders)), Group(orders)
    for conductor in (1, 4, 5):
        terms = [
            ([rng.randrange(n) for n in orders], Cyclotomic.zeta(conductor) * rng.randint(-3, 3))
            for _ in range(3)
        ]
        vanishing = real_part(group, [([1] * len(orders), 1)]) - 2
        for series in real_part(group, terms), real_part(group, terms) * vanishing:
            with limits.metered():
                assert signs(series + hair) == enumerated(series + hair)


def test_the_zero_series_is_zero_everywhere():
    assert signs(Series.of(Group((3, 4)), [])) == (0, 2**12 - 1)


@pytest.mark.parametrize("order", [3, 5, 7])
def test_a_potts_chain_vanishes_on_its_proper_colourings(order):
    group = Group((order,) * 6)
    pairs = [[(i, k), (i + 1, -k)] for i in range(5) for k in range(order)]
    with limits.metered():
        negative, zero = signs(Series.of(group, [(group.character(p), 1) for p in pairs]))
    assert (negative, zero.bit_count()) == (0, order * (order - 1) ** 5)


def test_a_large_prime_order_has_one_pair_of_least_cosines():
    order = 100_003
    cosine = real_part(Group((order,)), [([1], 1)])
    with limits.metered():
        assert signs(cosine + 2 - Fraction(1, 10**9)) == (3 << order // 2, 0)
        assert signs(cosine + 2 - Fraction(9, 10**10)) == (0, 0)


@pytest.mark.parametrize("shift", [0, 1])
def test_rational_values_in_a_wide_field_have_exact_zeros(shift):
    order = 47
    group = Group((order,) * 3)
    terms = [
        (group.character([(i, k), (i + 1, -k)]), Cyclotomic.zeta(order, shift * k))
        for i in range(2)
        for k in range(order)
    ]
    with limits.metered():
        negative, zero = signs(Series.of(group, terms) - order)
    assert (negative.bit_count(), zero.bit_count()) == (47 * 46**2, 2 * 47 * 46)


@pytest.mark.parametrize("power", [1, 6])
def test_ties_on_half_the_points_are_zeros_only_if_their_conjugates_are_ties_too(power):
    group = Group((2,) * 5 + (1009,))
    small = Series.constant(group, 1)
    for _ in range(power):
        small *= real_part(group, [([0] * 5 + [1], 1)]) + 2
    sign = real_part(group, [([1] * 5, 1)]) + 2
    with limits.metered():
        negative, zero = signs(-small * sign)
    assert (negative.bit_count(), zero.bit_count()) == (16 * 1009, 16 * 1009)


def test_too_many_points_are_refused():
    orders = (2,) * 27
    with pytest.raises(LimitError, match=f"{prod(orders):,}"):
        signs(Series.constant(Group(orders), 1))
