"""All that the command prints. Answers go to standard output; errors and progress do not."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..report.values import shortened
from .exits import printable

if TYPE_CHECKING:
    from rich.progress import Progress

    from .jobs import Answer

_FILES = ("certificate", "solution")
_FAULTS: dict[object, str] = {"stale": "STALE", "orphan": "ORPHAN"}
# The statement of any other kind does not show how its file was read.
_EVIDENT = ("claim", "maxsat", "maxcut", "coloring", "table")


def write(pieces: Iterable[str]) -> None:
    sys.stdout.writelines(pieces)
    sys.stdout.flush()


def warn(message: str) -> None:
    print(f"fsos: {printable(message)}", file=sys.stderr, flush=True)


class Terminal:
    """Prints answers, under a progress line if standard error is a terminal."""

    def __init__(self, as_json: bool, total: int, animated: bool) -> None:
        self._as_json, self._total = as_json, total
        self._bar = _bar(total) if animated and sys.stderr.isatty() else None

    def __enter__(self) -> Terminal:
        if self._bar is not None:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def progress(self, message: str) -> None:
        if self._bar is not None:
            self._bar.update(self._bar.task_ids[0], description=printable(message))

    def advance(self) -> None:
        if self._bar is not None:
            self._bar.advance(self._bar.task_ids[0])

    def searched(self, name: str, answer: Answer) -> None:
        record = {"input": name, "seconds": 0.0} | answer.record | {"certificate": answer.path}
        status, details = record["status"], answer.details
        read_as = [answer.read_as] if answer.read_as else []
        if self._total > 1:
            lines = [f"{shortened(name, 100)}: {status}: {'; '.join([*read_as, *details])}"]
        else:
            written = [f"{key}: {record[key]}" for key in _FILES if record.get(key)]
            below = [*_unless_evident(answer), *details, *written]
            lines = [f"{status}: {answer.headline or name}", *(f"  {line}" for line in below)]
            lines += (answer.solution or "").splitlines()
        self._print(name, answer, record, lines)

    def refused(self, names: Iterable[str], answer: Answer) -> None:
        for name in names:
            record = {"input": name, "seconds": 0.0} | answer.record | {"certificate": None}
            write([json.dumps(record), "\n"])

    def checked(self, name: str | None, answer: Answer) -> None:
        """Without a name, the answer is about an input that has no certificate."""
        record = {"file": name, "valid": False, "statement": None} | answer.record
        if name is None:
            lines = [f"{record['input']}: MISSING: {record['reason']}"]
        elif record["statement"] is None:
            lines = [f"{name}: not checked: {record['reason']}"]
        else:
            fault = _FAULTS.get(record.get("pairing"), "INVALID")
            word = f"valid, {record['status']}" if record["valid"] else fault
            below = [answer.headline, *_unless_evident(answer), *answer.details]
            lines = [f"{name}: {word}", *(f"  {line}" for line in below)]
        self._print(name or str(record["input"]), answer, record, lines)

    def summary(self, lines: Iterable[str]) -> None:
        """Under --json, standard output holds nothing but the objects."""
        for line in lines:
            if self._as_json:
                warn(line)
            else:
                write([printable(line), "\n"])

    def _print(self, name: str, answer: Answer, record: dict[str, Any], lines: list[str]) -> None:
        with self._paused():
            typed = self._total == 1 and (" " in name or name == "-")
            place = "" if typed else f"{shortened(name, 100)}: "
            for doubt in record.get("warnings", ()):
                warn(f"warning: {place}{doubt}")
            if answer.failed:
                warn(record["reason"] if name in record["reason"] else place + record["reason"])
            if self._as_json:
                write([json.dumps(record), "\n"])
            elif not answer.failed:
                write(f"{printable(line)}\n" for line in lines)

    @contextmanager
    def _paused(self) -> Iterator[None]:
        self.__exit__()
        yield
        self.__enter__()


def _unless_evident(answer: Answer) -> list[str]:
    return [answer.read_as] if answer.read_as and answer.record["read_as"] not in _EVIDENT else []


def _bar(total: int) -> Progress:
    from rich import progress
    from rich.console import Console

    counts = [progress.BarColumn(), progress.MofNCompleteColumn()] if total > 1 else []
    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        *counts,
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        refresh_per_second=4,
    )
    bar.add_task("", total=total)
    return bar
