"""From what users write to statements. The names load on first use, each with its own reader."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .kinds import InputKind
    from .objects import statement_from_python
    from .sources import Source, list_inputs, read_source
    from .statements import read_statement
    from .supports import read_support
    from .text import parse_number, parse_statement

__all__ = [
    "InputKind",
    "Source",
    "list_inputs",
    "parse_number",
    "parse_statement",
    "read_source",
    "read_statement",
    "read_support",
    "statement_from_python",
]

_HOMES = {
    ".kinds": ("InputKind",),
    ".objects": ("statement_from_python",),
    ".sources": ("Source", "list_inputs", "read_source"),
    ".statements": ("read_statement",),
    ".supports": ("read_support",),
    ".text": ("parse_number", "parse_statement"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
