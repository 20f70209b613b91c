"""Export each certificate in a folder, compile it, and print the shares that compile.

    python examples/benchmarks/formal.py FOLDER [--prover coq] [--status proved] [--seconds 120]

Times are CPU seconds. A file counts if its prover accepts it within the limit, and its theorem
`claim` rests only on the axioms that docs/formal.md names.
"""

from __future__ import annotations

import argparse
import importlib
import re
import resource
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

import fsos_exact
from fsos_exact import InputError

# For each prover: its file, its command, the line that asks for axioms, and the allowed ones.
PROVERS = {
    "coq": (
        "Claim.v",
        ["coqc", "-noglob"],
        "Print Assumptions claim.",
        r"(ClassicalDedekindReals|FunctionalExtensionality|Classical_Prop|PrimInt63|[SU]int63)\..*",
    ),
    "lean": (
        "Claim.lean",
        ["lean"],
        "#print axioms claim",
        r"propext|Classical\.choice|Quot\.sound",
    ),
}


def axioms(prover: str, output: str) -> list[str]:
    if prover == "coq":
        return re.findall(r"^(?!Axioms:|Closed )([\w.']+)", output, re.MULTILINE)
    return re.findall(r"[\w.]+", "".join(re.findall(r"axioms: \[(.*?)\]", output, re.DOTALL)))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compiled(prover: str, text: str, seconds: float) -> tuple[str, str, float]:
    """The outcome, a word on any fault, and the time."""
    name, command, question, allowed = PROVERS[prover]
    before = children_seconds()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(f"{text}\n{question}\n", encoding="utf-8")
        try:
            run = subprocess.run(
                [*command, name], cwd=folder, capture_output=True, text=True, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            return "too slow", "", seconds
    spent = children_seconds() - before
    if run.returncode:
        return "rejected", " ".join((run.stderr or run.stdout).split())[-200:], spent
    others = [axiom for axiom in axioms(prover, run.stdout) if not re.fullmatch(allowed, axiom)]
    return "rejected" if others else "compiled", " ".join(others), spent


def measure(prover: str, paths: list[Path], status: str | None, seconds: float) -> None:
    render = importlib.import_module(f"fsos_exact.export.{prover}").render
    outcomes, times = Counter[str](), []
    for path in paths:
        certificate = fsos_exact.load(path)
        if status not in (None, certificate.status):
            continue
        start = time.process_time()
        try:
            text = render(certificate)
        except InputError as error:
            text, outcome, note, spent = "", "not covered", str(error), 0.0
        export = time.process_time() - start
        if text:
            outcome, note, spent = compiled(prover, text, seconds)
        outcomes[outcome] += 1
        times += [spent] * (outcome == "compiled")
        size = f"{len(text) / 1000:7.1f} kB"
        print(
            f"{prover} {path.name:48} {outcome:11} {size} {export:5.1f} s + {spent:5.1f} s {note}",
            flush=True,
        )
    total = outcomes.total()
    shares = ", ".join(f"{n} {outcome} ({n / total:.0%})" for outcome, n in outcomes.most_common())
    print(f"{prover}: of {total} certificates, {shares}")
    if times:
        print(f"{prover}: median {statistics.median(times):.1f} s, longest {max(times):.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="certificates, or folders of them")
    parser.add_argument("--prover", choices=PROVERS, help="only this one")
    parser.add_argument("--status", help="only certificates with this status")
    parser.add_argument("--seconds", type=float, default=120, help="the limit for each file")
    arguments = parser.parse_args()
    found = (sorted(p.rglob("*.cert.json*")) if p.is_dir() else [p] for p in arguments.paths)
    paths = [path for group in found for path in group]
    for prover in [arguments.prover] if arguments.prover else PROVERS:
        measure(prover, paths, arguments.status, arguments.seconds)


if __name__ == "__main__":
    main()
