"""Hypothesis strategies for groups, exact numbers, Fourier series and certificates.

They need the extra `strategies`. Where a group is an argument, it may be given as a Group or as
its orders, with 0 for a circle.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError(
        "fsos_exact.strategies needs hypothesis: in a clone, pip install '.[strategies]'"
    ) from error

from .readers import statement_from_python
from .theory import restrict_statement
from .trusted.algebra.cyclotomic import ZERO, Cyclotomic
from .trusted.algebra.group import CIRCLE, Character
from .trusted.algebra.matrix import Matrix
from .trusted.certificate import Certificate, Proof, Squares, Status
from .trusted.statement import Statement
from .values import Group, Number, Series
from .values.groups import GroupLike

__all__ = [
    "certificates",
    "characters",
    "cyclotomic_numbers",
    "finite_groups",
    "fourier_series",
    "grids",
    "liftable_certificates",
    "real_series",
    "tori",
]


def finite_groups(max_factors: int = 3, max_order: int = 8) -> st.SearchStrategy[Group]:
    """Products of cyclic groups, the trivial one among them."""
    return _products(st.integers(1, max_order), max_factors)


def tori(max_factors: int = 3, *, mixed: bool = False) -> st.SearchStrategy[Group]:
    """Products of circles. If `mixed`, small cyclic groups stand beside at least one circle."""
    orders = st.just(CIRCLE) | st.integers(1, 4) if mixed else st.just(CIRCLE)
    return _products(orders, max_factors).filter(lambda group: not group.is_finite)


def grids(torus: GroupLike, min_order: int = 1, max_order: int = 12) -> st.SearchStrategy[Group]:
    """Groups that put a cyclic group in the place of each circle."""
    points = st.integers(min_order, max(min_order, max_order))
    orders = (points if order == CIRCLE else st.just(order) for order in Group(torus).orders)
    return st.tuples(*orders).map(Group)


def cyclotomic_numbers(
    conductors: Sequence[int] = (1, 4, 3, 8, 5),
) -> st.SearchStrategy[Number]:
    """Short combinations, with small rationals, of the roots of unity of one of these orders."""
    rationals = st.builds(fmpq, st.integers(-9, 9), st.integers(1, 4))
    terms = st.lists(st.tuples(st.integers(0, max(conductors)), rationals), min_size=1, max_size=3)
    return st.builds(Number.from_terms, st.sampled_from(conductors), terms)


def characters(group: GroupLike, max_degree: int = 3) -> st.SearchStrategy[Character]:
    """Characters whose exponents are at most `max_degree` in absolute value."""
    group = Group(group)
    exponents = st.tuples(*(st.integers(-max_degree, max_degree) for _ in group.orders))
    return exponents.map(group.from_exponents)


def fourier_series(
    group: GroupLike,
    max_degree: int = 3,
    max_terms: int = 5,
    coefficients: st.SearchStrategy[Cyclotomic] | None = None,
) -> st.SearchStrategy[Series]:
    """Complex-valued series."""
    numbers = cyclotomic_numbers() if coefficients is None else coefficients
    terms = st.lists(st.tuples(characters(group, max_degree), numbers), max_size=max_terms)
    return st.builds(Series, st.just(Group(group)), terms)


def real_series(
    group: GroupLike,
    max_degree: int = 3,
    max_terms: int = 5,
    coefficients: st.SearchStrategy[Cyclotomic] | None = None,
) -> st.SearchStrategy[Series]:
    """Real-valued series: up to `max_terms` terms, and their conjugates."""
    halves = fourier_series(group, max_degree, max_terms, coefficients)
    return halves.map(lambda half: half + half.conjugate())


@st.composite
def certificates(
    draw: st.DrawFn, group: GroupLike, max_degree: int = 2, max_squares: int = 3
) -> Certificate:
    """Valid proofs of claims f >= 0, where f is a sum of squares of at most this degree."""
    group = Group(group)
    roots = draw(_roots(group, max_degree, max_squares))
    return _certificate(_claim(group, roots), roots, group)


@st.composite
def liftable_certificates(
    draw: st.DrawFn, torus: GroupLike, max_degree: int = 2, max_squares: int = 3
) -> tuple[Certificate, Statement]:
    """A certificate on a grid and a claim on the torus that meet the lifting theorem's conditions.

    The grids begin with the coarsest that the conditions allow.
    """
    torus = Group(torus)
    roots = draw(_roots(torus, max_degree, max_squares))
    used = [c for series in (_sum_of_squares(torus, roots), *roots) for c in series.terms]
    degrees = [
        max((abs(e) for character in used for index, e in character if index == axis), default=0)
        for axis in range(len(torus.orders))
    ]
    orders = [n or 4 * degree + draw(st.integers(1, 4)) for n, degree in zip(torus.orders, degrees)]
    statement = _claim(torus, roots)
    return _certificate(restrict_statement(statement, orders), roots, Group(orders)), statement


def _products(orders: st.SearchStrategy[int], max_factors: int) -> st.SearchStrategy[Group]:
    return st.lists(orders, min_size=1, max_size=max_factors).map(Group)


def _roots(group: Group, max_degree: int, max_squares: int) -> st.SearchStrategy[list[Series]]:
    roots = fourier_series(group, max_degree).filter(lambda series: bool(series.terms))
    return st.lists(roots, min_size=1, max_size=max_squares)


def _sum_of_squares(group: Group, roots: list[Series]) -> Series:
    return Series.sum(group, (root * root.conjugate() for root in roots))


def _claim(group: Group, roots: list[Series]) -> Statement:
    return statement_from_python(_sum_of_squares(group, roots).plain(), goal="prove")


def _certificate(statement: Statement, roots: list[Series], group: Group) -> Certificate:
    blocks = tuple(
        Squares(
            tuple(map(group.character, root.terms)),
            (Cyclotomic.of(1),),
            Matrix.from_rows([list(root.plain().terms.values())]),
        )
        for root in roots
    )
    return Certificate(statement, Status.PROVED, Proof(ZERO, blocks))
