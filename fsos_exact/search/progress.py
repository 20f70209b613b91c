"""A line of progress, in the problem's own quantities."""

from __future__ import annotations

from flint import arb

from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.rootsum import RootSum
from ..trusted.statement import Coloring, Cut, Formula, Statement
from .decimals import rational_below

_NAMES = {Formula: "cost", Cut: "cut", Coloring: "colours"}


def progress_line(
    statement: Statement,
    route: str,
    lower: Cyclotomic | float | None,
    upper: RootSum | Root | None,
    open_nodes: int | None = None,
) -> str:
    """The two ends are bounds on the target, which is minus a cut or a maximum."""
    ends = [None if end is None else statement.sense * _float(end) + 0.0 for end in (lower, upper)]
    low, high = ends[:: statement.sense]
    usual = (
        "margin" if statement.claim else "largest value" if statement.maximize else "least value"
    )
    name, parts = _NAMES.get(type(statement.problem), usual), [route]
    if low is not None and high is not None:
        parts.append(f"{low:.9g} <= {name} <= {high:.9g}, gap {high - low:.3g}")
    elif low is not None or high is not None:
        parts.append(f"{name} >= {low:.9g}" if high is None else f"{name} <= {high:.9g}")
    if open_nodes is not None:
        parts.append(f"{open_nodes:,} open node{'s' * (open_nodes != 1)}")
    return "; ".join(filter(None, parts))


def _float(number: Cyclotomic | RootSum | Root | float) -> float:
    if isinstance(number, float | int):
        return number
    exact = number.root_sum() if isinstance(number, Cyclotomic) else number
    return float(arb(rational_below(exact, 15)))
