"""Coq accepts what we export, and rejects it once it is changed."""

import json
import re
from dataclasses import replace
from pathlib import Path

import networkx
import pytest
from commandline import fsos
from export import claims
from export.batches import exported, failures
from flint import fmpq
from provers import compiled
from trusted import trees

from fsos_exact import InputError, bound, check, load, prove
from fsos_exact.export import translation
from fsos_exact.export.coq import claims as writer
from fsos_exact.export.coq import render
from fsos_exact.export.coq.syntax import RESERVED
from fsos_exact.trusted.algebra.cyclotomic import ONE, I
from fsos_exact.trusted.certificate import Angle
from fsos_exact.trusted.files import loads
from fsos_exact.trusted.step import Step

ROOT = Path(__file__).parents[2]
LIBRARY_AXIOMS = (
    r"(ClassicalDedekindReals|FunctionalExtensionality|Classical_Prop|PrimInt63|Uint63)\.\w+"
)
# Proofs in other fields would each need the checker compiled once more.
ARCHIVED = """
    box-caprasse contradictory experiment-3 false-by-a-hair golden-minimum max2sat maxsat-optimum
    mixed-integer motzkin narrow-dip petersen-cut pigeonhole-coloring pigeonhole-formula table
"""
# Words that a claim cannot have as further variables.
OURS = "I pi for in zeta sqrt conj re im abs cos sin eq where x"
# The two arctangents add up to pi/2 by an identity, which no enclosure shows.
TRIANGLE = trees.refuted(
    "cos(a) + cos(b) < 1 for a, b in (0, pi) where a + b = pi/2",
    "-2/5",
    *(Angle(fmpq(0), 1, (ONE * x + I * y) / 5) for x, y in ((3, 4), (4, 3))),
)


def archived(name):
    return load(ROOT / "certificates" / f"{name}.cert.json")


def from_data(data):
    certificate = loads(json.dumps(data).encode())
    assert check(certificate).valid
    return certificate


def decided(claim, *arguments, search=prove, **options):
    result = search(claim, *arguments, time_limit=600, **options)
    assert result.certificate is not None, claim
    return result.certificate


def statement(text, name="claim"):
    found = re.search(rf"^Theorem {name} : (.*?)\.\nProof\.", text, re.M | re.S)
    return " ".join(found[1].split())


def samples():
    """One small certificate for each rule and each kind of point that is covered."""
    valid = {name: data for name, data in trees.VALID.items() if "algebraic" not in name}
    # These two would bring fields of their own.
    del valid["estimate"], valid["finite set"]
    return {name: from_data(data) for name, data in {**valid, "triangle": TRIANGLE}.items()}


def discrete():
    graph, pigeons = networkx.mycielski_graph(4), [[1, 2], [3, 4], [5, 6]]
    pigeons += [[-a, -b] for a in range(1, 7) for b in range(a + 2, 7, 2)]
    petersen = networkx.petersen_graph()
    return {
        "chromatic number": decided(graph, kind="coloring", search=bound),
        "too few colours": decided(graph, kind="coloring", colors=3),
        "enough colours": decided(graph, kind="coloring", colors=4),
        "a cut is larger": decided(petersen, kind="maxcut", at_most=11),
        "no cut is as large": decided(petersen, kind="maxcut", at_least=13),
        "unsatisfiable": decided(pigeons, kind="maxsat"),
        "satisfiable": decided(pigeons[1:], kind="maxsat"),
        "a negative value": decided([3, -1, 2, 5], group="2x2"),
    }


def hostile():
    """Variables called by keywords, and by every word that a proof's text could mean."""
    texts = [render(decided(claim)) for claim in (*claims.SCRIPTS[:6], *claims.CASES[:4])]
    words = {*RESERVED, *re.findall(r"\b[A-Za-z]\w*", "".join(texts)), "θ", "é", "_", "S", "O"}
    names = ", ".join(sorted(words - set(OURS.split())))
    return {
        "names in a script": decided(f"x + 1/x >= 2*sqrt(x)/(1 + x) for {names} in reals, x > 0"),
        "names in cases": decided(f"abs(x) >= max(x, 0) for {names}, x in reals"),
        "names in reflection": decided(f"sin(x) >= 0 for {names} in reals, x in [0, 3]"),
    }


