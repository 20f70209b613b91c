"""From a command line to the work that it asks for. Each command loads only what it needs."""

from __future__ import annotations

import io
import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any, TypeVar

from .arguments import parse
from .exits import Exit

Record = TypeVar("Record")


def dispatch(arguments: Sequence[str], started: float) -> int:
    """`started` is when the command began, on the monotonic clock."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        given = parse(arguments)
    except SystemExit as end:
        return Exit.BAD_INPUT if end.code else Exit.YES
    match given.command:
        case "prove" | "bound":
            return _search(given, started)
        case "check":
            return _check(given)
        case "show":
            from .runs import show_certificate

            return show_certificate(
                given.operands[0], given.format or "text", given.full, given.plot
            )
        case "routes":
            from ..search.plan import table

            print(table())
        case _:
            from .. import __version__

            print(f"fsos {__version__}")
    return Exit.YES


def _search(given: Namespace, started: float) -> Exit:
    from ..request import Reading, Search
    from .runs import Output, Spread, search_inputs

    # Whether a search may use the cluster depends on the number of inputs.
    reading, search = _filled(Reading, given), _filled(Search, given, scheduler=None)
    output = Output(given.output, given.gzip, given.force, given.solution, given.json)
    spread = _filled(Spread, given)
    return search_inputs(given.command, given.operands, reading, search, output, spread, started)


def _check(given: Namespace) -> Exit:
    from ..request import Reading
    from ..trusted.certificate import Status
    from .checking import check_certificates
    from .runs import Spread

    expect = None if given.expect is None else Status(given.expect)
    reading, spread = _filled(Reading, given), _filled(Spread, given)
    return check_certificates(given.operands, given.problem, reading, expect, spread, given.json)


def _filled(record: type[Record], given: Namespace, **fixed: Any) -> Record:
    """A dataclass, from the options that are named as its fields are."""
    options = {key: value for key, value in vars(given).items() if key in record.__annotations__}
    return record(**options | fixed)
