"""Export ready certificates to Coq and Lean, compile them, and print a Markdown table for each.

    python examples/benchmarks/formal.py PATH... [--prover coq] [--status proved] [--jobs 2]

A folder of certificates is one row, and so is a single certificate. Times are the prover's CPU
seconds. Progress goes to stderr. A file counts as compiled if its prover accepts it within the
limit, unless its theorem is found to rest on an axiom that the manual does not name.
"""

from __future__ import annotations

import argparse
import importlib
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import fsos_exact

OUTCOMES = COMPILED, UNCOVERED, SLOW, REJECTED = "Compiled", "Not covered", "Too slow", "Rejected"
AXIOMS = {
    "coq": r"(ClassicalDedekindReals|FunctionalExtensionality|Classical_Prop|(PrimI|Ui)nt63)\.\w+",
    "lean": r"propext|Classical\.choice|Quot\.sound",
}


@dataclass(frozen=True)
class Job:
    """`audited` says to ask the prover for the theorem's axioms."""

    row: str
    path: Path
    prover: str
    limit: float
    audited: bool


@dataclass(frozen=True)
class Measurement:
    outcome: str
    seconds: float = 0.0
    note: str = ""


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def output(job: Job, path: Path, text: str) -> str:
    """What the prover prints for a file with this text. It raises if it rejects that."""
    path.write_text(text, encoding="utf-8")
    command = ["coqc", "-noglob"] if job.prover == "coq" else ["lean"]
    return subprocess.check_output(
        [*command, path.name],
        cwd=path.parent,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=job.limit,
    )


def compiled(job: Job, text: str, folder: Path) -> Measurement:
    before = children_seconds()
    if job.prover == "lean":
        printed = output(job, folder / "Claim.lean", f"{text}\n#print axioms claim\n")
        seconds = children_seconds() - before
        axioms = re.findall(r"[\w.]+", "".join(re.findall(r"axioms: \[(.*?)\]", printed, re.S)))
    else:
        output(job, folder / "Claim.v", text)
        seconds = children_seconds() - before
        question = "Require Claim. Print Assumptions Claim.claim.\n"
        printed = output(job, folder / "Audit.v", question) if job.audited else ""
        axioms = re.findall(r"^(?!Axioms:|Closed )\S+", printed, re.M)
    others = [axiom for axiom in axioms if not re.fullmatch(AXIOMS[job.prover], axiom)]
    return Measurement(REJECTED if others else COMPILED, seconds, " ".join(others))


def measure(job: Job) -> Measurement:
    render = importlib.import_module(f"fsos_exact.export.{job.prover}").render
    try:
        with tempfile.TemporaryDirectory() as folder:
            result = compiled(job, render(fsos_exact.load(job.path)), Path(folder))
    except fsos_exact.InputError as error:
        result = Measurement(UNCOVERED, note=str(error))
    except subprocess.TimeoutExpired:
        result = Measurement(SLOW, job.limit)
    except subprocess.CalledProcessError as error:
        result = Measurement(REJECTED, note=" ".join(error.output.split())[-200:])
    progress = f"{job.prover} {job.path.name}: {result.outcome}, {result.seconds:.1f} s"
    print(progress, result.note, file=sys.stderr, flush=True)
    return result


def print_table(prover: str, measured: list[tuple[Job, Measurement]]) -> None:
    columns = [prover.capitalize(), "Certificates", *OUTCOMES, "Under 5 s", "Median", "Longest"]
    rows = [columns, ["---"] * len(columns)]
    for row in dict.fromkeys(job.row for job, _ in measured):
        results = [result for job, result in measured if job.row == row]
        counts = [str(sum(r.outcome == outcome for r in results)) for outcome in OUTCOMES]
        times = [result.seconds for result in results if result.outcome == COMPILED]
        counts[0] += f" ({len(times) / len(results):.0%})"
        spans = [f"{f(times):.1f} s" if times else "" for f in (statistics.median, max)]
        rows.append([row, str(len(results)), *counts, str(sum(t < 5 for t in times)), *spans])
    print("\n".join(f"| {' | '.join(cells)} |" for cells in rows))
    audits = sum(job.audited and result.outcome == COMPILED for job, result in measured)
    print(
        f"\nThe axioms of {audits} of the compiled theorems were listed and allowed.\n", flush=True
    )


def chosen(arguments: argparse.Namespace) -> list[tuple[str, Path]]:
    """Each certificate, with the name of its row."""
    found = []
    for given in arguments.paths:
        paths = sorted(given.rglob("*.cert.json*")) if given.is_dir() else [given]
        paths = [path for path in paths if arguments.status in (None, fsos_exact.load(path).status)]
        found += [(given.name.split(".cert.")[0], path) for path in paths[:: arguments.every]]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="certificates, or folders of them")
    parser.add_argument("--prover", choices=AXIOMS, help="only this one")
    parser.add_argument("--status", help="only certificates with this status")
    parser.add_argument(
        "--every", type=int, default=1, metavar="N", help="only each Nth of a folder"
    )
    parser.add_argument(
        "--audit",
        type=int,
        default=1,
        metavar="N",
        help="list the axioms of each Nth Coq file only",
    )
    parser.add_argument("--seconds", type=float, default=120, help="the limit for each file")
    parser.add_argument("--jobs", type=int, default=1, help="how many files to compile at once")
    arguments = parser.parse_args()
    certificates = chosen(arguments)
    for prover in [arguments.prover] if arguments.prover else AXIOMS:
        jobs = [
            Job(row, path, prover, arguments.seconds, prover == "lean" or j % arguments.audit == 0)
            for j, (row, path) in enumerate(certificates)
        ]
        with ProcessPoolExecutor(arguments.jobs) as pool:
            print_table(prover, list(zip(jobs, pool.map(measure, jobs))))


if __name__ == "__main__":
    main()
