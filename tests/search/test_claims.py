"""The example claims get their known answers, and so do other claims of each kind."""

import csv
from pathlib import Path

import pytest
import sympy

from fsos_exact import InputError, bound, check, prove
from fsos_exact.sdp.clock import OutOfTime
from fsos_exact.search.squares import degrees
from fsos_exact.search.squares.bounding import Bounding
from fsos_exact.trusted.files import dumps

CLAIMS = Path(__file__).parents[2] / "examples" / "claims"
with open(CLAIMS / "expected.tsv") as table:
    EXPECTED = {row["file"]: row["answer"] for row in csv.DictReader(table, delimiter="\t")}
MOST_CHARACTERS = {
    "paper/z6.fsos": 2,
    "paper/z6-circle.fsos": 2,
    "paper/max2sat.fsos": 52,
    "paper/max2sat-slack.fsos": 52,
    "paper/motzkin.fsos": 7,
    "paper/pigeonhole-4.fsos": 15,
    "paper/subgroup.fsos": 3,
    "box/caprasse.fsos": 33,
    "tables/table1-10000.fsos": 14,
    "tables/table1-60000.fsos": 14,
    "tables/table2-10000.fsos": 55,
    "tables/table2-30000.fsos": 84,
    "tables/table2-60000.fsos": 109,
    "tables/table3-500.fsos": 10,
    "tables/table3-5000.fsos": 10,
    "tables/table3-1000000000.fsos": 10,
}


@pytest.mark.parametrize("name", [n for n, a in EXPECTED.items() if a in ("proved", "refuted")])
def test_an_example_claim_gets_its_answer(name):
    result = prove(CLAIMS / name)
    assert result.status == EXPECTED[name]
    assert check(result.certificate, problem=CLAIMS / name, expect=EXPECTED[name])
    if name in MOST_CHARACTERS:
        assert result.sparsity <= MOST_CHARACTERS[name]


def test_a_function_that_is_not_real_is_bad_input():
    with pytest.raises(InputError, match="not real"):
        prove(CLAIMS / "edge/not-real.fsos")


def test_max2sat_is_an_exact_identity_for_the_function_itself():
    proof = prove(CLAIMS / "paper/max2sat.fsos").certificate.proof
    assert proof.bound == 0 and proof.remainder is None and not proof.multipliers


@pytest.mark.parametrize("name", ["box/robinson.fsos", "box/motzkin-form.fsos"])
def test_a_form_without_a_sum_of_squares_is_proved_by_a_tree(name):
    result = prove(CLAIMS / name, time_limit=600)
    assert result.status == "proved" and result.cases > 1
    assert check(result.certificate, problem=CLAIMS / name, expect="proved")


def test_one_identity_for_such_a_form_gives_only_a_bound():
    result = prove(CLAIMS / "box/robinson.fsos", plain=True, time_limit=3)
    assert result.status == "unknown" and result.certificate is None
    assert result.reason and -2 < result.lower < 0


def test_a_bound_stands_when_a_larger_family_runs_out_of_time(monkeypatch):
    prove_most, sizes = Bounding.prove_most, []

    def only_the_smallest(bounding, ansatz):
        sizes.append(len(bounding.too_small))
        if ansatz is not bounding.too_small[0][0]:
            raise OutOfTime
        return prove_most(bounding, ansatz)

    monkeypatch.setattr(Bounding, "prove_most", only_the_smallest)
    monkeypatch.setattr(degrees, "MOST_COST", degrees.CHEAP_COST)
    result = prove(CLAIMS / "box/robinson.fsos", plain=True, time_limit=600)
    assert max(sizes) > 1 and result.status == "unknown" and -2 < result.lower < 0


