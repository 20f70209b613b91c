"""One input's work. A job carries all its bytes and touches no file, so it can run anywhere."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeAlias

from ..report import answers
from ..report.values import shortened
from ..request import Progress, Reading, Search
from ..result import Result
from ..trusted.certificate import Certificate, Status
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.files import dumps, loads
from ..trusted.language.notation import statement_text
from .exits import Exit, explain
from .reuse import reusable

if TYPE_CHECKING:
    from ..readers import Source
    from ..readers.claims import Purpose

_EXITS = {Status.PROVED: Exit.YES, Status.BOUNDED: Exit.YES, Status.REFUTED: Exit.NO}


@dataclass(frozen=True)
class Answer:
    """`record` is the JSON object. `headline` and `details` say the same to a person."""

    code: Exit
    record: dict[str, Any]
    headline: str = ""
    details: list[str] = field(default_factory=list)
    certificate: bytes | None = None

    @property
    def failed(self) -> bool:
        return bool(self.record["status"] == "error")


@dataclass(frozen=True)
class SearchJob:
    """`previous` is the file that an earlier run left, and `keep` asks for the new one's bytes."""

    purpose: Purpose
    source: Source
    reading: Reading
    search: Search
    keep: bool = False
    previous: bytes | None = None

    def run(self, progress: Progress | None = None) -> Answer:
        statement = self.reading.statement(self.source, self.purpose)
        earlier = self.previous and reusable(self.previous, statement, self.search)
        result = earlier if isinstance(earlier, Result) else self.search.run(statement, progress)
        record, details = result.to_dict(), answers.details(result.statement, result.outcome)
        content = None
        if result is earlier:
            record["skipped"] = True
            details.append("skipped: its certificate already checks")
        elif self.keep and result.certificate is not None:
            content = dumps(result.certificate)
        code = Exit.INTERRUPTED if result.interrupted else _EXITS.get(result.status, Exit.UNDECIDED)
        text = result.verdict.statement if result.verdict else statement_text(statement)
        return Answer(code, record, shortened(text, 240), details, content)


@dataclass(frozen=True)
class CheckJob:
    name: str
    content: bytes
    problem: Source | None
    reading: Reading
    expect: Status | None

    def run(self, progress: Progress | None = None) -> Answer:
        certificate = parse_certificate(self.name, self.content)
        given = self.problem
        problem = None if given is None else self.reading.statement_for(certificate, given)
        verdict = check(certificate, problem, self.expect)
        record: dict[str, Any] = {
            "valid": verdict.valid,
            "status": verdict.status and verdict.status.value,
            "statement": verdict.statement,
            "reason": verdict.reason,
        }
        if not verdict:
            return Answer(Exit.NO, record, verdict.statement, [str(verdict.reason)])
        record |= answers.findings_record(certificate, verdict.findings)
        details = answers.findings_details(certificate, verdict.findings)
        return Answer(Exit.YES, record, verdict.statement, details)


Job: TypeAlias = SearchJob | CheckJob


def parse_certificate(name: str, content: bytes) -> Certificate:
    try:
        return loads(content)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def failure(code: Exit, reason: str) -> Answer:
    """Running out of memory or patience leaves a question open. Anything else is an error."""
    status = "unknown" if code in (Exit.INTERRUPTED, Exit.UNDECIDED) else "error"
    return Answer(code, {"status": status, "reason": reason}, details=[reason])


def attempt(job: Job, progress: Progress | None = None) -> Answer:
    """Run a job. Whatever goes wrong becomes its answer."""
    start = perf_counter()
    try:
        # A solver's chatter must not land among the JSON lines.
        with redirect_stdout(sys.stderr):
            answer = job.run(progress)
    except (Exception, KeyboardInterrupt) as error:
        answer = failure(*explain(error))
    return replace(answer, record=answer.record | {"seconds": round(perf_counter() - start, 3)})
