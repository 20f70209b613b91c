"""Line-based files: their lines, their fields and their integers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...trusted.errors import InputError, quoted
from ..limits import LINE_LENGTH, LINES
from ..places import at
from ..typography import plain

_INTEGER = re.compile(r"[-+]?[0-9]+")
# No count, literal or vertex within the limits needs more.
_INTEGER_LENGTH = 30


def split_lines(text: str) -> list[str]:
    LINES.enforce(text.count("\n"))
    lines = text.split("\n")
    if max(map(len, lines)) > LINE_LENGTH.most:
        for number, line in enumerate(lines, 1):
            with at(f"line {number}"):
                LINE_LENGTH.enforce(len(line))
    return lines


@dataclass
class Records:
    """The fields of each line that is neither empty nor a comment. `line` is the last one given."""

    text: str
    comments: str = "cC#"
    line: int = 1

    def __iter__(self) -> Iterator[list[str]]:
        for number, line in enumerate(split_lines(self.text), 1):
            fields = plain(line).split()
            if fields and fields[0][0] not in self.comments:
                self.line = number
                yield fields

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if str(error).startswith("line "):
                raise
            raise type(error)(f"line {self.line}: {error}") from None


def integer(field: str, what: str) -> int:
    """Stricter than `int`, which also takes 1_000 and the digits of other scripts."""
    if not _INTEGER.fullmatch(field):
        raise InputError(f"{what} must be an integer, not {quoted(field)}")
    if len(field) > _INTEGER_LENGTH:
        raise InputError(f"{what} is out of range: {quoted(field)}")
    return int(field)


def count(field: str, what: str) -> int:
    value = integer(field, f"the number of {what}")
    if value < 0:
        raise InputError(f"the number of {what} is negative")
    return value


def miscount(promised: int, found: int, what: str) -> InputError:
    if found > promised:
        return InputError(f"there are more {what} than the {promised} that the header states")
    return InputError(
        f"the file ends after {found} of the {promised} {what} that the header states: "
        "is it cut short?"
    )
