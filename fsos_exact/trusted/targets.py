"""The target of a plain statement about an expression or a table, as a Fourier series.

With a claim it is the larger side minus the smaller side. Without one it is the function itself.
"""

from __future__ import annotations

from . import limits
from .algebra.series import Series
from .errors import InputError
from .opening import Relaxation
from .problems.base import threshold
from .statement import Claim, Function, Statement, Table

__all__ = ["target_series", "threshold"]


@limits.metered()
def target_series(problem: Function | Table, claim: Claim | None) -> Series:
    """Closed intervals are circles. Roots, quotients and constraints have no place in a series."""
    relaxation = Relaxation(circles=isinstance(problem, Function))
    opening = Statement(problem, claim).open(relaxation)
    if opening.named or (isinstance(problem, Function) and problem.constraints):
        raise InputError("this needs a function without constraints, roots, moduli or quotients")
    return opening.goal.target
