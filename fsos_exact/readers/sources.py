"""Where input comes from: a file, a folder, standard input, or a claim typed in place."""

from __future__ import annotations

import os
import re
import sys
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ..archives import SUFFIXES
from ..trusted.errors import InputError
from .decoding import decode
from .kinds import (
    COMPRESSED,
    COORDINATE_LIST,
    EXTENSIONS,
    Ambiguous,
    BareNumbers,
    InputKind,
    extension,
    kind_of_content,
)
from .limits import INPUT_BYTES
from .places import at

_CLAIM_SIGN = re.compile(r"[<>=≤≥⩽⩾≦≧∈^*+]|\sfor\s")
_FILE_ENDING = re.compile(r"\.[A-Za-z]\w*$|[A-Za-z_]\w*\.[0-9]+$")
# Besides these, only a name that ends in a number, like g05_60.0, leaves the kind to the content.
_NEUTRAL = ("", ".txt", ".dat", ".dimacs", ".clq", ".json")


@dataclass(frozen=True)
class Source:
    """An input's bytes, as stored. `name` is safe to print; a `typed` claim is its own name."""

    name: str
    content: bytes
    typed: bool = False


def read_source(source: str | PathLike[str]) -> Source:
    """A file, "-" for standard input, or a claim. An existing file comes before a claim."""
    if not isinstance(source, str | PathLike):
        raise TypeError(f"a source is text or a path, not {type(source).__name__}")
    if source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return Source("-", sys.stdin.buffer.read(INPUT_BYTES.most + 1))
    if isinstance(source, str) and not os.path.lexists(source) and not _names_a_file(source):
        return Source(printable(" ".join(source.split())), _typed_bytes(source), typed=True)
    name = printable(os.fsdecode(source))
    with at(name):
        try:
            with open(source, "rb") as file:
                return Source(name, file.read(INPUT_BYTES.most + 1))
        except FileNotFoundError:
            raise InputError("there is no such file") from None
        except IsADirectoryError:
            raise InputError("this is a folder, where a file is needed") from None
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror})") from None
        except ValueError:
            raise InputError("this cannot be the name of a file") from None


def list_inputs(folder: str | PathLike[str]) -> list[Path]:
    """The inputs below a folder, sorted. Hidden files, and files of no known kind, are left out."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{printable(str(error.filename))}: cannot be read ({error.strerror})")

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (Path(parent, name) for name in names if not name.startswith("."))
        found += [path for path in paths if _is_input(path)]
    return sorted(found)


def printable(text: str) -> str:
    """The text with its control characters spelled out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _typed_bytes(text: str) -> bytes:
    """The shell hands over bytes that are not UTF-8 as surrogates."""
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "replace")


def _names_a_file(text: str) -> bool:
    if "\n" in text or not text.strip():
        return False
    if _CLAIM_SIGN.search(text):
        return "#" not in text and extension(text) in (*EXTENSIONS, COORDINATE_LIST, *COMPRESSED)
    return bool(_FILE_ENDING.search(text) or re.fullmatch(r"[^\s()]*[^\W\d][^\s()]*", text))


def _is_input(path: Path) -> bool:
    ending = extension(path.name)
    kind = EXTENSIONS.get(ending)
    if not path.is_file():
        # A broken link stays in, to be reported. A pipe would block the reader.
        return kind is not None and not path.exists()
    try:
        if kind is InputKind.TABLE:
            from .formats.tables import is_report

            return not is_report(decode(read_source(path).content))
        if path.name.lower().endswith(SUFFIXES):
            return False
        if kind is None and (ending in _NEUTRAL or ending[1:].isdigit()):
            return kind_of_content(decode(read_source(path).content)) is not None
    except Ambiguous as error:
        # A problem of some kind would pass for answered if it were left out.
        return not isinstance(error, BareNumbers)
    except InputError:
        pass
    return kind is not None or ending == COORDINATE_LIST