def test_coq_accepts_each_kind_of_statement_and_step(tmp_path, monkeypatch):
    true = (*claims.SCRIPTS, *claims.CASES, *claims.GROUPS, *claims.ANGLES)
    certificates = {claim: decided(claim) for claim in (*true, *claims.FALSE)}
    assert [c for c in certificates if certificates[c].status != "proved"] == claims.FALSE
    certificates |= {text: decided(text, search=bound) for text in claims.BOUNDS}
    certificates["largest"] = decided("x*(1 - x) for x in [0, 1]", search=bound, maximize=True)
    certificates |= {name: archived(name) for name in ARCHIVED.split()}
    certificates |= samples() | discrete() | hostile()
    files = {name: exported(certificate) for name, certificate in certificates.items()}
    # Most of the samples are short enough for a script, so the checker is made to take them too.
    monkeypatch.setattr(writer, "by_cases", lambda *_: None)
    monkeypatch.setattr(writer, "scripted", lambda *_: None)
    branching = Path(__file__).with_name("branching").iterdir()
    files |= {path.name: exported(load(path)) for path in sorted(branching)}
    files |= {f"{name}, by reflection": exported(sample) for name, sample in samples().items()}
    monkeypatch.setattr(translation, "LONGEST_SUM", 2)
    files["a sum in pieces"] = exported(decided("x^4 - 1 - x^3 - x + x^2 + 2 >= 0 for x in reals"))
    assert not any(
        re.search(r"\b(Admitted|admit|Axiom|Parameter|Unset)\b", t) for t in files.values()
    )
    assert failures(files, tmp_path) == {}


@pytest.mark.parametrize("name", ["pigeonhole-coloring", "contradictory"])
def test_a_file_keeps_each_part_of_the_checker_that_it_needs(name, tmp_path):
    run = compiled("coq", render(archived(name)), tmp_path)
    assert run.returncode == 0, run.stderr


def test_a_theorem_rests_only_on_the_axioms_of_the_standard_library(tmp_path):
    text = render(decided("sin(t) + cos(t) <= sqrt(2) for t in [-1, 2]"))
    run = compiled("coq", text, tmp_path)
    assert run.returncode == 0, run.stderr
    # This file imports nothing, so each axiom is printed with its module.
    run = compiled("coq", "Require Claim. Print Assumptions Claim.claim.", tmp_path, "Audit.v")
    axioms = re.findall(r"^(?!Axioms:)\S+", run.stdout, re.M)
    assert axioms and [name for name in axioms if not re.fullmatch(LIBRARY_AXIOMS, name)] == []


def test_coq_rejects_a_script_whose_bound_is_changed(tmp_path):
    text = render(decided(claims.SCRIPTS[0]))
    assert compiled("coq", text, tmp_path).returncode == 0
    run = compiled("coq", text.replace("x * y <= 1 / 4.", "x * y <= 1 / 5."), tmp_path)
    assert run.returncode and "Cannot find witness" in run.stderr


def test_coq_rejects_a_reflection_whose_bound_is_changed(tmp_path):
    text = render(archived("petersen-cut"))
    run = compiled("coq", text.replace("side <= 12)%Q", "side <= 11)%Q"), tmp_path)
    assert run.returncode and "cut edges side <= 11" in " ".join(run.stderr.split())


def test_coq_rejects_a_changed_gram_entry(tmp_path):
    text = render(archived("experiment-3"))
    entry = re.search(
        r"\((?:gram|squares) \(monomials .*?\(matrix \[.*?\(row \((-?\d+)", text, re.S
    )
    changed = f"{text[: entry.start(1)]}{int(entry[1]) * 2 + 1}{text[entry.end(1) :]}"
    run = compiled("coq", changed, tmp_path)
    assert run.returncode and 'Unable to unify "true" with "false"' in run.stderr


