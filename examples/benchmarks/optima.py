"""Certified optima of graphs, QUBOs and formulas, beside BiqBin, MixSAT and akmaxsat.

DATA holds optima.tsv, with the columns file, optimum and standing. PROBLEMS holds expected.tsv,
with the columns file, answer and also. Whole processes run in turn. A ratio is our wall time over
the fastest rival's. The exit status is 1 if a certificate fails, or if a certified bound
contradicts a list or a rival.
"""

from __future__ import annotations

import argparse
import csv
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from measure import machine, measure, print_table
from rivals import AKMAXSAT, BIQBIN, MIXSAT, Answer, Rival

from fsos_exact.readers import read_source, read_statement
from fsos_exact.trusted.opening import Relaxation
from fsos_exact.trusted.statement import Coloring, Formula, Function, Statement

HEADER = ["File", "Known", "Bounds", "Seconds", "CPU s", "`check` s", "Leaves", "Gzipped kB"]
FSOS = (sys.executable, "-m", "fsos_exact")
# The files of this family are also summed.
FAMILY = "g05_"


@dataclass(frozen=True)
class Case:
    """`known` is a number, "infeasible" or "?". Unless it is `proved`, it is only attained."""

    path: Path
    known: str
    proved: bool
    maximize: bool = False

    def statement(self) -> Statement:
        return read_statement(read_source(self.path), goal="bound", maximize=self.maximize)


def listed(table: Path) -> list[dict[str, str]]:
    with open(table) as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


def cases(data: Path, problems: Path | None) -> Iterator[Case]:
    for row in listed(data / "optima.tsv"):
        attained = row["standing"].startswith(("attained", "best known"))
        yield Case(data / row["file"], row["optimum"], not attained, "maximum" in row["standing"])
    for row in listed(problems / "expected.tsv") if problems else ():
        if problems and row["answer"] == "bounded":
            known = re.match(r"(?:exactly )?(-?[\d/]+|infeasible)", row["also"])
            yield Case(problems / row["file"], known[1] if known else "?", True)


def is_discrete(statement: Statement) -> bool:
    problem = statement.problem
    return not isinstance(problem, Function) or statement.open(Relaxation()).goal.group.is_boolean


def solved(case: Case, seconds: float) -> dict[str, Any]:
    """Search, time a check of the gzipped certificate, and check it against the input."""
    options = ["--time-limit", seconds, *["--maximize"] * case.maximize]
    with tempfile.TemporaryDirectory() as folder:
        file, before = Path(folder) / "result.cert.json.gz", sum(os.times()[2:4])
        run = measure(*FSOS, "bound", case.path, "--json", "-o", file, *options)
        record = run.answer | {"seconds": run.seconds, "cpu": sum(os.times()[2:4]) - before}
        if not file.exists():
            return record | {"valid": False, "check": 0, "kilobytes": 0}
        check = measure(*FSOS, "check", file, "--json")
        match = measure(*FSOS, "check", file, "--json", "--problem", case.path)
        record |= {"valid": match.answer.get("valid"), "check": check.seconds}
        return record | {"kilobytes": file.stat().st_size / 1000}


def interval(record: dict[str, Any]) -> str:
    lower, upper = record.get("lower"), record.get("upper")
    if record.get("infeasible"):
        return "**infeasible**"
    return f"**{lower}**" if record.get("optimal") else f"{lower or '-∞'} to {upper or '∞'}"


def consistent(record: dict[str, Any], known: str, proved: bool, sense: int) -> bool:
    """A value that is only attained limits the proved side alone."""
    if known == "?":
        return True
    ends = [record.get("lower"), record.get("upper")][::sense]
    if known == "infeasible" or record.get("infeasible"):
        return known == "infeasible" and ends[1] is None
    shown, attained = (end and sense * (Fraction(end) - Fraction(known)) for end in ends)
    return (shown or 0) <= 0 and ((attained or 0) >= 0 or not proved)


def time_of(answer: Answer | None) -> str:
    if answer is None:
        return ""
    if answer.optimum is None:
        return f"> {answer.seconds:g}" if answer.timed_out else "failed"
    return f"{answer.seconds:.2f}"


def ratio(seconds: float, closed: bool, answers: Sequence[Answer | None]) -> str:
    """Where one side did not finish, it is known only on one side."""
    timed = [a for a in answers if a and (a.timed_out or a.optimum is not None)]
    best = min(timed, key=lambda answer: answer.seconds, default=None)
    if best is None or (best.timed_out and not closed):
        return ""
    return f"{'< ' if best.timed_out else '' if closed else '> '}{seconds / best.seconds:.2f}"


