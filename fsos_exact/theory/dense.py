"""The dense Gram matrix Q[a, b] = (coefficient of f at conj(a) b) / |G|.

It is the Gram matrix of the sum of f(x) |indicator of x|^2 over the points x. Its eigenvalues are
the values of f over |G|, so it is PSD exactly when f is nonnegative.
"""

from __future__ import annotations

from itertools import product

from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.group import Character, Group
from ..trusted.algebra.matrix import Matrix
from ..trusted.certificate import Certificate, Pointwise, Proof
from ..trusted.limits import Limit
from ..trusted.statement import Statement, Table
from .balls import lower_rational
from .common import certified, finite_group, problem_of, target_of, value_at

DENSE_ORDER = Limit("the order of a group whose whole Gram matrix is written out", 1024)
DENSE_POINTS = Limit("the order of a group for a dense certificate", 2**20)
MARGIN_WORK = Limit("the number of points times terms in a strict dense certificate", 2**22)


def all_characters(group: Group) -> tuple[Character, ...]:
    """In row-major order of their exponents, so the trivial character is first."""
    return tuple(map(group.from_exponents, product(*map(range, group.orders))))


def dense_gram(statement: Statement) -> tuple[tuple[Character, ...], Matrix]:
    """Every character of the group, and the exact dense Gram matrix of f on them."""
    group = finite_group(statement, DENSE_ORDER)
    support = all_characters(group)
    shares = target_of(statement) * Cyclotomic.of(len(support)).inverse()
    rows = [[shares[group.multiply(a, b)] for b in support] for a in map(group.inverse, support)]
    return support, Matrix.from_rows(rows)


def dense_certificate(statement: Statement) -> Certificate:
    """The dense sum of squares, which every true claim on a finite group has.

    Without a claim, it certifies that f is nonnegative.
    """
    group = finite_group(statement, DENSE_POINTS)
    strict = statement.claim is not None and statement.claim.relation.strict
    generators = tuple(((axis, 1),) for axis, order in enumerate(group.orders) if order > 1)
    proof = Proof(_margin(statement, group) if strict else ZERO, remainder=Pointwise(generators))
    return certified(statement, proof, "the claim has no dense certificate")


def _margin(statement: Statement, group: Group) -> Cyclotomic:
    """A positive rational below every value of f, or 0 if f is not positive."""
    problem = problem_of(statement)
    if isinstance(problem, Table):
        values = [value.root_sum() for value in problem.targets(statement.claims, 1)]
    else:
        series = target_of(statement)
        points = list(product(*map(range, group.orders)))
        MARGIN_WORK.enforce(len(points) * len(series.terms))
        values = [value_at(series, point) for point in points]
    if any(value.sign() <= 0 for value in values):
        return ZERO
    return Cyclotomic.of(min(map(lower_rational, values)))
