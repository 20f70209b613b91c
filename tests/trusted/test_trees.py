import copy
import json
import random
from itertools import product

import pytest
from flint import fmpq
from trusted import documents, trees

from fsos_exact.trusted import limits
from fsos_exact.trusted.algebra.cyclotomic import ONE, ZERO
from fsos_exact.trusted.certificate import Certificate, Proof
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError, LimitError, Rejection
from fsos_exact.trusted.files import dumps, loads
from fsos_exact.trusted.format.version1 import as_tree
from fsos_exact.trusted.goal import Sign
from fsos_exact.trusted.language.domains import Kind
from fsos_exact.trusted.rules import Weakening

verdict_of = documents.verdict_of


@pytest.mark.parametrize("name", trees.VALID)
def test_a_proof_by_each_rule_is_accepted_and_written_back_the_same(name):
    data = trees.VALID[name]
    verdict = verdict_of(data)
    assert verdict.valid, verdict.reason
    again = json.loads(dumps(loads(json.dumps(data).encode())))
    assert again | {"version": 2} == data


@pytest.mark.parametrize("name", trees.FORGERIES)
def test_a_forgery_is_rejected_for_its_own_fault(name):
    reason, data = trees.FORGERIES[name]
    verdict = verdict_of(data)
    assert not verdict.valid and reason in verdict.reason


@pytest.mark.parametrize("name", documents.VALID)
def test_a_proof_of_version_1_migrates_to_a_tree_with_the_same_findings(name):
    old = loads(json.dumps(documents.VALID[name]).encode())
    proof = as_tree(old.statement, old.proof) if isinstance(old.proof, Proof) else None
    stored = dumps(Certificate(old.statement, old.status, proof, old.point, old.dual))
    assert json.loads(stored)["version"] == (1 if proof is None else 2)
    before, after = check(old), check(loads(stored))
    assert after.valid and (after.status, after.statement) == (before.status, before.statement)
    assert repr(after.findings) == repr(before.findings)


def deep(depth):
    step = trees.identity(trees.square("x"))
    for _ in range(depth):
        step = Weakening(ZERO).then(step)
    return trees.proved("x^2 >= 0 for x in reals", step)


def test_a_deep_tree_is_read_and_checked_without_recursion():
    assert verdict_of(deep(5000)).findings.cases == 1


@pytest.mark.parametrize("name", ["DEPTH", "STEPS"])
def test_the_depth_and_the_steps_of_a_tree_are_limited(name, monkeypatch):
    monkeypatch.setattr(limits, name, limits.Limit("the size", 50))
    with pytest.raises(LimitError, match="the size"):
        verdict_of(deep(60))


@pytest.mark.parametrize("children", [0, 2])
def test_steps_that_are_not_one_tree_are_unreadable(children):
    data = deep(1)
    data["proof"]["step"][0]["children"] = children
    with pytest.raises(InputError, match=r"\$\.proof\.step"):
        verdict_of(data)


def test_version_1_cannot_hold_a_tree_or_a_real_line():
    with pytest.raises(InputError, match="expected one of"):
        verdict_of(trees.VALID["identity"] | {"version": 1})


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


def edit(data, draw):
    holder, key = draw.choice(list(places({k: data[k] for k in ("problem", "claim", "proof")})))
    value = holder[key]
    relations = [">=", ">", "<=", "<", "=", "!="]
    if isinstance(value, int):
        holder[key] = value + draw.choice([-1, 1])
    elif value in relations:
        holder[key] = draw.choice(relations)
    elif isinstance(value, str):
        holder[key] = draw.choice(["0", "1", "-1", "2", "1/2", f"-{value}"])
    elif isinstance(holder, list) and draw.random() < 0.5:
        holder[key : key + 1] = [copy.deepcopy(value)] * draw.choice([0, 2])
    elif isinstance(holder, dict):
        del holder[key]


def sample_points(statement):
    """Every point of a finite domain, and a grid of the others."""
    axes = []
    for variable in statement.problem.variables:
        domain = variable.domain
        if domain.order > 0:
            axes.append(range(domain.order))
        elif domain.kind in (Kind.LINE, Kind.INTERVAL):
            axes.append([ONE * fmpq(k, 2) for k in range(-4, 5)])
        else:
            axes.append([trees.Turn(fmpq(k, 8)) for k in range(-4, 13)])
    return product(*axes)


def fails_somewhere(statement):
    opening = statement.open()
    for point in sample_points(statement):
        try:
            value, goal = statement.problem.value_in(opening, point)
        except Rejection as error:
            if "outside" not in str(error):
                return True
        else:
            if not Sign.above(goal.strict).admits(value.sign()):
                return True
    return False


def test_random_edits_of_a_tree_never_yield_a_false_claim():
    draw, accepted = random.Random(2), 0
    forged = (data for _, data in trees.FORGERIES.values())
    proofs = [data for data in (*trees.VALID.values(), *forged) if "proof" in data]
    for original in proofs * 40:
        data = copy.deepcopy(original)
        for _ in range(draw.choice([1, 1, 2])):
            edit(data, draw)
        try:
            certificate = loads(json.dumps(data).encode())
            verdict = check(certificate)
        except InputError:
            continue
        if verdict.valid and (data["problem"], data["claim"]) != (
            original["problem"],
            original["claim"],
        ):
            accepted += 1
            assert not fails_somewhere(certificate.statement), data
    assert accepted > 10
