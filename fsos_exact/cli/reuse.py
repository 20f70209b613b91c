"""Whether the certificate that an earlier run left already answers this run's question."""

from __future__ import annotations

from ..report.values import variables_of
from ..request import Search
from ..result import Result
from ..trusted.certificate import Certificate, Pointwise
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.files import loads
from ..trusted.language.domains import group_of
from ..trusted.rules.remainders import subgroup
from ..trusted.statement import Statement


def reusable(content: bytes, statement: Statement, search: Search) -> Result | None:
    from ..search.outcome import Outcome

    try:
        certificate = loads(content)
        # The checker lets bounds match a claim about the same function. A rerun must not.
        if (certificate.statement.claim is None) != (statement.claim is None):
            return None
        verdict = check(certificate, statement)
    except InputError:
        return None
    if not verdict or not _respects_support(certificate, statement, search):
        return None
    return Result(certificate.statement, Outcome(certificate, verdict))


def _respects_support(certificate: Certificate, statement: Statement, search: Search) -> bool:
    """A proof must stay inside the characters asked for, and an obstruction must cover them."""
    options, proof = search.options(statement), certificate.proof
    if options.support is None and options.degree is None:
        return certificate.dual is None
    variables = variables_of(certificate.statement.problem, (proof and proof.colors) or 1)
    if options.support is not None and variables != variables_of(statement.problem):
        return False
    group = group_of(variables)
    if certificate.dual is not None:
        covered = set(certificate.dual.support)
        if options.support is not None:
            return covered >= set(options.support)
        steps = [group.character([(i, e)]) for i in range(len(variables)) for e in (1, -1)]
        ball = {group.character([])}
        for _ in range(min(options.degree or 0, len(covered))):
            ball |= {group.multiply(character, step) for character in ball for step in steps}
            if not ball <= covered:
                return False
        return ball <= covered
    if proof is None:
        return True
    used = {character for block in proof.blocks for character in block.support}
    if isinstance(proof.remainder, Pointwise):
        used.update(subgroup(group, proof.remainder.generators))
    if options.support is not None:
        return used <= set(options.support)
    # A formula's extra variables, one for each long clause, lie beyond this group.
    return all(
        group.contains(c) and sum(map(abs, group.exponents(c))) <= (options.degree or 0)
        for c in used
    )
