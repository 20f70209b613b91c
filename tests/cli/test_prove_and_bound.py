import os
import subprocess
import sys
from pathlib import Path

import evidence
import pytest
from commandline import FSOS, fsos

from fsos_exact import check
from fsos_exact.search.outcome import Outcome
from fsos_exact.trusted.algebra.cyclotomic import HALF

Z6 = evidence.Z6


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def search_ends_with(monkeypatch):
    def arrange(ending):
        def solve(statement, options, progress):
            print("a solver's chatter")
            if isinstance(ending, BaseException):
                raise ending
            return ending

        monkeypatch.setattr("fsos_exact.search.solve", solve)

    return arrange


def patched(code, *arguments):
    """The command in a process of its own, after some code has run there."""
    script = f"{code}\nfrom fsos_exact.cli import main\nmain()"
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)


def test_a_proved_claim_has_its_keys_and_a_certificate_that_checks():
    run = fsos("prove", Z6, "-o", "z6.cert.json.gz", "--json")
    wanted = {"input": Z6, "status": "proved", "certificate": "z6.cert.json.gz", "sparsity": 2}
    assert (run.code, run.err) == (0, "")
    assert run.record.items() >= (wanted | {"least_sparsity": 2, "sparsest": True}).items()
    assert run.record.keys() >= {"seconds", "stages"}
    assert check("z6.cert.json.gz", Z6, expect="proved")
    assert "2 characters, the fewest possible" in fsos("prove", Z6).out


def test_a_refuted_claim_exits_1_with_its_point():
    run = fsos("prove", "re(z) > -1 for z in roots(6)", "--json")
    wanted = {"status": "refuted", "point": {"z": "-1"}, "value": "0", "certificate": None}
    assert run.code == 1
    assert run.record.items() >= wanted.items()


def test_a_support_that_is_too_small_exits_3_with_a_certificate():
    run = fsos("prove", Z6, "--support", "1, z^2", "-o", "a.cert.json", "--json")
    assert (run.code, run.record["status"]) == (3, "support-too-small")
    assert check("a.cert.json", expect="support-too-small")


@pytest.mark.parametrize("text", ["-b - 2 for b in {0, 1}", "-omega^2-2>=0 for omega in {-1,1}"])
def test_a_claim_may_begin_with_a_minus_sign(text):
    run = fsos("bound", "--seed", "1", text, "--json")
    wanted = {"input": text, "status": "bounded", "lower": "-3", "upper": "-3", "optimal": True}
    assert run.record.items() >= (wanted | {"value": "-3"}).items()


def test_a_table_takes_a_group_and_a_negative_threshold():
    Path("t.csv").write_text("1\n-2\n3\n4\n")
    assert fsos("prove", "t.csv", "--group", "2x2", "--at-least", "-2").code == 0
    run = fsos("prove", "t.csv", "--group", "2x2", "--json")
    assert run.record["point"] == {"z1": "1", "z2": "-1"}


def test_a_graph_has_its_chromatic_number_bounded():
    Path("triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n")
    record = fsos("bound", "triangle.col", "--json").record
    assert (record["lower"], record["upper"]) == ("3", "3")
    assert sorted(record["point"]) == ["v1", "v2", "v3"]
    assert fsos("prove", "triangle.col", "--colors", 3).code == 1


def test_contradictory_hard_clauses_are_reported_as_such():
    Path("hard.wcnf").write_text("h 1 0\nh -1 0\n3 2 0\n")
    record = fsos("bound", "hard.wcnf", "--json").record
    assert (record["infeasible"], record["upper"], record["point"]) == (True, None, None)
    assert "contradict" in record["reason"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["x + >= 0 for x in [0, 1]"],
        ["z >= 0 for z in roots(3)"],
        ["missing.fsos"],
        [Z6, "--effort", "4"],
        [Z6, "--time-limit", "0"],
        [Z6, "--memory", "-1"],
        [Z6, "--method", "best"],
        [Z6, "--as", "poem"],
        [Z6, "--support", "w"],
        [Z6, "--support", "1", "--degree", "1"],
    ],
)
def test_bad_input_exits_2_with_one_line_on_each_stream(arguments):
    run = fsos("prove", *arguments, "--json")
    assert (run.code, run.record["status"], run.record["certificate"]) == (2, "error", None)
    assert run.record["reason"] in run.err
    assert run.err.count("\n") == 1


