"""Exact solvers that certify nothing, each run as a whole process on an input in its own format."""

from __future__ import annotations

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from pathlib import Path

from fsos_exact.trusted.opening import Relaxation
from fsos_exact.trusted.statement import Coloring, Formula, Statement

# BiqBin is made for dense graphs. A larger one would only use up the time limit.
MOST_VERTICES = 260


@dataclass(frozen=True)
class Input:
    """The optimum is `offset` plus `scale` times the number that the rival prints."""

    text: str
    offset: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)


def as_graph(statement: Statement) -> Input | None:
    """A quadratic in signs is a constant less twice a cut. Linear terms add one vertex."""
    if isinstance(statement.problem, Formula | Coloring):
        return None
    goal = statement.open(Relaxation()).goal
    size, terms = len(goal.group.orders), goal.target.terms
    if goal.hypotheses or size > MOST_VERTICES or not 0 < max(map(len, terms), default=0) <= 2:
        return None
    values = {character: Fraction(str(value.rational())) for character, value in terms.items()}
    edges = {(*(axis + 1 for axis, _ in c), size + 1)[:2]: v for c, v in values.items() if c}
    numerators, denominators = zip(*(weight.as_integer_ratio() for weight in edges.values()))
    unit = Fraction(gcd(*numerators), lcm(*denominators))
    lines = [f"{max(map(max, edges))} {len(edges)}"]
    lines += [f"{a} {b} {weight / unit}" for (a, b), weight in sorted(edges.items())]
    sense = statement.sense
    return Input("\n".join(lines) + "\n", sense * sum(values.values()), -2 * sense * unit)


def as_clauses(statement: Statement) -> Input | None:
    """DIMACS, with a `top` weight for hard clauses."""
    formula = statement.problem
    if not isinstance(formula, Formula) or not formula.clauses:
        return None
    clauses = [clause for clause in formula.clauses if clause.weight != 0]
    top = sum(int(clause.weight or 0) for clause in clauses) + 1
    weighted = any(clause.weight != 1 for clause in clauses)
    sizes = f"{formula.size} {len(clauses)}"
    lines = [f"p wcnf {sizes} {top}" if weighted else f"p cnf {sizes}"]
    for clause in clauses:
        lines.append(" ".join(map(str, [clause.weight or top] * weighted + [*clause.literals, 0])))
    return Input("\n".join(lines) + "\n")


def as_unweighted_clauses(statement: Statement) -> Input | None:
    found = as_clauses(statement)
    return found if found and found.text.startswith("p cnf") else None


@dataclass(frozen=True)
class Answer:
    """Without an optimum, the rival ran out of time or else failed."""

    seconds: float
    optimum: Fraction | None = None
    timed_out: bool = False


@dataclass(frozen=True)
class Rival:
    """`write` gives None for a problem that it does not solve. `pattern` finds its optimum."""

    name: str
    write: Callable[[Statement], Input | None]
    pattern: str

    def run(self, command: list[Path], statement: Statement, seconds: float) -> Answer | None:
        """The input's path goes after the program, and before its other arguments."""
        if (given := self.write(statement)) is None:
            return None
        # More BLAS threads only slow BiqBin down.
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "input").write_text(given.text)
            arguments, began = [command[0], path, *command[1:]], time.perf_counter()
            try:
                done = subprocess.run(
                    arguments, capture_output=True, text=True, timeout=seconds, env=environment
                )
            except subprocess.TimeoutExpired:
                return Answer(seconds, timed_out=True)
            seconds = time.perf_counter() - began
        found = re.search(self.pattern, done.stdout, re.MULTILINE)
        return Answer(seconds, given.offset + given.scale * int(found[1]) if found else None)


BIQBIN = Rival("BiqBin", as_graph, r"^Maximum value = (-?\d+)")
MIXSAT = Rival("MixSAT", as_unweighted_clauses, r"^best (\d+)")
AKMAXSAT = Rival("akmaxsat", as_clauses, r"^c Optimal Solution = (\d+)")
