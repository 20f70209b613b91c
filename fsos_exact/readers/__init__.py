"""From what users write to statements. Importing this loads neither lark, numpy nor sympy."""

from .text import parse_number, parse_statement

__all__ = ["parse_number", "parse_statement"]
