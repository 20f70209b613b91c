"""Characters and time against size on structured claims, as whole processes.

python examples/benchmarks/structure.py [--plot FILE] [--sizes COUNT]
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from math import log2
from pathlib import Path

from measure import machine, measure, print_table

TIME_LIMIT = 60
TICKS = (0.3, 1, 3, 10)


@dataclass(frozen=True)
class Family:
    """Claims of growing size, and the number of characters that they are compared with."""

    name: str
    sizes: tuple[int, ...]
    goal: str
    text: Callable[[int], str]
    reference: Callable[[int], float] | None


def polygon(order: int) -> str:
    return f"re(zeta({2 * order})*z) <= cos(pi/{order}) for z in roots({order})"


def odd_order(order: int) -> str:
    """The least value is -1 + pi^2 / (2 N^2), nearly."""
    return f"re(z) >= -1 + 4/{order}^2 for z in roots({order})"


def between_roots(order: int) -> str:
    """Degree 4. Both factors vanish on the circle, but at no root of unity."""
    return f"(re(z) - 0.163)^2*(re(z) + 0.366)^2 > 0 for z in roots({order})"


def ring(size: int) -> str:
    """Frustrated, and at its least value."""
    bonds = f"sum(s[i]*s[i + 1] for i in 1..{size - 1}) - (-1)^{size}*s[1]*s[{size}]"
    return f"{bonds} >= {2 - size} for s[1..{size}] in {{-1, 1}}"


def strip(bond: str, domain: str, width: int) -> Callable[[int], str]:
    def text(size: int) -> str:
        draw = random.Random(size)
        pairs = [(i, i + 1) for i in range(size - 1) if (i + 1) % width]
        pairs += [(i, i + width) for i in range(size - width)]
        terms = (f"({draw.randint(-9, 9)})*{bond.format(*pair)}" for pair in pairs)
        return f"{' + '.join(terms)} for s0..s{size - 1} in {domain}"

    return text


def quoted(degree: int) -> Callable[[int], float]:
    """Fawzi, Saunderson and Parrilo's bound."""
    return lambda order: 3 * degree * log2(order / degree)


FAMILIES = (
    Family("Polygon facet", (2**6, 2**9, 2**12, 2**15), "prove", polygon, quoted(1)),
    Family("Odd order", tuple(10**k + 1 for k in (3, 6, 9, 12)), "prove", odd_order, quoted(1)),
    Family("Degree 4", tuple(10**k for k in (3, 6, 9, 12)), "prove", between_roots, quoted(4)),
    Family("Ring of signs", (50, 500, 5000), "prove", ring, lambda size: 3 * size),
    Family(
        "Strip of signs, width 4", (48, 500, 5000), "bound", strip("s{}*s{}", "{-1, 1}", 4), None
    ),
    Family(
        "Potts strip, width 4", (48, 500, 5000), "bound", strip("eq(s{}, s{})", "roots(3)", 4), None
    ),
)


@dataclass(frozen=True)
class Record:
    family: Family
    size: int
    status: str
    characters: int
    seconds: float
    kilobytes: float

    @property
    def row(self) -> list[object]:
        reference = self.family.reference
        figures = [f"{self.characters:,}", f"{reference(self.size):,.0f}" if reference else ""]
        costs = [f"{self.seconds:.2f}", f"{self.kilobytes:.1f}"]
        return [self.family.name, f"{self.size:,}", self.status, *figures, *costs]


def recorded(family: Family, size: int) -> Record:
    """The command checks the certificate that it writes, so the time includes one check."""
    with tempfile.TemporaryDirectory() as folder:
        claim, file = Path(folder) / "claim.fsos", Path(folder) / "claim.cert.json.gz"
        claim.write_text(family.text(size))
        options = "--json", "-o", file, "--time-limit", TIME_LIMIT
        run = measure(sys.executable, "-m", "fsos_exact", family.goal, claim, *options)
        kilobytes = file.stat().st_size / 1000 if file.exists() else 0
    status = "optimal" if run.answer.get("optimal") else run.answer["status"]
    return Record(family, size, status, run.answer.get("sparsity") or 0, run.seconds, kilobytes)


def plot(records: list[Record], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    panels = figure.subplots(2, 2, sharex="col")
    for number, family in enumerate(FAMILIES):
        own = [record for record in records if record.family is family]
        sizes, color = [record.size for record in own], f"C{number}"
        characters, seconds = panels[:, number // 3]
        # A proof without squares has no characters, and so no place on a logarithmic axis.
        counts = [(record.size, record.characters) for record in own if record.characters]
        characters.plot(*zip(*counts), "o-", color=color, label=family.name)
        seconds.plot(sizes, [record.seconds for record in own], "o-", color=color)
        if family.reference is not None and number < 3:
            characters.plot(sizes, list(map(family.reference, sizes)), "--", color=color)
    panels[0, 0].plot([], [], "--", color="gray", label="3 d log2(N/d)")
    for column, size in enumerate(("Order of the group", "Variables")):
        panels[0, column].set(xscale="log", yscale="log", ylabel="Characters")
        panels[0, column].legend()
        panels[1, column].set(xlabel=size, ylabel="Seconds", yscale="log")
        panels[1, column].set_yticks(TICKS, map(str, TICKS))
        panels[1, column].tick_params(which="minor", labelleft=False)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plot", type=Path, help="write the plot to this file")
    parser.add_argument("--sizes", type=int, help="only so many of the smallest sizes")
    arguments = parser.parse_args()
    print(machine())
    records: list[Record] = []

    def row(family: Family, size: int) -> list[object]:
        records.append(recorded(family, size))
        return records[-1].row

    header = ["Claim", "Size", "Status", "Characters", "Reference", "Seconds", "Gzipped kB"]
    print_table(header, (row(f, size) for f in FAMILIES for size in f.sizes[: arguments.sizes]))
    if arguments.plot:
        plot(records, arguments.plot)


if __name__ == "__main__":
    main()
