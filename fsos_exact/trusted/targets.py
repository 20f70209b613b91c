"""The real function that a statement about an expression or a table asks to bound from below.

With a claim it is the larger side minus the smaller side. Without one it is the function itself.
"""

from __future__ import annotations

from . import limits
from .algebra.cyclotomic import Cyclotomic
from .algebra.series import Series
from .algebra.transform import fourier_transform
from .errors import InputError
from .language.expansion import constant_value, expand
from .language.expression import Operator, Sum, Unary
from .statement import Claim, Function, Table


@limits.metered()
def target_series(problem: Function | Table, claim: Claim | None) -> Series:
    if isinstance(problem, Table):
        return fourier_transform(problem.orders, target_values(problem, claim))
    place = problem.expression.place
    if claim is None:
        series = expand(problem.expression, problem.variables)
    else:
        difference = Sum((problem.expression, Unary(Operator.NEGATE, claim.right)), place=place)
        series = expand(difference, problem.variables) * claim.relation.sign
    if not series.is_real():
        what = "the function" if claim is None else "the difference of the two sides"
        raise InputError(f"{place}{': ' if place else ''}{what} is not real-valued")
    return series


def target_values(table: Table, claim: Claim | None) -> list[Cyclotomic]:
    if claim is None:
        return list(table.values)
    right = threshold(claim)
    return [(value - right) * claim.relation.sign for value in table.values]


def threshold(claim: Claim) -> Cyclotomic:
    """The right side of a claim about a table, a formula or a graph."""
    value = constant_value(claim.right)
    if not value.is_real():
        raise InputError("the claimed bound is not real")
    return value
