"""Certificates built to cost the checker much, and a command that measures what they cost.

    python tests/trusted/oversized.py [SHARE [NAME ...]]

Each file is loaded and checked in a process of its own, with 1/SHARE of the two budgets. It needs
Linux, for the peak memory.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from itertools import combinations_with_replacement
from pathlib import Path

from flint import fmpz_poly

from fsos_exact.trusted import limits
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.files import load

X = ["var", "x0"]
CONSTANT = [[[], "1"]]


def function(expression, domain, count=1, where=(), **more):
    variables = [{"name": f"x{i}", "domain": domain, **more} for i in range(count)]
    return {"kind": "function", "variables": variables, "expression": expression, "where": where}


def document(problem, status="proved", **evidence):
    claim = {"relation": ">=", "right": "0"}
    head = {"format": "fsos-certificate", "version": 2, "status": status}
    return head | {"problem": problem, "claim": claim, **evidence}


def tree(problem, *steps):
    return document(problem, proof={"bound": "0", "step": steps})


def step(rule, children=0, **keys):
    return {"rule": rule, "children": children, **keys}


def block(support, *rows, **more):
    parts = [{"power": 0, "rows": rows}]
    matrix = {"shape": [len(rows), len(support)], "order": 1, "denominator": "1", "parts": parts}
    weights = ["1"] * len(rows)
    return {"kind": "squares", "support": support, "weights": weights, "rows": matrix, **more}


def at_least(expression):
    return {"left": expression, "relation": ">=", "right": "0"}


def total(count, start=0):
    return ["add", *(["var", f"x{i}"] for i in range(start, count))]


def at_root(coefficients, low, high, expression=X, copies=1):
    root = {"root": list(map(str, coefficients)), "low": low, "high": high}
    point = {"coordinates": [root] * copies, "value": "0"}
    return document(function(expression, "line", copies), "refuted", point=point)


def splits(problem, depth, leaf):
    return tree(problem, *[step("split", 2, terms=CONSTANT)] * depth, *[leaf] * (depth + 1))


def cases(problem, count):
    """The goals are made before the missing children are noticed."""
    problem["variables"].append({"name": "z", "domain": "roots", "order": count})
    axis = len(problem["variables"]) - 1
    return tree(problem, step("cases", character=[[axis, 1]], axis=axis))


LEAF = step("identity")
UNIT = {"low": "0", "high": "1"}


def many_steps():
    data = cases(function("0", "signs"), 499_999)
    data["proof"]["step"] = [data["proof"]["step"][0] | {"children": 499_999}, *[LEAF] * 499_999]
    return data


def deep_splits():
    return splits(function("0", "interval", 4000, **UNIT), 19_000, LEAF)


def deep_cases():
    down = [step("cases", 2, character=[[0, 1]], axis=0)] * 19_000
    problem = function("0", "signs", where=[at_least("1")] * 200)
    used = step("identity", blocks=[block([], times=[0])])
    return tree(problem, *down, *[used] * 19_001)


def cases_of_hypotheses():
    return cases(function("0", "interval", 1000, **UNIT), 100_000)


def cases_of_terms():
    return cases(function(total(5000), "signs", 5000), 100_000)


def cases_of_long_terms():
    long = ["mul", *total(1000)[1:]]
    return cases(function(["mul", long, total(1100, 1000)], "signs", 1100), 400_000)


def dominated_leaves(count=2300):
    support = [[[0, k * k * k + 1]] for k in range(count)]
    blocks = [block(support, *["1"] * 9)]
    leaf = step("identity", blocks=blocks, remainder={"rule": "dominated"})
    return splits(function("100", "circle"), 20, leaf)


def empty_products():
    problem = function("0", "signs", 2000, [at_least(total(2000))])
    return tree(problem, step("identity", blocks=[block([], times=[0] * 10**6)]))


def sparse_products():
    terms = combinations_with_replacement(["1", *total(12)[1:]], 4)
    quartic = ["add", *(["mul", str(k), *term] for k, term in enumerate(terms, 1))]
    rows = [" ".join(["1", *("3" if j == k else "0" for j in range(200))]) for k in range(200)]
    summand = {"kind": "products", "factors": [0] * 200, "terms": rows}
    return tree(
        function("0", "line", 12, [at_least(quartic)]), step("identity", summands=[summand])
    )


def long_exponents():
    terms = [[[[k % 24, 10**3999 + k * k]], "1"] for k in range(600)]
    squared = step("identity", blocks=[block([[]], "1", times=[0, 0])])
    return tree(function("0", "line", 24), step("split", 2, terms=terms), squared, LEAF)


def tangents():
    wave = ["cos", [[f"x{i}", 30] for i in range(8)], "0"]
    down = [step("tangent", 2, axis=axis) for axis in range(8)]
    return tree(function(wave, "angles", 8), *down, *[LEAF] * 9)


def long_chain():
    arcs = function("0", "arc", 20_000, low={"closed": "0"}, high={"closed": "1"})
    return tree(arcs, LEAF) | {"chain": [{"relation": ">=", "right": "0"}] * 20_000}


def many_sums():
    terms = [[[[k, 1]], str(2**k)] for k in range(40)]
    return tree(function("0", "signs", 40), step("sums", sums=[terms], outer=[]))


def long_trace():
    keys = {"atoms": [], "unit": "1", "soft": ["1"] * 11, "hard": []}
    formula = {"kind": "formula", "size": 0, "clauses": [["11", []]]}
    data = tree(formula, step("propagation", derived=[";" + "10 " * 2_000_000] * 20, **keys))
    data["proof"]["relaxation"] = {"width": 0}
    return data


def long_row():
    summand = {"kind": "products", "factors": [], "terms": ["300 " * 2_000_000 + "1"] * 15}
    return tree(function("0", "line"), step("identity", summands=[summand]))


def many_values():
    check = {"generators": [[[k, 1]] for k in range(26)]}
    terms = [[[], "26"], *([[[k, 1]], "1"] for k in range(26))]
    summands = [{"kind": "local", "terms": terms, "check": check}] * 100
    return tree(function("0", "signs", 26), step("identity", summands=summands))


def wide_pattern(rank=22, count=1):
    """Each use spans 2^rank characters, which are counted for the sparsity."""
    characters = [[[k, 1]] for k in range(rank)]
    pattern = [[[], str(rank)], *([character, "1"] for character in characters)]
    uses = [" ".join(map(str, range(rank + 1)))] * count
    keys = {"orders": [2] * rank, "pattern": pattern, "support": characters, "uses": uses}
    leaf = step("identity", summands=[{"kind": "values", **keys}])
    return splits(function("0", "signs", rank), 10, leaf)


def many_uses():
    return wide_pattern(10, 20_000)


def big_table():
    table = {"kind": "table", "orders": [2**20], "values": ["1"] * 2**20}
    return tree(table, step("enumeration"))


def long_enumeration():
    problem = function(["abs", total(19)], "signs", 19)
    return tree(problem, step("enumeration"))


def many_fields(count=30_000):
    numbers = [{"order": 65_536 - k, "terms": [[1, "1"]]} for k in range(count)]
    return document(function("0", "signs"), point={"coordinates": numbers, "value": "0"})


def many_inverses(count=50_000):
    data = document(function(["add", *[["pow", X, -1]] * count], "circle", count))
    del data["problem"]["where"]
    return data | {"version": 1}


def close_roots():
    """Mignotte's polynomial x^512 - 2 (10 x - 1)^2 has two roots within 10^-256."""
    return at_root([-2, 40, -200, *[0] * 509, 1], "0", "1/10")


