import random
from math import cos, log2, pi, sin

import pytest
from search.finite.running import assert_least, number, run

from fsos_exact.search.finite.chains import joins
from fsos_exact.trusted.certificate import Status


def assert_sparse(outcome, order, degree):
    assert outcome.route == "halving", outcome.reason
    assert outcome.verdict.findings.sparsity <= 3 * degree * log2(order / degree)


def random_band(rng, order, degree):
    terms = [(rng.randint(-9, 9), rng.choice((0, rng.randint(-9, 9)))) for _ in range(degree - 1)]
    terms.append((rng.randint(1, 9), 0))
    text = " + ".join(f"({a})*re(z^{j}) + ({b})*im(z^{j})" for j, (a, b) in enumerate(terms, 1))
    angles = (2 * pi * k / order for k in range(order))
    least = min(
        sum(a * cos(j * t) + b * sin(j * t) for j, (a, b) in enumerate(terms, 1)) for t in angles
    )
    return text, least


@pytest.mark.parametrize("order", [2, 3, 7, 64, 1000, 10**9 + 7, 10**30])
def test_a_chain_uses_up_every_shift(order):
    runs = {1: order}
    for join in joins(order, 1):
        for length in join.first, join.second:
            runs[length] -= join.times
        runs[join.length] = runs.get(join.length, 0) + join.times
    assert {length: count for length, count in runs.items() if count} == {order: 1}


@pytest.mark.parametrize("order", [32, 33, 45, 100, 101, 1000, 1024])
def test_a_facet_of_a_regular_polygon_takes_few_characters(order):
    facet = f"re(zeta({2 * order})^5*z) <= cos(pi/{order}) for z in roots({order})"
    assert_sparse(run(facet, "halving"), order, 1)
    assert run(facet.replace("<=", "<"), "halving").status is Status.REFUTED


@pytest.mark.parametrize(
    ("text", "order", "degree"),
    [
        ("re(z) >= -1 + 4e-12 for z in roots(1000001)", 10**6, 1),
        ("re(z) >= -1 + 4e-18 for z in roots(1000000007)", 10**9, 1),
        ("cos(2*pi*777*k/1000000000039) > -1 for k in Z(1000000000039)", 10**12, 1),
        ("re(z*conj(w)) > -1 for z in roots(1001), w in roots(1003)", 10**6, 1),
        ("(re(z) - 0.163)^2*(re(z) + 0.366)^2 >= 6.53e-11 for z in roots(65536)", 65536, 4),
        ("(re(z) - 1/3)^4 > 0 for z in roots(1000000)", 10**6, 4),
        ("(re(z) - 1/2)^8 > 0 for z in roots(1000000000000)", 10**12, 8),
        ("(im(z) - sqrt(2)/2)^4 > 0 for z in roots(1000000007)", 10**9, 4),
    ],
)
def test_claims_that_fail_between_the_roots_are_proved_without_enumeration(text, order, degree):
    outcome = run(text, "halving")
    assert outcome.status is Status.PROVED
    assert_sparse(outcome, order, degree)


def test_a_claim_that_is_false_at_one_root_in_a_billion_is_refuted():
    assert run("re(z) >= -1 + 5e-18 for z in roots(1000000007)", "halving").status is Status.REFUTED


@pytest.mark.parametrize("seed", range(16))
def test_halving_proves_the_exact_least_value_on_a_short_cycle(seed):
    rng = random.Random(seed)
    order, degree = rng.choice((32, 35, 36, 45, 48, 60)), 1 + seed % 3
    text, least = random_band(rng, order, degree)
    outcome = run(f"{text} for z in roots({order})", "halving")
    assert_least(outcome, least)
    assert_sparse(outcome, order, degree)


@pytest.mark.parametrize("seed", range(16))
def test_halving_proves_a_claim_with_a_little_slack(seed):
    rng = random.Random(seed)
    order, degree = rng.randint(100, 3000), rng.randint(1, 6)
    text, least = random_band(rng, order, degree)
    assert_sparse(
        run(f"{text} > {least - 1e-9:.11f} for z in roots({order})", "halving"), order, degree
    )


def test_a_product_of_two_facets_is_proved_exactly():
    facets = "(cos(pi/40) - re(zeta(80)*z))*(cos(pi/40) - re(zeta(80)^21*z))"
    assert_sparse(run(f"{facets} >= 0 for z in roots(40)", "halving"), 40, 2)


def test_a_sign_beside_a_huge_cycle_is_taken_case_by_case():
    outcome = run("re(z) + re(s*z^2) > -2 for z in roots(1000000007), s in {-1, 1}")
    assert (outcome.status, outcome.verdict.findings.cases) == (Status.PROVED, 2)


def test_the_least_value_on_a_huge_cycle_is_enclosed_closely():
    findings = run("re(z) + re(z^2) for z in roots(1000000000039)").verdict.findings
    assert abs(number(findings.upper - findings.lower)) < 1e-12
    assert abs(number(findings.upper) + 9 / 8) < 1e-12
