"""Whole searches on claims in real variables, against exact arithmetic in Python's fractions."""

import re
from fractions import Fraction
from itertools import product
from random import Random

import pytest
import sympy

from fsos_exact import bound, prove

X, Y, Z = VARIABLES = sympy.symbols("x y z")
PATIENCE = 300
DOMAINS = {
    "reals": lambda x: True,
    "[0, oo)": lambda x: x >= 0,
    "(0, oo)": lambda x: x > 0,
    "[-1, 2]": lambda x: -1 <= x <= 2,
    "(-oo, 1)": lambda x: x < 1,
}
GRID = [Fraction(k, 4) for k in range(-12, 13)] + [Fraction(k) for k in (-100, -10, 10, 100)]


def polynomial(random, variables, degree, count):
    monomials = sorted(sympy.itermonomials(variables, degree), key=str)
    chosen = random.sample(monomials, min(count, len(monomials)))
    return sum(random.choice([-3, -2, -1, 1, 2, 3]) * monomial for monomial in chosen)


@pytest.mark.parametrize("seed", range(24))
def test_squares_times_constraints_are_proved(seed):
    """Every other claim is tight at a point that meets its constraints."""
    random, variables = Random(seed), VARIABLES[: 2 + (seed % 3 == 0)]
    point = {variable: random.randint(-2, 2) for variable in variables}

    def base(degree):
        poly = polynomial(random, variables, degree, 3)
        return poly - poly.subs(point) * (seed % 2)

    target, where = base(2) ** 2 + base(2) ** 2, []
    for _ in range(seed % 4):
        poly = polynomial(random, variables, 2, 4)
        poly -= poly.subs(point)
        if random.random() < 0.3:
            target += poly * polynomial(random, variables, 1, 2)
            where.append(f"{poly} = 0")
        else:
            target += poly * polynomial(random, variables, 1, 2) ** 2
            where.append(f"{poly} >= 0")
    claim = f"{sympy.expand(target)} >= 0 for {', '.join(map(str, variables))} in reals"
    claim += " where " * bool(where) + ", ".join(where)
    assert prove(claim, time_limit=PATIENCE).status == "proved", claim


@pytest.mark.parametrize("seed", range(30))
def test_random_claims_agree_with_exact_sampling(seed):
    random = Random(seed)
    domain, inside = list(DOMAINS.items())[seed % len(DOMAINS)]
    small = [f"({polynomial(random, (X, Y), degree, 3)})" for degree in (3, 1, 1, 2, 2)]
    extra = random.choice(
        [
            f"abs({small[1]})",
            f"min({small[1]}, {small[2]})",
            f"{small[3]}/(1 + x**2)",
            small[3],
        ]
    )
    target = f"x**4 + y**4 + {small[0]} + {extra} + {random.choice([0, 3, 10, 40])}"
    constraint = f"{small[4]} >= -1" if seed % 2 else "x + y <= 1000"
    result = prove(f"{target} >= 0 for x, y in {domain} where {constraint}", time_limit=PATIENCE)
    feasible = eval(f"lambda x, y: inside(x) and inside(y) and {constraint}", {"inside": inside})
    value = eval(f"lambda x, y: {target}")
    if result.status == "refuted":
        x, y = result.point["x"], result.point["y"]
        assert feasible(x, y)
        assert value(x, y) < 0
    else:
        assert result.status == "proved"
        assert all(value(x, y) >= 0 for x, y in product(GRID, GRID) if feasible(x, y))


@pytest.mark.parametrize(
    ("claim", "constraints"),
    [
        ("x**2*y + y**2*z + z**2*x < 4", ["x + y + z - 3"]),
        ("x + y + z <= x*y + y*z + z*x", ["x*y*z - 1"]),
        ("x*y*z <= 0.19", ["x**2 + y**2 + z**2 - 1"]),
        ("x + y >= z", ["x*y - 1", "x + y + z - 5"]),
    ],
)
def test_a_counterexample_meets_every_equation(claim, constraints):
    where = ", ".join(f"{constraint} = 0" for constraint in constraints)
    result = prove(f"{claim} for x, y, z >= 0 where {where}", time_limit=PATIENCE)
    assert result.status == "refuted"
    point = {variable: result.point[str(variable)] for variable in VARIABLES}
    assert all(coordinate >= 0 for coordinate in point.values())
    assert all(abs(sympy.sympify(c).subs(point).evalf(60)) < 1e-50 for c in constraints)
    assert not sympy.sympify(claim).subs(point)


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        ("x + 2*y + 3/(x*y) for x, y > 0", 3 * 6 ** (1 / 3)),
        ("4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4 for x, y in reals", -1.0316284534898774),
        ("-x*y*z for x, y, z >= 0 where x + 2*y + 3*z = 1", -1 / 162),
        ("x + y for x, y in reals where x^4 + y^4 <= 1", -(2**0.75)),
    ],
)
def test_a_least_value_is_enclosed_to_nine_digits(problem, least):
    result = bound(problem, time_limit=PATIENCE)
    assert float(result.lower) <= least + 1e-14
    assert float(result.upper) >= least - 1e-14
    assert float(result.upper - result.lower) <= 1e-9 * abs(least)


def test_a_function_without_a_least_value_is_said_to_seem_unbounded():
    result = bound("x^3 + y^2 for x, y in reals", time_limit=PATIENCE)
    assert result.lower is None
    assert "unbounded below" in result.reason


@pytest.mark.parametrize("domain", ["reals", "[-1, 1]", "[-3, 5]"])
@pytest.mark.parametrize("claim", ["x^2 + 1 >= 0 for x", "x^2 + y^2 >= 2*x*y for x, y"])
def test_an_easy_claim_has_a_one_line_proof_with_one_digit_numbers(claim, domain):
    lines = prove(f"{claim} in {domain}").show().splitlines()
    (identity,) = [line for line in lines if " = " in line]
    assert identity == lines[-1]
    assert not re.search(r"\d\d|/", identity)
