"""Each side condition has a forgery, and the printed statement is the one that is checked."""

import ast
import inspect
import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from agreement import agreed
from test_second_checker_values import VARIABLES, random_expression
from trusted import conditions, forgeries, trees
from trusted.documents import document, edited, verdict_of

from fsos_exact.readers import parse_statement
from fsos_exact.trusted import rules
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError, Rejection, require
from fsos_exact.trusted.evaluation import compare
from fsos_exact.trusted.files import loads


@pytest.mark.parametrize("name", conditions.FORGERIES)
def test_both_checkers_reject_a_forgery_and_ours_names_its_fault(name):
    reason, data = conditions.FORGERIES[name]
    assert agreed(data) == "wrong" and reason in verdict_of(data).reason


def test_the_forged_propagations_are_edits_of_a_valid_one():
    assert agreed(conditions.clauses()) == "valid"


def test_every_condition_of_every_rule_stops_some_forgery(monkeypatch):
    stopped = set()

    def record(self, *_):
        frame = inspect.currentframe().f_back
        frame = frame.f_back if frame.f_code is require.__code__ else frame
        stopped.add((Path(frame.f_code.co_filename), frame.f_lineno))

    monkeypatch.setattr(Rejection, "__init__", record)
    for module in (forgeries, trees, conditions):
        assert not any(verdict_of(data) for _, data in module.FORGERIES.values())
    untried = [
        f"{path.name}:{node.lineno}"
        for path in Path(rules.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) in ("require", "Rejection")
        and (path, node.lineno) not in stopped
    ]
    assert not untried


@pytest.mark.parametrize("value", [None, 0, "", []])
def test_an_object_without_required_keys_is_still_an_object(value):
    assert agreed(edited(trees.VALID["identity"], {"proof.relaxation": value})) == "unreadable"


@pytest.mark.parametrize("multiples", [[["k", 0]], [["k", 0], ["j", 0]], [["k", 1], ["k", -1]]])
def test_a_congruence_is_not_printed_as_an_equation_between_integers(multiples):
    data = conditions.restated(
        "eq(j, k) >= 1 for j, k in Z(5)", expression=["congruent", multiples, 5]
    )
    verdict = verdict_of(data)
    assert verdict and verdict_of(data, problem=parse_statement(verdict.statement))


def test_a_printed_statement_has_the_value_of_the_checked_one():
    random, compared = Random(1), 0
    point = [1, 2, 1, 1, trees.ONE * 3, trees.Turn(trees.HALF / 3), trees.Turn(trees.HALF * 0)]
    for _ in range(60):
        expression = ["re", random_expression(random, 3)]
        problem = {"kind": "function", "variables": VARIABLES, "expression": expression}
        certificate = loads(json.dumps(document("bounded", problem) | {"version": 2}).encode())
        try:
            value = certificate.statement.target_at(point)
        except (InputError, Rejection):
            continue
        again = parse_statement(check(certificate).statement).target_at(point)
        compared += 1
        assert compare(value, again) == 0, expression
    assert compared > 40


@pytest.mark.parametrize(
    ("low", "high", "value"),
    [("-1/2", "1/4", "0"), ("1/4", "1", "1/2"), ("1/2", "1/2", "1/2"), ("1/5", "7/5", "1/2")],
)
def test_a_rational_root_of_a_reducible_polynomial_has_its_value_and_no_other(low, high, value):
    # x^2 (2 x - 1) (x^2 - 2)
    root = {"root": ["0", "0", "2", "-4", "-1", "2"], "low": low, "high": high}
    data = trees.refuted("x >= 1 for x in reals", "0", trees.HALF)
    for shift, answer in ((0, "valid"), (Fraction(1, 10**80), "wrong")):
        point = {"coordinates": [root], "value": str(Fraction(value) - 1 + shift)}
        assert agreed(data | {"point": point}) == answer


@pytest.mark.parametrize(
    ("coefficients", "low", "high"),
    [([], 0, 1), ([0], 0, 0), ([3], 0, 1), ([0, 1], 1, -1), ([0, -1, 1], 0, 1), ([6, -5, 1], 1, 5)],
)
def test_a_root_that_is_missing_or_not_alone_is_rejected(coefficients, low, high):
    root = {"root": list(map(str, coefficients)), "low": str(low), "high": str(high)}
    data = trees.refuted("0*x >= 1 for x in reals", "-1", trees.HALF)
    assert agreed(edited(data, {"point.coordinates.0": root})) == "wrong"


@pytest.mark.parametrize(
    ("name", "problem", "same"),
    [
        ("identity", "(x - 1)^2 >= 0 for x in reals", True),
        ("identity", "(x - 1)^2 + 0/x >= 0 for x in reals", False),
        ("equation", "1/4 >= y*x for y, x in reals where x = 1 - y", True),
        ("equation", "x*y <= 1/4 for x, y in reals", False),
        ("equation", "x*y <= 1/4 for x, y in reals where x + y >= 1", False),
        ("equation", "x*y <= 1/4 for x, y in reals where x + y = 2", False),
        ("strict", "x > x^2 for x in [0, 1)", False),
        ("root", "sqrt(x - 1) >= 0 for x >= 0", False),
        ("root", "1/x >= 0 for x >= 0", False),
        ("chain", "0 <= x^2 < x^2 - 1 for x in reals", False),
        ("chain", "0 < x^2 <= x^2 + 1 for x in reals", False),
        ("chain", "0 <= x^2 < x^2 + 1 < 0 for x in reals", False),
        ("half angle", "sin(t) >= 0 for t in [0, 2*pi]", False),
        ("implied arc", "sin(a) >= 0 for a, b in [0, oo) where a + b = 3*pi, cos(b) <= 1", False),
        ("angles with an equation", "cos(a) < 0 for a, b in [0, pi] where a + b = -pi", False),
    ],
)
def test_a_tree_or_a_point_matches_only_its_own_problem(name, problem, same):
    verdict = verdict_of(trees.VALID[name], problem=parse_statement(problem))
    assert verdict.valid is same and (same or "another problem" in verdict.reason)
