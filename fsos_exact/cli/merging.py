"""Two enclosures of one optimum give a third: the better proof, with the better point."""

from __future__ import annotations

from dataclasses import replace

from ..report.values import variables_of
from ..result import Result
from ..trusted.certificate import Certificate, Point, Status
from ..trusted.checker import Findings, check
from ..trusted.errors import InputError
from ..trusted.statement import Statement


def merged(old: Certificate, result: Result) -> tuple[Result, str] | None:
    """The better side of each, and what was kept in words. None if `old` is no such enclosure."""
    new, statement = result.certificate, result.statement
    if new is None or result.verdict is None or old.statement.maximize != statement.maximize:
        return None
    try:
        verdict = check(old, statement, Status.BOUNDED)
    except InputError:
        return None
    if not verdict:
        return None
    old_proof, old_point = _advantages(verdict.findings, result.verdict.findings, statement)
    new_proof, new_point = _advantages(result.verdict.findings, verdict.findings, statement)
    if not (old_proof or old_point):
        return result, ""
    certificate, kept = old, "the bounds are kept"
    if new_proof or new_point:
        proved, attained = (old, new) if old_proof else (new, old)
        certificate = replace(proved, point=_point_for(proved.statement, attained))
        kept = "the proof is kept" if old_proof else "the point is kept"
        if not (verdict := check(certificate, statement)):
            return None
    outcome = replace(result.outcome, certificate=certificate, verdict=verdict)
    if verdict.findings.optimal:
        outcome = replace(outcome, reason=None)
    if not new_proof:
        outcome = replace(outcome, least_sparsity=None, route=None)
    return replace(result, statement=certificate.statement, outcome=outcome), kept


def _advantages(ours: Findings, theirs: Findings, statement: Statement) -> tuple[bool, bool]:
    """Whether our proved side is the better one, and whether our attained side is."""
    if ours.infeasible or theirs.infeasible:
        return not theirs.infeasible, False
    lower = ours.lower is not None and (
        theirs.lower is None or (ours.lower - theirs.lower).sign() > 0
    )
    upper = ours.upper is not None and (
        theirs.upper is None or (theirs.upper - ours.upper).sign() > 0
    )
    maximum = statement.sense < 0
    return (upper, lower) if maximum else (lower, upper)


def _point_for(statement: Statement, certificate: Certificate) -> Point | None:
    """The certificate's point, for a spelling of its problem that lists the variables otherwise."""
    if (point := certificate.point) is None:
        return None
    names = (variable.name for variable in variables_of(certificate.statement.problem))
    by_name = dict(zip(names, point.coordinates))
    coordinates = tuple(by_name[variable.name] for variable in variables_of(statement.problem))
    return replace(point, coordinates=coordinates)