TRUE_ON_A_TORUS = [
    "(x^3 - 2)^2*(x + 1) >= 0 for x in [0, 2]",
    "(x - 1/3)^6 >= 0 for x in [-1, 1]",
    "x^40 - x^20 + 1/4 >= 0 for x in [-1, 1]",
    "(x - y)^2*(2 + x) >= 0 for x, y in [-1, 1]",
    "x^3 + y^3 + z^3 >= 3*x*y*z for x, y, z in [0, 1]",
    "x*y*z >= 0 for x, y, z in [0, 1]",
    "100*(y - x^2)^2 + (1 - x)^2 >= 0 for x, y in [-5, 10]",
    "(x^2 + y - 11)^2 + (x + y^2 - 7)^2 >= 0 for x, y in [-5, 5]",
    "x^4 - x + 0.47247039371057743679 >= 0 for x in [-2, 2]",
    "(x - 1/7)^2 + 1e-60 > 0 for x in [0, 1]",
    "x^3 - x >= -2*sqrt(3)/9 for x in [0, 1]",
    "x^2 <= 2 for x in [-sqrt(2), sqrt(2)]",
    "sin(s) + sin(t) + sin(s + t) <= 3*sqrt(3)/2 for s, t in angles",
    "3*cos(t) + 4*sin(t) <= 5 for t in angles",
    "cos(t) + cos(2*t) >= -9/8 for t in angles",
    "abs(1 + z + z^5*w)^2 >= 0 for z, w in circle",
    "x*y + b*x >= 0 for x in [0, 1], y in [3, 3], b in {0, 1}",
    "x*re(z) + x^2 + 1/4 >= 0 for x in [-1, 1], z in roots(5)",
    "1e-400*x^2 >= 0 for x in [-1, 2]",
    "x >= x for x in [0, 1]",
]
TRUE_ON_A_GROUP = [
    "re(z) <= 1 for z in roots(1000000007)",
    "re(z) > -1 for z in roots(1001)",
    "re(z) >= -cos(pi/101) for z in roots(101)",
    f"re(z^123456789*w) + re(z) >= -2.5 for z, w in roots({10**24})",
    "(x1 + x2 + x3 + x4 + x5 + x6 + x7)^2 >= 1 for x1..x7 in {-1, 1}",
    f"({' + '.join(f'x{i}' for i in range(1, 31))} - 4)^2 >= 0 for x1..x30 in {{-1, 1}}",
    "1e400*re(z) + 2e400 > 0 for z in roots(7)",
    "re(z) >= 1 for z in roots(1)",
    "2 > 1",
]
FALSE = [
    "(x^2 - 2)^2 > 0 for x in [0, 2]",
    "(x^2 + y - 11)^2 + (x + y^2 - 7)^2 > 0 for x, y in [-5, 5]",
    "x^4 - x + 0.47247039371057743678 >= 0 for x in [-2, 2]",
    "(x^3 - 2)^2 >= 1e-40 for x in [0, 2]",
    "3*re(z) + 4*im(z) < 5 for z in circle",
    "re(z) >= -0.9 for z in roots(1000000007)",
    f"re(z^123456789*w) + re(z) >= -1.5 for z, w in roots({10**24})",
    "x > x for x in [0, 1]",
]


@pytest.mark.parametrize("claim", TRUE_ON_A_TORUS + TRUE_ON_A_GROUP)
def test_a_true_claim_is_proved(claim):
    assert prove(claim).status == "proved"


@pytest.mark.parametrize("claim", FALSE)
def test_a_false_claim_is_refuted(claim):
    assert prove(claim).status == "refuted"


def test_a_counterexample_on_an_interval_is_a_short_rational():
    assert prove(CLAIMS / "edge/narrow-dip.fsos").point == {"x": sympy.Rational(1, 3)}


@pytest.mark.parametrize(
    ("expression", "least"),
    [
        ("z + conj(z) for z in roots(5)", -(1 + sympy.sqrt(5)) / 2),
        ("re(z) for z in roots(7)", -sympy.cos(sympy.pi / 7)),
        ("x^3 - x for x in [0, 1]", -2 * sympy.sqrt(3) / 9),
        ("cos(t) + cos(2*t) for t in angles", sympy.Rational(-9, 8)),
        (CLAIMS / "box/goldstein-price.fsos", 3),
        (CLAIMS / "paper/pigeonhole-4.fsos", 1),
    ],
)
def test_bounds_meet_at_an_exact_minimum(expression, least):
    result = bound(expression)
    assert result.optimal and abs(sympy.N(result.lower - least, 50)) < 1e-40


