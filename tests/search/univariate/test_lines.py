import random

import pytest
import sympy
from agreement import agreed
from flint import acb, arb, ctx, fmpz_poly
from search.univariate.running import assert_encloses, bounded, decided
from sympy import Rational, sqrt

from fsos_exact.search.univariate.polynomials import Polynomial
from fsos_exact.search.univariate.roots import first_guesses, refined_roots
from fsos_exact.search.univariate.signs import SignTables
from fsos_exact.trusted.files import dumps

TIGHT = [
    "x^100 - 100*x + 99 >= 0 for x in reals",
    "(1 + x)^31 >= 1 + 31*x for x in [-2, oo)",
    "x*(1 - x)^19 <= 19^19/20^20 for x in [0, 1]",
    "(x^5 - x - 1)^2*(3 - x) >= 0 for x in (-oo, 3)",
    "x^3 - 3*sqrt(2)*x^2 + 6*x >= 2*sqrt(2) for x in [sqrt(2), 2]",
    "(x - 1e12)^2*(x - 1e12 - 1e-12)^2 >= 0 for x in [1e12 - 1, 1e12 + 1]",
    "x^3 >= x + 1 for x in reals where x^6 - x^4 - x^3 >= 0, x > 1",
    "sqrt(1 + x) <= 1 + x/2 for x in [-1, oo)",
    "abs(x/(1 + x^2)) <= 1/2 for x in reals",
    "abs(x - 1) + abs(x - 2) + abs(x - 4) >= 3 for x in reals",
    "max(x^2, 1 - x) >= (3 - sqrt(5))/2 for x in reals",
    "abs(2*x^20 - 1) <= 1 for x in [-1, 1]",
]


@pytest.mark.parametrize("claim", TIGHT)
def test_a_tight_claim_is_proved_and_its_strict_form_refuted(claim):
    assert decided(claim).status == "proved"
    strict = decided(claim.replace("= ", " ", 1))
    assert (strict.status, strict.value) == ("refuted", 0)


@pytest.mark.parametrize(
    "claim",
    [
        "x^2 + 0.1 > 0 for x in [-1, 1]",
        "x^3 > 0 for x in (0, 1e-30)",
        "x^20 + 1e-300*x + 1e-200 > 0 for x in [-1e300, 1e300]",
        "x^2 > 2 for x in (sqrt(2), 5)",
        "2*(1000*x - 1)^2 + x^30 > 0 for x in [0, 1]",
        "prod((x - k)^2 for k in 1..8) + 1e-200 > 0 for x in reals",
        "sqrt(x + 1) - sqrt(x) < 1/(2*sqrt(x)) for x in (0, oo)",
        "sqrt(x + sqrt(x + sqrt(x))) < sqrt(x) + 1 for x in [0, oo)",
        "x^3 > x for x in reals where x^5 - x - 1 = 0",
        "0 > 0 for x in reals where x^2 < 2, x^3 > 3",
    ],
)
def test_a_strict_claim_has_a_proof_that_both_checkers_accept(claim):
    result = decided(claim)
    assert result.status == "proved" and agreed(dumps(result.certificate)) == "valid"


@pytest.mark.parametrize(
    ("claim", "low", "high"),
    [
        ("x^6 - 1e-40*x^7 + 1 >= 0 for x in [0, oo)", 10**40, sympy.oo),
        ("(x - 1e12)*(x - 1e12 - 1e-12) >= 0 for x in reals", 10**12, 10**12 + Rational(1, 10**12)),
        ("2*(1000*x - 1)^2 >= x^100 for x in [0, 1]", Rational(1, 1001), Rational(1, 999)),
        ("x^3 - x >= 1 for x in reals where x^5 - x - 1 = 0", 1, 2),
    ],
)
def test_a_counterexample_is_found_however_narrow_or_far_out(claim, low, high):
    result = decided(claim)
    assert result.status == "refuted" and low < result.point["x"] < high


LONG = Rational(3**90, 7**60 + 1)


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        ("(x^3 - 2)^2 for x in reals", 0),
        (f"(x^5 - x - 1)^2 + {LONG} for x in [-1e9, 1e9]", LONG),
        ("x^4*(x - 1)^7 for x in [0, 1]", -Rational(4**4 * 7**7, 11**11)),
        ("sqrt(x^2 + 4) + sqrt((3 - x)^2 + 4) for x in reals", 5),
        ("x + 2/x for x in (0, oo)", 2 * sqrt(2)),
    ],
)
def test_a_least_value_in_a_small_field_is_met(problem, least):
    result = bounded(problem)
    assert result.optimal and sympy.simplify(result.lower - least) == 0


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        ("x^4 - x for x in reals", -3 * 4 ** Rational(-4, 3)),
        ("1e-50*(1/x + x^2) for x in (0, oo)", 3 * 2 ** Rational(-2, 3) / 10**50),
        ("x for x in reals where x^3 >= 5", 5 ** Rational(1, 3)),
        ("sqrt(x) for x in [1009, 2000]", sqrt(1009)),
    ],
)
def test_any_other_least_value_is_enclosed_to_twelve_digits(problem, least):
    assert_encloses(bounded(problem), least)


def test_an_infimum_that_is_not_attained_is_still_the_lower_bound():
    result = bounded("1/x for x in [1, oo)")
    assert result.lower == 0 < result.upper < 1e-12


def test_an_unbounded_function_says_in_which_direction():
    assert "x -> -oo" in bounded("x^3 - x for x in reals").reason


@pytest.mark.parametrize("seed", range(10))
def test_the_real_roots_are_those_that_sympy_isolates(seed):
    rng = random.Random(seed)
    first, second = (fmpz_poly([*rng.choices(range(-9, 10), k=n), 1]) for n in (3, 8))
    coefficients = list(map(int, (first * first * second).coeffs()))
    expected = sympy.Poly(coefficients[::-1], sympy.Symbol("x")).intervals(eps=1e-12)
    table = SignTables(lambda: None)[Polynomial.of(coefficients)]
    assert [float(root.ball()) for root in table.roots] == pytest.approx(
        [float(low) for (low, _), _ in expected], abs=1e-9
    )
    changes = [before != after for before, after in zip(table.signs, table.signs[1:])]
    assert changes == [multiplicity % 2 == 1 for _, multiplicity in expected]


def test_a_cluster_of_roots_takes_few_rounds_however_tight():
    x, rounds = fmpz_poly([0, 1]), []
    with ctx.workprec(4000):
        balls = Polynomial.of((((x - 3) ** 2 * 10**600 + 1) * (x**2 + 5)).coeffs()).balls()
        roots = refined_roots(balls, first_guesses(balls), lambda: rounds.append(1))
        for sign in (1, -1):
            expected = acb(3, sign * arb(10) ** -300)
            assert any(abs(root - expected) < arb(10) ** -400 for root in roots)
    assert len(rounds) < 60
