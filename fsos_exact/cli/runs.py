"""What each command does, once its options are read."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..request import Reading, Search
from ..trusted.certificate import Status
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.files import store
from . import paths
from .batch import Batch
from .exits import Exit, explain, trap_library_exits
from .jobs import Answer, CheckJob, SearchJob, failure, parse_certificate
from .terminal import Terminal, warn, write

if TYPE_CHECKING:
    from ..readers.claims import Purpose


@dataclass(frozen=True)
class Output:
    path: str | None
    compress: bool
    force: bool


@dataclass(frozen=True)
class Spread:
    jobs: int | None
    scheduler: str | None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("give --jobs or --scheduler, not both")
        if self.jobs is not None and self.jobs < 1:
            raise InputError("--jobs needs a positive number")

    def run(self, batch: Batch, terminal: Terminal, isolate: bool) -> Exit:
        processes = min(self.jobs or 1, batch.size)
        if self.scheduler is None and processes == 1 and not isolate:
            with terminal:
                return batch.run_here(terminal.progress)
        from .pools import ClusterPool, LocalPool

        pool = LocalPool(processes) if self.scheduler is None else ClusterPool(self.scheduler)
        with terminal:
            return batch.run_on(pool)


def search_inputs(
    purpose: Purpose,
    arguments: Sequence[str],
    reading: Reading,
    search: Search,
    output: Output,
    spread: Spread,
    as_json: bool,
) -> Exit:
    from ..readers import list_inputs, read_source

    trap_library_exits()
    inputs = paths.expand(arguments, list_inputs, "input")
    names = [name for name, _ in inputs]
    many = len(arguments) > 1 or os.path.isdir(arguments[0])
    terminal = Terminal(as_json, len(names), animated=True)
    try:
        search.options()
        targets, resume = _targets(output, names, many)
    except InputError as error:
        # Nothing can start, but a script still gets its line for each input.
        if as_json:
            terminal.refused(names, failure(*explain(error)))
        raise

    def prepare(index: int) -> SearchJob:
        name, error = inputs[index]
        if error is not None:
            raise error
        source, target, previous = read_source(name), targets[index], None
        if resume and target is not None and os.path.exists(target):
            paths.file_target(target)
            with suppress(InputError):
                previous = paths.certificate_bytes(target)
        return SearchJob(purpose, source, reading, search, target is not None, previous)

    def finish(index: int, answer: Answer) -> Answer:
        terminal.advance()
        target = targets[index]
        if answer.certificate is None or target is None:
            targets[index] = target if answer.record.get("skipped") else None
            return answer
        cut_short = answer.code is Exit.INTERRUPTED and answer.record["status"] == Status.BOUNDED
        if cut_short and os.path.exists(target):
            # The file may well hold better bounds than a search that was stopped.
            targets[index] = None
            return replace(answer, details=[*answer.details, f"{target} was left as it was"])
        try:
            store(answer.certificate, target)
        except InputError as error:
            targets[index] = None
            return failure(Exit.BAD_INPUT, f"{answer.record['status']}, but {error}")
        return replace(answer, certificate=None)

    def report(index: int, answer: Answer) -> None:
        terminal.searched(names[index], answer, targets[index])

    return spread.run(Batch(len(names), prepare, finish, report), terminal, len(names) > 1)


def _targets(output: Output, names: list[str], many: bool) -> tuple[list[str | None], bool]:
    """Each input's certificate file, and whether one that is already there may stand."""
    path = output.path
    if path is None:
        return [None] * len(names), False
    if many or os.path.isdir(path) or path.endswith(("/", os.sep)):
        return list(paths.folder_targets(path, names, output.compress)), not output.force
    if output.compress and not path.lower().endswith(".gz"):
        raise InputError(f"{path}: with --gzip the name must end in .gz")
    return [paths.file_target(path)], False


def check_certificates(
    arguments: Sequence[str],
    problem: str | None,
    reading: Reading,
    expect: Status | None,
    spread: Spread,
    as_json: bool,
) -> Exit:
    files = paths.expand(arguments, paths.certificates_below, "certificate")
    if problem is None and reading != Reading():
        raise InputError("--as, --group, --at-least, --at-most and --colors need --problem")
    if problem == "-" and "-" in arguments:
        raise InputError("standard input can be read only once")
    source, unreadable = None, None
    if problem is not None:
        from ..readers import read_source

        try:
            source = read_source(problem)
        except InputError as error:
            unreadable = error
    terminal = Terminal(as_json, len(files), animated=False)

    def prepare(index: int) -> CheckJob:
        name, error = files[index]
        if error := error or unreadable:
            raise error
        return CheckJob(name, paths.certificate_bytes(name), source, reading, expect)

    def report(index: int, answer: Answer) -> None:
        terminal.checked(files[index][0], answer)

    return spread.run(Batch(len(files), prepare, lambda _, a: a, report), terminal, isolate=False)


def show_certificate(name: str, style: str, full: bool, picture: str | None) -> Exit:
    from ..report.formats import Format, plot, render

    certificate = parse_certificate(name, paths.certificate_bytes(name))
    try:
        verdict = check(certificate)
        if not verdict:
            warn(f"{name}: INVALID: {verdict.reason}")
            return Exit.NO
        pieces = render(certificate, verdict, Format(style), full)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if picture is not None:
        trap_library_exits()
        plot(certificate, verdict, picture)
    write(pieces)
    return Exit.YES