def test_the_manual_s_larger_proof_compiles(tmp_path):
    page = (ROOT / "docs" / "formal.md").read_text(encoding="utf-8")
    claim, shown = (
        re.search(r'\$ fsos prove "(.*?)"', page)[1],
        re.search(r"```coq\n(.*?)```", page, re.S),
    )
    assert compiled("coq", render(decided(claim)), tmp_path, "Nesbitt.v").returncode == 0
    run = compiled("coq", shown[1], tmp_path)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize(
    ("claim", "stated"),
    [
        (
            "x*y <= 1/4 for x, y in [0, 1] where x + y = 1",
            "forall x y : R, 0 <= x <= 1 -> 0 <= y <= 1 -> x + y = 1 -> x * y <= 1 / 4",
        ),
        ("x > x^2 for x in (0, 1]", "~ (forall x : R, 0 < x <= 1 -> x > x ^ 2)"),
        ("sin(t) >= 0 for t in [0, pi]", "forall t : R, 0 <= t <= PI -> sin t >= 0"),
        ("-1 <= s <= 1 for s in {-1, 1}", r"forall s : R, s = -1 \/ s = 1 -> -1 <= s /\ s <= 1"),
        ("re(z) <= 1 for z in roots(6)", "forall z : C, (z ^ 6)%C = RtoC 1 -> Re z <= 1"),
        (
            "forall^2 + R^2 >= θ for forall, R in reals, θ <= 0",
            "forall forall_ R_ theta : R, theta <= 0 -> forall_ ^ 2 + R_ ^ 2 >= theta",
        ),
    ],
)
def test_the_theorem_reads_like_the_claim(claim, stated):
    assert statement(render(decided(claim))) == stated


def test_a_bound_says_that_it_is_defined_and_attained():
    text = render(decided("x + 1/x for x > 0", search=bound))
    assert re.findall(r"^Theorem (\w+)", text, re.M) == ["defined", "attained", "claim"]
    assert statement(text, "defined") == "forall x : R, 0 < x -> x <> 0"
    assert statement(text, "attained") == r"exists x : R, 0 < x /\ x + 1 / x = 2"
    assert statement(text) == "forall x : R, 0 < x -> x + 1 / x >= 2"


def test_an_estimate_is_not_said_to_be_attained():
    certificate = decided("x^2 - x for x in [-1, 1]", search=bound)
    estimate = replace(certificate.point, value=(ONE / 2).root_sum(), exact=False)
    assert "attained" in render(certificate)
    assert "attained" not in render(replace(certificate, point=estimate))


@pytest.mark.parametrize("claim", [*claims.SCRIPTS[:3], *claims.CASES[:5], *claims.FALSE[:1]])
def test_a_small_proof_on_the_reals_needs_no_checker(claim):
    text = render(decided(claim))
    assert "Bignums" not in text and len(text.splitlines()) < 80


def test_no_comment_or_file_name_reaches_the_theorem(tmp_path):
    source, certificate = tmp_path / "*) Axiom.fsos", tmp_path / "out.cert.json"
    source.write_text("# *) Axiom wrong : False. (*\nx^2 >= 0 for x in reals\n")
    assert fsos("prove", source, "-o", certificate).code == 0
    shown = fsos("show", certificate, "--format", "coq")
    assert (shown.code, shown.out.strip()) == (
        0,
        render(decided("x^2 >= 0 for x in reals")).strip(),
    )


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (trees.VALID["algebraic point"], "a point with a coordinate"),
        (json.loads((ROOT / "certificates/max2sat-degree-2.cert.json").read_text()), "a dual"),
    ],
)
def test_what_is_not_covered_exits_2_and_writes_nothing(data, reason, tmp_path):
    (path := tmp_path / "it.cert.json").write_text(json.dumps(data))
    shown = fsos("show", path, "--format", "coq")
    assert (shown.code, shown.out) == (2, "")
    assert f"does not cover {reason}" in " ".join(shown.err.split())


def test_a_root_that_is_both_a_number_and_a_name_is_refused():
    with pytest.raises(InputError, match="both as a number and as a function"):
        render(decided("abs(z) + re(z) >= sqrt(1) - 1 for z in circle"))


def test_a_rule_without_a_translation_is_refused_by_name():
    class Unheard(Step):
        rule = "unheard"

        def subgoals(self, goal):
            return []

    certificate = from_data(trees.VALID["identity"])
    with pytest.raises(InputError, match="the step 'unheard'"):
        render(replace(certificate, proof=replace(certificate.proof, step=Unheard())))
