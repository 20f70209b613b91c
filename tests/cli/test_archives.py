"""Folders of certificates: nothing in them passes unseen, and no run loses what they hold."""

import bz2
import gzip
import json
import lzma
import os
from dataclasses import replace
from pathlib import Path

import evidence
import pytest
from commandline import fsos

from fsos_exact import Status, bound, check, load
from fsos_exact.search.outcome import Outcome
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.certificate import Dominated
from fsos_exact.trusted.files import dumps

TRUE = "re(z) >= -{0} for z in roots(5)"
PARABOLA = "x^2 - x for x in [-1, 1]"
COMPRESSORS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def test_a_wrong_certificate_is_found_under_any_name_and_compression():
    wrong = dumps(replace(evidence.z6(), status=Status.REFUTED))
    forms = [
        wrong,
        wrong.decode().encode("utf-16"),
        *(pack(wrong) for pack in COMPRESSORS.values()),
    ]
    forms.append(json.dumps(dict(reversed(json.loads(wrong).items())), indent=3))
    write({"a/good.cert.json": dumps(evidence.z6())})
    write({f"a/deep/.{number}.dat": form for number, form in enumerate(forms)})
    run = fsos("check", "a")
    assert run.code == 1
    assert run.out.splitlines()[-1] == "7 certificates: 6 invalid, 1 valid and proved"


def test_other_files_are_listed_and_counted_but_stay_out_of_the_json():
    others = {"a/README": "fsos-certificate", "a/log.json": '{"format": 3}', "a/x.gz": b"\x1f\x8b?"}
    write({"a/z6": dumps(evidence.z6()), "a/.git/z6": "{}", **others})
    os.mkfifo("a/pipe")
    run, as_json = fsos("check", "a"), fsos("check", "a", "--json")
    assert (run.code, as_json.code, as_json.record["file"]) == (0, 0, "a/z6")
    for text in (run.out, as_json.err):
        assert all(f"{name}: skipped" in text for name in [*others, "a/pipe", "a/.git"])
        assert text.endswith("1 certificate: 1 valid and proved; 5 other files skipped\n")


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("x.json", lambda whole: whole[:20]),
        ("x", lambda whole: gzip.compress(whole)[:-30]),
        ("x", lambda whole: gzip.compress(whole)[:-8] + b"12345678"),
        ("x", lambda whole: lzma.compress(whole)[:-30]),
        ("x", lambda whole: json.dumps(json.loads(whole), sort_keys=True).encode()[:25]),
        ("x.cert.json", lambda _: b""),
        ("x.cert.json.gz", lambda _: b"\x1f\x8b"),
    ],
)
def test_a_damaged_certificate_is_an_error(name, damage):
    write({"a/z6.cert.json": dumps(evidence.z6()), f"a/{name}": damage(dumps(evidence.z6()))})
    run = fsos("check", "a")
    assert run.code == 2
    assert f"a/{name}" in run.err


@pytest.fixture
def archive():
    write({f"claims/{n}.fsos": TRUE.format(n) for n in (1, 2, 3)} | {"claims/t.csv": "1,2\n3,4"})
    assert fsos("prove", "claims", "-o", "proofs").code == 0


def pairs(*options):
    run = fsos("check", "proofs", "--problem", "claims", "--json", *options)
    return run.code, {(r["file"], r["input"], r["pairing"]) for r in run.records if not r["valid"]}


def test_folders_pair_by_statement_whatever_the_names(archive):
    assert pairs("--expect", "proved") == (0, set())
    Path("proofs/1.cert.json").rename("proofs/swap")
    Path("proofs/2.cert.json").rename("proofs/1.cert.json")
    write({"claims/again/3.fsos": "re(z) + 3 >= 0 for z in roots(5)"})
    assert pairs() == (0, set())


def test_an_edited_claim_a_new_one_and_a_removed_one_are_each_reported(archive):
    write({"claims/1.fsos": TRUE.format(7), "claims/4.fsos": TRUE.format(4)})
    os.remove("claims/2.fsos")
    assert pairs() == (
        1,
        {
            ("proofs/1.cert.json", "claims/1.fsos", "stale"),
            ("proofs/2.cert.json", None, "orphan"),
            (None, "claims/1.fsos", "missing"),
            (None, "claims/4.fsos", "missing"),
        },
    )
    text = fsos("check", "proofs", "--problem", "claims").out
    assert all(word in text for word in ("STALE", "ORPHAN", "claims/4.fsos: MISSING"))


def test_a_wrong_certificate_answers_no_claim_and_an_unreadable_file_exits_2(archive):
    replace(load("proofs/1.cert.json"), status=Status.REFUTED).save("proofs/1.cert.json")
    wrong = ("proofs/1.cert.json", "claims/1.fsos", "matched")
    assert pairs() == (1, {wrong, (None, "claims/1.fsos", "missing")})
    write({"claims/2.fsos": "1 +"})
    assert pairs()[0] == 2
    write({"claims/2.fsos": TRUE.format(2), "proofs/3.cert.json": "{"})
    assert pairs()[0] == 2


