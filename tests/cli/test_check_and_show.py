import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import evidence
import pytest
from commandline import FSOS, fsos

from fsos_exact import Status


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    evidence.z6().save("z6.cert.json")
    evidence.counterexample().save("no.cert.json.gz")
    replace(evidence.z6(), status=Status.REFUTED).save("wrong.cert.json")
    Path("cut.cert.json").write_bytes(Path("z6.cert.json").read_bytes()[:50])


def test_check_names_the_status_and_the_statement():
    run = fsos("check", "z6.cert.json", "--json")
    wanted = {"file": "z6.cert.json", "valid": True, "status": "proved", "reason": None}
    assert (run.code, run.err) == (0, "")
    assert run.record.items() >= (wanted | {"statement": evidence.Z6}).items()


def test_a_valid_refutation_exits_0_unless_a_proof_is_expected():
    run = fsos("check", "no.cert.json.gz")
    assert run.code == 0
    assert "valid, refuted" in run.out
    assert fsos("check", "no.cert.json.gz", "--expect", "proved").code == 1


def test_a_wrong_certificate_exits_1_and_is_not_shown():
    assert fsos("check", "z6.cert.json", "wrong.cert.json").code == 1
    run = fsos("show", "wrong.cert.json")
    assert (run.code, run.out) == (1, "")


def test_an_unreadable_certificate_outranks_a_wrong_one_and_loses_no_other_answer():
    run = fsos("check", ".", "missing.cert.json", "--json")
    assert run.code == 2
    assert [(r["valid"], r["status"]) for r in run.records] == [
        (False, "error"),
        (True, "refuted"),
        (False, None),
        (True, "proved"),
        (False, "error"),
    ]
    assert "cut.cert.json: line" in run.err
    assert "missing.cert.json" in run.err


def test_a_folder_without_certificates_does_not_pass():
    Path("empty").mkdir()
    assert fsos("check", "empty").code == 2


@pytest.mark.parametrize(
    ("problem", "code"),
    [
        ("-re(z) >= -1 for z in roots(6)", 0),
        ("re(z) <= 2 for z in roots(6)", 1),
        ("re(z) <= 1 for z in roots(7)", 1),
        ("re(z) <= for z", 2),
        ("missing.fsos", 2),
    ],
)
def test_problem_requires_the_same_claim(problem, code):
    run = fsos("check", "z6.cert.json", "--problem", problem, "--json")
    assert (run.code, run.record["valid"]) == (code, code == 0)


def test_a_table_without_a_group_matches_on_the_certificates():
    evidence.table().save("table.cert.json")
    Path("same.csv").write_text("1\n2\n0.5\n7\n3\n4\n")
    Path("short.csv").write_text("1\n2\n0.5\n")
    command = ["check", "table.cert.json", "--problem"]
    assert fsos(*command, "same.csv").code == 0
    assert fsos(*command, "same.csv", "--at-least", "1/2").code == 0
    assert fsos(*command, "same.csv", "--at-least", "1").code == 1
    assert fsos(*command, "same.csv", "--group", "3x2").code == 1
    assert fsos(*command, "short.csv").code == 1


def test_a_graph_matches_with_its_kind_and_its_colours():
    evidence.triangle_coloring().save("triangle.cert.json")
    Path("graph").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n")
    command = ["check", "triangle.cert.json", "--problem", "graph", "--as", "coloring", "--colors"]
    assert (fsos(*command, 2).code, fsos(*command, 3).code) == (0, 1)


def test_a_claim_without_a_problem_is_not_silently_ignored():
    assert fsos("check", "z6.cert.json", "--at-least", "5").code == 2


def test_contradictory_hard_clauses_are_reported_as_such():
    evidence.contradiction().save("hard.cert.json")
    assert fsos("check", "hard.cert.json", "--json").record["infeasible"] is True
    assert "hard clauses contradict" in fsos("check", "hard.cert.json").out


def test_a_file_name_cannot_drive_the_terminal():
    evidence.z6().save("a\x1b[2J.cert.json")
    run = fsos("check", "a\x1b[2J.cert.json", "b\x1b[2J.cert.json")
    assert "\x1b" not in run.out + run.err
    assert "a\\x1b[2J" in run.out


def test_show_prints_each_format_and_draws():
    assert json.loads(fsos("show", "z6.cert.json", "--format", "squares").out)["constant"] == "0"
    assert "align" in fsos("show", "z6.cert.json", "--format", "latex").out
    assert "abs(1 - z)^2" in fsos("show", "z6.cert.json", "--plot", "z6.svg").out
    assert "<svg" in Path("z6.svg").read_text()
    assert fsos("show", "no.cert.json.gz", "--format", "squares").code == 2


def test_check_loads_no_heavy_library():
    command = [
        sys.executable,
        "-X",
        "importtime",
        *FSOS[1:],
        "check",
        "-",
        "--problem",
        evidence.Z6,
    ]
    run = subprocess.run(command, input=Path("z6.cert.json").read_bytes(), capture_output=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.decode().split("\n")}
    assert run.returncode == 0
    assert "flint" in loaded
    assert not loaded & {"numpy", "scipy", "sympy", "rich", "cvxpy", "matplotlib", "pydantic"}


def test_a_closed_pipe_is_not_read_as_a_wrong_certificate():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*FSOS, "check", "-"], **pipes) as process:
        process.stdout.close()
        process.stdin.write(Path("z6.cert.json").read_bytes())
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["check"], "CERT"),
        (["show"], "CERT"),
        (["show", "a", "b"], "extra"),
        (["check", "a", "--expect", "true"], "--expect"),
        (["check", "a", "--jobs", "two"], "--jobs"),
        (["check", "a", "--problem"], "--problem"),
    ],
)
def test_a_malformed_command_line_exits_2(arguments, complaint):
    run = fsos(*arguments)
    assert (run.code, run.out) == (2, "")
    assert complaint in run.err.splitlines()[-1]


@pytest.mark.parametrize("command", ["prove", "bound", "check", "show"])
def test_each_command_has_help(command):
    run = fsos(command, "z6.cert.json", "--help")
    assert (run.code, run.out.split()[:3]) == (0, ["Usage:", "fsos", command])


def test_the_version_is_printed():
    run = fsos("--version")
    assert (run.code, run.out.split()[0]) == (0, "fsos")


def test_options_and_operands_may_come_in_any_order_and_begin_with_a_minus_sign():
    evidence.z6().save("-z6")
    problem = "-re(z)>=-1 for z in roots(6)"
    command = ["z6.cert.json", "--json", "z6.cert.json", "--problem", problem, "-j1", "--", "-z6"]
    run = fsos("check", *command)
    assert (run.code, [r["file"] for r in run.records]) == (0, [*["z6.cert.json"] * 2, "-z6"])


def test_a_mistyped_command_or_option_gets_the_right_spelling():
    assert "did you mean --problem?" in fsos("check", "a", "--problme", "b").err
    assert "the commands are prove" in fsos("proof", "a").err
    assert (fsos().code, fsos("proof").code, fsos("-h").code) == (2, 2, 0)
