"""Lean accepts what we export, and rejects it once it is changed."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from commandline import fsos
from export import claims
from provers import compiled
from trusted import trees

from fsos_exact import InputError, bound, load, prove
from fsos_exact.export.lean import cost, render, scripts
from fsos_exact.export.lean.layout import reserved, source
from fsos_exact.trusted.files import loads

ROOT = Path(__file__).parents[2]
CHECKER = source("Checker.lean")
PRODUCT = claims.SCRIPTS[0]
TRUE = [
    *claims.SCRIPTS,
    "x + y <= sqrt(2) for x, y in reals where x^2 + y^2 = 1",
    "x/(1 + sqrt(2)) + abs(1 - sqrt(3)) >= min(1/2, 2/3) for x in [0, sqrt(6)]",
    "abs(x)/y + abs(-x)/y >= 0 for x in reals, y > 0",
    "(1/3 + 2/7 - 5/817)^8 + (1/11 - 7167/5756 + 133/250)^6 > 0",
    "(k - 1)^2*x + k >= x for k in {0, 1, 2}, x in [0, 1]",
    "x*y + k >= -1 for x in [-1, 1], y in [1, 1], k in {0, 3}",
    "a + b + c <= 1 for a, b, c in {0, 1} where a + b <= 1, b + c <= 1, a + c <= 1",
    "sqrt(1 + a) + 1/(2 + s) <= 5/2 for a in {0, 1}, s in {-1, 1}",
    "sum(s[i]*s[i % 13 + 1] for i in 1..13) >= -11 for s[1..13] in {-1, 1}",
]
FALSE = [
    *claims.FALSE[:4],
    "sqrt(2) + sqrt(8) > sqrt(18)",
    "s*b >= 0 for s in {-1, 1}, b in {0, 1}",
]
BOUNDS = [*claims.BOUNDS[:3], "x^3 - 6*x for x in [0, 3]"]
# Certificates with steps that the search seldom takes for such small claims.
SAMPLES = ["not zero", "negated pattern", "local", "given", "sums", "merged cases", "circles"]
SAMPLES += ["three-way split", "point with names"]
# Words that a claim cannot have as further variables.
OURS = "I pi for in zeta sqrt conj re im abs cos sin eq where x"


def decided(claim, search=prove, **options):
    result = search(claim, time_limit=600, **options)
    assert result.certificate is not None, claim
    return result.certificate


def reflected(certificate):
    """The file as it would be if the proof were long."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scripts, "SIZE", -1)
        return render(certificate)


def statement(text, name="claim"):
    return " ".join(re.search(rf"^theorem {name} (.*?)\s:=\s+by\n", text, re.M | re.S)[1].split())


def complaints(files, folder):
    """What Lean says of each file, beyond its three axioms. They share one copy of the checker."""
    texts = [f"{CHECKER}end Checker\n" * any(CHECKER in text for text in files.values())]
    for number, text in enumerate(files.values()):
        text = text.replace(CHECKER, "namespace Checker\nopen _root_.Checker\n")
        texts.append(f"namespace File{number}\n{text}#print axioms claim\nend File{number}\n")
    names = ["the checker", *files]
    owners = [name for name, text in zip(names, texts) for _ in text.splitlines()]
    run, found = compiled("lean", "".join(texts), folder), {}
    for line, message in re.findall(r"^Claim.lean:(\d+):\d+: (.*\n.*)", run.stdout, re.M):
        found.setdefault(owners[int(line) - 1], message)
    listed = re.findall(r"^'File(\d+).claim' depends on axioms: \[(.*?)\]", run.stdout, re.M | re.S)
    assert len(listed) == len(files), run.stdout + run.stderr
    for number, axioms in listed:
        if set(re.findall(r"[\w.]+", axioms)) - {"propext", "Classical.choice", "Quot.sound"}:
            found.setdefault(names[int(number) + 1], axioms)
    assert found or run.returncode == 0
    return found


def test_lean_accepts_each_kind_of_statement_and_step(tmp_path):
    certificates = {claim: decided(claim) for claim in (*TRUE, *FALSE)}
    assert [claim for claim in certificates if certificates[claim].status != "proved"] == FALSE
    certificates |= {text: decided(text, bound) for text in BOUNDS}
    certificates["largest"] = decided("x*(1 - x) for x in [0, 1]", bound, maximize=True)
    certificates["motzkin"] = load(ROOT / "certificates" / "motzkin.cert.json")
    certificates |= {name: loads(json.dumps(trees.VALID[name]).encode()) for name in SAMPLES}
    files = {name: render(certificate) for name, certificate in certificates.items()}
    for name in (TRUE[1], TRUE[5], TRUE[10], FALSE[3], BOUNDS[1], "merged cases"):
        files[f"{name}, by reflection"] = reflected(certificates[name])
    forbidden = r"\b(sorry|admit|axiom|native_decide|import|unsafe|debug)\b"
    assert [name for name, text in files.items() if re.search(forbidden, text)] == []
    assert complaints(files, tmp_path) == {}


