import dataclasses
import json
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from trusted.documents import (
    COSINE,
    DOMINATED,
    HALF_SQUARE,
    REMOVE,
    VALID,
    U,
    Z,
    constants,
    document,
    edited,
    formula,
    matrix,
    pointwise,
    proof,
    roots,
    squares,
    verdict_of,
)
from trusted.forgeries import FORGERIES, forged

from fsos_exact.trusted.certificate import Status
from fsos_exact.trusted.checker import Verdict
from fsos_exact.trusted.files import loads
from fsos_exact.trusted.language.notation import number_text


@pytest.mark.parametrize("name", VALID)
def test_a_correct_certificate_is_accepted(name):
    verdict = verdict_of(VALID[name])
    assert (verdict.reason, verdict.valid, verdict.status) == (None, True, VALID[name]["status"])


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_own_fault(name):
    reason, data = FORGERIES[name]
    verdict = verdict_of(data)
    assert not verdict and verdict.status is None
    assert reason in verdict.reason


@pytest.mark.parametrize(
    ("name", "lower", "upper", "sparsity"),
    [
        ("optimum", "0", "0", 2),
        ("cut", "2", "2", 3),
        ("coloring", "3", "3", 3),
        ("integrality", "2", "2", 0),
    ],
)
def test_findings_enclose_the_optimum(name, lower, upper, sparsity):
    found = verdict_of(VALID[name]).findings
    assert (number_text(found.lower), number_text(found.upper)) == (lower, upper)
    assert found.optimal and found.sparsity == sparsity


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("squares", "1 - re(z) >= 0 for z in roots(6)"),
        ("witness", "(1 + 2*x)^2 >= 0 for x in {-1, 1}"),
        ("interval", "x^2 <= x for x in [0, 1]"),
        ("coloring", "the chromatic number of a graph with 3 vertices and 3 edges > 2"),
    ],
)
def test_the_statement_is_printed_from_the_data(name, text):
    assert verdict_of(VALID[name]).statement == text


def test_only_the_checker_makes_a_verdict():
    with pytest.raises(TypeError):
        Verdict(object(), True, Status.PROVED, "1 < 0")
    with pytest.raises((TypeError, ValueError)):
        dataclasses.replace(verdict_of(forged("squares", {"proof": REMOVE})), valid=True)


def test_a_refutation_does_not_pass_for_a_proof():
    assert not verdict_of(VALID["turn"], expect=Status.PROVED)
    assert verdict_of(VALID["turn"], expect=Status.REFUTED)


@pytest.mark.parametrize(
    ("name", "changes", "same"),
    [
        ("squares", {"problem.expression": "1", "claim.right": ["re", Z]}, True),
        ("squares", {"claim.relation": ">"}, False),
        ("squares", {"claim.right": "-1"}, False),
        ("squares", {"problem.variables.0.order": 12}, False),
        ("squares", {"problem": formula(1)}, False),
        ("model", {"problem.clauses.1.1": [2, -1], "claim": REMOVE}, True),
        ("model", {"problem.clauses.0.0": "1"}, False),
        ("model", {"claim.right": "2"}, False),
        ("cut", {"problem.edges.0": [2, 1, "1"]}, True),
        ("cut", {"problem.edges.0.2": "2"}, False),
        ("coloring", {"problem.edges.0": REMOVE}, False),
        ("table point", {"problem.orders": [4]}, False),
    ],
)
def test_a_certificate_matches_only_its_own_problem(name, changes, same):
    other = loads(json.dumps(forged(name, changes)).encode()).statement
    assert verdict_of(VALID[name], problem=other).valid is same


def test_a_remainder_may_be_covered_by_two_blocks_together():
    blocks = [squares([character], [], matrix(columns=1)) for character in ([], U)]
    covered = proof("0", *blocks, remainder=DOMINATED)
    assert verdict_of(document("proved", COSINE, ">=", proof=covered)).findings.sparsity == 2


def test_a_dominated_remainder_adds_blocks_of_any_denominator_and_field():
    eighth = HALF_SQUARE | {"weights": ["1/8"]}
    third = HALF_SQUARE | {"weights": ["1/3"]}
    irrational = HALF_SQUARE | {"weights": [roots(8, (1, "1/50"), (7, "1/50"))]}
    data = forged("dominated", {"proof.blocks": [eighth, third, irrational]})
    assert verdict_of(data)
    assert not verdict_of(edited(data, {"proof.blocks.0.weights": ["1/7"]}))


clauses = st.tuples(
    st.sampled_from(["hard", "1", "2", "3/2", "0"]),
    st.lists(st.sampled_from([1, -1, 2, -2, 3, -3]), max_size=3),
)


@given(st.lists(clauses, max_size=4), st.integers(0, 3), st.data())
def test_no_bound_on_a_formula_passes_its_enumerated_optimum(rows, width, data):
    costs = []
    for bits in product((False, True), repeat=3):
        failed = [w for w, clause in rows if not any(bits[abs(x) - 1] == (x > 0) for x in clause)]
        if "hard" not in failed:
            costs.append(sum(map(Fraction, failed)))
    size = 3 + sum(w != "hard" and len(set(clause)) > width for w, clause in rows)
    used = data.draw(st.integers(0, len(rows)))
    rule = pointwise(*([[index, 1]] for index in range(size)))
    for halves in range(12):
        evidence = proof(
            f"{halves}/2", width=width, remainder=rule, multipliers=constants(*["-20"] * used)
        )
        verdict = verdict_of(document("bounded", formula(3, *rows), proof=evidence))
        assert verdict or halves > 0
        if verdict and costs:
            assert Fraction(number_text(verdict.findings.lower)) <= min(costs)
