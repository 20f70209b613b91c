"""QUBO and Ising files that list a matrix. The layouts differ in what an entry i j w adds.

Off the diagonal it adds w*x_i*x_j, unless the file holds one triangle of a symmetric matrix, as
Biq Mac's do: then it adds twice that. On the diagonal it adds w*x_i.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, islice

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import InputError, quoted
from ...trusted.limits import VARIABLES
from ..limits import CELLS, ENTRIES
from ..numerals import NUMERAL, Numerals
from ..text import is_plain_number, read_number
from .lines import Records, count, integer, miscount
from .polynomials import Quadratic
from .tables import plain_rows

DIAGONAL_OF_SIGNS = (
    "the diagonal of an Ising matrix may be fields or constants: make it 0, and give any fields "
    "as entries i i h, or from Python as the pair (h, J)"
)

_MARKET = re.compile(r"\s*%%MatrixMarket\s+matrix\s+(\w+)\s+\w+\s+([\w-]+)", re.IGNORECASE)
_DELIMITED = re.compile(r"^[^cC#%\n,;][^#\n,;]*+[,;]|^[,;]", re.MULTILINE)
_WORDS = re.compile(r"[^\W\d][\w.-]*")
_TWICE = "where an entry off the diagonal counts twice"
_ENTRY = "an entry is two variables and a weight, as in '1 2 -0.5'"


def read_quadratic(text: str, *, signs: bool, listed: bool) -> tuple[Quadratic, str]:
    """The quadratic, and its layout in words. `listed` says that the lines are surely entries."""
    reader = _Reader(text, signs)
    with reader.records.placing_errors():
        layout = reader.read(listed)
    return reader.quadratic, layout


class _Reader:
    def __init__(self, text: str, signs: bool) -> None:
        self.records, self.quadratic = Records(text, comments="cC#%"), Quadratic(signs)
        self._market, self._numerals = _MARKET.match(text), Numerals()
        self._rows = plain_rows(text) if _DELIMITED.search(text) else None

    def read(self, listed: bool) -> str:
        lines = self._lines()
        head = list(islice(self._lines(), 4))
        widths = [len(fields) for fields in head]
        if self._market:
            return self._matrix_market(lines, *map(str.lower, self._market.groups()))
        if head and head[0][0] in "pP":
            return self._qbsolv(next(lines), lines)
        if not head and not listed:
            raise InputError("there is no header and no entry")
        if widths[:3] == [1, 2, 3]:
            if next(lines) != ["1"]:
                raise InputError("this OR-Library file holds several problems: keep one")
            del widths[0]
        if widths[:2] == [2, 3] or (widths == [2] and head[0][1] == "0"):
            return self._biq_mac(next(lines), lines)
        if listed or (widths[0] == 3 and not _is_matrix(head)):
            self._entries(lines, None, None, twice=False)
            return "from a list of entries"
        size = count(next(lines)[0], "variables") if widths[0] == 1 < len(widths) else widths[0]
        return self._matrix(lines, size)

    def _lines(self) -> Iterator[list[str]]:
        """A CSV file is split as a table is. Rows of words may come first."""
        if self._rows is None:
            yield from dropwhile(_is_heading, self.records)
            return
        for row in self._rows:
            self.records.line = row.line
            yield row.cells

    def _qbsolv(self, header: list[str], lines: Iterator[list[str]]) -> str:
        if len(header) != 6 or header[1].lower() != "qubo":
            raise InputError("the header must be 'p qubo TOPOLOGY VARIABLES DIAGONALS COUPLERS'")
        promised = count(header[4], "diagonal entries") + count(header[5], "couplers")
        self._entries(lines, count(header[3], "variables"), promised, twice=False, first=0)
        return "in qbsolv's format"

    def _biq_mac(self, header: list[str], lines: Iterator[list[str]]) -> str:
        self._entries(lines, count(header[0], "variables"), count(header[1], "entries"), twice=True)
        return f"in Biq Mac's format, {_TWICE}"

    def _matrix_market(self, lines: Iterator[list[str]], storage: str, symmetry: str) -> str:
        header = next(lines, [])
        if storage != "coordinate" or symmetry not in ("general", "symmetric"):
            raise InputError("a Matrix Market file must be 'coordinate', and general or symmetric")
        if len(header) != 3 or header[0] != header[1]:
            raise InputError("the sizes must be those of a square matrix: 'N N ENTRIES'")
        twice = symmetry == "symmetric"
        self._entries(lines, count(header[0], "rows"), count(header[2], "entries"), twice=twice)
        return "in the Matrix Market format" + (f", {_TWICE}" if twice else "")

    def _entries(
        self,
        lines: Iterable[list[str]],
        size: int | None,
        promised: int | None,
        *,
        twice: bool,
        first: int = 1,
    ) -> None:
        """`first` is the format's first index, though a file may show that it uses the other."""
        VARIABLES.enforce(size or 0)
        seen: set[tuple[int, int]] = set()
        ends: set[int] = set()
        found = 0
        for found, fields in enumerate(lines, 1):
            ENTRIES.enforce(found)
            if promised is not None and found > promised:
                raise miscount(promised, found, "entries")
            if len(fields) != 3:
                raise InputError(_ENTRY)
            a, b = _index(fields[0]), _index(fields[1])
            if size is not None:
                ends |= {a, b} & {0, size}
                if max(a, b) > size or len(ends) > 1 or not size:
                    span = f"{first} to {size - 1 + first}"
                    raise InputError(f"a variable is out of range: they run from {span}")
            if twice and a != b:
                if (b, a) in seen:
                    raise InputError(
                        f"both {b} {a} and {a} {b} are listed, in a format {_TWICE}: keep one of "
                        "each pair, or drop the header so that each counts once"
                    )
                seen.add((a, b))
            weight = _weight(fields[2], self._numerals)
            self.quadratic.add((a, b), weight * 2 if twice and a != b else weight)
        if promised is not None and found < promised:
            raise miscount(promised, found, "entries")
        if size is not None:
            first = 0 if 0 in ends else 1 if ends else first
            self.quadratic.declare(range(first, first + size))

    def _matrix(self, lines: Iterable[list[str]], size: int) -> str:
        CELLS.enforce(size * size)
        row = 0
        for row, fields in enumerate(lines, 1):
            if len(fields) != size or row > size:
                raise InputError(f"{_ENTRY}, and a matrix with {size} columns has as many rows")
            for column, field in enumerate(fields, 1):
                weight = _weight(field, self._numerals)
                if weight and row == column and self.quadratic.signs:
                    raise InputError(DIAGONAL_OF_SIGNS)
                self.quadratic.add((row, column), weight)
        if row < size:
            raise InputError(f"the matrix ends after {row} of its {size} rows: is it cut short?")
        return "from a square matrix"


