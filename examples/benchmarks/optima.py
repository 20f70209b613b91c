"""Bounds on the formulas and graphs of a data folder, beside RC2 and CP-SAT.

The folder holds optima.tsv, with the columns file, optimum and standing. The exit status is 1 if
a certificate fails or a certified bound contradicts that list.
"""

from __future__ import annotations

import argparse
import csv
import json
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from measure import certify, machine, measure, print_table

from fsos_exact.readers import read_source, read_statement
from fsos_exact.trusted.statement import Cut, Formula

HEADER = ["File", "Known", "Bounds", "Seconds", "Characters", "Peak MB", "Gzipped kB", "`check` s"]


def interval(answer: dict[str, Any]) -> str:
    lower, upper = answer.get("lower"), answer.get("upper")
    if lower is None and upper is None:
        return "none"
    if lower == upper:
        return f"**{lower}**"
    return (
        f"≥ {lower}" if upper is None else f"≤ {upper}" if lower is None else f"{lower} to {upper}"
    )


def consistent(record: dict[str, Any], known: dict[str, str], maximum: bool) -> bool:
    """A value that is only attained limits the proved side alone."""
    value, exact = Fraction(known["optimum"]), known["standing"] == "published"
    lower, upper = (record.get(side) and Fraction(record[side]) for side in ("lower", "upper"))
    low_enough = lower is None or lower <= value or (maximum and not exact)
    return low_enough and (upper is None or upper >= value or not (maximum or exact))


def rivals(formula: Formula, python: Path, seconds: float) -> Iterator[str]:
    clauses = [[c.weight and int(c.weight), c.literals] for c in formula.clauses if c.weight != 0]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "clauses.json").write_text(json.dumps(clauses))
        for name in ("rc2", "cpsat"):
            run = measure(python, Path(__file__).with_name("rivals.py"), name, seconds, path)
            yield f"{interval(run.answer)}, {run.seconds:.1f} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--only", nargs="+", default=[""], help="parts of file names")
    parser.add_argument("--rivals", type=Path, help="a Python that has python-sat and ortools")
    options = parser.parse_args()
    with open(options.folder / "optima.tsv") as table:
        listed = list(csv.DictReader(table, delimiter="\t"))
    wrong = []

    def row(known: dict[str, str]) -> list[object]:
        path = options.folder / known["file"]
        problem = read_statement(read_source(path), goal="bound").problem
        record = certify("bound", path, "--time-limit", options.time_limit)
        if not (record["valid"] and consistent(record, known, isinstance(problem, Cut))):
            wrong.append(known["file"])
        cells = [known["file"], known["optimum"] + "?" * (known["standing"] != "published")]
        cells += [interval(record), f"{record['seconds']:.1f}", record.get("sparsity", "")]
        cells += [f"{record[key]:.0f}" for key in ("megabytes", "kilobytes")]
        cells += [f"{record['check']:.1f}"]
        if options.rivals and isinstance(problem, Formula) and path.parent.name == "maxsat":
            return [*cells, *rivals(problem, options.rivals, options.time_limit)]
        return cells + ["", ""] * bool(options.rivals)

    print(machine())
    chosen = (known for known in listed if any(part in known["file"] for part in options.only))
    print_table(HEADER + ["RC2", "CP-SAT"] * bool(options.rivals), map(row, chosen))
    print(f"\nContradictions and invalid certificates: {', '.join(wrong) or 'none'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
