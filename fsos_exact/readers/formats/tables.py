"""Tables of exact values, from CSV and its relatives.

Titles, headers and row labels are dropped. Whatever might be a value is never dropped: where a
row or a column could be either, the reader stops and says so.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from math import prod

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import InputError, quoted
from ...trusted.language.domains import RESERVED
from ...trusted.limits import TABLE, Budget, metered
from ...trusted.statement import Table
from ..kinds import BITS_OR_NUMBERS, is_bit_string
from ..limits import FORMULA_CELLS, HEADINGS
from ..numerals import NUMERAL, Numerals
from ..places import at, error_at
from ..text import is_plain_number, read_number
from .bits import HEXADECIMAL, is_hexadecimal
from .cells import Row, read_rows, with_decimal_points
from .grids import Grid, Incomplete, has_coordinates, read_grid

_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_MISSING = re.compile(r"nan?|n/a|null|none|inf(inity)?|true|false|#.*", re.IGNORECASE)
_CONSTANT_WORDS = {word.lower() for word in RESERVED - {"I", "in", "for"}} | {
    "I",
    "π",
    "exp",
    "log",
    "tan",
}
_SPOILT = re.compile(r"\S+ [-+]?[0-9.,]+")
_HEDGED = re.compile(r"(about|around|roughly|circa|ca\.?|approx\S*) ?[-+]?[0-9.,]+", re.IGNORECASE)
_SPLIT_DECIMAL = re.compile(r"[-+]?[0-9]+,[0-9]+")
# Fewer rows than this count 0, 1, ... too easily by chance.
_INDEX_ROWS = 3
# Rows that cover more of a grid than this were probably meant to cover it all.
_MOST_OF_A_GRID = 0.7


@dataclass(frozen=True)
class Sheet:
    """A table, and whether its file lists points with their values."""

    table: Table
    by_points: bool = False
    warnings: tuple[str, ...] = ()


def read_table(text: str, orders: tuple[int, ...] | None, *, by_points: bool | None) -> Sheet:
    """Without `orders`, a grid's shape is the group, and one row or column is a cyclic group.

    `by_points` says whether each row is a point and its value. If it is None, the file must tell.
    """
    rows, headings, delimiter = _body(text)
    cells, warnings = sum(len(row.cells) for row in rows), list[str]()
    unsure = by_points is None and (orders is None or prod(orders) != cells)
    if unsure and all(is_bit_string(cell) for row in rows for cell in row.cells):
        raise error_at(rows[0].place(0), BITS_OR_NUMBERS)
    grid = None
    if by_points:
        grid = read_grid(_without_index(rows, headings))
    elif unsure:
        grid = _evident_grid(_without_index(rows, headings), headings, orders, warnings)
    if grid is not None:
        values = _values(with_decimal_points(grid.values, delimiter))
        return Sheet(Table(orders or grid.orders, values), by_points=True)
    rows = _without_labels(rows, headings, orders)
    TABLE.enforce(sum(len(row.cells) for row in rows))
    if delimiter == ",":
        _refuse_split_decimals(rows, headings, orders)
    _refuse_ragged(rows, delimiter)
    values, width = _values(with_decimal_points(rows, delimiter)), len(rows[0].cells)
    shape = (len(values),) if 1 in (len(rows), width) else (len(rows), width)
    return Sheet(Table(shape if orders is None else orders, values), warnings=tuple(warnings))


def plain_rows(text: str) -> list[Row]:
    """The cells alone, with decimal points, and without what pandas writes around them."""
    rows, headings, delimiter = _body(text)
    if len(rows) > 1 and not rows[0].cells[0]:
        rows, headings = rows[1:], rows[:1]
    return with_decimal_points(_without_index(rows, headings), delimiter)


def _body(text: str) -> tuple[list[Row], list[Row], str]:
    """The rows without their margin and notes, the headings above them, and the delimiter."""
    rows, delimiter = read_rows(text)
    headings = _headings(rows)
    rows = rows[len(headings) :]
    if not rows:
        raise InputError("the table has no values")
    named = len(headings[-1].cells) if headings else 0
    if all(row.padded and len(row.cells) < named for row in rows):
        raise error_at(rows[0].place(len(rows[0].cells)), "this column has a header and no values")
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if margin:
        rows = [row.without_first(margin) for row in rows]
    return _without_notes(rows), headings, delimiter


def _without_index(rows: list[Row], headings: list[Row]) -> list[Row]:
    """Drop a first column of labels, or the unnamed one that pandas writes, before a point."""
    unnamed = bool(headings) and not headings[-1].cells[0] and rows[0].first == 1
    if len(rows[0].cells) > 2 and (unnamed or all(_is_label(row.cells[0]) for row in rows)):
        return [row.without_first(1) for row in rows]
    return rows


def _evident_grid(
    rows: list[Row], headings: list[Row], orders: tuple[int, ...] | None, warnings: list[str]
) -> Grid | None:
    """The grid, if the rows fit one in two or more coordinates and a header names the columns."""
    if orders is not None and prod(orders) == sum(len(row.cells) for row in rows):
        return None
    try:
        grid = read_grid(rows)
    except InputError as error:
        nearly = isinstance(error, Incomplete) and error.share > _MOST_OF_A_GRID
        if nearly and headings and len(rows[0].cells) > 2:
            warnings.append(f"every cell is read as a value, and none as a coordinate: {error}")
        elif headings and has_coordinates(rows):
            warnings.append(
                "every cell is read as a value, though some columns look like coordinates: "
                "for points and values, put the coordinates first and one value last"
            )
        return None
    if grid.coordinates < 2:
        return None
    if not headings:
        cause = (
            "each row may be a point and its value, or all the cells may be values: "
            "say which with --as rows or --as table"
        )
        raise error_at(f"line {rows[0].line}", cause)
    return grid


def _refuse_ragged(rows: list[Row], delimiter: str) -> None:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            longer = max(row, rows[0], key=lambda each: len(each.cells))
            if delimiter == " " and any(map(_is_label, longer.cells)):
                raise error_at(f"line {longer.line}", _has_words(" ".join(longer.cells)))
            cause = f"this row has {len(row.cells)} values, and line {rows[0].line} has {width}"
            raise error_at(f"line {row.line}", f"the table is ragged: {cause}")


def _has_words(cell: str) -> str:
    return f"{quoted(cell)} is not a number: a cell holds one exact value, with no word or unit"


def is_report(text: str) -> bool:
    """Whether every row has words in its first cell and in another, as a list of results does."""
    rows, _ = read_rows(text)
    return bool(rows) and all(
        _is_label(row.cells[0]) and any(map(_is_label, row.cells[1:])) for row in rows
    )


def _is_label(cell: str) -> bool:
    """Whether the cell is words, as opposed to a value, a mistyped value or a missing one."""
    if _MISSING.fullmatch(cell) or (" " not in cell and cell[:1] in set("+-.0123456789")):
        return False
    if _HEDGED.fullmatch(cell):
        return False
    first = _WORD.search(cell)
    if first is None or (first[0].lower() in _CONSTANT_WORDS and "(" in cell):
        return False
    return any(word[0] not in _CONSTANT_WORDS for word in _WORD.finditer(cell))


def _headings(rows: list[Row]) -> list[Row]:
    headings: list[Row] = []
    for row in rows:
        if not all(_is_label(cell) for cell in row.cells if cell):
            break
        headings.append(row)
        HEADINGS.enforce(len(headings))
    # Under a header, the likes of "about 5" are a spoilt first value of a single column.
    column = len(rows) > len(headings) > 1 and len(rows[len(headings)].cells) == 1
    if column and _SPOILT.fullmatch(",".join(headings[-1].cells)):
        headings.pop()
    return headings


def _without_notes(rows: list[Row]) -> list[Row]:
    """Drop the last columns if they hold words in every row."""
    width, first = len(rows[0].cells), rows[0].cells
    kept = next((k for k in range(width, 0, -1) if not _is_label(first[k - 1])), width)
    if kept < width and len(rows) > 1:
        notes = (row.cells[kept:] for row in rows)
        if all(len(cells) == width - kept and all(map(_is_label, cells)) for cells in notes):
            return [Row(row.line, row.cells[:kept], row.first) for row in rows]
    return rows


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(c == str(k) for k, c in enumerate(cells, start)) for start in (0, 1))


def _without_labels(
    rows: list[Row], headings: list[Row], orders: tuple[int, ...] | None
) -> list[Row]:
    corner, *top = rows[0].cells
    if len(rows) > 1 and top and _counts(top):
        side = [row.cells[0] for row in rows[1:]]
        numbered = _counts(side) and (not corner or _is_label(corner))
        if numbered or (not corner and all(map(_is_label, side))):
            return [row.without_first(1) for row in rows[1:]]
    side = [row.cells[0] for row in rows]
    if not top or len(rows) == 1:
        return rows
    if all(map(_is_label, side)) and not all(_HEDGED.fullmatch(" ".join(r.cells)) for r in rows):
        return [row.without_first(1) for row in rows]
    if headings and len(headings[-1].cells) > 1 and _counts(side):
        cells = sum(len(row.cells) for row in rows)
        unnamed = not headings[-1].cells[0] and rows[0].first == 1
        if prod(orders) == cells - len(rows) if orders else unnamed:
            return [row.without_first(1) for row in rows]
        if orders is None and len(rows) >= _INDEX_ROWS:
            group = f"{len(rows)}x{len(top)}" if len(top) > 1 else len(rows)
            cause = (
                f"the first column may number the rows or hold values: give the group {group} "
                f"to skip it, or {len(rows)}x{len(top) + 1} to read it"
            )
            raise error_at(rows[0].place(0), cause)
    return rows


def _refuse_split_decimals(
    rows: list[Row], headings: list[Row], orders: tuple[int, ...] | None
) -> None:
    """One column with decimal commas has no semicolon to show it, and looks like two columns."""
    texts = [",".join(row.cells) for row in rows if len(row.cells) > 1]
    if not texts or not all(map(_SPLIT_DECIMAL.fullmatch, texts)):
        return
    if orders is not None and prod(orders) == 2 * len(texts) == 2 * len(rows):
        return
    one_heading = bool(headings) and len(headings[-1].cells) == 1
    padded = any(re.search(r"^-0,|,0[0-9]", text) for text in texts)
    if one_heading or padded or len(texts) < len(rows):
        row = next(row for row in rows if len(row.cells) != len(rows[0].cells) or row is rows[-1])
        cause = "the table is ragged, or" if len(texts) < len(rows) else "two columns, or"
        cause += (
            f" {quoted(texts[0])} has a decimal comma: for decimal commas, begin the file with the "
            f"line sep=;{'' if len(texts) < len(rows) else ' and for two columns, give the group'}"
        )
        raise error_at(f"line {row.line}", cause)


@metered()
def _values(rows: list[Row]) -> tuple[Cyclotomic, ...]:
    numerals, parsed = Numerals(), Budget(FORMULA_CELLS)
    known: dict[str, Cyclotomic] = {}
    for row in rows:
        for index, cell in enumerate(row.cells):
            if cell not in known:
                try:
                    known[cell] = _value(cell, numerals, parsed)
                except InputError:
                    with at(row.place(index)):
                        raise
    return tuple(known[cell] for row in rows for cell in row.cells)


def _value(cell: str, numerals: Numerals, parsed: Budget) -> Cyclotomic:
    if not cell:
        raise InputError("the cell is empty")
    if NUMERAL.fullmatch(cell):
        return Cyclotomic.of(numerals.read(cell))
    if not is_plain_number(cell):
        parsed.spend(len(cell))
        if "#" in cell or _MISSING.fullmatch(cell):
            raise InputError(f"{quoted(cell)} is not a number")
        if cell[:2].lower() == "0x" and is_hexadecimal(cell):
            raise InputError(HEXADECIMAL)
    try:
        value = read_number(cell, numerals)
    except InputError as error:
        if _is_label(cell) or _HEDGED.fullmatch(cell) or cell[0] in "~≈":
            raise InputError(_has_words(cell)) from None
        cause = re.sub(r"^line 1, column \d+: ", "", str(error))
        raise type(error)(f"in {quoted(cell)}: {cause}") from None
    if not value.is_real():
        raise InputError(f"{quoted(cell)} is not real")
    return value
