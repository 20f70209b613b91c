"""From a source to a statement, whatever its kind."""

from __future__ import annotations

import re

from ..trusted.errors import InputError, quoted
from ..trusted.statement import Statement
from .claims import Purpose, for_purpose, stated_claim
from .decoding import decode
from .formulas import read_formula
from .graphs import read_coloring, read_cut
from .groups import GroupLike, read_orders
from .kinds import EXTENSIONS, InputKind, extension, kind_of_content
from .sources import Source
from .tables import read_table
from .text import parse_statement

_JSON = re.compile(r'\s*\{\s*"')


def read_statement(
    source: Source,
    *,
    goal: Purpose,
    kind: InputKind | None = None,
    group: GroupLike | None = None,
    at_least: object = None,
    at_most: object = None,
    colors: int | None = None,
) -> Statement:
    """Read a source. An error names the place within it, and leaves its name to the caller.

    "bound" drops any claim. "prove" supplies the usual one where there is none: that a formula
    is unsatisfiable, or a table nonnegative. "match" keeps a claim only if one is stated.
    """
    stated = stated_claim(at_least, at_most, colors)
    text = decode(source.content)
    if _JSON.match(text):
        raise InputError("this is JSON, not a problem: a certificate is read by 'fsos check'")
    if kind is None:
        kind = _kind(source, text, grouped=group is not None, colored=colors is not None)
    elif kind not in list(InputKind):
        raise InputError(f"{quoted(kind)} is not a kind: the kinds are {', '.join(InputKind)}")
    if group is not None and kind != InputKind.TABLE:
        raise InputError(f"--group is for tables, and this input is read as {kind}")
    if colors is not None and kind != InputKind.COLORING:
        raise InputError(f"--colors is for colouring a graph, and this input is read as {kind}")
    match InputKind(kind):
        case InputKind.CLAIM:
            written = parse_statement(text)
        case InputKind.MAXSAT:
            written = Statement(read_formula(text, needs_header=extension(source.name) == ".cnf"))
        case InputKind.MAXCUT:
            written = Statement(read_cut(text))
        case InputKind.COLORING:
            written = Statement(read_coloring(text))
        case InputKind.TABLE:
            written = Statement(read_table(text, None if group is None else read_orders(group)))
    return for_purpose(written, goal, stated)


def _kind(source: Source, text: str, *, grouped: bool, colored: bool) -> InputKind:
    kind = None if source.typed else EXTENSIONS.get(extension(source.name))
    if kind is None:
        try:
            kind = kind_of_content(text) if "\n" in text or not source.typed else None
        except InputError:
            if not (grouped or colored):
                raise
    if colored and kind in (None, InputKind.MAXCUT) and not source.typed:
        return InputKind.COLORING
    return kind or (InputKind.TABLE if grouped and not source.typed else InputKind.CLAIM)
