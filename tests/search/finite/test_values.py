import cmath
import random
from itertools import product
from math import prod

import pytest
from flint import fmpq
from search.finite.running import assert_least, number, run

from fsos_exact import bound, prove
from fsos_exact.search.finite.quotients import quotient_by
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.subgroup import Subgroup
from fsos_exact.trusted.certificate import Status
from fsos_exact.trusted.statement import Clause, Cut, Formula, Statement

RELATIONS = {
    ">=": lambda v: v > -1e-9,
    ">": lambda v: v > 1e-9,
    "=": lambda v: abs(v) < 1e-9,
    "!=": lambda v: abs(v) > 1e-9,
}


def random_function(rng, orders, count):
    """Its text in the residues k0, k1, ..., and a Python function with the same values."""
    terms = [
        (rng.randint(-4, 4), rng.choice((0, 0, 1)), [rng.randrange(n) for n in orders])
        for _ in range(count)
    ]
    phases = [
        "+".join(f"{e}*k{i}/{n}" for i, (e, n) in enumerate(zip(t[2], orders))) for t in terms
    ]
    text = " + ".join(
        f"({c})*{('cos', 'sin')[s]}(2*pi*({p}))" for (c, s, _), p in zip(terms, phases)
    )

    def value(point):
        turns = (sum(e * k / n for e, k, n in zip(t[2], point, orders)) - t[1] / 4 for t in terms)
        return sum(t[0] * cmath.exp(2j * cmath.pi * turn).real for t, turn in zip(terms, turns))

    return text, value


def random_problem(seed, constraints):
    rng = random.Random(seed)
    orders = [rng.choice((2, 2, 3, 4, 5, 6, 7, 9)) for _ in range(rng.randint(1, 4))]
    text, value = random_function(rng, orders, rng.randint(1, 6))
    points, conditions = list(product(*map(range, orders))), []
    for _ in range(constraints):
        (side, own), relation = random_function(rng, orders, 2), rng.choice(list(RELATIONS))
        conditions.append(f"{side} {relation} 0")
        points = [point for point in points if RELATIONS[relation](own(point))]
    text += " for " + ", ".join(f"k{i} in Z({n})" for i, n in enumerate(orders))
    text += " where " * bool(conditions) + ", ".join(conditions)
    return text, min(map(value, points), default=None)


@pytest.mark.parametrize("seed", range(60))
def test_bounds_on_mixed_groups_meet_at_the_enumerated_minimum(seed):
    text, least = random_problem(seed, seed % 3)
    assert_least(run(text), least)


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_whole_search_leaves_no_gap_and_decides_the_claims_at_the_minimum(seed):
    text, least = random_problem(seed, 0)
    result = bound(text, effort=0)
    assert result.optimal
    function, domains = text.split(" for ")
    for margin, status in (1e-7, Status.REFUTED), (-1e-7, Status.PROVED):
        claim = f"{function} >= {least + margin:.9f} for {domains}"
        assert prove(claim, effort=0).status is status


@pytest.mark.parametrize("seed", range(40))
def test_a_quotient_has_independent_generators_and_dual_points(seed):
    rng = random.Random(seed)
    group = Group(tuple(rng.choice((2, 4, 6, 8, 9, 12, 10**20)) for _ in range(3)))
    steps = [n // 20 if n > 12 else 1 for n in group.orders]
    characters = [group.from_exponents(s * rng.randrange(20) for s in steps) for _ in range(2)]
    members = {
        group.multiply(group.power(characters[0], a), group.power(characters[1], b))
        for a, b in product(range(360), range(360) if seed < 1 else range(1))
    }
    quotient = quotient_by(group, characters, 10**6)
    subgroup = Subgroup(group, quotient.generators)
    assert quotient.size == len(members) if seed < 1 else quotient.size % len(members) == 0
    assert all(subgroup.powers(c) == quotient.powers[c] for c in characters)
    for j, order in enumerate(orders := quotient.factors.orders):
        point = quotient.lifted(prod(orders[j + 1 :]))
        whole = prod(group.orders)
        for i, generator in enumerate(quotient.generators):
            turn = sum(e * point.get(a, 0) * whole // group.orders[a] for a, e in generator)
            assert turn % whole == (i == j) * whole // order


@pytest.mark.parametrize(("length", "energy"), [(13, 6), (20, 26), (22, 39)])
def test_the_least_autocorrelation_energies_are_the_published_ones(length, energy):
    sums = f"sum(sum(s[i]*s[i + k] for i in 1..{length} - k)^2 for k in 1..{length - 1})"
    assert_least(run(f"{sums} for s[1..{length}] in {{-1, 1}}"), energy)


def test_values_that_floats_cannot_tell_apart_are_ordered_exactly():
    small = "sum((-1)^i*i*s[i] for i in 3..10)"
    assert_least(run(f"10^40*(s1 + s2)^2 + {small} for s[1..10] in {{-1, 1}}", "values"), -52)


def test_a_least_value_past_the_limit_on_conductors_is_enclosed_closely():
    findings = run("re(z) + re(z^301) for z in roots(70001)", "values").verdict.findings
    least = min(
        2 * cmath.cos(302 * t).real * cmath.cos(300 * t).real
        for t in (cmath.pi * k / 70001 for k in range(70001))
    )
    assert 0 < number(findings.upper - findings.lower) < 1e-12 * abs(least)
    assert abs(number(findings.upper) - least) < 1e-9


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("(a + b + c)^2 > 1 for a, b, c in {-1, 1}", Status.REFUTED),
        ("(a + b + c)^2 > 1 for a, b, c in {-1, 1} where a = b, b = c", Status.PROVED),
        ("a >= 5 for a, b in {0, 1} where a + b > 2", Status.PROVED),
        ("a >= 1 for a in {0, 1}, x in (2, 3), t in angles", Status.REFUTED),
        ("3 > 2 for x in [0, 1]", Status.PROVED),
        ("2 > 2 for x in (0, oo)", Status.REFUTED),
    ],
)
def test_strict_claims_constraints_and_idle_variables(text, status):
    assert run(text).status is status


def test_a_table_is_settled_by_its_values():
    rng = random.Random(0)
    values = [rng.randint(3, 99) for _ in range(4096)]
    assert bound(values, group="2^12", effort=0).lower == min(values)
    assert prove(values, group="2^12", at_most=max(values) - 1).status is Status.REFUTED


@pytest.mark.parametrize("seed", range(20))
def test_small_formulas_and_cuts_meet_their_enumerated_optima(seed):
    rng, size = random.Random(seed), 1 + seed % 8
    points = list(product((False, True), repeat=size))
    clauses = tuple(
        Clause(
            tuple(
                rng.choice((1, -1)) * rng.randint(1, size) for _ in range(rng.choice((1, 2, 3, 7)))
            ),
            rng.choice((None, fmpq(1), fmpq(3))),
        )
        for _ in range(12)
    )
    broken = (
        [c.weight for c in clauses if not any(x[abs(k) - 1] == (k > 0) for k in c.literals)]
        for x in points
    )
    least = min((int(sum(weights)) for weights in broken if None not in weights), default=None)
    assert_least(run(Statement(Formula(size, clauses))), least)
    edges = [(rng.randint(1, size), rng.randint(1, size), rng.randint(-3, 5)) for _ in range(12)]
    most = max(sum(w for a, b, w in edges if x[a - 1] != x[b - 1]) for x in points)
    assert_least(run(Statement(Cut(size, tuple((a, b, fmpq(w)) for a, b, w in edges)))), most)
