"""What `prove`, `bound` and `show` do, once their options are read."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..archives import SUFFIXES, given_bytes, parse_certificate
from ..cluster import connect
from ..request import Reading, Search
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.files import store
from . import paths
from .batch import Batch
from .exits import Exit, explain, trap_library_exits
from .jobs import Answer, SearchJob, failure
from .terminal import Terminal, warn, write

if TYPE_CHECKING:
    from ..readers.claims import Purpose
    from .reuse import Earlier

SOLUTION_SUFFIX = ".sol"


@dataclass(frozen=True)
class Output:
    path: str | None
    compress: bool
    force: bool
    solution: str | None
    as_json: bool


@dataclass(frozen=True)
class Spread:
    jobs: int | None
    scheduler: str | None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("give --jobs or --scheduler, not both")
        if self.jobs is not None and self.jobs < 1:
            raise InputError("--jobs needs a positive number")

    def require_answer(self) -> None:
        """A wrong address is reported even if the search turns out not to need the cluster."""
        if self.scheduler is not None:
            connect(self.scheduler).close()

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
    started: float,
) -> Exit:
    """A lone input's time limit counts from `started`. In a batch, each has its own."""
    from ..readers.sources import list_inputs, read_source

    trap_library_exits()
    inputs = paths.expand(arguments, list_inputs, "input")
    names = [name for name, _ in inputs]
    many = len(arguments) > 1 or os.path.isdir(arguments[0])
    terminal = Terminal(output.as_json, len(names), animated=True)
    try:
        search.options()
        earlier, solutions = _certificates(output, names, many), _solutions(output, names, many)
    except InputError as error:
        # Nothing can start, but a script still gets its line for each input.
        if output.as_json:
            terminal.refused(names, failure(*explain(error)))
        raise
    if len(names) == 1 and spread.scheduler is not None:
        # One search keeps its root here, and the cluster takes its subtrees.
        spread.require_answer()
        search, spread = replace(search, scheduler=spread.scheduler), Spread(None, None)
    superseded: dict[str, str] = {}

    def prepare(index: int) -> SearchJob:
        name, error = inputs[index]
        if error is not None:
            raise error
        source, left = read_source(name), earlier(index)
        superseded.update(left.replaced if left else {})
        solution = solutions[index] is not None
        # Waiting for standard input is no part of the search.
        start = started if len(names) == 1 and name != "-" else None
        return SearchJob(purpose, source, reading, search, left, solution, start)

    def finish(index: int, answer: Answer) -> Answer:
        terminal.advance()
        try:
            if answer.certificate is not None and answer.path is not None:
                store(answer.certificate, answer.path)
                if (former := superseded.get(answer.path, answer.path)) != answer.path:
                    with suppress(OSError):
                        os.remove(former)
            answer = _with_solution(answer, solutions[index])
        except InputError as error:
            return failure(Exit.BAD_INPUT, f"{answer.record['status']}, but {error}")
        return replace(answer, certificate=None)

    def report(index: int, answer: Answer) -> None:
        terminal.searched(names[index], answer)

    return spread.run(Batch(len(names), prepare, finish, report), terminal, len(names) > 1)


def _is_folder(path: str, many: bool) -> bool:
    return many or os.path.isdir(path) or path.endswith(("/", os.sep))


def _certificates(output: Output, names: list[str], many: bool) -> Callable[[int], Earlier | None]:
    """For each input, where its certificate goes. The files are read only when its turn comes."""
    path = output.path
    if path is None:
        return lambda _: None
    if _is_folder(path, many):
        if path.lower().endswith(SUFFIXES) and not os.path.isdir(path):
            raise InputError(f"{path}: with several inputs, -o names a folder")
        paths.make_folder(path)
        stems, flags = paths.distinct_stems(names), (output.compress, output.force)
        return lambda index: paths.earlier_in_folder(path, names[index], stems[index], *flags)
    if output.compress and not path.lower().endswith(".gz"):
        raise InputError(f"{path}: with --gzip the name must end in .gz")
    paths.file_target(path)
    return lambda _: paths.earlier_file(path, output.force)


def _solutions(output: Output, names: list[str], many: bool) -> Sequence[str | None]:
    path = output.solution
    if path is None or path == "-":
        if path and (output.as_json or many):
            raise InputError("--solution - goes with one input, and not with --json")
        return [path] * len(names)
    if _is_folder(path, many):
        paths.make_folder(path)
        return [os.path.join(path, stem + SOLUTION_SUFFIX) for stem in paths.distinct_stems(names)]
    taken = (os.path.realpath(name) for name in (*names, output.path) if name)
    if os.path.realpath(paths.writable(path)) in taken:
        raise InputError(f"{path}: the solution would replace the input or its certificate")
    return [path]


def _with_solution(answer: Answer, path: str | None) -> Answer:
    """Write the point. One that is bound for standard output stays in the answer."""
    if path is None or answer.failed:
        return answer
    if answer.solution is None:
        answer = answer.noting("there is no point to write as a solution")
        return replace(answer, record=answer.record | {"solution": None})
    if path == "-":
        return answer
    store(answer.solution.encode(), path)
    return replace(answer, record=answer.record | {"solution": path}, solution=None)


def show_certificate(name: str, style: str, full: bool, picture: str | None) -> Exit:
    from ..report.formats import Format, plot, render

    certificate = parse_certificate(name, given_bytes(name))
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
