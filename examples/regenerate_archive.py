"""Write the archive and its index again. Usage: python regenerate_archive.py [FOLDER]"""

import random
import sys
from itertools import combinations
from pathlib import Path

from fsos_exact import Result, bound, check, prove
from fsos_exact.theory import pigeonhole_certificate

EXAMPLES = Path(__file__).parent


def claim(name):
    return EXAMPLES / "claims" / f"{name}.fsos"


def given(name):
    return EXAMPLES / "inputs" / name


def random_edges(size):
    draw = random.Random(1)
    return [edge for edge in combinations(range(1, size + 1), 2) if draw.random() < 0.5]


def random_clauses(size, count):
    draw = random.Random(1)
    triples = [draw.sample(range(1, size + 1), 3) for _ in range(count)]
    return [[draw.choice((-1, 1)) * variable for variable in triple] for triple in triples]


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
    "least-real-part": (
        "The least real part of a 101st root of unity: an exact cyclotomic optimum",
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
    "robinson": (
        "Robinson's form, which is no sum of squares, is nonnegative on a cube",
        lambda: prove(claim("box/robinson")),
    ),
    "nesbitt": (
        "Nesbitt's inequality: denominators, and that each is defined",
        lambda: prove("a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for a, b, c > 0"),
    ),
    "means": (
        "The geometric mean is at most the arithmetic mean: a named root",
        lambda: prove("sqrt(a*b) <= (a + b)/2 for a, b >= 0"),
    ),
    "triangle-inequality": (
        "The triangle inequality on the line: cases",
        lambda: prove("abs(x + y) <= abs(x) + abs(y) for x, y in reals"),
    ),
    "triangle-angles": (
        "The cosines of a triangle's angles sum to at most 3/2: arcs and an equation",
        lambda: prove(
            "cos(a) + cos(b) + cos(c) <= 3/2 for a, b, c in (0, pi) where a + b + c = pi"
        ),
    ),
    "square-wave": (
        "Two terms of a square wave stay below 0.95 on an arc",
        lambda: prove("abs(sin(t) + sin(3*t)/3) <= 0.95 for t in [0, pi]"),
    ),
    "infeasible": (
        "A disc misses a hyperbola: contradictory constraints",
        lambda: prove("0 > 0 for x, y in reals where x^2 + y^2 <= 1, x*y >= 1"),
    ),
    "algebraic-zero": (
        "A strict claim fails only at the real root of x^3 - x - 1",
        lambda: prove("(x^3 - x - 1)^2 > 0 for x in reals"),
    ),
    "largest-value": (
        "The largest area of a rectangle in a circle",
        lambda: bound("4*x*y for x, y in reals where x^2 + y^2 = 1", maximize=True),
    ),
    "polygon": (
        "A facet of the regular 1,024-gon: halving",
        lambda: prove("cos(pi*(2*k - 1)/1024) <= cos(pi/1024) for k in Z(1024)"),
    ),
    "odd-order": (
        "A claim that holds on a million roots of unity and fails between them",
        lambda: prove("re(z) >= -1 + 4e-12 for z in roots(1000001)"),
    ),
    "odd-ring": (
        "An odd ring of signs is frustrated: parity",
        lambda: prove("sum(s[i]*s[i % 51 + 1] for i in 1..51) >= -49 for s[1..51] in {-1, 1}"),
    ),
    "potts-ring": (
        "The ground state of a ring of three-state spins in a field",
        lambda: bound(
            "sum(eq(c[i], c[i % 25 + 1]) - eq(c[i], i % 2)/3 for i in 1..25) for c[1..25] in Z(3)"
        ),
    ),
    "hamming-weight": (
        "A polynomial in the weight of 30 bits: the values of one sum",
        lambda: prove(
            "prod(sum(x[i] for i in 1..30) - k for k in 9..12) >= 0 for x[1..30] in {0, 1}"
        ),
    ),
    "autocorrelation": (
        "The least energy of a sequence of 13 signs is Barker's 6: by values",
        lambda: bound(
            "sum(sum(s[i]*s[i + k] for i in 1..13 - k)^2 for k in 1..12) for s[1..13] in {-1, 1}"
        ),
    ),
    "random-cut": (
        "The largest cut of a random graph on 40 vertices: branch and cut",
        lambda: bound(random_edges(40), kind="maxcut"),
    ),
    "random-formula": (
        "The optimum of 240 random clauses on 30 variables: inconsistent sets",
        lambda: bound(random_clauses(30, 240), kind="maxsat"),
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
