"""An answer in brief: its JSON object, and a few lines for a person."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..trusted.algebra.algebraic import Root
from ..trusted.certificate import Certificate, Point, Status
from ..trusted.checker import Findings
from ..trusted.evaluation import compare
from ..trusted.language.notation import number_text
from ..trusted.statement import Coloring, Cut, Formula, Function, Problem, Statement, Table
from .values import (
    Exact,
    as_root_sum,
    counted,
    decimal,
    is_short,
    outward,
    point_text,
    readable,
    shortened,
)

if TYPE_CHECKING:
    from ..search.outcome import Outcome

INFEASIBLE = "the hard clauses contradict each other"


def record(statement: Statement, outcome: Outcome) -> dict[str, Any]:
    keys: dict[str, Any] = {"status": outcome.status.value}
    if outcome.certificate is not None and outcome.verdict:
        keys |= findings_record(outcome.certificate, outcome.verdict.findings)
    else:
        ends = _ends_record(outcome.lower, outcome.upper)
        keys |= {k: end for k, end in ends.items() if end is not None or statement.claim is None}
    if outcome.verdict and outcome.route is not None:
        keys["route"] = outcome.route
    if "sparsity" in keys:
        keys["least_sparsity"] = outcome.least_sparsity
        keys["sparsest"] = (
            keys["sparsity"] is not None and keys["sparsity"] == outcome.least_sparsity
        )
    if outcome.reason is not None:
        keys.setdefault("reason", outcome.reason)
    return keys | {"stages": {name: round(time, 4) for name, time in outcome.stages.items()}}


def findings_record(certificate: Certificate, findings: Findings) -> dict[str, Any]:
    status, problem, point = certificate.status, certificate.statement.problem, certificate.point
    keys: dict[str, Any] = {}
    if status is Status.BOUNDED or not isinstance(problem, Function | Table):
        keys |= _ends_record(findings.lower, findings.upper) | {"optimal": findings.optimal}
    if status in (Status.PROVED, Status.BOUNDED):
        # Python, and many readers of JSON, refuse an integer of more than some 4,000 digits.
        keys["sparsity"] = findings.sparsity if findings.sparsity.bit_length() < 13_000 else None
    if certificate.proof is not None:
        keys["cases"] = findings.cases
    if may_be_vacuous(certificate, findings):
        keys["may_be_vacuous"] = True
    if point is not None or status in (Status.REFUTED, Status.BOUNDED):
        keys["point"] = point and point_text(problem, point)
        keys["value"] = point and number_text(point.value)
        keys |= {"value_is_estimate": True} if point and not point.exact else {}
    if findings.infeasible:
        keys |= {"infeasible": True, "reason": contradiction(problem)}
    return keys


def _ends_record(lower: Exact | Root | None, upper: Exact | Root | None) -> dict[str, str | None]:
    keys: dict[str, str | None] = {}
    for name, end in (("lower", lower), ("upper", upper)):
        keys[name] = None if end is None else number_text(end)
        keys[f"{name}_decimal"] = None if end is None else outward(end, name == "upper")
    return keys


def contradiction(problem: Problem) -> str:
    return INFEASIBLE if isinstance(problem, Formula) else "the constraints contradict each other"


def may_be_vacuous(certificate: Certificate, findings: Findings) -> bool:
    """Whether a claim is proved under constraints that no known point meets."""
    problem, proved = certificate.statement.problem, certificate.status is Status.PROVED
    constrained = isinstance(problem, Function) and bool(problem.constraints)
    return proved and constrained and certificate.point is None and not findings.infeasible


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
        lines.append(contradiction(statement.problem))
    elif statement.claim is None or not isinstance(statement.problem, Function | Table):
        lines.append(_enclosure(statement, findings.lower, findings.upper))
    if with_point and (point := certificate.point) is not None:
        place = _place(statement.problem, point)
        value = f"{value_name(statement)} is {value_text(point)}"
        witness = certificate.status is Status.PROVED and statement.problem.pointwise
        lines.append(("the constraints can be met, as" if witness else value) + place)
    if may_be_vacuous(certificate, findings):
        lines.append("no point that meets the constraints is known, so this may be vacuous")
    if certificate.dual is not None:
        size = counted(len(certificate.dual.support), "character")
        lines.append(f"no sum of squares on the given {size} proves it")
    if certificate.proof is not None:
        line = f"the proof has {counted(findings.sparsity, 'character')}"
        if findings.cases > 1:
            line += f" in a tree with {findings.cases:,} leaves"
        elif findings.sparsity == least_sparsity:
            line += ", the fewest possible"
        elif least_sparsity is not None and least_sparsity < findings.sparsity:
            line += f" (any proof needs at least {least_sparsity:,})"
        lines.append(line)
    return [line for line in lines if line]


def value_text(point: Point) -> str:
    return readable(point.value) if point.exact else f"about {decimal(point.value)}"


def optimum_name(statement: Statement) -> str:
    match statement.problem:
        case Formula():
            return "the least falsified weight"
        case Cut():
            return "the largest cut"
        case Coloring():
            return "the chromatic number"
    gap = "" if statement.claim is None else " of the larger side minus the smaller"
    return f"the {'largest' if statement.maximize else 'least'} value{gap}"


def value_name(statement: Statement) -> str:
    match statement.problem:
        case Formula():
            return "the falsified weight"
        case Cut():
            return "the cut"
        case Coloring():
            return "the number of colours"
    return "the value" if statement.claim is None else "the larger side minus the smaller"


def _enclosure(statement: Statement, lower: Exact | Root | None, upper: Exact | Root | None) -> str:
    name, texts = optimum_name(statement), {}
    for word, end in (("least", lower), ("most", upper)):
        if end is not None:
            texts[word] = readable(end) if is_short(end) else outward(end, word == "most")
    if lower is None or upper is None:
        return "".join(f"{name} is at {word} {text}" for word, text in texts.items())
    low, high = (end if isinstance(end, Root) else as_root_sum(end) for end in (lower, upper))
    if compare(low, high):
        return f"{name} lies between {texts['least']} and {texts['most']}"
    if is_short(lower):
        return f"{name} is exactly {texts['least']}"
    return f"{name} is {readable(lower)}; the bounds meet, and --json gives them in full"


def _place(problem: Problem, point: Point) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in point_text(problem, point).items())
    if isinstance(problem, Table):
        values += f" (index {', '.join(map(str, point.coordinates))})"
    return f" at {shortened(values, 240)}" if values else ""