def _is_heading(fields: list[str]) -> bool:
    return fields[0] not in "pP" and all(map(_WORDS.fullmatch, fields))


def _weight(field: str, numerals: Numerals) -> Cyclotomic:
    if not field:
        raise InputError("a cell is empty")
    if not is_plain_number(field):
        raise InputError(f"{quoted(field)} is not a number")
    return read_number(field, numerals)


def _index(field: str) -> int:
    """NumPy saves the index 3 as 3.000e+00."""
    if not field.isdigit() and NUMERAL.fullmatch(field) and len(field) < 30:
        field = str(Numerals().read(field))
    if (index := integer(field, "a variable")) < 0:
        raise InputError(f"a variable's number is negative: {index}")
    return index


def _is_matrix(head: list[list[str]]) -> bool:
    """Whether lines of three fields are the rows of a 3 by 3 matrix, as opposed to entries."""
    if [len(fields) for fields in head] != [3, 3, 3]:
        return False
    try:
        for field in chain.from_iterable(fields[:2] for fields in head):
            _index(field)
    except InputError:
        return True
    cells = [[_weight(field, Numerals()) for field in fields] for fields in head]
    pairs = [(cells[a][b], cells[b][a]) for a, b in ((0, 1), (0, 2), (1, 2))]
    if all(a == b for a, b in pairs) or not any(b for _, b in pairs):
        raise InputError(
            "these three lines may be entries or a matrix: for entries name the file .coo, and "
            "for a matrix begin it with the line 3"
        )
    return False
