"""This checkout beside another, on the same claims, as whole processes that take turns.

Prints each group's total seconds and characters. The characters leave out any claim that one of
the two does not prove.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from generators import experiment, tight_quadratic
from measure import machine, measure, print_table

HERE = Path(__file__).resolve().parents[2]
BOXES = HERE / "examples" / "claims" / "box"
# These forms are no sums of squares, so a checkout without trees of steps cannot prove them.
FORMS = ("robinson", "motzkin-form")
EXPERIMENTS = {
    "table1": (1, 10_000),
    "table1-60000": (1, 60_000),
    "table2": (2, 10_000),
    "table2-60000": (2, 60_000),
    "table2-600000": (2, 600_000),
    "table3": (3, 5000),
}
GROUPS = [*EXPERIMENTS, "quadratics", "boxes", "forms"]
HEADER = ["Group", "Proved", "Other", "Characters", "Other", "Seconds", "Other", "Ratio"]


@dataclass(frozen=True)
class Result:
    """`characters` is None unless the claim was proved."""

    characters: int | None
    seconds: float


def claims(group: str, count: int) -> dict[str, str]:
    if group in EXPERIMENTS:
        return {str(seed): experiment(*EXPERIMENTS[group], seed).claim() for seed in range(count)}
    if group == "quadratics":
        return {str(seed): tight_quadratic(10, seed) for seed in range(count)}
    paths = (path for path in BOXES.glob("*.fsos") if (path.stem in FORMS) == (group == "forms"))
    return {path.stem: path.read_text() for path in sorted(paths)}


def prove(checkout: Path, claim: str, options: argparse.Namespace) -> Result:
    """The command runs in the checkout, so that Python finds the package there first."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "claim.fsos").write_text(claim)
        command = [sys.executable, "-m", "fsos_exact", "prove", path, "--json"]
        command += ["-o", Path(folder) / "claim.cert.json.gz", "--time-limit", options.time_limit]
        os.chdir(checkout)
        before = os.times()
        run = measure(*command)
        after = os.times()
    used = sum(after[2:4]) - sum(before[2:4])
    proved = run.answer["status"] == "proved"
    return Result(run.answer["sparsity"] if proved else None, used if options.cpu else run.seconds)


def row(name: str, pairs: list[list[Result]]) -> list[object]:
    sides = list(zip(*pairs))
    shared = [pair for pair in pairs if all(result.characters is not None for result in pair)]
    proved = [f"{sum(r.characters is not None for r in side)}/{len(pairs)}" for side in sides]
    characters = [sum(pair[index].characters or 0 for pair in shared) or "" for index in (0, 1)]
    ours, theirs = (sum(result.seconds for result in side) for side in sides)
    return [name, *proved, *characters, f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}"]


def rows(checkouts: list[Path], options: argparse.Namespace) -> Iterator[list[object]]:
    for checkout in checkouts:
        prove(checkout, experiment(1, 1000, 0).claim(), options)  # This compiles the modules.
    for group in options.groups:
        pairs = []
        for name, claim in claims(group, options.instances).items():
            pairs.append([prove(checkout, claim, options) for checkout in checkouts])
            if options.each:
                yield row(f"{group}: {name}", pairs[-1:])
        yield row(group, pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the root of the other checkout")
    parser.add_argument("--groups", nargs="+", choices=GROUPS, default=GROUPS)
    parser.add_argument("--instances", type=int, default=10, help="for each random group")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--each", action="store_true", help="print a row for each claim too")
    parser.add_argument("--cpu", action="store_true", help="count processor time, as under load")
    options = parser.parse_args()
    if not (options.other / "fsos_exact").is_dir():
        parser.error(f"{options.other} has no folder fsos_exact")
    print(machine())
    print_table(HEADER, rows([HERE, options.other.resolve()], options))


if __name__ == "__main__":
    main()
