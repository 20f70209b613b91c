import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import evidence
import psutil
import pytest
from commandline import FSOS, fsos
from mishaps import Dying, Interrupting

from fsos_exact import check
from fsos_exact.cli.batch import Batch
from fsos_exact.cli.exits import Exit, gravest
from fsos_exact.cli.paths import distinct_stems
from fsos_exact.cli.pools import LocalPool
from fsos_exact.cli.reuse import reusable
from fsos_exact.cli.worker import THREAD_VARIABLES
from fsos_exact.readers import parse_statement
from fsos_exact.request import Search
from fsos_exact.trusted.files import dumps

TRUE, FALSE = "re(z) >= -{0} for z in roots(5)", "re(z) >= 0 for z in roots(5)"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    return list(files)


def eventually(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def run_jobs(jobs, processes):
    answers = []
    batch = Batch(
        len(jobs), jobs.__getitem__, lambda _, a: a, lambda _, a: answers.append(a.record)
    )
    return batch.run_on(LocalPool(processes)), answers


@pytest.mark.parametrize(
    ("codes", "worst"), [([0, 3], 3), ([3, 1, 0], 1), ([1, 2, 3], 2), ([1, 4], 4), ([0, 0], 0)]
)
def test_the_exit_status_is_the_gravest(codes, worst):
    assert gravest(map(Exit, codes)) == worst


def test_one_bad_input_loses_no_other_result_and_a_rerun_skips_what_checks():
    names = write({"in/a/x.fsos": TRUE.format(1), "in/b/x.fsos": FALSE, "in/bad.fsos": "1 +"})
    command = ["prove", "in", "-o", "out", "--json"]
    run = fsos(*command, "--jobs", 2)
    assert run.code == 2
    assert [(r["input"], r["status"], r["certificate"]) for r in run.records] == [
        (names[0], "proved", "out/a-x.cert.json"),
        (names[1], "refuted", "out/b-x.cert.json"),
        (names[2], "error", None),
    ]
    assert fsos("check", "out", "--jobs", 2).code == 0
    write({names[0]: TRUE.format(2), names[2]: TRUE.format(3)})
    again = fsos(*command)
    assert again.code == 1
    assert [r.get("skipped", False) for r in again.records] == [False, True, False]
    assert all(check(r["certificate"], r["input"]) for r in again.records)


def test_force_searches_again_and_gzip_compresses():
    command = ["prove", evidence.Z6, "-o", "out/", "--gzip", "--json"]
    first, second, third = (fsos(*command, *more).record for more in ([], [], ["--force"]))
    assert ["skipped" in record for record in (first, second, third)] == [False, True, False]
    assert Path(third["certificate"]).read_bytes().startswith(b"\x1f\x8b")


@pytest.mark.parametrize(
    ("kind", "text", "search", "stands"),
    [
        (evidence.z6, evidence.Z6, Search(), True),
        (evidence.z6, evidence.Z6, Search(degree=1), True),
        (evidence.z6, evidence.Z6, Search(degree=0), False),
        (evidence.z6, evidence.Z6, Search(support="1, z^2"), False),
        (evidence.z6, "1 - re(z) > 0 for z in roots(6)", Search(), False),
        (evidence.z6, "1 - re(z) for z in roots(6)", Search(), False),
        (evidence.bounded, "x^2 - x for x in [-1, 1]", Search(), True),
        (evidence.bounded, "x^2 - x >= 0 for x in [-1, 1]", Search(), False),
        (evidence.too_small, evidence.Z6, Search(), False),
        (evidence.too_small, evidence.Z6, Search(degree=0), True),
        (evidence.too_small, evidence.Z6, Search(degree=1), False),
        (evidence.too_small, evidence.Z6, Search(support="1"), True),
    ],
)
def test_an_old_certificate_stands_only_if_it_answers_this_question(kind, text, search, stands):
    assert (reusable(dumps(kind()), parse_statement(text), search) is not None) == stands


def test_inputs_with_equal_stems_get_distinct_names_in_any_order():
    clashing = ["a/x.cnf", "a/x.wcnf", "b/x.cnf", "c/b/x.cnf", "d/X.cnf", "b-x.fsos"]
    names = [*write(dict.fromkeys([*clashing, "g05_60.0", "y.CNF.gz"], "")), TRUE, FALSE, "-"]
    stems = distinct_stems(names)
    assert len({stem.casefold() for stem in stems}) == len(names)
    assert stems[6:8] == ["g05_60.0", "y"]
    assert distinct_stems(names[::-1]) == stems[::-1]


def test_a_dying_worker_costs_at_most_its_own_input(tmp_path, monkeypatch, capfd):
    for name in THREAD_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    code, records = run_jobs([Dying(tmp_path / str(n), n) for n in (1, 9, 0)], 2)
    assert code is Exit.CRASH
    assert [record["status"] for record in records] == ["proved", "error", "proved"]
    assert 2 * int(records[0]["blas"]) <= max(2, os.cpu_count())
    assert capfd.readouterr().out == ""


def test_ctrl_c_collects_the_running_answer_and_starts_nothing_more(tmp_path):
    code, records = run_jobs([Interrupting(), Dying(tmp_path / "started", 0)], 1)
    assert code is Exit.INTERRUPTED
    assert [record["status"] for record in records] == ["bounded", "unknown"]
    assert not (tmp_path / "started").exists()


def test_a_killed_batch_leaves_only_whole_certificates_and_no_worker():
    write({f"in/{n}.fsos": TRUE.format(n) for n in range(1, 200)})
    command = [*FSOS, "prove", "in", "-o", "out", "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        workers = psutil.Process(process.pid).children()
        process.kill()

    def gone(worker):
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert len(workers) == 2
    eventually(lambda: all(map(gone, workers)))
    assert fsos("check", "out", "--expect", "proved").code == 0


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder where the inputs' names mean nothing."""
    home = tmp_path / "elsewhere"
    home.mkdir()
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", "scheduler.json"]
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *shared]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        def address():
            try:
                return json.loads((home / "scheduler.json").read_text())["address"]
            except (OSError, ValueError):
                return None

        start("scheduler", "--port", "0")
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(home)]
        workers = [start("worker", *options) for _ in range(2)]
        yield eventually(address), workers


