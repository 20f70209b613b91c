"""Write the archive and its index again. Usage: python regenerate_archive.py [FOLDER]"""

import sys
from pathlib import Path

from fsos_exact import Result, bound, check, prove
from fsos_exact.theory import pigeonhole_certificate

EXAMPLES = Path(__file__).parent


def claim(name):
    return EXAMPLES / "claims" / f"{name}.fsos"


def given(name):
    return EXAMPLES / "inputs" / name


# Each file's name, what it shows, and how it is made.
ARCHIVE = {
    "z6": ("1 - cos(2 pi k/6) is nonnegative: one square", lambda: prove(claim("paper/z6"))),
    "max2sat": (
        "The paper's MAX-2SAT polynomial is nonnegative: a Gram matrix on a face",
        lambda: prove(claim("paper/max2sat")),
    ),
    "max2sat-degree-2": (
        "It has no sum of squares of degree 2: a dual functional",
        lambda: prove(claim("paper/max2sat"), degree=2),
    ),
    "motzkin": (
        "The Motzkin polynomial is nonnegative on [-2, 2]^2",
        lambda: prove(claim("paper/motzkin")),
    ),
    "pigeonhole-closed-form": (
        "The paper's identity for five pigeons in four holes",
        lambda: Result.from_certificate(pigeonhole_certificate(4)),
    ),
    "pigeonhole-formula": (
        "Their CNF formula is unsatisfiable: multipliers on clauses",
        lambda: prove(given("pigeonhole-4.cnf")),
    ),
    "pigeonhole-coloring": (
        "Five colours are too few for the complete graph on six vertices",
        lambda: prove(given("complete-6.col"), colors=5),
    ),
    "shifted-cosine": (
        "The shifted cosine is nonnegative on Z_7: cyclotomic entries",
        lambda: prove(claim("paper/shifted-cosine-7")),
    ),
    "shifted-cosine-degree-1": (
        "It has no sum of squares of degree 1",
        lambda: prove(claim("paper/shifted-cosine-7"), degree=1),
    ),
    "experiment-1": (
        "A function of degree 24 on Z_10000 is nonnegative",
        lambda: prove(claim("tables/table1-10000")),
    ),
    "experiment-2": (
        "A function with 25 terms on Z_10000 is nonnegative",
        lambda: prove(claim("tables/table2-10000")),
    ),
    "experiment-3": (
        "Ten squares on 10^9 x 10^9 points, multiplied out, are nonnegative",
        lambda: prove(claim("tables/table3-1000000000")),
    ),
    "box-caprasse": (
        "Caprasse's polynomial is at least -3.1801 on its box: blocks by symmetry",
        lambda: prove(claim("box/caprasse")),
    ),
    "sine-sum": (
        "sin s + sin t + sin(s + t) is at most 2.6",
        lambda: prove(claim("edge/sine-sum")),
    ),
    "mixed-integer": (
        "A tight claim on a bit and an interval",
        lambda: prove(claim("edge/mixed-integer")),
    ),
    "true-by-a-hair": (
        "A strict claim that holds by 1e-30",
        lambda: prove(claim("edge/true-by-a-hair")),
    ),
    "false-by-a-hair": (
        "A counterexample on Z_5, by 1e-30",
        lambda: prove(claim("edge/false-by-a-hair")),
    ),
    "narrow-dip": (
        "A rational counterexample on an interval",
        lambda: prove(claim("edge/narrow-dip")),
    ),
    "true-on-grid-only": (
        "A counterexample on the circle",
        lambda: prove(claim("edge/true-on-grid-only")),
    ),
    "golden-minimum": (
        "The least value of z + conj(z) on Z_5 is minus the golden ratio",
        lambda: bound(claim("edge/tight-golden")),
    ),
    "pointwise": (
        "The least real part of a 101st root of unity: the dense certificate",
        lambda: bound("re(z) for z in roots(101)"),
    ),
    "table": ("The least of a table's 12 values is 4", lambda: bound(given("heights.csv"))),
    "maxsat-optimum": (
        "The optimum of a weighted formula with hard clauses: integrality",
        lambda: bound(given("schedule.wcnf")),
    ),
    "contradictory": (
        "A formula's hard clauses contradict each other",
        lambda: bound(given("contradictory.wcnf")),
    ),
    "petersen-cut": (
        "The Petersen graph's largest cut has 12 edges",
        lambda: bound(given("petersen.txt")),
    ),
}

INTRODUCTION = """# Certificates

`fsos check certificates/` checks them all, and so does `python examples/second_checker.py
certificates/`. `make certificates` writes them and this index again from `examples/`.

| File | Status | Characters | What it shows |
| --- | --- | --- | --- |
"""


def regenerate(folder):
    folder.mkdir(exist_ok=True)
    index = INTRODUCTION
    for name, (meaning, make) in ARCHIVE.items():
        result, path = make(), folder / f"{name}.cert.json"
        if result.certificate is None:
            sys.exit(f"{name}: {result.reason}")
        result.certificate.save(path)
        status = check(path).status
        index += f"| [{name}]({path.name}) | {status} | {result.sparsity or ''} | {meaning} |\n"
    (folder / "README.md").write_text(index)


if __name__ == "__main__":
    regenerate(Path(sys.argv[1]) if len(sys.argv) > 1 else EXAMPLES.parent / "certificates")
