"""Inequalities from other provers' test suites, as whole processes, with a table by suite.

The folder holds inequalities.tsv, whose columns are name, expected and claim. The suite is the
name up to its first hyphen. With --rivals, triples and z3 run under that other interpreter.
Without it, the file's own columns for them are shown, if it has them.
"""

from __future__ import annotations

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from measure import certify, machine, print_table

RIVALS = ("triples", "z3")
RIVAL_SCRIPT = Path(__file__).with_name("inequality_rivals.py")
# No prover's answer counts if it comes this long after the limit, which allows for start-up.
GRACE = 3.0

Result = tuple[str, float]


def ours(path: Path, seconds: float, keep: Path | None) -> Result:
    """An answer counts once its certificate has passed `fsos check` against the input."""
    record = certify("prove", path, "--time-limit", seconds, keep=keep)
    decided = record["status"] in ("proved", "refuted")
    if decided and not record["valid"]:
        return "INVALID", record["seconds"]
    return record["status"] if record["seconds"] <= seconds + GRACE else "late", record["seconds"]


def rival(python: str, name: str, path: Path, seconds: float) -> Result:
    command, began = [python, RIVAL_SCRIPT, name, str(seconds), path], time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=seconds + GRACE)
        status = (done.stdout.split() or ["failed"])[-1]
    except subprocess.TimeoutExpired:
        status = "unknown"
    return status, time.perf_counter() - began


def solve(row: dict[str, str], arguments: argparse.Namespace) -> dict[str, Result]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "claim.fsos").write_text(row["claim"])
        keep = arguments.keep and arguments.keep / f"{row['name']}.cert.json.gz"
        results = {"fsos": ours(path, arguments.seconds, keep)}
        for name in RIVALS:
            # triples proves only that something is nonnegative, and refutes nothing.
            if arguments.rivals and (name != "triples" or row["expected"] == "proved"):
                results[name] = rival(arguments.rivals, name, path, arguments.seconds)
            else:
                results[name] = "unknown" if arguments.rivals else row.get(name, "unknown"), 0.0
    shown = (f"{name} {status} {took:.2f} s" for name, (status, took) in results.items())
    print(row["name"], *shown, sep="\t", file=sys.stderr, flush=True)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="only the rows whose name holds one of these")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--rivals", metavar="PYTHON", help="an interpreter with triples and z3")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes run at once")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the certificates")
    arguments = parser.parse_intermixed_args()
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    csv.field_size_limit(2**30)
    with (arguments.folder / "inequalities.tsv").open(newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    print(machine())
    suites = defaultdict(list)
    rows = [row for row in rows if any(part in row["name"] for part in arguments.names or [""])]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for row, results in zip(rows, pool.map(lambda row: solve(row, arguments), rows)):
            suites[row["name"].split("-")[0]].append((row, results))
    everything = [entry for entries in suites.values() for entry in entries]
    if not everything:
        sys.exit("no row has such a name")
    header = ["Suite", "Claims", "fsos", *RIVALS, "Median s", "Most s"]
    print_table(header, (summary(*item) for item in [*suites.items(), ("All", everything)]))
    print()
    for row, results in everything:
        for name, (status, _) in results.items():
            wrong = status in ("proved", "refuted", "INVALID") and status != row["expected"]
            if wrong or status == "failed" or (name == "fsos" and status != row["expected"]):
                print(f"{'WRONG' if wrong else 'Unsettled'}: {row['name']}, {name}: {status}")


def summary(suite: str, entries: list[tuple[dict[str, str], dict[str, Result]]]) -> list[object]:
    counts = [
        sum(results[name][0] == row["expected"] for row, results in entries)
        for name in ("fsos", *RIVALS)
    ]
    seconds = [results["fsos"][1] for _, results in entries]
    return [suite, len(entries), *counts, f"{median(seconds):.2f}", f"{max(seconds):.2f}"]


if __name__ == "__main__":
    main()