def test_no_name_changes_the_meaning_of_a_file(tmp_path):
    claim = "x + 1/x >= abs(1 - 2) for {} in reals, x > 0"
    plain = decided(claim.format("y"))
    proofs = (text[text.index("theorem defined") :] for text in (render(plain), reflected(plain)))
    words = {*reserved(), *re.findall(r"\b[A-Za-z]\w*", "".join(proofs)), "θ", "é", "_", "this"}
    certificate = decided(claim.format(", ".join(sorted(words - set(OURS.split())))))
    files = {"script": render(certificate), "reflection": reflected(certificate)}
    files = {name: f"set_option linter.unusedVariables false\n{t}" for name, t in files.items()}
    assert complaints(files, tmp_path) == {}


def test_a_comment_does_not_reach_the_file(tmp_path):
    (tmp_path / "claim.fsos").write_text(f"# -/ axiom cheat : False /-\n{PRODUCT}\n")
    assert fsos("prove", tmp_path / "claim.fsos", "-o", tmp_path / "c.cert.json").code == 0
    run = fsos("show", tmp_path / "c.cert.json", "--format", "lean")
    assert run.code == 0 and "theorem claim" in run.out and "cheat" not in run.out


def test_lean_rejects_a_changed_bound_and_a_changed_gram_entry(tmp_path):
    certificate = decided("x^2 + 3*y^2 + 2*x*y - x >= -3/8 for x, y in reals")
    script, data = render(certificate), reflected(certificate)

    def changed(pattern, text):
        start = text.rindex("end\nend\n") if CHECKER in text else 0
        entry = re.compile(pattern).search(text, start)
        return f"{text[: entry.start(1)]}{int(entry[1]) + 1}{text[entry.end(1) :]}"

    forged = {
        "a script's bound": changed(r"≥ -3 / (8)", script),
        "a script's entry": changed(r"\((\d+) \* [xy] [^()]*\) \^", script),
        "the checker's bound": changed(r"≥ -3 / (8)", data),
        "the checker's entry": changed(r"\.weighted\s+\d+\s+\(\.\w+\s+(\d+)", data),
    }
    assert complaints({"script": script, "data": data, **forged}, tmp_path).keys() == forged.keys()


def test_the_manual_s_larger_proof_compiles(tmp_path):
    page = (ROOT / "docs" / "lean.md").read_text(encoding="utf-8")
    text = render(decided(re.search(r'\$ fsos prove "(.*?)"', page)[1]))
    run = compiled(
        "lean", "\n".join([text, *re.findall(r"```lean\n(.*?)```", page, re.S)]), tmp_path
    )
    assert (run.returncode, run.stdout) == (0, "")


@pytest.mark.parametrize(
    ("claim", "stated"),
    [
        (PRODUCT, "(x y : R) : 0 ≤ x → x ≤ 1 → 0 ≤ y → y ≤ 1 → x + y = 1 → x * y ≤ 1 / 4"),
        ("x > x^2 for x in (0, 1]", ": ¬ (∀ x : R, 0 < x → x ≤ 1 → x > x ^ 2)"),
        ("-1 <= s <= 1 for s in {-1, 1}", "(s : R) : s = -1 ∨ s = 1 → -1 ≤ s ∧ s ≤ 1"),
        ("1/2 > 1/3", ": (1 / 2 : R) > 1 / 3"),
        (
            "fun^2 + R^2 >= at*θ for fun, R in reals, at >= 0, θ <= 0",
            "(fun_ R_ at_ theta : R) : 0 ≤ at_ → theta ≤ 0 → fun_ ^ 2 + R_ ^ 2 ≥ at_ * theta",
        ),
    ],
)
def test_the_theorem_reads_like_the_claim(claim, stated):
    assert statement(render(decided(claim))) == stated


def test_a_bound_says_that_it_is_defined_and_attained():
    text = render(decided("x + 1/x for x > 0", bound))
    assert statement(text, "defined") == "(x : R) : 0 < x → x ≠ 0"
    assert statement(text, "attained") == ": ∃ x : R, 0 < x ∧ x + 1 / x = 2"
    assert statement(text) == "(x : R) : 0 < x → x + 1 / x ≥ 2"


@pytest.mark.parametrize("claim", claims.SCRIPTS[:3])
def test_a_small_proof_is_a_short_script(claim):
    text = render(decided(claim))
    assert "Checker" not in text and len(text.splitlines()) < 150


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("cos(t) <= 1 for t in angles", "the domain 'angles'"),
        ("eq(a, b) <= 1 for a, b in {0, 1}", "eq"),
        ("(x^2 - 3)^2 > 0 for x in reals", "an irrational coordinate"),
    ],
)
def test_what_is_not_covered_exits_2_and_writes_nothing(claim, cause, tmp_path):
    decided(claim).save(tmp_path / "c.cert.json")
    run = fsos("show", tmp_path / "c.cert.json", "--format", "lean")
    assert (run.code, run.out) == (2, "") and cause in run.err


def test_an_identity_that_would_exhaust_lean_is_refused(monkeypatch):
    monkeypatch.setattr(cost, "MOST_MEMORY", 1000)
    with pytest.raises(InputError, match="a step 'identity' for which Lean would need"):
        reflected(decided(PRODUCT))


def test_the_wheel_has_the_lean_sources():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert "*.lean" in settings["tool"]["setuptools"]["package-data"]["*"]
