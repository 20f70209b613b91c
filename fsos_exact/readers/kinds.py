"""Which kind of input a file is, from its name or else from its content."""

from __future__ import annotations

import re
from enum import StrEnum
from itertools import islice
from pathlib import PurePath

from ..trusted.errors import InputError
from .formats.lines import Records
from .numerals import NUMERAL
from .typography import plain


class InputKind(StrEnum):
    """What `--as` takes."""

    CLAIM = "claim"
    MAXSAT = "maxsat"
    MAXCUT = "maxcut"
    COLORING = "coloring"
    TABLE = "table"
    ROWS = "rows"
    BITS = "bits"
    QUBO = "qubo"
    ISING = "ising"
    OPB = "opb"

    def __repr__(self) -> str:
        return repr(self.value)

    @property
    def noun(self) -> str:
        return _NOUNS[self]


_NOUNS = {
    InputKind.CLAIM: "an expression",
    InputKind.MAXSAT: "a formula",
    InputKind.MAXCUT: "a graph to cut",
    InputKind.COLORING: "a graph to colour",
    InputKind.TABLE: "a table of values",
    InputKind.ROWS: "rows of a point and its value",
    InputKind.BITS: "a truth table",
    InputKind.QUBO: "a QUBO",
    InputKind.ISING: "an Ising model",
    InputKind.OPB: "a pseudo-Boolean program",
}
TABLES = (InputKind.TABLE, InputKind.ROWS, InputKind.BITS)
POLYNOMIALS = (InputKind.QUBO, InputKind.ISING, InputKind.OPB)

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
    ".truth": InputKind.BITS,
    ".qubo": InputKind.QUBO,
    ".sparse": InputKind.QUBO,
    ".ising": InputKind.ISING,
    ".opb": InputKind.OPB,
}
# dimod's list of entries, which is a QUBO or an Ising model.
COORDINATE_LIST = ".coo"
COMPRESSED = (".gz", ".xz", ".bz2")


class Ambiguous(InputError):
    """The content fits several kinds."""


class BareNumbers(Ambiguous):
    """The content is numbers in no telling layout, which may be no problem at all."""


BITS_OR_NUMBERS = (
    "a string of bits may be a truth table or a number: say which with --as bits or --as table"
)
DIMACS_FORMS = ("edge", "edges", "col")
# Shorter strings of bits, such as 10 and 1000, are everyday numbers.
_TELLING_LENGTH = 8
_VARTYPES = {"BINARY": InputKind.QUBO, "SPIN": InputKind.ISING}
_VARTYPE_KEY = re.compile(r'"variable_type"\s*:\s*"(\w*)"')
_VARTYPE_LINE = re.compile(r"(?im)^[ \t]*#.*?vartype[ \t]*[:=][ \t]*(?:vartype\.)?([\w-]*)")
JSON = re.compile(r'\s*\{\s*"')
_OPB = re.compile(
    r"\s*(?:\*.*#variable=|(?:\*.*\n\s*)*+"
    r"(?:(?:min|max)\s*:|[-+]?[0-9]+[ \t]+~?x[0-9]+[ \t][^#\n]*;))"
)
_LOOP = re.compile(r"^[ \t]*([0-9]++)[ \t]++\1[ \t]++\S", re.MULTILINE)
_COMMENT = re.compile(r"#[^\n]*")
# Prose may have "in (" or "in R" too, so those count only after "for" and some names.
_BINDING = re.compile(
    r"\s(?:in|∈)\s*+(?:[\[{]|roots\s*+\(|circle\b|angles\b)"
    r"|\sfor\s++(?:all\s++)?[\w.\[\]]++(?:,\s*+[\w.\[\]]++){0,99}\s*+"
    r"(?:(?:in|∈)\s*+(?:\(\s*+[-0-9]|ℝ|[Zℤ]\s*+[(_]|reals\b|R\b)|[<>≤≥]=?\s*+[-\w])"
)
_HARD_CLAUSE = re.compile(r"^[ \t]*h(?:[ \t]++-?[0-9]++)++[ \t]*$", re.MULTILINE | re.IGNORECASE)
_NUMBERS = re.compile(r"[-+0-9.,;/\"eE]+")
_HEADERS = {
    **dict.fromkeys(("cnf", "wcnf"), InputKind.MAXSAT),
    **dict.fromkeys(DIMACS_FORMS, InputKind.COLORING),
    "qubo": InputKind.QUBO,
}
# So many lines, and so many fields of each, show what a file is.
_SAMPLE = 50


def extension(name: str) -> str:
    """
    >>> extension("HOLE6.CNF.GZ")
    '.cnf'
    """
    path = PurePath(name.lower())
    return PurePath(path.stem).suffix if path.suffix in COMPRESSED else path.suffix


def declared_kind(text: str) -> InputKind | None:
    """dimod's files say whether their variables are bits or signs."""
    found = (_VARTYPE_KEY if JSON.match(text) else _VARTYPE_LINE).findall(text)
    words = {word.upper() for word in found}
    if len(words) > 1 or not words <= _VARTYPES.keys():
        raise InputError("the vartype must be either SPIN or BINARY")
    return _VARTYPES[words.pop()] if words else None


def is_bit_string(cell: str) -> bool:
    """Whether the cell may as well be a truth table as a number."""
    return len(cell) >= _TELLING_LENGTH and len(cell).bit_count() == 1 and not cell.strip("01")


def kind_of_content(text: str) -> InputKind | None:
    """None if nothing in the text tells. Numbers that fit several kinds are an error."""
    if JSON.match(text):
        return declared_kind(text)
    if _OPB.match(text):
        return InputKind.OPB
    head = [fields[:_SAMPLE] for fields in islice(Records(text), _SAMPLE)]
    if head and head[0][0] in "pP" and len(head[0]) > 1 and head[0][1].lower() in _HEADERS:
        return _HEADERS[head[0][1].lower()]
    if not all(_NUMBERS.fullmatch(f) or f in "hH" for line in head for f in line) or not head:
        if _BINDING.search(_COMMENT.sub("", text)):
            return InputKind.CLAIM
        return None if head else declared_kind(text)
    if _HARD_CLAUSE.search(plain(text)):
        return InputKind.MAXSAT
    return declared_kind(text) or _kind_of_numbers(text, head)


def _kind_of_numbers(text: str, head: list[list[str]]) -> InputKind | None:
    first, *rest = head
    counts = len(first) <= 2 and all(field.isdigit() for field in first)
    if counts and (len(rest[0]) == 3 if rest else first[1:] == ["0"]):
        if loop := _LOOP.search(plain(text)):
            line = text.count("\n", 0, loop.start()) + 1
            raise Ambiguous(
                f"line {line}: this may be a loop of a graph or the diagonal of a QUBO: "
                "say which with --as maxcut, --as qubo or --as ising"
            )
        return InputKind.MAXCUT
    if re.search("[,;]", "".join(first)) or (rest and all(len(line) == 1 for line in head)):
        return InputKind.TABLE
    if all(is_bit_string(field) for line in head for field in line):
        raise Ambiguous(BITS_OR_NUMBERS)
    if (len(first) > 1 or (counts and rest)) and all(map(NUMERAL.fullmatch, first)):
        raise BareNumbers(
            "these numbers may be a table, clauses, edges or a quadratic: say which with "
            "--as table, rows, maxsat, maxcut, coloring, qubo or ising"
        )
    return None