class Benchmark:
    def __init__(self, commands: dict[Rival, list[Path]], seconds: float, theirs: float) -> None:
        self.commands, self.seconds, self.theirs = commands, seconds, theirs
        self.wrong: list[str] = []

    def table(self, chosen: Sequence[tuple[Case, Statement]], *rivals: Rival) -> None:
        present = [rival for rival in rivals if rival in self.commands]
        names = [f"{rival.name} s" for rival in present] + ["Ratio"] * bool(present)
        if chosen:
            print_table(HEADER + names, self.rows(chosen, present))

    def rows(
        self, chosen: Sequence[tuple[Case, Statement]], rivals: Sequence[Rival]
    ) -> Iterator[list[object]]:
        family = []
        for case, statement in chosen:
            record = solved(case, self.seconds)
            answers = [rival.run(self.commands[rival], statement, self.theirs) for rival in rivals]
            optima = [(str(a.optimum), True) for a in answers if a and a.optimum is not None]
            optima.append((case.known, case.proved))
            agree = all(consistent(record, *optimum, statement.sense) for optimum in optima)
            if not (record["valid"] and agree):
                self.wrong.append(case.path.name)
            if case.path.name.startswith(FAMILY):
                family.append((record, answers))
            known = case.known + "?" * (not case.proved)
            yield [case.path.name, known, interval(record), *figures(record, answers)]
        if len(family) > 1:
            yield [f"The {len(family)} {FAMILY[:-1]} files", "", "", *summed(*zip(*family))]


def figures(record: dict[str, Any], answers: Sequence[Answer | None]) -> list[object]:
    times = [f"{record[key]:.2f}" for key in ("seconds", "cpu", "check")]
    cells = [*times, record.get("cases") or "", f"{record['kilobytes']:,.0f}"]
    closed = bool(record.get("optimal") or record.get("infeasible"))
    compared = [ratio(record["seconds"], closed, answers)] if answers else []
    return [*cells, *map(time_of, answers), *compared]


def summed(records: Sequence[dict[str, Any]], answers: Sequence[list[Answer]]) -> list[object]:
    keys = "seconds", "cpu", "check", "cases", "kilobytes"
    total = {key: sum(record.get(key) or 0 for record in records) for key in keys}
    total["optimal"] = all(record.get("optimal") for record in records)
    sums = [
        Answer(
            round(sum(answer.seconds for answer in column), 2),
            Fraction() if all(answer.optimum is not None for answer in column) else None,
            any(answer.timed_out for answer in column),
        )
        for column in zip(*answers)
    ]
    return figures(total, sums)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("problems", type=Path, nargs="?")
    parser.add_argument("--time-limit", type=float, default=30, help="for each search")
    parser.add_argument("--rival-limit", type=float, help="for each rival; the same by default")
    parser.add_argument("--only", nargs="+", default=[""], help="parts of file names")
    parser.add_argument("--skip", nargs="+", default=[], help="parts of file names")
    parser.add_argument("--biqbin", type=Path, nargs=2, metavar=("PROGRAM", "PARAMS"))
    parser.add_argument("--mixsat", type=Path, nargs=1, metavar="PROGRAM")
    parser.add_argument("--akmaxsat", type=Path, nargs=1, metavar="PROGRAM")
    options = parser.parse_args()
    given = {rival: getattr(options, rival.name.lower()) for rival in (BIQBIN, MIXSAT, AKMAXSAT)}
    commands = {rival: [p.resolve() for p in paths] for rival, paths in given.items() if paths}
    benchmark = Benchmark(commands, options.time_limit, options.rival_limit or options.time_limit)
    quadratics, formulas, colorings = [], [], []
    for case in cases(options.data, options.problems):
        name = f"{case.path.parent.name}/{case.path.name}"
        wanted = any(p in name for p in options.only) and not any(p in name for p in options.skip)
        if wanted and is_discrete(statement := case.statement()):
            kinds = {Formula: formulas, Coloring: colorings}
            kinds.get(type(statement.problem), quadratics).append((case, statement))
    print(machine())
    benchmark.table(quadratics, BIQBIN)
    benchmark.table(formulas, MIXSAT, AKMAXSAT)
    benchmark.table(colorings)
    print(f"\nContradictions and invalid certificates: {', '.join(benchmark.wrong) or 'none'}")
    return 1 if benchmark.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
