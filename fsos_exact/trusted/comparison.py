"""Whether a certificate is about a given input.

Spelling does not matter: functions are compared as Fourier series, clauses and edges in any order.
"""

from __future__ import annotations

from collections import Counter

from flint import fmpq

from .errors import Rejection, require
from .statement import Coloring, Cut, Formula, Function, Problem, Statement, Table
from .targets import target_series, threshold

_OTHER = "the certificate is about another problem: "


def require_same(certified: Statement, given: Statement) -> None:
    """A given table, formula or graph without a claim matches any claim about it."""
    ours, theirs = certified.problem, given.problem
    require(type(ours) is type(theirs), _OTHER + "it is of another kind")
    if isinstance(ours, Function) and isinstance(theirs, Function):
        require(set(ours.variables) == set(theirs.variables), _OTHER + "the domains differ")
        # Bounds on a whole claim are bounds on its left side.
        claim = None if certified.claim is None else given.claim
        if certified.claim is not None:
            same = claim is not None and claim.relation.strict == certified.claim.relation.strict
            require(same, _OTHER + "the relations differ")
        expected = target_series(Function(ours.variables, theirs.expression), claim)
        require(target_series(ours, certified.claim) == expected, _OTHER + "the functions differ")
        return
    what, content = _content(ours)
    require(content == _content(theirs)[1], f"{_OTHER}the {what} differ")
    if given.claim is not None:
        claim = certified.claim
        same = claim is not None and claim.relation is given.claim.relation
        same = same and claim is not None and threshold(claim) == threshold(given.claim)
        require(same, _OTHER + "the claims differ")


def _content(problem: Problem) -> tuple[str, object]:
    match problem:
        case Table():
            return "values or groups", (problem.orders, problem.values)
        case Formula():
            clauses = Counter((frozenset(c.literals), c.weight) for c in problem.clauses)
            return "clauses", (problem.size, clauses)
        case Cut():
            weights: dict[frozenset[int], fmpq] = {}
            for first, second, weight in problem.edges:
                edge = frozenset((first, second))
                weights[edge] = weights.get(edge, fmpq()) + weight
            return "edges", (problem.size, {edge: w for edge, w in weights.items() if w != 0})
        case Coloring():
            return "edges", (problem.size, {frozenset(edge) for edge in problem.edges})
    raise Rejection(_OTHER + "it is of another kind")
