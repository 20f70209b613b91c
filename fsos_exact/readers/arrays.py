"""Tables from nested lists, and from the arrays of NumPy, SciPy, pandas and SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

from ..trusted import limits
from ..trusted.errors import InputError, quoted
from ..trusted.statement import Table
from .formats.cells import Row
from .formats.grids import read_grid
from .numerals import Numerals
from .places import at
from .scalars import exact_number

_MOST_AXES = 64
# A range can be too long even for len().
_TOO_MANY = limits.TABLE.most + 1


def is_array(obj: object) -> bool:
    if isinstance(obj, Sequence):
        return not isinstance(obj, str | bytes)
    return hasattr(obj, "__len__") and bool(getattr(obj, "shape", ()))


def read_array(obj: Any, orders: tuple[int, ...] | None) -> Table:
    """Flatten one axis at a time, so that the size is known before it is spent."""
    level, shape = [obj], list[int]()
    while any(map(is_array, level)):
        limits.TABLE.enforce(sum(prod(getattr(part, "shape", ())) for part in level))
        level = [listed(part) for part in level]
        if not all(map(is_array, level)) or len({len(part[:_TOO_MANY]) for part in level}) > 1:
            raise InputError(f"the array is ragged along axis {len(shape)}")
        shape.append(len(level[0][:_TOO_MANY]))
        limits.TABLE.enforce(prod(shape))
        if len(shape) > _MOST_AXES:
            raise InputError(f"the array has more than {_MOST_AXES} axes")
        level = [member for part in level for member in part]
    if not level:
        raise InputError("the table has no values")
    numerals, values = Numerals(), []
    for position, value in enumerate(level, 1):
        try:
            values.append(exact_number(value, numerals))
        except InputError:
            with at(f"value {position} of the table"):
                raise
    default = tuple(length for length in shape if length > 1) or (1,)
    return Table(default if orders is None else orders, tuple(values))


def listed(part: Any) -> Any:
    """NumPy, pandas and SymPy arrays as nested lists of their own exact values."""
    if isinstance(part, Sequence) or not is_array(part):
        return part
    part = part.to_numpy() if hasattr(part, "to_numpy") else part
    part = part.toarray() if hasattr(part, "toarray") else part
    if not hasattr(part, "tolist"):
        raise InputError(f"an array of type {quoted(type(part).__name__)} cannot be read")
    return part.tolist()


def read_rows(obj: Any, orders: tuple[int, ...] | None) -> Table:
    """Each row is a point and then its value."""
    rows = [listed(row) for row in listed(obj)]
    if not rows or not all(is_array(row) and len(row) > 1 for row in rows):
        raise InputError("each row is a point's coordinates, and then a value")
    try:
        grid = read_grid([Row(k, [*map(str, row[:-1]), ""]) for k, row in enumerate(rows, 1)])
    except InputError as error:
        raise InputError(str(error).replace("line ", "row ")) from None
    return read_array([rows[row.line - 1][-1] for row in grid.values], orders or grid.orders)


def read_bits(obj: Any, orders: tuple[int, ...] | None) -> Table:
    values = read_array(obj, None).values
    if len(values).bit_count() != 1 or not all(value in (0, 1) for value in values):
        raise InputError("a truth table is 2^n values, each 0 or 1")
    return Table(orders or (2,) * (len(values).bit_length() - 1) or (1,), values)
