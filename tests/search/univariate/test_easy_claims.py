"""Claims whose verdict is known by construction. Here `unknown` is a failure."""

import random
import runpy
import sys
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pytest

from fsos_exact import prove

BENCHMARKS = Path(__file__).parents[3] / "examples" / "benchmarks"
with mock.patch.object(sys, "path", [str(BENCHMARKS), *sys.path]):
    EASY = runpy.run_path(str(BENCHMARKS / "easy.py"))

# The benchmark itself begins at seed 0.
FIRST_SEED = 10**6


def status_of(claim):
    return prove(claim, time_limit=600, effort=0).status


@pytest.mark.parametrize("family", EASY["FAMILIES"])
def test_an_easy_claim_is_decided_at_any_scale(family):
    for seed in range(FIRST_SEED, FIRST_SEED + (6 if "box" in family else 12)):
        claim = EASY["drawn_claim"](seed, family)
        assert status_of(claim.text) == claim.expected, claim.text


# A function of {0} and {1} whose least value on [-1, 1]^2 is 0.
TIGHT = [
    "({0}^3 + {0} - 1)^2*(2 - {0})",
    "1 - {0}^4",
    "({0}*{1} - 1/3)^2*(1 + {0}^2)",
    "({0} - 1/2)^2 + ({1} + 1/4)^2*(2 + {0})",
    "{0}^4 + {1}^4 - {0}^2*{1}^2",
    "1 + {0}*{1}",
]
VERDICTS = [
    (">= 0", "proved"),
    ("> 0", "refuted"),
    ("> -1e-4", "proved"),
    (">= 1e-9", "refuted"),
]


@pytest.mark.parametrize("function", TIGHT)
@pytest.mark.parametrize(("relation", "status"), VERDICTS)
def test_names_order_origin_units_and_scale_leave_the_verdict_alone(function, relation, status):
    rng, (sign, right) = random.Random(function + relation), relation.split()
    assert status_of(f"{function.format('x', 'y')} {relation} for x, y in [-1, 1]") == status
    for _ in range(2):
        names = rng.sample(["a", "u1", "zz", "θ"], 2)
        centres = [rng.choice((0, 1, -7, 10**6)) for _ in names]
        radii = [Fraction(10) ** rng.randint(-12, 6) for _ in names]
        moved = (f"(({n} - ({c}))/({r}))" for n, c, r in zip(names, centres, radii))
        bindings = [f"{n} in [{c - r}, {c + r}]" for n, c, r in zip(names, centres, radii)]
        scale = f"1e{rng.randint(-12, 6)}"
        claim = f"{scale}*({function.format(*moved)}) {sign} {scale}*({right})"
        claim += f" for {', '.join(rng.sample(bindings, 2))}"
        assert status_of(claim) == status, claim


@pytest.mark.parametrize(("relation", "status"), VERDICTS)
@pytest.mark.parametrize("angle", ["t", "(-t)", "(t + pi/3)", "(5*t)", "(t/2 - pi)"])
def test_turning_and_winding_a_circle_leave_the_verdict_alone(angle, relation, status):
    assert status_of(f"cos(2*{angle}) - 2*cos({angle}) + 3/2 {relation} for t in angles") == status


@pytest.mark.parametrize(("relation", "status"), VERDICTS)
@pytest.mark.parametrize(("first", "second"), [("j", "k"), ("(k + 2)", "j"), ("(2*j)", "(j + k)")])
def test_relabelling_a_small_group_leaves_the_verdict_alone(first, second, relation, status):
    function = f"cos(2*pi*{first}/5) + cos(2*pi*{second}/5) + 2*cos(pi/5)"
    assert status_of(f"{function} {relation} for j, k in Z(5)") == status