def test_a_cluster_finishes_the_batch_though_a_worker_is_killed(cluster):
    address, workers = cluster
    names = write({f"in/{n}.fsos": TRUE.format(n) for n in range(1, 7)})
    command = [*FSOS, "prove", "in", "-o", "out", "--json", "--scheduler", address]
    with ExitStack() as stack:
        process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
        stack.callback(process.kill)
        # A worker starts its child process when its first job arrives.
        eventually(lambda: next((worker for worker in workers if worker.children()), None)).kill()
        out, _ = process.communicate(timeout=120)
    records = [json.loads(line) for line in out.splitlines()]
    assert process.returncode == 0
    assert [record["input"] for record in records] == names
    assert all(check(r["certificate"], r["input"], expect="proved") for r in records)
    assert fsos("check", "out", "--scheduler", address).code == 0


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    monkeypatch.setattr("fsos_exact.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        run = fsos("prove", FALSE, "--scheduler", f"127.0.0.1:{silent.getsockname()[1]}")
    assert run.code == 2
    assert "no Dask scheduler" in run.err


def test_a_lone_search_is_given_the_cluster_and_the_jobs_of_a_batch_are_not(monkeypatch):
    given = []
    monkeypatch.setattr("fsos_exact.cli.runs.Spread.require_answer", lambda _: None)
    monkeypatch.setattr(
        "fsos_exact.cli.runs.Spread.run",
        lambda spread, batch, *_: (
            given.append((spread.scheduler, batch.prepare(0).search.scheduler)) or Exit.YES
        ),
    )
    for inputs in ([FALSE], [FALSE, TRUE.format(1)]):
        fsos("prove", *inputs, "--scheduler", "the cluster")
    assert given == [(None, "the cluster"), ("the cluster", None)]
