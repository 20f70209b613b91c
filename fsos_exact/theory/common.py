"""What the constructions share: the function of a statement, and the way to a certificate.

Throughout, f is the larger side of a claim minus the smaller. Without a claim it is the
expression or the table itself.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from math import prod
from typing import Any, cast

from .. import values
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character, Group
from ..trusted.algebra.rootsum import RootSum
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate, Proof, Status
from ..trusted.checker import check
from ..trusted.errors import InputError, quoted
from ..trusted.evaluation import Place
from ..trusted.language.domains import Kind, group_of
from ..trusted.language.expression import (
    Exponential,
    Expression,
    Number,
    Sum,
    Wave,
    nodes,
)
from ..trusted.limits import Limit
from ..trusted.statement import Claim, Function, Relation, Statement, Table
from ..trusted.targets import target_series
from ..values.groups import character_of
from ..values.series import wrapped


def problem_of(statement: Statement) -> Function | Table:
    if not isinstance(statement, Statement):
        raise InputError("a statement is needed here: read one with parse_statement")
    if not isinstance(statement.problem, Function | Table):
        raise InputError("this needs a statement about an expression or a table")
    if statement.chain or statement.maximize:
        raise InputError("this needs a claim with one relation, or an expression to minimise")
    if isinstance(statement.problem, Function):
        if statement.problem.constraints:
            raise InputError("this needs a statement without constraints")
        for variable in statement.problem.variables:
            if variable.domain.kind in (Kind.LINE, Kind.ARC):
                raise InputError(
                    f"this needs a group or closed intervals, and {quoted(variable.name)} ranges "
                    "over an arc, or an open or unbounded interval"
                )
    return statement.problem


def fourier_series(statement: Statement) -> values.Series:
    """The exact Fourier series of the statement's function f."""
    return wrapped(target_of(statement))


def target_of(statement: Statement) -> Series:
    """The same in the checker's own types."""
    problem, claim = problem_of(statement), statement.claim
    if isinstance(problem, Function):
        angles = {v.name for v in problem.variables if v.domain.is_angle}
        for node in nodes(problem.expression, *([claim.right] if claim else [])):
            if isinstance(node, Wave | Exponential) and any(
                name in angles and multiple != int(multiple) for name, multiple in node.multiples
            ):
                raise InputError("this needs whole multiples of each angle: put 2*t in place of t")
    return target_series(problem, claim)


def value_at(series: Series, point: Sequence[int]) -> RootSum:
    """The exact value at a point of a finite group."""
    return cast("RootSum", Place(series.group, point).value(series))


def integer(value: Any, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not a {type(value).__name__}") from None


def finite_group(statement: Statement, points: Limit) -> Group:
    group = group_of(problem_of(statement).variables)
    if not group.is_finite:
        raise InputError("this needs a finite group: restrict the statement to a grid first")
    points.enforce(prod(group.orders))
    return group


def distinct_characters(group: Group, support: Iterable[Any]) -> tuple[Character, ...]:
    try:
        return tuple(dict.fromkeys(character_of(member, group) for member in support))
    except (TypeError, InputError):
        raise InputError(
            "a support holds characters of the group, as read_support gives them, or exponents"
        ) from None


def perturbed(statement: Statement, amount: Cyclotomic) -> Statement:
    """The claim f + amount >= 0, in the statement's own terms."""
    claim = statement.claim or Claim(Relation.AT_LEAST, Number.of(0))
    shift = -amount * claim.relation.sign
    right: Expression = Sum((claim.right, Number(shift)))
    if isinstance(claim.right, Number):
        right = Number(claim.right.value + shift)
    relation = Relation.AT_LEAST if claim.relation.sign > 0 else Relation.AT_MOST
    return Statement(statement.problem, Claim(relation, right))


def certified(statement: Statement, proof: Proof, failure: str) -> Certificate:
    """The certificate, once the checker has accepted it. Without a claim it is a lower bound."""
    status = Status.BOUNDED if statement.claim is None else Status.PROVED
    certificate = Certificate(statement, status, proof)
    if not (verdict := check(certificate)):
        raise InputError(f"{failure} ({verdict.reason})")
    return certificate
