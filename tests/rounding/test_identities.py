"""Identities for goals whose truth, tightness or least value is classical."""

import random
from itertools import combinations, product
from math import prod

import pytest
from flint import fmpq

from fsos_exact.rounding.identities import Reason, best_bound, find_identity
from fsos_exact.sdp.ansatz import Ansatz, Summand
from fsos_exact.sdp.clock import Clock
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic, I
from fsos_exact.trusted.algebra.group import CIRCLE, LINE, Group
from fsos_exact.trusted.algebra.series import Series
from fsos_exact.trusted.goal import Goal, Hypothesis, Sign

CYCLIC, SYMMETRIC = [(1, 2, 0)], [(1, 2, 0), (1, 0, 2)]


def generators(*orders):
    return [Series.of(Group(orders), [(((axis, 1),), 1)]) for axis in range(len(orders))]


def power(function, exponent):
    return prod([function] * (exponent - 1), start=function)


def monomials(count, degree, least=0):
    vectors = (v for v in product(range(degree + 1), repeat=count) if least <= sum(v) <= degree)
    return [Group((LINE,) * count).from_exponents(vector) for vector in vectors]


def goal(target, *hypotheses, strict=False):
    stated = tuple(Hypothesis(function, Sign(sign)) for function, sign in hypotheses)
    return Goal(target, strict=strict, hypotheses=stated)


def proved(claim, ansatz):
    finding = find_identity(claim, ansatz, Clock())
    assert finding.reason is Reason.FOUND
    assert not finding.step.subgoals(claim)
    return finding.step


x, y, z = generators(LINE, LINE, LINE)
MOTZKIN = x * x * y * y * (x * x + y * y - z * z * 3) + power(z, 6)
ROBINSON = x * x * y * y * z * z * 3 + Series.sum(
    x.group,
    (power(a, 6) - power(a, 4) * (b * b + c * c) for a, b, c in ((x, y, z), (y, z, x), (z, x, y))),
)
NORM = x * x + y * y + z * z


@pytest.mark.parametrize("form", [MOTZKIN, ROBINSON])
def test_the_classical_forms_are_sums_of_squares_only_with_a_denominator(form):
    finding = find_identity(goal(form), Ansatz([Summand(monomials(3, 3))]), Clock())
    assert finding.reason is Reason.INFEASIBLE
    proved(goal(form * NORM), Ansatz([Summand(monomials(3, 4))]))


@pytest.mark.parametrize("symmetry", [CYCLIC, SYMMETRIC])
@pytest.mark.parametrize("zeros", [(), [(1, 1, 1), (1, 1, 0), (0, 1, 1), (1, 0, 1)]])
def test_schurs_inequality_needs_one_summand_for_each_orbit(symmetry, zeros):
    schur = x * (x - y) * (x - z) + y * (y - z) * (y - x) + z * (z - x) * (z - y)
    claim = goal(schur * (x + y + z), (x, ">="), (y, ">="), (z, ">="))
    summands = [Summand(monomials(3, 2, 2)), Summand(monomials(3, 1, 1), (0, 1))]
    proved(claim, Ansatz(summands, zeros=zeros, symmetry=symmetry))


def test_a_large_gram_matrix_is_averaged_over_its_symmetry():
    target = power(NORM + 1, 3) - x * y * z * fmpq(1, 7) + power(x * y + y * z + z * x, 2)
    (block,) = proved(goal(target), Ansatz([Summand(monomials(3, 3))], symmetry=SYMMETRIC)).blocks
    assert len(block.support) == 20


def test_irrational_zeros_give_a_rational_face():
    # Vasc's inequality is tight at three points of degree 3.
    target = NORM * NORM - (power(x, 3) * y + power(y, 3) * z + power(z, 3) * x) * 3
    proved(goal(target), Ansatz([Summand(monomials(3, 2, 2))]))


def test_equations_get_free_multipliers():
    claim = goal(NORM - fmpq(1, 3), (x + y + z - 1, "="))
    step = proved(claim, Ansatz([Summand(monomials(3, 1))], {0: monomials(3, 1)}))
    assert [multiplier.constraint for multiplier in step.multipliers] == [0]


def test_a_contradiction_has_a_positive_term():
    claim = goal(x * 0, (y * 4 - x * x, ">"), (z * z + x * z + y, "="), strict=True)
    ansatz = Ansatz([Summand(monomials(3, 1))], {1: monomials(3, 0)}, positive=[(), (0,)])
    assert proved(claim, ansatz).positive.times == (0,)


def test_a_function_with_a_zero_is_positive_only_away_from_it():
    ansatz = Ansatz([Summand(monomials(3, 1))], positive=[(), (0,)])
    proved(goal(NORM, (x - y, "!="), strict=True), ansatz)
    claim = goal(NORM, (x - 1, "!="), strict=True)
    assert find_identity(claim, ansatz, Clock()).reason is Reason.INFEASIBLE


def test_products_of_hypotheses_alone_are_a_linear_program():
    sides = [(side, ">=") for a in (x, y, z) for side in (a, -a + 1)]
    summands = [Summand([()], times) for k in range(4) for times in combinations(range(6), k)]
    proved(goal(x * y * z - x - y - z + 2, *sides), Ansatz(summands))


@pytest.mark.parametrize("unit", [fmpq(1, 10**9), fmpq(10**7)])
def test_the_units_do_not_matter(unit):
    u, v = x * unit, y * unit**-2
    target = power(u * u - v, 2) + power(u * v - 1, 2) + power(v * v - u, 2)
    proved(goal(target), Ansatz([Summand(monomials(3, 2))]))


def test_a_margin_below_double_precision_is_found():
    target = power(x * x - 2, 2) + power(x * y - 1, 2) + (power(y, 4) + 1) * fmpq(1, 10**30)
    proved(goal(target, strict=True), Ansatz([Summand(monomials(3, 2))]))


def test_lines_circles_and_finite_factors_mix():
    t, u, w = generators(LINE, CIRCLE, 3)
    roots = [t - u * (I + 1) + w, t * w - Cyclotomic.sqrt(2), u - w]
    target = Series.sum(t.group, (root * root.conjugate() for root in roots))
    proved(goal(target), Ansatz([Summand(list({c: 0 for root in roots for c in root.terms}))]))


@pytest.mark.parametrize("seed", range(6))
def test_few_random_squares_times_hypotheses_are_recovered(seed):
    draw = random.Random(seed)

    def square(degree):
        root = Series.of(x.group, ((c, draw.randint(-3, 3)) for c in monomials(3, degree)))
        return root * root

    ball, curve = -NORM + 4, x * y - z
    target = square(2) + square(2) + square(1) * ball + square(1) * curve
    bases = [Summand(monomials(3, 2)), Summand(monomials(3, 1), (0,))]
    proved(goal(target, (ball, ">="), (curve, "=")), Ansatz(bases, {1: monomials(3, 2)}))


def test_the_best_bound_meets_the_minimum_on_a_sphere():
    claim = goal(x + y + z, (NORM - 1, "="))
    ansatz = Ansatz([Summand(monomials(3, 1))], {0: monomials(3, 0)})
    finding = best_bound(claim, ansatz, Clock())
    assert not finding.step.subgoals(Goal(claim.target, finding.bound, False, claim.hypotheses))
    assert 0 < -(3**0.5) - float(finding.bound.rational()) < 2e-9
