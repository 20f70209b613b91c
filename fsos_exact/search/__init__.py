"""Strategies: what to try, in which order, and within what time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..trusted.statement import Statement
    from .options import Options
    from .outcome import Outcome


def solve(
    statement: Statement, options: Options, progress: Callable[[str], None] | None = None
) -> Outcome:
    """Decide a claim or bound an optimum. Any certificate returned has passed the checker."""
    # NumPy is loaded only when there is something to search for.
    from .driver import run

    return run(statement, options, progress)
