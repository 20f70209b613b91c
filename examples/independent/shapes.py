"""A shape says whether a piece of JSON has some form."""

from __future__ import annotations

import re
from collections.abc import Callable

from .answers import Json

Shape = Callable[[Json], bool]


def integer(least: int | None = None) -> Shape:
    return lambda data: type(data) is int and (least is None or data >= least)


def text(pattern: str) -> Shape:
    return lambda data: isinstance(data, str) and bool(re.fullmatch(pattern, data, re.DOTALL))


def array(item: Shape) -> Shape:
    return lambda data: isinstance(data, list) and all(map(item, data))


def exactly(*items: Shape) -> Shape:
    return lambda data: (
        isinstance(data, list)
        and len(data) == len(items)
        and all(item(value) for item, value in zip(items, data))
    )


def either(*shapes: Shape) -> Shape:
    return lambda data: any(shape(data) for shape in shapes)


def record(optional: dict[str, Shape] | None = None, /, **required: Shape) -> Shape:
    allowed = required | (optional or {})
    return lambda data: (
        isinstance(data, dict)
        and required.keys() <= data.keys() <= allowed.keys()
        and all(allowed[key](value) for key, value in data.items())
    )
