"""Text as tokens. A numeral or a name is read as far as it goes: `2e-1` is one, as is `xy`."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from ...trusted.errors import quoted
from ..limits import CLAIM_LENGTH, TOKENS
from ..places import error_at
from ..typography import plain


class Sort(Enum):
    NUMBER = auto()
    FRACTION = auto()
    SUPERSCRIPT = auto()
    NAME = auto()
    RELATION = auto()
    SYMBOL = auto()
    OPENING_BAR = auto()
    CLOSING_BAR = auto()
    END = auto()


class Token(NamedTuple):
    """`text` has one spelling for each meaning. `start` and `end` are offsets in the whole text."""

    sort: Sort
    text: str
    start: int
    end: int
    line: int
    column: int
    source: str = ""

    @property
    def place(self) -> str:
        return f"{self.source}line {self.line}, column {self.column}"


OPENERS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(OPENERS.values())
# Such a word never continues a product, though it may be the name of a variable.
CONNECTIVES = frozenset(
    "where and or if with on when given such subject mod For FOR Where WHERE".split()  # noqa: SIM905
)

_NOT_LETTERS = "¼-¾⅐-⅞⁰¹²³⁴-⁹"
_TOKEN = re.compile(
    rf"""(?P<BREAK>\n) | [^\S\n]+ | \#[^\n]*
    | (?P<NUMBER>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<NAME>[^\W\d{_NOT_LETTERS}][^\W{_NOT_LETTERS}]*|∞)
    | (?P<WRONG>=>|=<|<>|<<|>>)
    | (?P<RELATION>[<>=]=?|!=|[≥≤≠])
    | (?P<SYMBOL>\*\*|//|\.{{1,3}}|[-+*/^%,|()\[\]{{}}√∈…])
    | (?P<FRACTION>[¼-¾⅐-⅞])
    | (?P<SUPERSCRIPT>[⁺⁻]?[⁰¹²³⁴-⁹]+)
    | (?P<OTHER>.)""",
    re.VERBOSE,
)
_ROUGH_TOKEN = re.compile(r"#[^\n]*|[\w.]+|\S")
_SORTS = {sort.name: sort for sort in Sort}
_SPELLINGS = {
    "for": (Sort.SYMBOL, "for"),
    "in": (Sort.SYMBOL, "in"),
    "∈": (Sort.SYMBOL, "in"),
    "**": (Sort.SYMBOL, "^"),
    "...": (Sort.SYMBOL, ".."),
    "…": (Sort.SYMBOL, ".."),
    "π": (Sort.NAME, "pi"),
    "≥": (Sort.RELATION, ">="),
    "≤": (Sort.RELATION, "<="),
    "≠": (Sort.RELATION, "!="),
    "==": (Sort.RELATION, "="),
}
_HINTS = {
    **dict.fromkeys(
        ("=>", "=<", "<>", "<<", ">>", "≈"),
        "the relations are >=, >, <= and <, and in a constraint also = and !=",
    ),
    **dict.fromkeys("\\$", "the claim language is not LaTeX"),
    **dict.fromkeys("\"'“”‘’", "leave the quotation marks out"),
    **dict.fromkeys(":∀", "domains follow the word 'for', as in x^2 >= 0 for x in [-1, 1]"),
    **dict.fromkeys(";&∧", "bindings, constraints and an interval's ends are separated by commas"),
    **dict.fromkeys("∑∏", "write sum(e for i in 1..n) or prod(e for i in 1..n)"),
    "`": "leave the quotation marks or the Markdown fence out",
    "\x1b": "the text has terminal colour codes in it: copy it without them",
    "!": "a factorial is written prod(i for i in 1..n), and 'differs from' is !=",
    "°": "angles are in radians, as in pi/3",
    "±": "write two claims, or use a variable in {-1, 1}",
    "∪": "a domain is one interval: leave points out with a constraint, as in 'where x != 0'",
    "\ufffd": "save the file as UTF-8",
}


def normalised(text: str) -> str:
    """The text with plain characters and line breaks, if it is within the limits."""
    CLAIM_LENGTH.enforce(len(text))
    text = plain(text).replace("\r\n", "\n").replace("\r", "\n")
    if len(text) > TOKENS.most:
        TOKENS.enforce(sum(1 for _ in islice(_ROUGH_TOKEN.finditer(text), TOKENS.most + 1)))
    return text


def tokenize(text: str, source: str = "") -> list[Token]:
    """The tokens of normalised text, and then one for its end. `source` opens each place.

    >>> [token.text for token in tokenize("2e-1xy**2 ≥ 1..3")]
    ['2e-1', 'xy', '^', '2', '>=', '1', '..', '3', '']
    """
    tokens: list[Token] = []
    line, line_start, source = 1, -1, source and f"{source}, "
    for match in _TOKEN.finditer(text):
        group = match.lastgroup
        if group is None:
            continue
        start, end = match.span()
        if group == "BREAK":
            line, line_start = line + 1, start
            continue
        found = match[0]
        if group not in _SORTS:
            raise error_at(f"{source}line {line}, column {start - line_start}", _unexpected(found))
        sort, found = _SPELLINGS.get(found) or (_SORTS[group], found)
        tokens.append(Token(sort, found, start, end, line, start - line_start, source))
        if len(tokens) > TOKENS.most:
            TOKENS.enforce(len(tokens))
    last = tokens[-1] if tokens else Token(Sort.END, "", 0, 0, 1, 1)
    column = last.column + last.end - last.start
    return [*tokens, Token(Sort.END, "", last.end, last.end, last.line, column, source)]


def _unexpected(found: str) -> str:
    shown = f"character {quoted(found)}" if len(found) == 1 else quoted(found)
    if not found.isascii():
        shown += f" ({unicodedata.name(found, f'U+{ord(found):04X}')})"
    return f"unexpected {shown}" + (f": {_HINTS[found]}" if found in _HINTS else "")
