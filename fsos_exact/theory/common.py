"""What the constructions share: the function of a statement, and the way to a certificate.

Throughout, f is the larger side of a claim minus the smaller. Without a claim it is the
expression or the table itself.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character, Group
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate, Proof, Status
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.language.domains import group_of
from ..trusted.language.expression import Expression, Number, Sum
from ..trusted.limits import Limit
from ..trusted.statement import Claim, Function, Relation, Statement, Table
from ..trusted.targets import target_series


def problem_of(statement: Statement) -> Function | Table:
    if not isinstance(statement, Statement):
        raise InputError("a statement is needed here: read one with parse_statement")
    if not isinstance(statement.problem, Function | Table):
        raise InputError("this needs a statement about an expression or a table")
    return statement.problem


def fourier_series(statement: Statement) -> Series:
    """The exact Fourier series of the statement's function f."""
    return target_series(problem_of(statement), statement.claim)


def finite_group(statement: Statement, points: Limit) -> Group:
    group = group_of(problem_of(statement).variables)
    if not group.is_finite:
        raise InputError("this needs a finite group: restrict the statement to a grid first")
    points.enforce(prod(group.orders))
    return group


def distinct_characters(group: Group, support: Iterable[Character]) -> tuple[Character, ...]:
    try:
        characters = tuple(dict.fromkeys(support))
        inside = all(map(group.contains, characters))
    except (TypeError, ValueError):
        inside = False
    if not inside:
        raise InputError("a support holds characters of the group, as read_support gives them")
    return characters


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
