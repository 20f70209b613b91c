import random
from itertools import product
from math import cos, pi, sqrt

import pytest
from search.finite.running import assert_least, number, run

from fsos_exact import prove
from fsos_exact.search.finite.orderings import elimination_order
from fsos_exact.search.univariate.routes import ROUTES as ONE_VARIABLE
from fsos_exact.trusted.certificate import Status
from fsos_exact.trusted.errors import InputError


def chain_minimum(order, costs, allowed=lambda i, a, b: True):
    """Dynamic programming along a path, where costs[i](a, b) joins variables i and i + 1."""
    best = dict.fromkeys(range(order), 0)
    for i, cost in enumerate(costs):
        before, best = best, {}
        for (a, total), b in product(before.items(), range(order)):
            if allowed(i, a, b):
                best[b] = min(best.get(b, 1e99), total + cost(a, b))
    return min(best.values(), default=None)


@pytest.mark.parametrize("order", [2, 3, 4, 5, 7, 12, 20])
@pytest.mark.parametrize("constrained", [False, True])
def test_elimination_finds_the_least_energy_of_a_clock_chain(order, constrained):
    rng, length = random.Random(order), 30
    bonds = [(rng.randint(-9, 9), rng.randint(-3, 3), rng.randrange(order)) for _ in range(length)]
    names = rng.sample([f"k{i}" for i in range(length + 1)], length + 1)
    text = " + ".join(
        f"({j})*cos(2*pi*({a} - {b} + {s})/{order}) + ({h})*eq({b}, 1)"
        for (j, h, s), a, b in zip(bonds, names, names[1:])
    )
    text += f" for k0..k{length} in Z({order})"
    unequal = range(0, length, 3) if constrained else ()
    text += " where " * constrained + ", ".join(
        f"eq({names[i]}, {names[i + 1]}) < 1" for i in unequal
    )
    costs = [
        lambda a, b, j=j, h=h, s=s: j * cos(2 * pi * (a - b + s) / order) + h * (b == 1)
        for j, h, s in bonds
    ]
    least = chain_minimum(order, costs, lambda i, a, b: a != b or i not in unequal)
    assert_least(run(text, "elimination"), least)


def test_an_odd_ring_takes_two_characters_for_each_sign():
    ring = "sum(s[i]*s[i % 501 + 1] for i in 1..501) {} -499 for s[1..501] in {{-1, 1}}"
    assert run(ring.format(">=")).verdict.findings.sparsity <= 2 * 501
    assert run(ring.format(">")).status is Status.REFUTED


def test_elimination_shows_that_an_odd_ring_has_no_two_colours():
    edges = ", ".join(f"x{i} != x{(i + 1) % 41}" for i in range(41))
    assert_least(run(f"x0 for x0..x40 in {{0, 1}} where {edges}", "elimination"), None)


def test_elimination_takes_numbers_past_a_machine_word():
    chain = "sum((10^30 + i)*s[i]*s[i % 31 + 1] for i in 1..31) + 29*10^30 for s[1..31] in {-1, 1}"
    assert_least(run(chain, "elimination"), 2 - 31 * 32 // 2)


@pytest.mark.parametrize("width", [2, 4, 7])
def test_a_shuffled_strip_is_swept_at_its_own_width(width):
    cells = list(product(range(60), range(width)))
    names = dict(zip(cells, random.Random(0).sample(range(len(cells)), len(cells))))
    edges = [
        (names[i, j], names[other])
        for i, j in cells
        for other in ((i + 1, j), (i, j + 1))
        if other in names
    ]
    order, size = elimination_order(edges, dict.fromkeys(names.values(), 2), 10**9)
    assert sorted(order) == sorted(names.values())
    assert size <= len(cells) * 2 ** (width + 1)


@pytest.mark.parametrize("seed", range(10))
def test_a_polynomial_in_two_weighted_sums_is_recognised_after_expansion(seed):
    rng, count = random.Random(seed), 34
    weights = [[rng.choice((0, 0, 1, 2, -1)) for _ in range(count)] for _ in range(2)]
    a, b = ("(" + " + ".join(f"({w})*x{i}" for i, w in enumerate(row)) + ")" for row in weights)
    shapes = [
        "({a} - 5)**2 + 3*{b}",
        "{a}*{b} - {a}",
        "({a} - {b})**2*({a} - 7)",
        "{a}**2 - {b}**2",
    ]
    shape, reached = shapes[seed % 4], {(0, 0)}
    for u, v in zip(*weights):
        reached |= {(p + u, q + v) for p, q in reached}
    least = min(eval(shape.format(a=f"({p})", b=f"({q})")) for p, q in reached)
    assert_least(run(f"{shape.format(a=a, b=b)} for x0..x{count - 1} in {{0, 1}}", "sums"), least)


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("sum(s[i] for i in 1..45)^2 for s[1..45] in {-1, 1}", 1),
        (
            "sum(s[i] for i in 1..30)^2 for s[1..30] in {-1, 1} where sum(s[i] for i in 1..30) > 2",
            16,
        ),
        ("s1 for s[1..31] in {-1, 1} where sum(s[i] for i in 1..31) = 0", None),
    ],
)
def test_sums_of_signs_keep_their_parity(text, least):
    assert_least(run(text, "sums"), least)


