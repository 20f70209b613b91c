"""The example claims, tight quadratics and the pigeon-hole principle, as whole processes."""

from __future__ import annotations

import argparse
import random
import tempfile
from itertools import combinations
from pathlib import Path
from statistics import median
from typing import Any

from generators import tight_quadratic
from measure import certify, machine, print_table

CLAIMS = Path(__file__).parents[1] / "claims"
NAMED = ["paper/max2sat", "paper/motzkin", "tables/table2-10000", "tables/table3-5000"]
HEADER = ["Claim", "Status", "Characters", "Seconds", "Peak MB", "Gzipped kB", "`check` s"]
TIME_LIMIT = 30


def row(name: str, record: dict[str, Any]) -> list[object]:
    status = record["status"] + (f", bound {record['lower']}" if record.get("lower") else "")
    if record["certificate"] and not record["valid"]:
        status = "INVALID"
    figures = [f"{record['seconds']:.2f}", f"{record['megabytes']:.0f}"]
    figures += [f"{record['kilobytes']:.1f}", f"{record['check']:.2f}"]
    return [name, status, record.get("sparsity") or "", *figures]


def summary(name: str, records: list[dict[str, Any]]) -> None:
    seconds = [record["seconds"] for record in records]
    proved = sum(record["status"] == "proved" and record["valid"] for record in records)
    print(
        f"\n{name}: {proved} of {len(records)} proved; median {median(seconds):.2f} s, most "
        f"{max(seconds):.2f} s and {max(record['megabytes'] for record in records):.0f} MB; median "
        f"{median(record.get('sparsity') or 0 for record in records):g} characters"
    )


def pigeonhole_formula(holes: int) -> str:
    """With the variables renumbered and negated at random, and the clauses shuffled."""
    draw, size = random.Random(0), holes * (holes + 1)
    names = [v * draw.choice((1, -1)) for v in draw.sample(range(1, size + 1), size)]
    pigeons = [names[start : start + holes] for start in range(0, size, holes)]
    clauses = pigeons + [[-a[h], -b[h]] for h in range(holes) for a, b in combinations(pigeons, 2)]
    draw.shuffle(clauses)
    return f"p cnf {size} {len(clauses)}\n" + "".join(
        f"{' '.join(map(str, c))} 0\n" for c in clauses
    )


def complete_graph(size: int) -> str:
    edges = list(combinations(range(1, size + 1), 2))
    return f"p edge {size} {len(edges)}\n" + "".join(f"e {a} {b}\n" for a, b in edges)


def prove_text(name: str, text: str, *reading: object) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / name).write_text(text)
        return certify("prove", path, reading=reading)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quadratics", type=int, default=20, help="the number of instances")
    options = parser.parse_args()
    print(machine())
    records = {name: certify("prove", CLAIMS / f"{name}.fsos") for name in NAMED}
    records["21 pigeons, graph"] = prove_text("k.col", complete_graph(21), "--colors", 20)
    records["21 pigeons, CNF"] = prove_text("php.cnf", pigeonhole_formula(20))
    print_table(HEADER, (row(*item) for item in records.items()))
    paths = sorted((CLAIMS / "box").glob("*.fsos"))
    boxes = {path.stem: certify("prove", path, "--time-limit", TIME_LIMIT) for path in paths}
    print_table(HEADER, (row(*item) for item in boxes.items()))
    with_squares = [r for name, r in boxes.items() if name not in ("robinson", "motzkin-form")]
    summary("Box claims that have a sum of squares", with_squares)
    quadratics = (tight_quadratic(10, seed) for seed in range(options.quadratics))
    summary("Tight quadratics", [prove_text("q.fsos", text) for text in quadratics])


if __name__ == "__main__":
    main()
