import pytest
from agreement import agreed
from search.univariate.running import bounded, decided
from sympy import Rational, pi

from fsos_exact.trusted.files import dumps

TRIANGLE = "for a, b, c in (0, pi) where a + b + c = pi"
ACUTE = "for a, b, c in (0, pi/2) where a + b + c = pi"
HELPERS = ("constant", "evident", "one variable", "descent")


def on_torus(claim):
    return decided(claim, ("angles", *HELPERS))


@pytest.mark.parametrize(
    "claim",
    [
        f"cos(a) + cos(b) + cos(c) <= 3/2 {TRIANGLE}",
        f"sin(a) + sin(b) + sin(c) <= 3*sqrt(3)/2 {TRIANGLE}",
        f"cos(a)*cos(b)*cos(c) <= 1/8 {TRIANGLE}",
        f"sin(a/2)*sin(b/2)*sin(c/2) <= 1/8 {TRIANGLE}",
        f"sin(2*a) + sin(2*b) + sin(2*c) <= sin(a) + sin(b) + sin(c) {TRIANGLE}",
        f"tan(a) + tan(b) + tan(c) >= 3*sqrt(3) {ACUTE}",
    ],
)
def test_a_classical_inequality_is_an_equality_at_the_equilateral_triangle(claim):
    result = on_torus(claim)
    assert (result.status, result.route) == ("proved", "angles")
    strict = decided(claim.replace("= ", " ", 1), (*HELPERS, "careful descent"))
    assert strict.point == dict.fromkeys("abc", pi / 3)


@pytest.mark.parametrize(
    "claim",
    [
        f"sin(a) < sin(b) + sin(c) {TRIANGLE}",
        f"sin(a) + sin(b) + sin(c) > 2 {ACUTE}",
        "x^2 + y^2 + z^2 >= 2*y*z*cos(a) + 2*x*z*cos(b) + 2*x*y*cos(c) "
        "for x, y, z in reals, a, b, c in angles where a + b + c = pi",
        "cos(s) + cos(t) > 1 for s, t in [-1, 1]",
    ],
)
def test_both_checkers_accept_a_proof_on_the_torus(claim):
    result = on_torus(claim)
    assert result.status == "proved" and agreed(dumps(result.certificate)) == "valid"


def test_a_claim_that_is_tight_at_flat_triangles_is_proved_in_half_angles():
    claim = f"cos(a) + cos(b) + cos(c) > 1 {TRIANGLE}"
    assert decided(claim, ("half angles", "reals", *HELPERS)).status == "proved"


def test_a_thin_triangle_refutes_a_claim_and_its_angles_add_up():
    point = on_torus(f"cos(a) + cos(b) + cos(c) > 1.000001 {TRIANGLE}").point
    assert float(sum(point.values()) - pi) == pytest.approx(0, abs=1e-14)


def test_the_largest_value_over_triangles_is_met():
    problem = f"sin(a)^2 + sin(b)^2 + sin(c)^2 {TRIANGLE}"
    result = bounded(problem, ("angles", *HELPERS), maximize=True)
    assert result.optimal and result.upper == Rational(9, 4)


def test_a_denominator_in_one_angle_needs_only_that_angles_arc():
    result = decided(f"1/sin(a) >= 1 {TRIANGLE}", ("one variable",))
    assert result.status == "proved"
