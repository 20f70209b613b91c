"""Maxima, solutions, plain proofs, and what an answer says of its input."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import evidence
import pytest
from commandline import fsos

from fsos_exact import check
from fsos_exact.search.outcome import Outcome

FILES = {
    "q.sparse": "2 3\n1 1 2\n2 2 3\n1 2 -4\n",
    "i.coo": "# vartype=SPIN\n0 1 1\n1 2 1\n0 2 1\n2 2 0.5\n",
    "p.opb": "min: +1 x1 +2 x2 ;\n+1 x1 +1 x2 >= 1 ;\n",
    "none.opb": "min: +1 x1 ;\n+1 x1 +1 x2 >= 2 ;\n-1 x1 >= 0 ;\n",
    "f.cnf": "p cnf 3 3\n1 0\n-2 0\n2 3 0\n",
    "t.csv": "1\n-2\n7\n4\n",
    "r.csv": "a,b,f\n0,0,5\n0,1,6\n1,0,7\n1,1,8\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    ("name", "kind", "least", "largest"),
    [
        ("q.sparse", "qubo", "-3", "3"),
        ("i.coo", "ising", "-3/2", "7/2"),
        ("p.opb", "opb", "1", "3"),
        ("t.csv", "table", "-2", "7"),
        ("r.csv", "rows", "5", "8"),
        ("x^2 - x for x in [-1, 1]", "claim", "-1/4", "2"),
    ],
)
def test_either_optimum_is_found_and_matches_its_input(name, kind, least, largest):
    for flags, optimum in (([], least), (["--maximize"], largest)):
        record = fsos("bound", name, "-o", "a.cert.json", "--json", *flags).record
        assert (record["read_as"], record["lower"], record["upper"]) == (kind, optimum, optimum)
        run = fsos("check", "a.cert.json", "--problem", name)
        assert (run.code, "largest" in run.out) == (0, bool(flags))


def test_a_formula_has_no_maximum():
    assert "--maximize is for" in fsos("bound", "f.cnf", "--maximize").err


def test_a_claim_about_a_polynomial_matches_its_file_and_no_other():
    assert fsos("prove", "q.sparse", "--at-least", -3, "-o", "q.cert.json").code == 0
    assert fsos("prove", "none.opb", "-o", "none.cert.json", "--json").record["infeasible"]
    assert fsos("prove", "p.opb", "-o", "p.cert.json").code == 1
    assert check("q.cert.json", "q.sparse") and check("q.cert.json", "q.sparse", at_least=-3)
    assert not check("q.cert.json", "q.sparse", at_least=-2)
    assert not check("q.cert.json", "q.sparse", kind="ising")
    assert check("none.cert.json", "none.opb", expect="proved")
    assert not check("none.cert.json", "p.opb")
    assert not check("none.cert.json", "none.opb", at_least=1)


def test_the_certificate_does_not_choose_which_cells_are_read():
    Path("two.csv").write_text("x,f\n0,5\n1,6\n2,7\n")
    assert fsos("prove", "two.csv", "--group", 3, "--at-least", 5, "-o", "a.cert.json").code == 0
    command = ["check", "a.cert.json", "--problem", "two.csv"]
    codes = [fsos(*command, *flags).code for flags in ([], ["--group", 3], ["--group", "3x2"])]
    assert codes == [2, 0, 1]
    Path("indexed.csv").write_text(",f\n0,5\n1,6\n2,7\n")
    fsos("prove", "indexed.csv", "--group", "3x2", "-o", "b.cert.json")
    assert fsos("check", "b.cert.json", "--problem", "indexed.csv").code == 1


@pytest.mark.parametrize("claim", ["x^2 >= 3", "3 <= x^2 <= 4"])
def test_a_mere_bound_matches_a_claim_only_if_a_bound_is_expected(claim):
    fsos("bound", "x^2 for x in [1, 2]", "-o", "a.cert.json")
    command = ["check", "a.cert.json", "--problem", f"{claim} for x in [1, 2]"]
    assert (fsos(*command).code, fsos(*command, "--expect", "bounded").code) == (1, 0)


def test_every_answer_says_what_its_input_was_read_as():
    assert "read as a QUBO in Biq Mac's format" in fsos("bound", "q.sparse").out
    assert "of a formula" in fsos("bound", "f.cnf").out
    lines = fsos("bound", "f.cnf", "r.csv").out.splitlines()
    assert "read as a formula" in lines[0] and "read as rows of a point" in lines[1]


def test_names_that_only_look_alike_get_a_warning():
    run = fsos("prove", "x >= \u0445 for x, \u0445 in {0, 1}", "--json")
    assert run.err.startswith("fsos: warning: ") and run.err.count("\n") == 1
    assert "CYRILLIC" in run.record["warnings"][0]


def test_a_solution_is_written_whole():
    assert fsos("bound", "f.cnf", "--solution", "f.sol", "--json").record["solution"] == "f.sol"
    assert Path("f.sol").read_text() == "v 1 -2 3\n"
    assert fsos("prove", "f.cnf", "--solution", "-").out.endswith("\nv 1 -2 3\n")
    assert fsos("bound", "q.sparse", "none.opb", "--solution", "all").code == 0
    assert os.listdir("all") == ["q.sol"]
    assert Path("all/q.sol").read_text() == "x1 = 1\nx2 = 1\n"


@pytest.mark.parametrize("path", ["f.cnf", "a.cert.json", "nowhere/f.sol", "-"])
def test_a_solution_that_cannot_or_must_not_be_written_is_found_first(path):
    assert fsos("bound", "f.cnf", "-o", "a.cert.json", "--solution", path, "--json").code == 2
    assert (Path("f.cnf").read_text(), Path("a.cert.json").exists()) == (FILES["f.cnf"], False)


def test_a_plain_proof_is_one_identity_and_names_its_route():
    record = fsos("prove", evidence.Z6, "--plain", "--json").record
    assert record["cases"] == 1
    assert record["route"] in [line.split("  ")[0] for line in fsos("routes").out.splitlines()]


def test_the_time_limit_counts_from_the_start_of_the_command(monkeypatch):
    seen = []
    monkeypatch.setattr("fsos_exact.search.solve", lambda _, o, __: seen.append(o) or Outcome())
    before = time.monotonic()
    monkeypatch.setattr(
        "fsos_exact.cli.paths.expand", lambda *_: seen.append(time.monotonic()) or [("t.csv", None)]
    )
    fsos("prove", "t.csv")
    assert before <= seen[1].started <= seen[0]


INTERRUPTED_IN_SCS = """
import os, signal, threading, time, scs
from fsos_exact.cli import main

solve = scs.SCS.solve

def interrupted(self, *arguments, **options):
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    while (answer := solve(self, warm_start=False))["info"]["status_val"] != scs.SIGINT:
        pass
    return answer

scs.SCS.solve = interrupted
main()
"""


def test_ctrl_c_inside_scs_ends_the_run():
    claim = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + x*y + 9 for x, y in [-2, 2]"
    command = [sys.executable, "-c", INTERRUPTED_IN_SCS, "bound", claim, "--solver", "scs"]
    done = subprocess.run([*command, "--degree", "6"], capture_output=True)
    assert done.returncode == 128 + signal.SIGINT
