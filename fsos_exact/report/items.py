"""The pieces of a printed proof. Formulas are in the claim language."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

# A new line takes about as much room as this many letters.
LINE_LETTERS = 30


@dataclass(frozen=True)
class Prose:
    """A paragraph, which may be a numbered step. Formulas in it stand between backquotes."""

    text: str
    number: int | None = None


@dataclass(frozen=True)
class Display:
    """A formula, or a list of them."""

    text: str


@dataclass(frozen=True)
class Equation:
    """A left side, and the summands that make it up."""

    left: str
    summands: tuple[str, ...]


Item: TypeAlias = Prose | Display | Equation


def letters_of(items: Iterable[Item]) -> int:
    """About how much room the items take, with some for each line that they begin."""
    texts = ((i.left, *i.summands) if isinstance(i, Equation) else (i.text,) for i in items)
    return sum(len(text) + LINE_LETTERS for each in texts for text in each)
