"""Both checkers give the same answer on certificates of version 2, and the schema fits them."""

import json
from collections import Counter
from importlib.resources import files
from random import Random

import pytest
from agreement import (
    RELATIONS,
    STATUSES,
    agreed,
    answers_to_edits,
    pieces_of,
    randomly_edited,
    second,
)
from jsonschema import Draft202012Validator
from trusted import trees
from trusted.documents import (
    SQRT2,
    VALID,
    U,
    V,
    document,
    formula,
    function,
    matrix,
    pointwise,
    squares,
    table,
)

SCHEMA = json.loads((files("fsos_exact.trusted") / "certificate-2.schema.json").read_text())
TRIANGLE = [[1, 2], [2, 3], [1, 3]]


def second_version(status, problem, relation=None, right="0", **more):
    return document(status, problem, relation, right, **more) | {"version": 2}


def leaf(bound, rule, keys, **more):
    return {"bound": bound, "step": [{"rule": rule, "children": 0, **keys}], **more}


def propagation(atoms, soft, hard, *derived):
    return {"atoms": atoms, "soft": soft, "hard": hard, "unit": "1", "derived": list(derived)}


# The samples of trees.py are all about functions.
SAMPLES = trees.VALID | {
    "largest value of a table": second_version(
        "bounded",
        table([3], ["0", "1", SQRT2]),
        sense="max",
        proof=leaf("-3/2", "enumeration", {}, relation=">"),
        point={"coordinates": [2], "estimate": "7/5"},
    ),
    "largest value of a function": second_version(
        "bounded",
        function(["mul", ["sqrt", "2"], ["var", "x"]], x="signs"),
        sense="max",
        proof=leaf("-2", "identity", {"remainder": pointwise(U)}),
        point={"coordinates": [0], "value": {"root": ["-2", "0", "1"], "low": "1", "high": "2"}},
    ),
    "claim about a table": second_version(
        "proved",
        table([2], ["1", "2"]),
        "<=",
        "2",
        proof=leaf("0", "identity", {"remainder": pointwise(U)}),
    ),
    "strict bound on a cut": second_version(
        "proved",
        {"kind": "cut", "size": 2, "edges": [[1, 2, "1"], [1, 2, "1"], [1, 2, "-1"]]},
        "<=",
        "1",
        proof=leaf("-2", "identity", {"remainder": pointwise(U + V)}, relation=">"),
        point={"coordinates": [0, 1], "estimate": "1/2"},
    ),
    "assumed clauses": second_version(
        "proved",
        formula(1, ["3", [1]], ["hard", [-1]]),
        ">=",
        "3",
        proof=leaf(
            "1",
            "identity",
            {"blocks": [squares([[]], ["1"], matrix("1"), times=[k]) for k in (1, 3)]},
            relaxation={"assumed": [0]},
        ),
    ),
    "propagation with weights": second_version(
        "proved",
        formula(2, ["1", [1]], ["2", [-1]], *(["1", [x, y]] for x in (1, -1) for y in (2, -2))),
        ">=",
        "2",
        proof=leaf(
            "2",
            "propagation",
            propagation(
                ["0 1", "1 1"],
                ["1 0", "2 1", "1 0 2", "1 0 3", "1 1 2", "1 1 3"],
                [],
                ";0 1;?0 4 5 2 3",
            ),
            relaxation={"width": 2},
        ),
    ),
    "propagation with colours": second_version(
        "proved",
        {"kind": "coloring", "size": 3, "edges": TRIANGLE},
        ">",
        "2",
        proof=leaf(
            "0",
            "propagation",
            propagation(
                [f"{v} {k}" for v in range(3) for k in range(2)],
                [],
                [f"-1 {4 * v} {4 * v + 2}" for v in range(3)]
                + [
                    f"{j} {4 * a - k} {4 * b - k}"
                    for j, (a, b) in enumerate(TRIANGLE)
                    for k in (3, 1)
                ],
                "1;3 7 1 2 6",
                ";9 0 4 8 1 2 5",
            ),
            relation=">",
            relaxation={"colors": 2},
        ),
    ),
    "dual": VALID["dual"] | {"version": 2},
}
PIECES = pieces_of(SAMPLES.values())


@pytest.mark.parametrize("name", SAMPLES)
def test_both_accept_a_sample(name):
    assert agreed(SAMPLES[name]) == "valid"


@pytest.mark.parametrize("name", trees.FORGERIES)
def test_both_reject_a_forged_tree(name):
    assert agreed(trees.FORGERIES[name][1]) == "wrong"


@pytest.mark.parametrize("name", SAMPLES)
def test_both_give_each_relation_the_same_status(name):
    claim = SAMPLES[name].get("claim", {"right": "1"})
    for relation in RELATIONS:
        data = SAMPLES[name] | {"claim": claim | {"relation": relation}}
        assert [agreed(data | {"status": status}) for status in STATUSES].count("valid") <= 1


@pytest.mark.parametrize("name", SAMPLES)
def test_both_agree_on_random_edits_of_a_sample(name):
    answers = answers_to_edits(SAMPLES[name], PIECES, Random(name), 50)
    assert answers["wrong"] and answers["unreadable"]


def is_readable(data):
    try:
        return bool(second.read(json.dumps(data).encode()))
    except second.Unreadable:
        return False


def test_the_schema_accepts_what_is_readable_and_refuses_most_else():
    Draft202012Validator.check_schema(SCHEMA)
    validator, random, seen = Draft202012Validator(SCHEMA), Random(0), Counter()
    for data in SAMPLES.values():
        assert validator.is_valid(data)
        for edit in (randomly_edited(data, PIECES, random) for _ in range(4)):
            seen[is_readable(edit), validator.is_valid(edit)] += 1
    assert not seen[True, False] and seen[False, False] > 4 * seen[False, True]
