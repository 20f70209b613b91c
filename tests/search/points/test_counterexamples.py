import random

import pytest
import sympy
from agreement import agreed
from flint import fmpq
from search.univariate.running import bounded, decided

from fsos_exact.readers import parse_statement
from fsos_exact.search.points.equality import equality_cases
from fsos_exact.trusted.files import dumps
from fsos_exact.trusted.opening import Relaxation

DESCENTS = ("descent", "careful descent", "wide descent")


def value_at(text, point):
    """By SymPy, to 100 digits."""
    return sympy.N(sympy.sympify(text, rational=True).subs(point), 100, chop=1e-90)


def assert_refutes(routes, function, relation, bindings, *equations):
    where = " where " * bool(equations) + ", ".join(f"{equation} = 0" for equation in equations)
    result = decided(f"{function} {relation} 0 for {bindings}{where}", routes)
    assert result.status == "refuted" and agreed(dumps(result.certificate)) == "valid"
    value = value_at(function, result.point)
    assert value < 0 or (relation == ">" and value == 0)
    assert all(value_at(equation, result.point) == 0 for equation in equations)


@pytest.mark.parametrize(
    "case",
    [
        ("x^2 + y^2 - 1e-20*x^3*y + 1", ">=", "x, y in reals"),
        ("(x - 12345.678)^2 + (y - 1e-7)^2 - 1e-30", ">=", "x, y in reals"),
        ("(x*y - 1)^2 + x^2 - 1e-20", ">=", "x, y in reals"),
        ("1.7320508 - x - y - z", ">", "x, y, z in reals", "x^2 + y^2 + z^2 - 1"),
        ("0.6299 - x*y", ">", "x, y in reals", "x^3 + y^3 - 1"),
        ("(x^2 - 2)^2 + (y^3 - x)^2", ">", "x, y in reals"),
        ("sqrt(x^2 + y^2) - abs(x) - abs(y)/1000", ">=", "x, y in reals"),
        ("cos(s) + cos(t) + cos(s + t) + 1.4999999", ">=", "s, t in angles"),
    ],
)
def test_descent_finds_a_counterexample_that_is_far_out_narrow_or_algebraic(case):
    assert_refutes(DESCENTS, *case)


@pytest.mark.parametrize(("margin", "relation"), [("0", ">"), ("1e-30", ">=")])
def test_the_first_descent_finds_a_zero_of_a_squared_factor(margin, relation):
    function = f"(x^2 + y^3 - 1.4*x*y - 1.234)^2*(x^2 + 3) - {margin}"
    assert_refutes(("descent",), function, relation, "x, y in [-2, 2]")


@pytest.mark.parametrize(
    "case",
    [
        ("1e20*(y - x^2)^2 + (x - 1000)^2 - 1e-6", ">=", "x, y in reals"),
        ("1e20*(y - x^2)^2 + 1e20*(z - x*y)^2 + (x - 1000)^2 - 1e-6", ">=", "x, y, z in reals"),
        ("(x^2 - 2)^2 + y^2 - 1e-80", ">=", "x, y in reals"),
        ("(x - 1e9)^2 - 1e-9", ">=", "x, y in reals", "x^3 + y^3 - x*y - 1"),
        ("sqrt(x^2 + 1e30*(y - x)^2 + 1) - 1 - 1e-40", ">=", "x, y in reals"),
    ],
)
def test_slices_find_a_counterexample_that_floats_cannot_see(case):
    assert_refutes(("slices", "evident", "signs"), *case)


@pytest.mark.parametrize("seed", range(8))
def test_slices_refute_a_claim_that_fails_near_one_random_point(seed):
    rng = random.Random(seed)
    x, y = (f"({name} - {rng.randint(-999, 999)}e{rng.randint(-9, 9)})" for name in "xy")
    valley = f"{rng.randint(1, 9)}e{rng.randint(-9, 20)}*({y} - {x}^2)^2 + {x}^2"
    assert_refutes(("slices",), f"{valley} - 1e-{rng.randint(1, 30)}", ">=", "x, y in reals")
    assert decided(f"{valley} >= 0 for x, y in reals", ("slices",)).status == "unknown"


@pytest.mark.parametrize("seed", range(4))
def test_small_numbers_meet_many_constraints_that_a_hidden_point_meets(seed):
    rng = random.Random(seed)
    hidden = {f"x{k}": rng.randint(0, 3) for k in range(1, 9)}
    forms = ["{}*{} - {}*{} + {}".format(*rng.sample(list(hidden), 5)) for _ in range(12)]
    where = ", ".join(f"{form} >= {int(value_at(form, hidden))}" for form in forms)
    point = decided(f"0 > 0 for x1..x8 in [0, 3] where {where}", ("small numbers",)).point
    assert all(value_at(form, point) >= value_at(form, hidden) for form in forms)


def test_the_best_point_of_hock_and_schittkowskis_problem_71_has_the_published_value():
    problem = "a*d*(a + b + c) + c for a, b, c, d in [1, 5]"
    result = bounded(f"{problem} where a*b*c*d >= 25, a^2 + b^2 + c^2 + d^2 = 40", ("descent",))
    assert float(result.upper) == pytest.approx(17.0140173, abs=1e-7)


def test_a_value_that_is_a_root_gives_an_upper_bound_as_close_as_the_root():
    result = bounded("x + y for x, y in [0, 2] where x^3 = 2, y = 1", ("descent", "one variable"))
    assert 0 <= result.upper - 2 ** sympy.Rational(1, 3) - 1 < 1e-12


def test_a_function_without_a_bound_is_said_to_seem_so():
    assert "unbounded below" in bounded("x^2*y + y^2 for x, y in reals", DESCENTS).reason


def test_the_equality_cases_of_motzkins_polynomial_are_its_four_zeros():
    statement = parse_statement("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0 for x, y in reals")
    cases = equality_cases(statement.open(Relaxation()).goal.gap, [])
    signs = (fmpq(1), fmpq(-1))
    assert {case.exact.rational() for case in cases} == {(x, y) for x in signs for y in signs}


def test_an_irrational_equality_case_is_found_in_its_field():
    statement = parse_statement("(x^3 - 2)^2 + (y - x^2)^2 >= 0 for x, y in reals")
    (case,) = equality_cases(statement.open(Relaxation()).goal.gap, [])
    assert case.exact.modulus.degree() == 3
    assert case.floats == pytest.approx([2 ** (1 / 3), 2 ** (2 / 3)])
