"""One input's work. A job carries all its bytes and touches no file, so it can run anywhere."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeAlias

from ..archives import parse_certificate
from ..report import answers
from ..report.values import shortened
from ..request import Progress, Reading, Search
from ..trusted.certificate import Status
from ..trusted.checker import check
from ..trusted.files import dumps
from .exits import Exit, explain
from .reuse import Earlier, Placed

if TYPE_CHECKING:
    from ..readers import Source
    from ..readers.claims import Purpose
    from ..readers.inputs import Input

_EXITS = {Status.PROVED: Exit.YES, Status.BOUNDED: Exit.YES, Status.REFUTED: Exit.NO}
# Three lines of a terminal.
_HEADLINE = 240


@dataclass(frozen=True)
class Answer:
    """`record` is the JSON object. `headline`, `details` and `read_as` say the same to a person.

    `path` is the certificate's file, and `certificate` what is still to be written there.
    """

    code: Exit
    record: dict[str, Any]
    headline: str = ""
    details: list[str] = field(default_factory=list)
    read_as: str = ""
    path: str | None = None
    certificate: bytes | None = None
    solution: str | None = None

    @property
    def failed(self) -> bool:
        return bool(self.record["status"] == "error")

    def noting(self, line: str) -> Answer:
        return replace(self, details=[*self.details, line])


@dataclass(frozen=True)
class SearchJob:
    """`earlier` is None if no certificate is to be written.

    `started` is when the time limit began, on this machine's monotonic clock. Without it, the
    limit begins with the job.
    """

    purpose: Purpose
    source: Source
    reading: Reading
    search: Search
    earlier: Earlier | None = None
    solution: bool = False
    started: float | None = None

    def run(self, progress: Progress | None = None) -> Answer:
        started = monotonic() if self.started is None else self.started
        with _collected_warnings() as doubts:
            given = self.reading.read(self.source, self.purpose)
        placed = self.earlier.standing(given, self.search) if self.earlier else None
        skipped = placed is not None
        if placed is None:
            bounds = self.earlier.bounds(given, self.search) if self.earlier else None
            result = self.search.run(given, started, progress)
            placed = self.earlier.place(result, bounds) if self.earlier else Placed(result)
        result = placed.result
        record = result.to_dict() | doubts | ({"skipped": True} if skipped else {})
        text = result.verdict.statement if result.verdict else given.statement.text()
        return Answer(
            Exit.INTERRUPTED if result.interrupted else _EXITS.get(result.status, Exit.UNDECIDED),
            record,
            shortened(text, _HEADLINE),
            [*answers.details(result.statement, result.outcome), *placed.notes],
            given.description,
            placed.path,
            dumps(result.certificate) if placed.new and result.certificate else None,
            result.solution() if self.solution else None,
        )


@dataclass(frozen=True)
class CheckJob:
    name: str
    content: bytes
    problem: Source | None
    reading: Reading
    expect: Status | None

    def run(self, progress: Progress | None = None) -> Answer:
        certificate = parse_certificate(self.name, self.content)
        given: Input | None = None
        with _collected_warnings() as doubts:
            if self.problem is not None:
                given = self.reading.read_for(certificate.statement, self.problem)
        verdict = check(certificate, given.statement if given else None, self.expect)
        record: dict[str, Any] = {
            "valid": verdict.valid,
            "status": verdict.status and verdict.status.value,
            "statement": verdict.statement,
            "reason": verdict.reason,
            **({"read_as": given.kind.value} if given else {}),
            **doubts,
        }
        read_as = given.description if given else ""
        if not verdict:
            return Answer(Exit.NO, record, verdict.statement, [str(verdict.reason)], read_as)
        record |= answers.findings_record(certificate, verdict.findings)
        details = answers.findings_details(certificate, verdict.findings)
        return Answer(Exit.YES, record, verdict.statement, details, read_as)


Job: TypeAlias = SearchJob | CheckJob


@contextmanager
def _collected_warnings() -> Iterator[dict[str, list[str]]]:
    """The key `warnings` of a JSON object, if the readers give any."""
    keys: dict[str, list[str]] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        yield keys
    if caught:
        keys["warnings"] = list(dict.fromkeys(str(warning.message) for warning in caught))


def failure(code: Exit, reason: str) -> Answer:
    """Running out of memory or patience leaves a question open. Anything else is an error."""
    status = "unknown" if code in (Exit.INTERRUPTED, Exit.UNDECIDED) else "error"
    return Answer(code, {"status": status, "reason": reason}, details=[reason])


def attempt(job: Job, progress: Progress | None = None) -> Answer:
    """Run a job. Whatever goes wrong becomes its answer."""
    start = monotonic()
    try:
        # A solver's chatter must not land among the JSON lines.
        with redirect_stdout(sys.stderr):
            answer = job.run(progress)
    except (Exception, KeyboardInterrupt) as error:
        answer = failure(*explain(error))
    return replace(answer, record=answer.record | {"seconds": round(monotonic() - start, 3)})
