"""Which kind of input a file is, from its name or else from its content."""

from __future__ import annotations

import re
from enum import StrEnum
from itertools import islice
from pathlib import PurePath

from ..trusted.errors import InputError
from .graphs import DIMACS_FORMS
from .lines import Records
from .numerals import NUMERAL
from .typography import plain


class InputKind(StrEnum):
    CLAIM = "claim"
    MAXSAT = "maxsat"
    MAXCUT = "maxcut"
    COLORING = "coloring"
    TABLE = "table"


EXTENSIONS = {
    ".fsos": InputKind.CLAIM,
    ".cnf": InputKind.MAXSAT,
    ".wcnf": InputKind.MAXSAT,
    ".rudy": InputKind.MAXCUT,
    ".gset": InputKind.MAXCUT,
    ".mc": InputKind.MAXCUT,
    ".col": InputKind.COLORING,
    ".csv": InputKind.TABLE,
    ".tsv": InputKind.TABLE,
}
COMPRESSED = (".gz", ".xz", ".bz2")

_COMMENT = re.compile(r"#[^\n]*")
_BINDING = re.compile(r"\s(?:in|∈)\s*+(?:[\[{]|roots\s*+\(|circle\b|angles\b)")
_HARD_CLAUSE = re.compile(r"^[ \t]*h(?:[ \t]++-?[0-9]++)++[ \t]*$", re.MULTILINE | re.IGNORECASE)
_NUMBERS = re.compile(r"[-+0-9.,;/\"eE]+")
# So many lines, and so many fields of each, show what a file is.
_SAMPLE = 50


def extension(name: str) -> str:
    """
    >>> extension("HOLE6.CNF.GZ")
    '.cnf'
    """
    path = PurePath(name.lower())
    return PurePath(path.stem).suffix if path.suffix in COMPRESSED else path.suffix


def kind_of_content(text: str) -> InputKind | None:
    """None if nothing in the text tells. Numbers that fit several kinds are an error."""
    head = [fields[:_SAMPLE] for fields in islice(Records(text), _SAMPLE)]
    if head and head[0][0] in "pP" and len(head[0]) > 1:
        if head[0][1].lower() in ("cnf", "wcnf"):
            return InputKind.MAXSAT
        if head[0][1].lower() in DIMACS_FORMS:
            return InputKind.COLORING
    if not head or not all(_NUMBERS.fullmatch(f) or f in "hH" for line in head for f in line):
        return InputKind.CLAIM if _BINDING.search(_COMMENT.sub("", text)) else None
    if _HARD_CLAUSE.search(plain(text)):
        return InputKind.MAXSAT
    first, *rest = head
    counts = len(first) == 2 and all(field.isdigit() for field in first)
    if counts and (len(rest[0]) == 3 if rest else first[1] == "0"):
        return InputKind.MAXCUT
    if re.search("[,;]", "".join(first)) or (rest and all(len(line) == 1 for line in head)):
        return InputKind.TABLE
    if len(first) > 1 and all(map(NUMERAL.fullmatch, first)):
        raise InputError(
            "these numbers may be a table, clauses or edges: "
            "say which with --as table, --as maxsat or --as maxcut"
        )
    return None
