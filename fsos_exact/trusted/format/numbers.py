"""Numbers, characters, terms and matrices, read from JSON and written to it."""

from __future__ import annotations

import re
from collections.abc import Iterable

from flint import fmpq, fmpz, fmpz_mat

from .. import limits
from ..algebra.algebraic import Root
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import Character
from ..algebra.matrix import Matrix
from ..algebra.rootsum import RootSum
from ..step import Terms
from .cursor import Cursor

_ROW = re.compile(r"(?:(?:0|-?[1-9][0-9]*+)(?: (?:0|-?[1-9][0-9]*+))*+)?")


def read_number(at: Cursor) -> Cyclotomic:
    if isinstance(at.value, str):
        return Cyclotomic.of(at.rational())
    return at.build(Cyclotomic.from_terms, *_roots(at))


def read_root_sum(at: Cursor) -> RootSum:
    return RootSum.of(*((1, [(0, at.rational())]) if isinstance(at.value, str) else _roots(at)))


def _roots(at: Cursor) -> tuple[int, list[tuple[int, fmpq]]]:
    fields = at.fields("order", "terms")
    pairs = (term.items(2) for term in fields["terms"].items())
    terms = [(power.integer(), c.rational()) for power, c in pairs]
    bits = at.build(limits.common_multiple, (c.q for _, c in terms)).bit_length()
    limits.spend(limits.steps(len(terms), bits))
    return fields["order"].integer(1), terms


def write_number(number: Cyclotomic | RootSum | Root) -> object:
    if isinstance(number, Root):
        coefficients = [str(fmpz(c)) for c in number.coefficients]
        return {"root": coefficients, "low": str(number.low), "high": str(number.high)}
    if isinstance(number, Cyclotomic) and number.conductor == 1:
        return str(number.rational())
    roots = number.root_sum() if isinstance(number, Cyclotomic) else number
    if not any(roots.terms):
        return str(roots.terms.get(0, 0))
    return {"order": roots.order, "terms": [[power, str(c)] for power, c in roots.terms.items()]}


def read_root(at: Cursor) -> Root:
    fields = at.fields("root", "low", "high")
    ends = fields["low"].rational(), fields["high"].rational()
    return at.build(Root, fields["root"].each(read_whole), *ends)


def read_whole(at: Cursor) -> int:
    """An integer in a string, which may be longer than a JSON integer."""
    value = at.rational()
    if "/" in at.text():
        at.fail("expected an integer")
    return int(value)


def read_denominator(at: Cursor) -> int:
    if at.rational() <= 0 or "/" in at.text():
        at.fail("expected a positive integer")
    return read_whole(at)


def read_pair(at: Cursor) -> tuple[int, int]:
    first, second = at.items(2)
    return first.integer(), second.integer()


def read_character(at: Cursor) -> Character:
    # Characters are most of a large file, so the usual case is read without a cursor for each item.
    pairs = at.value
    if isinstance(pairs, list) and all(
        type(p) is list and list(map(type, p)) == [int, int] for p in pairs
    ):
        limits.spend(4 * len(pairs))
        return tuple(map(tuple, pairs))
    return at.each(read_pair)


def read_support(at: Cursor) -> tuple[Character, ...]:
    if isinstance(at.value, list):
        at.build(limits.SUPPORT.enforce, len(at.value))
    return at.each(read_character)


def read_terms(at: Cursor) -> Terms:
    pairs = (item.items(2) for item in at.items())
    return tuple((read_character(character), read_number(value)) for character, value in pairs)


def write_terms(terms: Terms) -> object:
    return [[character, write_number(value)] for character, value in terms]


def _words(at: Cursor) -> tuple[list[str], int]:
    """The integers of a row as text, and the length of the longest."""
    limits.ROW.enforce(spaces := (text := at.text()).count(" "))
    limits.spend(8 + spaces)
    if not _ROW.fullmatch(text):
        at.fail("expected integers separated by single spaces")
    words = text.split()
    longest = max(map(len, words), default=0)
    at.build(limits.DIGITS.enforce, longest - 1)
    return words, longest


def read_row(at: Cursor) -> tuple[int, ...]:
    words, longest = _words(at)
    return tuple(map(int, words if longest < 20 else map(fmpz, words)))


def write_row(row: Iterable[int]) -> str:
    return " ".join(str(n if abs(n) < 2**64 else fmpz(n)) for n in row)


def read_matrix(at: Cursor, cells: limits.Budget) -> Matrix:
    """`cells` is the file's budget of entries, since a few bytes can describe a large matrix."""
    fields = at.fields("shape", "order", "denominator", "parts")
    rows, columns = (size.integer(0) for size in fields["shape"].items(2))
    wide = rows <= limits.FEW_ROWS and columns <= limits.SUPPORT.most
    at.build(limits.GRAM_ORDER.enforce, rows if wide else max(rows, columns))
    order, denominator = fields["order"].integer(1), read_denominator(fields["denominator"])
    parts = [part.fields("power", "rows") for part in fields["parts"].items()]
    at.build(cells.spend, rows * columns * max(len(parts), 1))
    at.build(limits.CONDUCTOR.enforce, order)
    limits.spend(order)
    read = [(p["power"].integer(), _integers(p["rows"], rows, columns)) for p in parts]
    matrix = at.build(Matrix.of, (rows, columns), order, read, denominator)
    at.build(cells.spend, rows * columns * max(len(matrix.parts) - len(parts), 0))
    return matrix


def _integers(at: Cursor, rows: int, columns: int) -> fmpz_mat:
    matrix = fmpz_mat(rows, columns)
    spread = rows * columns if rows <= limits.FEW_ROWS else max(rows, columns) ** 2
    for row, line in enumerate(at.items(rows)):
        if line.text() and line.text().count(" ") >= columns:
            line.fail(f"the row has more than {columns} entries")
        words, longest = _words(line)
        line.build(limits.MATRIX_DIGITS.enforce, longest * spread)
        for column, word in enumerate(words):
            if word != "0":
                matrix[row, column] = int(word) if longest < 20 else fmpz(word)
    return matrix


def _rows(part: fmpz_mat) -> list[str]:
    lines = []
    for row in range(part.nrows()):
        values = [part[row, column] for column in range(part.ncols())]
        while values and values[-1] == 0:
            values.pop()
        lines.append(" ".join(map(str, values)))
    return lines


def write_matrix(matrix: Matrix) -> object:
    return {
        "shape": [matrix.rows, matrix.columns],
        "order": matrix.conductor,
        "denominator": str(matrix.denominator),
        "parts": [{"power": power, "rows": _rows(part)} for power, part in matrix.parts.items()],
    }
