"""What `check` does: every certificate that it is given, against one input or a folder of them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..archives import certificates_below, given_bytes
from ..report.values import counted
from ..request import Reading
from ..trusted.certificate import Status
from ..trusted.errors import InputError
from . import paths
from .batch import Batch
from .exits import Exit, explain, gravest
from .jobs import Answer, CheckJob, failure
from .runs import Spread
from .terminal import Terminal

if TYPE_CHECKING:
    from ..readers import Source


class _Problem:
    """What the certificates are held to: nothing, or the same input for all."""

    def __init__(self, argument: str | None, expect: Status | None) -> None:
        self._argument, self._expect = argument, expect
        self._source: Source | None = None

    def demand(self, path: str) -> tuple[Source | None, Status | None]:
        if self._argument is not None and self._source is None:
            from ..readers.sources import read_source

            self._source = read_source(self._argument)
        return self._source, self._expect

    def judged(self, path: str, answer: Answer) -> Answer:
        return answer

    def unanswered(self) -> list[Answer]:
        return []


class _Folder:
    """A folder of inputs. Each needs a valid certificate, and each certificate an input."""

    def __init__(
        self, folder: str, certificates: Sequence[str], reading: Reading, expect: Status | None
    ) -> None:
        from ..readers.sources import list_inputs
        from .pairing import pair

        self._folder, self._expect = folder, expect
        self._inputs = [str(path) for path in list_inputs(folder)]
        self._pairing = pair(certificates, self._inputs, reading, expect)
        self._answered: set[str] = set()

    def _input_of(self, path: str) -> str | None:
        pairing = self._pairing
        answered = pairing.answers.get(path)
        return answered[0] if answered else pairing.bounding.get(path) or pairing.stale.get(path)

    def demand(self, path: str) -> tuple[Source | None, Status | None]:
        from ..readers.sources import read_source

        name, bounding = self._input_of(path), path in self._pairing.bounding
        readable = name is not None and name not in self._pairing.unreadable
        source = read_source(name) if name and readable else None
        return source, self._expect or (Status.BOUNDED if bounding else None)

    def judged(self, path: str, answer: Answer) -> Answer:
        name = self._input_of(path)
        if answer.record.get("statement") is None:
            return replace(answer, record=answer.record | {"input": name, "pairing": None})
        if name is not None and path not in self._pairing.stale:
            if answer.code is Exit.YES:
                self._answered.update(self._pairing.answers.get(path, ()))
            record = answer.record | {"input": name, "pairing": "matched"}
            return replace(answer, record=record).noting(f"input: {name}")
        reason = f"no input in {self._folder} states its problem"
        if name is not None:
            reason = f"it is not about {name}: {answer.record['reason'] or 'that cannot be read'}"
        keys = {"valid": False, "reason": reason, "input": name}
        record = answer.record | keys | {"pairing": "orphan" if name is None else "stale"}
        return replace(answer, code=Exit.NO, record=record, details=[reason])

    def unanswered(self) -> list[Answer]:
        answers = []
        for name in (name for name in self._inputs if name not in self._answered):
            answer = Answer(Exit.NO, {"status": None, "reason": "it has no valid certificate"})
            if name in self._pairing.unreadable:
                answer = failure(*explain(self._pairing.unreadable[name]))
            keys = {"input": name, "pairing": "missing"}
            answers.append(replace(answer, record=answer.record | keys))
        return answers


def check_certificates(
    arguments: Sequence[str],
    problem: str | None,
    reading: Reading,
    expect: Status | None,
    spread: Spread,
    as_json: bool,
) -> Exit:
    if problem is None and reading != Reading():
        raise InputError("--as, --group, --at-least, --at-most and --colors need --problem")
    paired = problem is not None and os.path.isdir(problem)
    if "-" in arguments and (paired or problem == "-"):
        raise InputError("standard input can be read only once")
    skipped: list[str] = []

    def below(folder: str) -> list[str]:
        listing = certificates_below(folder)
        skipped.extend(listing.skipped)
        return listing.certificates

    files = paths.expand(arguments, below, "certificate")
    held: _Problem | _Folder = _Problem(problem, expect)
    if problem is not None and paired:
        # An empty folder is no accident here: each input is then reported.
        files = [file for file in files if not isinstance(file[1], paths.EmptyFolder)]
        held = _Folder(problem, [name for name, error in files if not error], reading, expect)
    terminal, tally = Terminal(as_json, len(files), animated=False), Counter[str]()

    def prepare(index: int) -> CheckJob:
        name, error = files[index]
        if error is not None:
            raise error
        source, status = held.demand(name)
        return CheckJob(name, given_bytes(name), source, reading, status)

    def report(index: int, answer: Answer) -> None:
        tally[_outcome(answer)] += not isinstance(files[index][1], paths.EmptyFolder)
        terminal.checked(files[index][0], answer)

    batch = Batch(len(files), prepare, lambda k, answer: held.judged(files[k][0], answer), report)
    code = spread.run(batch, terminal, isolate=False) if files else Exit.YES
    missing = held.unanswered()
    if not (files or missing):
        raise InputError(f"there is no certificate, and {problem} holds no input")
    for answer in missing:
        terminal.checked(None, answer)
    if paired or len(files) > 1 or any(map(os.path.isdir, arguments)):
        lines = [f"{name}: skipped, not a certificate" for name in skipped]
        terminal.summary([*lines, _count(+tally, len(missing), len(skipped))])
    return gravest([code, *(answer.code for answer in missing)])


def _outcome(answer: Answer) -> str:
    record = answer.record
    if record.get("pairing") in ("stale", "orphan"):
        return str(record["pairing"])
    if record.get("statement") is None:
        return "not checked"
    return f"valid and {record['status']}" if record["valid"] else "invalid"


def _count(tally: Counter[str], missing: int, skipped: int) -> str:
    """
    >>> _count(Counter({"valid and proved": 2, "stale": 1}), 1, 0)
    '3 certificates: 2 valid and proved, 1 stale; 1 input without a valid one'
    """
    line = counted(tally.total(), "certificate")
    if tally:
        line += ": " + ", ".join(f"{count:,} {what}" for what, count in tally.most_common())
    if missing:
        line += f"; {counted(missing, 'input')} without a valid one"
    return line + (f"; {counted(skipped, 'other file')} skipped" if skipped else "")
