"""The paper's three experiments: the default method, `--method paper`, and the baseline.

Prints Markdown tables, and draws time against the group's order. A failed instance stays in every
mean: it counts with its time, and with the whole group as its number of characters.
"""

from __future__ import annotations

import argparse
import cProfile
import pstats
import sys
import tempfile
from collections.abc import Iterator
from math import prod
from pathlib import Path
from statistics import mean, median
from typing import Any

from generators import experiment
from measure import certify, machine, measure, print_table

CYCLIC = [10_000 * k for k in range(1, 7)]
ORDERS = {1: CYCLIC, 2: CYCLIC, 3: [500 * k for k in range(1, 11)]}
LARGER = {1: [600_000], 2: [600_000], 3: [15_811, 10**9]}
STAGES = ("fft", "sdp", "rounding", "check")
HEADER = [
    "N",
    "Proved",
    "Characters",
    "Mean s",
    "Median s",
    "Most s",
    "FFT, SDP, rounding, check s",
]
HEADER += ["Peak MB", "Gzipped kB", "Longest `check` s"]

Curves = dict[tuple[int, str], list[tuple[int, float]]]


def run(table: int, order: int, seed: int, method: str, limit: float) -> dict[str, Any]:
    instance = experiment(table, order, seed)
    if method == "baseline":
        done = measure(sys.executable, Path(__file__).with_name("baseline.py"), table, order, seed)
        record = done.answer | {"seconds": done.seconds, "megabytes": done.megabytes, "valid": True}
    else:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "claim.fsos").write_text(instance.claim())
            record = certify("prove", path, "--method", method, "--time-limit", limit)
    record["proved"] = record["status"] == "proved" and record["valid"]
    return record if record["proved"] else record | {"sparsity": prod(instance.orders)}


def rows(
    table: int, method: str, counts: dict[int, int], limit: float, curves: Curves
) -> Iterator[list[object]]:
    for order, count in counts.items():
        records = [run(table, order, seed, method, limit) for seed in range(count)]
        seconds = [record["seconds"] for record in records]
        if order in ORDERS[table]:
            curves.setdefault((table, method), []).append(
                (order ** (1 + table // 3), mean(seconds))
            )
        row: list[object] = [f"{order:,}", f"{sum(r['proved'] for r in records)}/{count}"]
        row += [f"{mean(r['sparsity'] for r in records):.1f}"]
        row += [f"{summary(seconds):.2f}" for summary in (mean, median, max)]
        peak = f"{max(record['megabytes'] for record in records):.0f}"
        if method == "baseline":
            yield [*row, "", peak, "", ""]
            continue
        stages = (mean(r.get("stages", {}).get(stage, 0) for r in records) for stage in STAGES)
        row += [", ".join(f"{value:.2f}" for value in stages), peak]
        yield [
            *row,
            f"{mean(r['kilobytes'] for r in records):.0f}",
            f"{max(r['check'] for r in records):.2f}",
        ]


def library_share(table: int, order: int, method: str) -> list[object]:
    """The share of a search that is spent in LAPACK and the FFT, by cProfile, imports apart."""
    from fsos_exact import prove

    claims = [experiment(table, order, seed).claim() for seed in range(3)]
    prove(claims[0], method=method)
    with cProfile.Profile() as profile:
        for claim in claims:
            prove(claim, method=method)
    own = {place: entry[2] for place, entry in pstats.Stats(profile).stats.items()}  # type: ignore[attr-defined]
    shares = (
        sum(t for (file, _, name), t in own.items() if word in file + name) / sum(own.values())
        for word in ("linalg", "pocketfft")
    )
    return [table, f"{order:,}", method, *(f"{share:.0%}" for share in shares)]


def draw(curves: Curves, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 3.2), layout="constrained")
    colors = {"auto": "C0", "paper": "C1", "baseline": "C2"}
    for table, axes in enumerate(figure.subplots(1, 3), 1):
        for method, color in colors.items():
            if points := curves.get((table, method)):
                axes.plot(*zip(*points), "o-", color=color, label=method)
        axes.set(title=f"Experiment {table}", xlabel="order of the group", yscale="log")
        axes.set_ylim(0.3, 500)
        axes.yaxis.set_major_formatter("{x:g}")
        if axes.lines:
            axes.legend()
    figure.axes[0].set_ylabel("mean seconds, whole process")
    figure.savefig(path, dpi=80)


def spread(orders: list[int], count: int) -> list[int]:
    """So many of the orders, evenly from the first to the last."""
    last, gaps = len(orders) - 1, max(count - 1, 1)
    return sorted({orders[round(index * last / gaps)] for index in range(count)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--methods", nargs="+", default=["auto", "paper", "baseline"])
    parser.add_argument("--instances", type=int, default=10, help="for each row")
    parser.add_argument("--rows", type=int, default=10, help="at most so many published orders")
    parser.add_argument("--other-instances", type=int, help="for the paper's method and baseline")
    parser.add_argument(
        "--slow-instances", type=int, default=3, help="for the baseline's second experiment, or 0"
    )
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--plot", type=Path, help="a PNG file to draw")
    options = parser.parse_args()
    print(machine())
    curves: Curves = {}
    for table in options.tables:
        orders = spread(ORDERS[table], options.rows)
        others = dict.fromkeys(orders, options.other_instances or options.instances)
        slow = {10_000: options.slow_instances} if options.slow_instances else {}
        plans = {
            "auto": dict.fromkeys(orders + LARGER[table], options.instances),
            "paper": others,
            "baseline": {1: others, 2: slow, 3: {}}[table],
        }
        for method in filter(plans.get, options.methods):
            print(f"\nExperiment {table}, {method}")
            print_table(HEADER, rows(table, method, plans[method], options.time_limit, curves))
    if options.plot:
        draw(curves, options.plot)
    cases = [(1, 60_000, "auto"), (2, 60_000, "auto"), (3, 5000, "auto"), (3, 5000, "paper")]
    chosen = (case for case in cases if case[0] in options.tables and case[2] in options.methods)
    print_table(["Experiment", "N", "Method", "LAPACK", "FFT"], (library_share(*c) for c in chosen))


if __name__ == "__main__":
    main()
