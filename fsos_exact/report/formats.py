"""The ways to show a certificate. Each takes it with the verdict that accepted it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from enum import StrEnum
from importlib import import_module
from importlib.util import find_spec
from os import PathLike
from textwrap import fill

from ..trusted.certificate import Certificate
from ..trusted.checker import Verdict
from ..trusted.errors import InputError
from . import latex
from .document import document
from .items import Display, Item, Prose
from .listing import squares_json

# The longest identity that is written out unasked, in letters: a screen or two, or a page or two.
TEXT_LETTERS = 6_000
LATEX_LETTERS = 2_000
WIDTH = 100
NO_BREAK = "\N{NO-BREAK SPACE}"


class Format(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    SQUARES = "squares"
    COQ = "coq"
    LEAN = "lean"


def render(certificate: Certificate, verdict: Verdict, style: Format, full: bool) -> Iterable[str]:
    if style is Format.SQUARES:
        return squares_json(certificate)
    if style in (Format.COQ, Format.LEAN):
        return [import_module(f"..export.{style}", __package__).render(certificate)]
    if style is Format.LATEX:
        return latex.page(document(certificate, verdict, None if full else LATEX_LETTERS))
    return _text(document(certificate, verdict, None if full else TEXT_LETTERS))


def notebook(certificate: Certificate, verdict: Verdict) -> str:
    return latex.cell(document(certificate, verdict, TEXT_LETTERS))


def plot(certificate: Certificate, verdict: Verdict, path: str | PathLike[str]) -> None:
    if find_spec("matplotlib") is None:
        raise InputError("a plot needs matplotlib: in a clone, pip install '.[plot]'")
    from .plots import save_plot

    save_plot(certificate, verdict, path)


def _unbroken(formula: re.Match[str]) -> str:
    """A short formula in prose stays on one line."""
    return formula[1].replace(" ", NO_BREAK) if len(formula[1]) < WIDTH // 2 else formula[1]


def _text(items: list[Item]) -> Iterator[str]:
    """Prose is wrapped. A formula is not, so that it can be pasted."""
    for position, item in enumerate(items):
        if isinstance(item, Prose):
            label = "" if item.number is None else f"{item.number}. "
            wrapped = fill(
                label + re.sub("`([^`]*)`", _unbroken, item.text),
                WIDTH,
                subsequent_indent=" " * len(label),
                break_long_words=False,
                break_on_hyphens=False,
            )
            yield f"{wrapped.replace(NO_BREAK, ' ') if position else item.text}\n"
        elif isinstance(item, Display):
            yield f"    {item.text}\n"
        elif len(line := f"    {item.left} = {' + '.join(item.summands)}") <= WIDTH:
            yield f"{line}\n"
        else:
            yield f"    {item.left}\n"
            yield from (f"      {'+' if i else '='} {s}\n" for i, s in enumerate(item.summands))
