"""The pigeon-hole principle, with n^2 - 1 characters.

Put n + 1 pigeons z_i into the nth roots of unity, and let p count the pairs that share a hole.
Since eq(z, w) is the mean of (z conj(w))^k over k < n,

    p = (n + 1)/(2n) + sum over 0 < k < n of |z_1^k + ... + z_(n+1)^k|^2 / (2n).
"""

from __future__ import annotations

from itertools import combinations

from flint import fmpq

from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.algebra.group import TRIVIAL
from ..trusted.algebra.matrix import Matrix
from ..trusted.certificate import Certificate, Multiplier, Proof, Squares
from ..trusted.errors import InputError
from ..trusted.language.domains import Domain, Variable
from ..trusted.language.expression import Equal, Number, Sum
from ..trusted.limits import EXPANSION
from ..trusted.statement import Claim, Coloring, Function, Relation, Statement
from .common import certified, integer

_FAILURE = "the pigeon-hole identity fails"


def pigeonhole_certificate(holes: int) -> Certificate:
    """A proof that p >= (n + 1)/(2n) for n holes. So p, an integer, is at least 1."""
    bound, blocks = _identity(holes := integer(holes, "the number of holes"))
    names = [f"z{pigeon}" for pigeon in range(1, holes + 2)]
    variables = tuple(Variable(name, Domain.roots(holes)) for name in names)
    collisions = Sum(tuple(Equal(*pair) for pair in combinations(names, 2)))
    statement = Statement(Function(variables, collisions), Claim(Relation.AT_LEAST, Number(bound)))
    return certified(statement, Proof(ZERO, blocks), _FAILURE)


def pigeonhole_coloring_certificate(holes: int) -> Certificate:
    """A proof that n colours are too few for the complete graph on n + 1 vertices.

    A proper colouring would make p zero, while the identity makes it positive.
    """
    bound, blocks = _identity(holes := integer(holes, "the number of holes"))
    graph = Coloring(holes + 1, tuple(combinations(range(1, holes + 2), 2)))
    multipliers = tuple(Multiplier(edge, ((TRIVIAL, -ONE),)) for edge in range(len(graph.edges)))
    statement = Statement(graph, Claim(Relation.ABOVE, Number.of(holes)))
    return certified(statement, Proof(bound, blocks, multipliers, colors=holes), _FAILURE)


def _identity(holes: int) -> tuple[Cyclotomic, tuple[Squares, ...]]:
    if holes < 1:
        raise InputError("the number of holes must be positive")
    pigeons = holes + 1
    EXPANSION.enforce(holes * holes * pigeons // 2)
    weights, row = (Cyclotomic.of(fmpq(1, 2 * holes)),), Matrix.from_rows([[1] * pigeons])
    supports = (tuple(((pigeon, k),) for pigeon in range(pigeons)) for k in range(1, holes))
    blocks = tuple(Squares(support, weights, row) for support in supports)
    return Cyclotomic.of(fmpq(pigeons, 2 * holes)), blocks
