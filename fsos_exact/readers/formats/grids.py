"""Rows of a point and its value, which list each point of a grid once, in any order.

A coordinate is an index from 0 or from 1, or a sign, where 1 is index 0. Each column has its own
way. A point may also be one string of bits, as in a truth table.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from math import prod

from ...trusted.errors import InputError, quoted
from ..numerals import NUMERAL, Numerals
from ..places import error_at
from .cells import Row

# NumPy saves an index in 24 characters.
_LONGEST_COORDINATE = 30


class Incomplete(InputError):
    """The columns are coordinates and the points are distinct, but some point has no row."""

    share: float = 0.0


@dataclass(frozen=True)
class Grid:
    """`values` holds the last cell of each row, in row-major order."""

    orders: tuple[int, ...]
    values: list[Row]

    @property
    def coordinates(self) -> int:
        """How many of the coordinates vary."""
        return sum(order > 1 for order in self.orders)


def read_grid(rows: list[Row]) -> Grid:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width or width < 2:
            raise error_at(f"line {row.line}", "each row is the same coordinates, and then a value")
    if _has_bit_strings(rows):
        columns = [list(map(int, bits)) for bits in zip(*(row.cells[0] for row in rows))]
    else:
        columns = [_indices(rows, column) for column in range(width - 1)]
    orders = tuple(max(column) + 1 for column in columns)
    placed: dict[int, Row] = {}
    for row, point in zip(rows, zip(*columns)):
        position = 0
        for index, order in zip(point, orders):
            position = position * order + index
        if (earlier := placed.setdefault(position, row)) is not row:
            raise error_at(f"line {row.line}", f"line {earlier.line} has this point already")
    if len(placed) < prod(orders):
        raise _incomplete(orders, placed)
    return Grid(orders, [placed[k].without_first(width - 1) for k in range(len(rows))])


def has_coordinates(rows: list[Row]) -> bool:
    """Whether two or more columns, but not all, take each combination of their entries once."""
    columns = sorted(zip(*(row.cells for row in rows)), key=lambda column: len(set(column)))
    columns = [column for column in columns if len(set(column)) > 1]
    points = 1
    for used, column in enumerate(columns[:-1], 1):
        if (points := points * len(set(column))) >= len(rows):
            return used > 1 and points == len(rows) == len(set(zip(*columns[:used])))
    return False


def _has_bit_strings(rows: list[Row]) -> bool:
    """Whether each row is a word of two or more bits, and a value."""
    length = len(rows[0].cells[0])
    words = (len(row.cells[0]) == length and not row.cells[0].strip("01") for row in rows)
    return len(rows[0].cells) == 2 and length > 1 and all(words)


def _indices(rows: list[Row], column: int) -> list[int]:
    numbers: dict[str, int] = {}
    numerals = Numerals()
    for row in rows:
        if (cell := row.cells[column]) not in numbers:
            numeral = len(cell) <= _LONGEST_COORDINATE and NUMERAL.fullmatch(cell)
            if not numeral or (number := numerals.read(cell)).q != 1:
                raise error_at(row.place(column), f"the coordinate {quoted(cell)} is no integer")
            numbers[cell] = int(number.p)
    taken = set(numbers.values())
    if taken == {-1, 1}:
        return [(1 - numbers[row.cells[column]]) // 2 for row in rows]
    if (first := min(taken)) not in (0, 1):
        cause = "a coordinate is an index from 0 or 1, or a sign"
        raise error_at(rows[0].place(column), f"this column's least entry is {first}: {cause}")
    return [numbers[row.cells[column]] - first for row in rows]


def _incomplete(orders: tuple[int, ...], placed: dict[int, Row]) -> Incomplete:
    position, indices = next(k for k in count() if k not in placed), []
    for order in reversed(orders):
        position, index = divmod(position, order)
        indices.append(str(index))
    error = Incomplete(
        f"the rows list {len(placed)} points of the grid {'x'.join(map(str, orders[:20]))}, and "
        f"miss the one with the indices {', '.join(indices[::-1][:20])}, counted from 0"
    )
    error.share = len(placed) / prod(orders)
    return error
