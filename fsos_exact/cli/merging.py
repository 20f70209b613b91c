"""Two enclosures of one optimum give a third: the better proof, with the better point."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ..report.values import variables_of
from ..result import Result
from ..trusted.certificate import Certificate, Point
from ..trusted.checker import Findings, check
from ..trusted.errors import InputError
from ..trusted.files import dumps, loads
from ..trusted.statement import Statement

if TYPE_CHECKING:
    from ..search.outcome import Outcome


def merged(earlier: Result, result: Result) -> tuple[Result, str]:
    """The better side of each, and what was kept of the earlier one, in words."""
    old_proof, old_point = _advantages(earlier, result)
    new_proof, new_point = _advantages(result, earlier)
    if result and not (old_proof or old_point):
        return result, ""
    best, kept = earlier.outcome, "the bounds are kept"
    if new_proof or new_point:
        best = _joined(earlier, result) if old_proof else _joined(result, earlier)
        kept = "the proof is kept" if old_proof else "the point is kept"
    closed = best.verdict is not None and best.verdict.findings.optimal
    outcome = replace(
        best,
        reason=None if closed else result.outcome.reason,
        interrupted=result.interrupted,
        stages=result.stages,
    )
    statement = (earlier if old_proof or not (new_proof or new_point) else result).statement
    return replace(result, statement=statement, outcome=outcome), kept


def _joined(proved: Result, attained: Result) -> Outcome:
    """One's proof with the other's point. As everywhere, the file's own bytes are checked."""
    if proved.certificate is not None and attained.certificate is not None:
        joint = replace(
            proved.certificate, point=_point_for(proved.statement, attained.certificate)
        )
        with suppress(InputError):
            if verdict := check(loads(dumps(joint))):
                return replace(proved.outcome, certificate=joint, verdict=verdict)
    return proved.outcome


def _advantages(first: Result, second: Result) -> tuple[bool, bool]:
    """Whether the first's proved side is the better one, and whether its attained side is."""
    ours, theirs = (r.verdict.findings if r.verdict else Findings() for r in (first, second))
    if ours.infeasible or theirs.infeasible:
        return not theirs.infeasible, False
    lower = ours.lower is not None and (
        theirs.lower is None or (ours.lower - theirs.lower).sign() > 0
    )
    upper = ours.upper is not None and (
        theirs.upper is None or (theirs.upper - ours.upper).sign() > 0
    )
    maximum = first.statement.sense < 0
    return (upper, lower) if maximum else (lower, upper)


def _point_for(statement: Statement, certificate: Certificate) -> Point | None:
    """The certificate's point, for a spelling of its problem that lists the variables otherwise."""
    if (point := certificate.point) is None:
        return None
    names = (variable.name for variable in variables_of(certificate.statement.problem))
    by_name = dict(zip(names, point.coordinates))
    coordinates = tuple(by_name[variable.name] for variable in variables_of(statement.problem))
    return replace(point, coordinates=coordinates)
