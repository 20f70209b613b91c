"""Whether a certificate is about a given input.

Spelling does not matter: functions are compared as series, clauses and edges in any order.
"""

from __future__ import annotations

from dataclasses import replace

from .errors import require
from .evidence import Status
from .goal import Goal
from .problems.base import threshold
from .statement import Function, Statement

_OTHER = "the certificate is about another problem: "


def require_same(certified: Statement, given: Statement, expect: Status | None = None) -> None:
    """A given table, formula or graph without a claim matches any claim about it.

    A mere bound matches a claim only if a bound is expected, and is then one on its left side.
    """
    ours, theirs = certified.problem, given.problem
    require(type(ours) is type(theirs), _OTHER + "it is of another kind")
    if isinstance(ours, Function) and isinstance(theirs, Function):
        require(set(ours.variables) == set(theirs.variables), _OTHER + "the domains differ")
        claims = given.claims if certified.claim else ()
        strict = [[c.relation.strict for c in side] for side in (certified.claims, claims)]
        require(strict[0] == strict[1], _OTHER + "the relations differ")
        _require_same_function(replace(theirs, variables=ours.variables), certified, given)
    else:
        what = ours.difference(theirs)  # type: ignore[arg-type]
        require(what is None, f"{_OTHER}the {what} differ")
        if (claim := given.claim) and (own := certified.claim):
            same = own.relation is claim.relation and threshold(own) == threshold(claim)
            require(same, _OTHER + "the claims differ")
    mere = certified.claim is None and given.claim is not None and expect is not Status.BOUNDED
    require(not mere, "the certificate is a bound, and the problem is a claim")


def _require_same_function(theirs: Function, certified: Statement, given: Statement) -> None:
    first = replace(certified, maximize=False).open()
    second = (replace(given, problem=theirs) if certified.claim else Statement(theirs)).open()
    goals = [[o.goal, *(side.goal for side in o.sides)] for o in (first, second)]
    targets = [[(goal.target, goal.strict) for goal in side] for side in goals]
    same = targets[0] == targets[1] and first.scales == second.scales
    require(same, _OTHER + "the functions differ")
    contexts = [[len(g.hypotheses) for g in side] + _context(side[0]) for side in goals]
    same = contexts[0] == contexts[1] and first.equations == second.equations
    require(same, _OTHER + "the constraints or the named roots and quotients differ")


def _context(goal: Goal) -> list[object]:
    return [*((h.series, h.sign) for h in goal.hypotheses), *goal.arcs]
