"""A whole point, as a file for other programs."""

from __future__ import annotations

from collections.abc import Mapping

from .trusted.statement import Formula, Problem


def solution_text(problem: Problem, point: Mapping[str, str]) -> str:
    """For a formula the `v` line of the SAT competitions, and otherwise a line for each variable.

    >>> solution_text(Formula(3, ()), {"x1": "1", "x2": "0", "x3": "1"})
    'v 1 -2 3\\n'
    """
    if isinstance(problem, Formula):
        literals = (k if value == "1" else -k for k, value in enumerate(point.values(), 1))
        return " ".join(["v", *map(str, literals)]) + "\n"
    return "".join(f"{name} = {value}\n" for name, value in point.items())