def test_an_odd_sum_is_not_zero_by_integrality():
    result = prove("sum(s[i] for i in 1..25)^2 >= 1 for s[1..25] in {-1, 1}")
    assert result.status is Status.PROVED
    assert result.sparsity <= 26


def test_separate_variables_are_proved_one_at_a_time():
    order = 10**6 + 1
    findings = run(f"re(a) + 2*re(b) + re(c) for a, b, c in roots({order})").verdict.findings
    assert abs(number(findings.lower) + 4 * cos(pi / order)) < 4e-12
    assert findings.sparsity <= 3 * 30
    mixed = "re(a) + re(b^2) + (s + t)^2 for a, b in roots(401), s, t, u in {-1, 1} where s*u = t"
    assert_least(run(mixed), -2 * cos(pi / 401))


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("abs(sum(s[i] for i in 1..41)) for s[1..41] in {-1, 1}", 1),
        ("max(a, b) - min(a, b) for a, b in {0, 1, 2} where a != b", 1),
        ("a/(a - b) for a, b in {0, 1, 2} where a != b", -1),
        ("1/(1 + abs(a - b)) for a, b in {0, 1, 5}", 1 / 6),
        ("abs(cos(2*pi*k/7)) for k in Z(7)", -cos(4 * pi / 7)),
        ("sqrt(a + 2) + 1/(b + 3) for a, b in {0, 1, 2}", sqrt(2) + 1 / 5),
        ("sum(abs(x[i] - x[i + 1] - 1) for i in 1..29) for x[1..30] in {0, 1, 2}", 27),
        ("a + b for a, b in {0, 1, 2, 3} where abs(a - b) >= 2, max(a, b) = 3, min(a, b) != 0", 4),
        ("a for a in {-1, 2} where abs(a) > 7", None),
        ("max(abs(sum(s[i] for i in 1..9)), 3*s1 - s2 + 6) for s[1..9] in {-1, 1}", 2),
    ],
)
def test_moduli_roots_and_quotients_of_finite_variables_become_series(text, least):
    assert_least(run(text, "names", "values", "sums", "elimination", "constant"), least)


@pytest.mark.parametrize("relation", [">=", ">", "<=", "<"])
def test_a_complex_modulus_of_many_signs_is_squared(relation):
    # The modulus is at least 1, since the imaginary part is odd, and at most |12 + 5i| = 13.
    modulus = "abs(sum(s[i] for i in 1..12) + I*sum(s[i] for i in 13..17))"
    claim = f"{modulus} {relation} {{}} for s[1..17] in {{{{-1, 1}}}}"
    tight, loose = (1, 0.9) if ">" in relation else (13, 13.1)
    routes = "clearing", "values", "constant"
    assert run(claim.format(loose), *routes).status is Status.PROVED
    expected = Status.PROVED if "=" in relation else Status.REFUTED
    assert run(claim.format(tight), *routes).status is expected


@pytest.mark.parametrize("shift", [20, -20, 0])
def test_denominators_of_many_signs_are_cleared_whatever_their_sign(shift):
    top, bottom = "sum(i*s[i] for i in 1..9)", f"({shift} + sum(s[i]*s[i + 1] for i in 1..9))"
    values = (
        (sum((i + 1) * s[i] for i in range(9)), shift + sum(s[i] * s[i + 1] for i in range(9)))
        for s in product((1, -1), repeat=10)
    )
    text = f"{top}/{bottom} + 1/{bottom}^2 for s[1..10] in {{-1, 1}}"
    assert_least(run(text, "clearing", "values"), min(p / q + 1 / q**2 for p, q in values))


def test_nested_roots_are_enumerated():
    claim = "1/(1 + sqrt(sqrt(a + b))) > {} for a, b in {{0, 1, 2}}"
    assert run(claim.format("0.41")).status is Status.PROVED
    assert run(claim.format("0.42")).status is Status.REFUTED
    with pytest.raises(InputError, match="undefined at a = 0, b = 1"):
        run("1/(1 - sqrt(sqrt(a + b))) > 0 for a, b in {0, 1, 2}")


def test_a_finite_variable_beside_a_continuous_one_is_taken_case_by_case():
    text = "(x^2 - k)^2 + (k - 2)^2*x + k for k in {1, 2, 3}, x in [0, 2]"
    findings = run(text, "cases", others=ONE_VARIABLE).verdict.findings
    least = min((x * x - 1) ** 2 + x + 1 for x in (j / 10**5 for j in range(10**5)))
    assert abs(number(findings.lower) - least) < 1e-8


def test_a_group_may_have_more_points_than_a_float_can_count():
    ring = "sum(s[i]*s[i % 1101 + 1] for i in 1..1101) >= -1099 for s[1..1101] in {-1, 1}"
    assert prove(ring).status == "proved"
