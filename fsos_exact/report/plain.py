"""One identity in place of a tree, for the outputs that can hold no more."""

from __future__ import annotations

from dataclasses import replace

from ..trusted import rules
from ..trusted.algebra.group import LINE
from ..trusted.certificate import Certificate, Tree
from ..trusted.errors import InputError
from ..trusted.format.version1 import can_state

# The search for an identity, and then that for a weaker one, may each take this long.
SECONDS = 30.0


def one_identity(certificate: Certificate) -> Certificate:
    """The certificate if its proof is one identity, or else one that is searched for now.

    That may prove a weaker bound. A tree that is returned is an identity and no more.
    """
    if not isinstance(certificate.proof, Tree):
        return certificate
    if (tree := _as_it_is(certificate, certificate.proof)) is not None:
        return replace(certificate, proof=tree)
    from ..search import solve
    from ..search.judges import without_claim
    from ..search.options import Options

    statement = certificate.statement
    for wanted in [statement, without_claim(statement)][: 2 if statement.claim else 1]:
        found = solve(wanted, Options(plain=True, time_limit=SECONDS)).certificate
        if found is not None and isinstance(found.proof, Tree):
            found = replace(found, proof=_as_it_is(found, found.proof))
        if found is not None and found.proof is not None:
            return found
    raise InputError("the proof is a tree of steps, and no single identity was found in its place")


def _as_it_is(certificate: Certificate, tree: Tree) -> Tree | None:
    while isinstance(step := tree.step, rules.Weakening | rules.Integrality):
        tree = replace(tree, bound=step.bound, strict=step.strict, step=step.children[0])
    statement = certificate.statement
    if not isinstance(step, rules.Identity) or not statement.problem.pointwise:
        return None
    by_values = [s for s in step.summands if not isinstance(s, rules.Products)]
    given = isinstance(step.remainder, rules.Pointwise) and step.remainder.given
    # On a box, the exponents of the squares format are those of circles.
    box = can_state(statement) and LINE in statement.open(tree.relaxation).goal.group.orders
    return None if by_values or given or box else tree