def test_a_minimum_outside_the_cyclotomic_fields_is_enclosed_tightly():
    result = bound("x^4 - x for x in [-2, 2]")
    least = -3 / (4 * sympy.cbrt(4))
    assert not result.optimal and result.lower < least < result.upper < result.lower + 1e-8


@pytest.mark.parametrize("solver", ["builtin", "scs"])
@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize(
    "name",
    [
        "paper/z6.fsos",
        "paper/shifted-cosine-7.fsos",
        "paper/motzkin.fsos",
        "edge/mixed-orders.fsos",
        "edge/sine-sum.fsos",
        "edge/mixed-integer.fsos",
        "tables/table1-10000.fsos",
    ],
)
def test_both_methods_prove_with_both_solvers(name, method, solver):
    assert prove(CLAIMS / name, method=method, solver=solver).status == "proved"


def test_the_papers_method_needs_about_the_papers_52_characters():
    assert 50 < prove(CLAIMS / "paper/max2sat.fsos", method="paper").sparsity <= 52


@pytest.mark.parametrize("name", ["no-such-solver", "scipy"])
def test_a_solver_that_cannot_serve_is_bad_input(name):
    with pytest.raises(InputError, match=name):
        prove("re(z) <= 2 for z in roots(3)", solver=name)


@pytest.mark.parametrize("solver", ["builtin", "scs"])
@pytest.mark.parametrize(
    ("claim", "options", "status"),
    [
        (CLAIMS / "paper/max2sat.fsos", {"degree": 2}, "support-too-small"),
        (CLAIMS / "paper/shifted-cosine-7.fsos", {"degree": 1}, "support-too-small"),
        (CLAIMS / "paper/shifted-cosine-12.fsos", {"degree": 2}, "support-too-small"),
        (CLAIMS / "paper/shifted-cosine-12.fsos", {"degree": 3}, "proved"),
        (CLAIMS / "paper/z6.fsos", {"support": "z^2, z^3"}, "proved"),
        (CLAIMS / "paper/z6.fsos", {"support": "1, z^2"}, "support-too-small"),
        (CLAIMS / "paper/z6.fsos", {"degree": 0}, "support-too-small"),
        ("im(z) + 1 >= 1e-30 for z in roots(5)", {"support": "1, z"}, "support-too-small"),
        ("im(z) + 1 > -1e-30 for z in circle", {"support": "1, z"}, "proved"),
        ("re(z) >= 0 for z in roots(5)", {"degree": 1}, "refuted"),
        ("x^4 + 1 >= x for x in [-1, 1]", {"degree": 1}, "support-too-small"),
    ],
)
def test_a_given_support_is_decided(claim, options, status, solver):
    assert prove(claim, solver=solver, **options).status == status


def test_a_bound_on_a_given_support_is_that_supports_best():
    result = bound(CLAIMS / "paper/max2sat.fsos", degree=2)
    assert -124.5 < result.lower < -124.4 and result.upper == 0


def test_a_group_too_large_for_the_memory_is_searched_without_an_fft():
    text = (CLAIMS / "tables/table1-10000.fsos").read_text()
    result = prove(text.replace("roots(10000)", f"roots({10**12})"))
    assert result.status == "proved" and result.sparsity <= 25


def test_more_effort_never_costs_characters():
    counts = [prove(CLAIMS / "tables/table1-10000.fsos", effort=e).sparsity for e in range(3)]
    assert counts == sorted(counts, reverse=True) and counts[0] > counts[-1]


@pytest.mark.parametrize("name", ["tables/table2-10000.fsos", "box/six-hump-camel.fsos"])
def test_the_same_seed_gives_the_same_bytes(name):
    first, second = (dumps(prove(CLAIMS / name, seed=5).certificate) for _ in range(2))
    assert first == second


def test_no_time_means_unknown_with_the_reason():
    result = prove(CLAIMS / "tables/table2-60000.fsos", time_limit=1e-6)
    assert result.status == "unknown" and "time limit" in result.reason