def test_an_empty_folder_of_certificates_answers_nothing():
    write({"claims/1.fsos": TRUE.format(1), "proofs/notes": ""})
    assert pairs() == (1, {(None, "claims/1.fsos", "missing")})


def test_a_rerun_finds_certificates_that_were_compressed_or_named_among_other_inputs(archive):
    for number, (ending, pack) in enumerate(COMPRESSORS.items(), 1):
        plain = Path(f"proofs/{number}.cert.json")
        Path(f"{plain}.{ending}").write_bytes(pack(plain.read_bytes()))
        plain.unlink()
    write({"claims/more/1.fsos": TRUE.format(9)})
    records = fsos("prove", "claims", "-o", "proofs", "--json").records
    assert [r["input"] for r in records if not r.get("skipped")] == ["claims/more/1.fsos"]
    assert all(check(r["certificate"], r["input"]) for r in records)
    write({"claims/2.fsos": TRUE.format(20)})
    assert fsos("prove", "claims", "-o", "proofs").code == 0
    assert pairs() == (0, set())


def test_bounds_go_beside_the_proof_of_a_claim_and_do_not_stand_for_it(archive):
    first, second = (fsos("bound", "claims", "-o", "proofs", "--json").records for _ in range(2))
    assert first[0]["certificate"] == second[0]["certificate"] == "proofs/1.bounds.cert.json"
    assert all(record["skipped"] for record in second)
    assert check("proofs/1.cert.json", "claims/1.fsos", expect="proved")
    assert pairs() == (0, set())
    os.remove("proofs/1.cert.json")
    assert pairs() == (1, {(None, "claims/1.fsos", "missing")})


def test_bounds_that_replace_a_proof_say_so():
    fsos("prove", TRUE.format(1), "-o", "a.cert.json")
    assert "replaces the certificate of a claim" in fsos("bound", "1", "-o", "a.cert.json").out


@pytest.fixture
def search_finds(monkeypatch):
    def arrange(certificate, **more):
        outcome = Outcome(certificate, check(certificate), **more)
        monkeypatch.setattr("fsos_exact.search.solve", lambda *_: outcome)

    return arrange


@pytest.fixture
def halves():
    """Two enclosures of the largest cut of a triangle, 2: one is [2, 3], the other [?, 2]."""
    write({"g.mc": "3 3\n1 2 1\n2 3 1\n1 3 1\n"})
    best = bound("g.mc").certificate
    return replace(best, proof=None), replace(best, point=None)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("interrupted", [False, True])
def test_two_runs_keep_the_better_side_of_each(halves, search_finds, order, interrupted):
    old, new = halves[::order]
    old.save("g.cert.json")
    search_finds(new, interrupted=interrupted)
    record = fsos("bound", "g.mc", "-o", "g.cert.json", "--json").record
    assert (record["lower"], record["upper"], record["optimal"]) == ("2", "2", True)
    assert check("g.cert.json", "g.mc").findings.optimal


@pytest.mark.parametrize(
    "flag", [[], ["--force"], ["--degree", 1], ["--method", "auto"], ["--plain"]]
)
def test_a_shorter_run_replaces_better_bounds_only_when_told_to(halves, search_finds, flag):
    bound("g.mc").certificate.save("g.cert.json")
    search_finds(halves[0])
    record = fsos("bound", "g.mc", "-o", "g.cert.json", "--json", *flag).record
    assert record["optimal"] == check("g.cert.json").findings.optimal == (not flag)


def test_a_run_that_finds_nothing_reports_what_the_file_holds(halves, monkeypatch):
    halves[0].save("g.cert.json")
    monkeypatch.setattr("fsos_exact.search.solve", lambda *_: Outcome(reason="no time"))
    run = fsos("bound", "g.mc", "-o", "g.cert.json", "--json")
    assert (run.code, run.record["upper"], run.record["certificate"]) == (0, "3", "g.cert.json")


def test_a_point_follows_its_variables_into_another_spelling(search_finds):
    text = "-2*b + a for b, a in {0, 1}"
    proof = replace(bound("a - 2*b for a, b in {0, 1}").certificate, point=None)
    proof.save("f.cert.json")
    best = bound(text, degree=1).certificate
    search_finds(
        replace(best, proof=replace(best.proof, bound=-Cyclotomic.of(9), remainder=Dominated()))
    )
    record = fsos("bound", text, "-o", "f.cert.json", "--json").record
    assert (record["point"], record["optimal"]) == ({"a": "0", "b": "1"}, True)
    assert check("f.cert.json", text).findings.optimal


def test_bounds_on_another_problem_are_replaced():
    for text in (PARABOLA, "x^2 - 1 for x in [-1, 1]"):
        assert fsos("bound", text, "-o", "a.cert.json").code == 0
        assert check("a.cert.json", text)
