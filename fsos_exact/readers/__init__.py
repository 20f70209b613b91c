"""From what users write to statements. Importing this loads neither NumPy nor SymPy."""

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