def hard_factoring():
    return at_root(fmpz_poly.swinnerton_dyer(9).coeffs(), "30", "31", copies=100)


def algebraic_tie():
    """x - y is 0 at two copies of a root, which no enclosure shows soon."""
    tie = ["add", ["pow", X, 16_000], ["neg", ["pow", ["var", "x1"], 16_000]]]
    return at_root([-1, -1, *[0] * 510, 1], "1", "2", tie, 2)


def many_ties():
    tie = ["add", ["pow", X, 16_000], ["neg", ["pow", ["var", "x1"], 16_000]]]
    data = at_root([-2, 0, 1], "1", "2", copies=2)
    data["problem"]["where"] = [at_least(tie)] * 10_000
    return data


FILES = (
    *(many_steps, deep_splits, deep_cases, cases_of_hypotheses, cases_of_terms),
    *(cases_of_long_terms, dominated_leaves, empty_products, sparse_products, long_exponents),
    *(tangents, long_chain, many_sums, long_trace, long_row, many_values, wide_pattern, big_table),
    *(many_uses, many_fields),
    *(long_enumeration, many_inverses, close_roots, hard_factoring, algebraic_tie, many_ties),
)


def measure(path, share):
    """Print this process's CPU seconds and peak megabytes, and the answer."""
    resource.setrlimit(resource.RLIMIT_CPU, (80 // share + 5,) * 2)
    resource.setrlimit(resource.RLIMIT_AS, (2**32,) * 2)
    for name in ("WORK", "MATRIX_WORK"):
        limit = getattr(limits, name)
        setattr(limits, name, limits.Limit(limit.what, limit.most // share))
    try:
        answer = check(load(path)).reason or "valid"
    except InputError as error:
        answer = str(error).rpartition(": ")[2]
    # Unlike getrusage, this leaves out the peak of the process that built the file.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(f"{time.process_time():.1f} | {int(peak) // 1024} | {answer[:50]}")


def main(share="1", *names):
    print("| File | CPU, s | Peak, MB | Answer |\n| --- | --- | --- | --- |")
    for build in (build for build in FILES if not names or build.__name__ in names):
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(json.dumps(build(), separators=(",", ":")))
            file.flush()
            command = [sys.executable, __file__, "--measure", file.name, share]
            run = subprocess.run(command, capture_output=True, text=True)
        found = run.stdout.strip() or f"| | stopped ({run.returncode}) {run.stderr.strip()[-60:]}"
        print(f"| {build.__name__} | {found} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2], int(sys.argv[3]))
    else:
        main(*sys.argv[1:])