def test_a_mistyped_option_is_not_taken_for_a_claim():
    run = fsos("prove", Z6, "--sead", "3")
    assert (run.code, run.out) == (2, "")


@pytest.mark.parametrize("output", ["nowhere/a.cert.json", "z6.fsos", "z6.fsos/a.cert.json", ""])
def test_an_output_that_cannot_or_must_not_be_written_is_found_first(output, search_ends_with):
    search_ends_with(AssertionError("searched"))
    Path("z6.fsos").write_text(Z6)
    assert fsos("prove", "z6.fsos", "-o", output).code == 2
    assert Path("z6.fsos").read_text() == Z6


@pytest.mark.parametrize(
    ("ending", "code", "status"),
    [
        (Outcome(reason="the time ran out"), 3, "unknown"),
        (Outcome(reason="interrupted", interrupted=True), 130, "unknown"),
        (Outcome(certificate=evidence.z6(), reason="never checked"), 3, "unknown"),
        (KeyboardInterrupt(), 130, "unknown"),
        (MemoryError(), 3, "unknown"),
        (ZeroDivisionError("a bug"), 4, "error"),
    ],
)
def test_a_failed_run_never_exits_0_or_1_nor_damages_a_file(ending, code, status, search_ends_with):
    search_ends_with(ending)
    Path("old.cert.json").write_text("precious")
    run = fsos("prove", Z6, "-o", "old.cert.json", "--json")
    assert (run.code, run.record["status"], run.record["certificate"]) == (code, status, None)
    assert "Traceback" not in run.err
    assert Path("old.cert.json").read_text() == "precious"
    assert os.listdir() == ["old.cert.json"]


def test_interrupted_bounds_are_written_but_replace_nothing(search_ends_with):
    search_ends_with(Outcome(evidence.bounded(), check(evidence.bounded()), interrupted=True))
    Path("old.cert.json").write_text("precious")
    for name in ("old.cert.json", "new.cert.json"):
        assert fsos("bound", "x^2 - x for x in [-1, 1]", "-o", name).code == 130
    assert Path("old.cert.json").read_text() == "precious"
    assert check("new.cert.json", expect="bounded")


def test_unknown_carries_the_weaker_bound(search_ends_with):
    search_ends_with(Outcome(reason="the time ran out", lower=-HALF))
    assert fsos("prove", Z6, "--json").record["lower"] == "-1/2"
    assert "at least -1/2" in fsos("prove", Z6).out


@pytest.mark.skipif(sys.platform != "linux", reason="the trap uses glibc's exit handlers")
def test_a_library_that_calls_exit_1_does_not_pass_for_a_refutation():
    code = "import ctypes, fsos_exact.search as p; p.solve = lambda *_: ctypes.CDLL(None).exit(1)"
    assert patched(code, "prove", Z6).returncode < 0


def test_a_run_killed_while_it_writes_leaves_no_partial_certificate():
    evidence.parabola().save("a.cert.json")
    before = Path("a.cert.json").read_bytes()
    code = "import os; os.fsync = lambda _: os.kill(os.getpid(), 9)"
    for name in ("a.cert.json", "b.cert.json"):
        assert patched(code, "prove", Z6, "-o", name).returncode == -9
    assert Path("a.cert.json").read_bytes() == before
    assert [record["file"] for record in fsos("check", ".", "--json").records] == ["a.cert.json"]


def test_progress_appears_on_a_terminal_and_stays_out_of_the_answer():
    reader, terminal = os.openpty()
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen(
        [*FSOS, "prove", "-"], env=os.environ | {"TERM": "xterm"}, **streams
    ) as p:
        assert b"\x1b[" in os.read(reader, 100)
        out, _ = p.communicate(Z6.encode())
    os.close(reader)
    os.close(terminal)
    assert (p.returncode, out.decode().splitlines()[0]) == (0, f"proved: {Z6}")
