"""A table's text as rows of cells: its delimiter, its quoting and its decimal mark."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass

from ...trusted.errors import InputError, quoted
from ...trusted.limits import TABLE, Budget
from ..limits import CELLS, HEADINGS
from ..places import error_at
from ..typography import plain
from .lines import split_lines

_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
# A spreadsheet's error value, such as #N/A or #DIV/0!, is a cell and not a comment.
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?]|#+\s*(?:$|[,;]))")
_SPACED = re.compile(r"\s*+[-+]?[0-9.][-+0-9./eE]*+(?:\s++[-+]?[0-9.][-+0-9./eE]*+)++\s*+")
_BRACKETED = re.compile(r"\([0-9.,]+\)")
_QUOTED = re.compile(r'"[^"]*"')
_GROUPED = {mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}") for mark in ".,"}
_DECIMAL = {mark: re.compile(rf"(?<=[0-9])[{mark}](?=[0-9])") for mark in ".,"}
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:[.,][0-9]+)?")


@dataclass(frozen=True, slots=True)
class Row:
    """In the file, the cells begin at number `first`. If `padded`, empty ones follow."""

    line: int
    cells: list[str]
    first: int = 1
    padded: bool = False

    def place(self, index: int) -> str:
        return f"line {self.line}, cell {self.first + index}"

    def without_first(self, count: int) -> Row:
        return Row(self.line, self.cells[count:], self.first + count, self.padded)


def read_rows(text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, without their empty last cells, and the delimiter."""
    lines = ["" if _COMMENT.match(line) else plain(line) for line in split_lines(text)]
    # Every row but a heading holds a value.
    TABLE.enforce(len(lines) - lines.count("") - HEADINGS.most)
    if declared := _DECLARATION.fullmatch(lines[0].rstrip(" ")):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines)
    if delimiter not in ",;\t| ":
        raise InputError(f"line 1: {quoted(delimiter)} cannot separate the cells")
    if delimiter == " ":
        lines = [line.strip() for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, budget, start = [], Budget(CELLS), 1
    try:
        for fields in reader:
            budget.spend(len(fields))
            cells = [field.strip() for field in fields]
            while cells and not cells[-1]:
                cells.pop()
            if reader.line_num > start and not any(map(str.isalpha, "".join(cells))):
                raise error_at(f"line {start}", "a quotation mark is not closed on this line")
            if cells:
                rows.append(Row(start, cells, padded=len(cells) < len(fields)))
            elif lines[start - 1] == '""':
                raise error_at(f"line {start}", "the cell is empty")
            start = reader.line_num + 1
    except csv.Error as error:
        raise error_at(f"line {start}", f"this is not CSV ({error})") from None
    return rows, delimiter


def _delimiter(lines: list[str]) -> str:
    """The last row decides, because a title may hold any punctuation."""
    last = next((line for line in reversed(lines) if line.strip(' \t,;|"')), "")
    last = _QUOTED.sub("0", last).strip(" ")
    for delimiter in ";|":
        if delimiter in last:
            return delimiter
    if "\t" in last.strip() and not re.search(r",\s|\s,", last):
        return "\t"
    if "," not in last:
        spaced = (line.strip() for line in lines if _SPACED.fullmatch(line))
        if not all(map(_THOUSANDS.fullmatch, spaced)):
            return " "
    return ","


def with_decimal_points(rows: list[Row], delimiter: str) -> list[Row]:
    """Turn decimal commas into points, unless a mark may as well separate thousands."""
    marked: dict[str, list[tuple[Row, int]]] = {".": [], ",": []}
    for row in rows:
        for index, cell in enumerate(row.cells):
            if cell.isdigit():
                continue
            if _BRACKETED.fullmatch(cell):
                cause = f"{quoted(cell)} may be an accountant's negative: drop the parentheses"
                raise error_at(row.place(index), cause)
            if _THOUSANDS.fullmatch(cell) and not any(p.fullmatch(cell) for p in _GROUPED.values()):
                cause = f"{quoted(cell)} has thousands separators: save the table without them"
                raise error_at(row.place(index), cause)
            if " " in cell and _SPACED.fullmatch(cell):
                cause = f"{quoted(cell)} looks like several numbers: use one kind of delimiter"
                raise error_at(row.place(index), cause)
            for mark, found in marked.items():
                if mark in cell and _DECIMAL[mark].search(cell):
                    found.append((row, index))
    if marked["."] and marked[","]:
        row, index = marked[","][0]
        cause = f"{quoted(row.cells[index])} has a comma, while other cells have a decimal point"
        raise error_at(row.place(index), cause)
    # Semicolons announce decimal commas. Anywhere else the point is the usual mark.
    unusual = "." if delimiter == ";" else ","
    if marked[unusual] and all(_GROUPED[unusual].fullmatch(r.cells[i]) for r, i in marked[unusual]):
        row, index = marked[unusual][0]
        cause = (
            f"in {quoted(row.cells[index])} the mark may separate decimals or thousands: "
            "add a final 0 for decimals, or remove the mark"
        )
        raise error_at(row.place(index), cause)
    if not marked[","]:
        return rows
    point = _DECIMAL[","]
    return [Row(row.line, [point.sub(".", cell) for cell in row.cells], row.first) for row in rows]
