"""An answer in brief: its JSON object, and a few lines for a person."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..trusted.certificate import Certificate, Point, Status
from ..trusted.checker import Findings
from ..trusted.language.notation import number_text
from ..trusted.statement import Coloring, Cut, Formula, Function, Problem, Statement, Table
from .values import Exact, as_root_sum, counted, point_text, readable, shortened

if TYPE_CHECKING:
    from ..search.outcome import Outcome

INFEASIBLE = "the hard clauses contradict each other"


def record(statement: Statement, outcome: Outcome) -> dict[str, Any]:
    keys: dict[str, Any] = {"status": outcome.status.value}
    if outcome.certificate is not None and outcome.verdict:
        keys |= findings_record(outcome.certificate, outcome.verdict.findings)
    else:
        ends = {"lower": outcome.lower, "upper": outcome.upper}
        keys |= {name: number_text(end) for name, end in ends.items() if end is not None}
    if "sparsity" in keys:
        keys["least_sparsity"] = outcome.least_sparsity
        keys["sparsest"] = keys["sparsity"] == outcome.least_sparsity
    if outcome.reason is not None:
        keys.setdefault("reason", outcome.reason)
    return keys | {"stages": {name: round(time, 4) for name, time in outcome.stages.items()}}


def findings_record(certificate: Certificate, findings: Findings) -> dict[str, Any]:
    status, problem, point = certificate.status, certificate.statement.problem, certificate.point
    keys: dict[str, Any] = {}
    if status is Status.BOUNDED or not isinstance(problem, Function | Table):
        for name, end in (("lower", findings.lower), ("upper", findings.upper)):
            keys[name] = None if end is None else number_text(end)
        keys["optimal"] = findings.optimal
    if status in (Status.PROVED, Status.BOUNDED):
        keys["sparsity"] = findings.sparsity
    if point is not None or status in (Status.REFUTED, Status.BOUNDED):
        keys["point"] = point and point_text(problem, point)
        keys["value"] = point and number_text(point.value)
    if findings.infeasible:
        keys |= {"infeasible": True, "reason": INFEASIBLE}
    return keys


def details(statement: Statement, outcome: Outcome) -> list[str]:
    if outcome.certificate is not None and outcome.verdict:
        lines = findings_details(
            outcome.certificate, outcome.verdict.findings, outcome.least_sparsity
        )
        return lines + ([outcome.reason] if outcome.reason else [])
    enclosure = _enclosure(statement, outcome.lower, outcome.upper)
    return [line for line in (outcome.reason, enclosure) if line]


def findings_details(
    certificate: Certificate,
    findings: Findings,
    least_sparsity: int | None = None,
    with_point: bool = True,
) -> list[str]:
    statement, lines = certificate.statement, []
    if findings.infeasible:
        lines.append(INFEASIBLE)
    elif statement.claim is None or not isinstance(statement.problem, Function | Table):
        lines.append(_enclosure(statement, findings.lower, findings.upper))
    if with_point and (point := certificate.point) is not None:
        place = _place(statement.problem, point)
        lines.append(f"{value_name(statement)} is {readable(point.value)}{place}")
    if certificate.dual is not None:
        size = counted(len(certificate.dual.support), "character")
        lines.append(f"no sum of squares on the given {size} proves it")
    if certificate.proof is not None:
        line = f"the proof has {counted(findings.sparsity, 'character')}"
        if findings.sparsity == least_sparsity:
            line += ", the fewest possible"
        elif least_sparsity is not None and least_sparsity < findings.sparsity:
            line += f" (any proof needs at least {least_sparsity:,})"
        lines.append(line)
    return [line for line in lines if line]


def optimum_name(statement: Statement) -> str:
    match statement.problem:
        case Formula():
            return "the least falsified weight"
        case Cut():
            return "the largest cut"
        case Coloring():
            return "the chromatic number"
    gap = "" if statement.claim is None else " of the larger side minus the smaller"
    return f"the least value{gap}"


def value_name(statement: Statement) -> str:
    match statement.problem:
        case Formula():
            return "the falsified weight"
        case Cut():
            return "the cut"
        case Coloring():
            return "the number of colours"
    return "the value" if statement.claim is None else "the larger side minus the smaller"


def _enclosure(statement: Statement, lower: Exact | None, upper: Exact | None) -> str:
    name = optimum_name(statement)
    if lower is None or upper is None:
        ends = (("least", lower), ("most", upper))
        return "".join(f"{name} is at {w} {readable(end)}" for w, end in ends if end is not None)
    if Findings(as_root_sum(lower), as_root_sum(upper)).optimal:
        return f"{name} is exactly {readable(lower)}"
    return f"{name} lies between {readable(lower)} and {readable(upper)}"


def _place(problem: Problem, point: Point) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in point_text(problem, point).items())
    if isinstance(problem, Table):
        values += f" (index {', '.join(map(str, point.coordinates))})"
    return f" at {shortened(values, 240)}" if values else ""
