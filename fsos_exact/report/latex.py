"""From the claim language and prose to LaTeX, for amsmath. No name or text becomes a command."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .document import Display, Equation, Item, Prose

# About this many letters of the claim language fill a line of a page.
LINE = 70

_NAME = r"[^\s\d()\[\]{}+\-*/^,<>=.][^\s()\[\]{}+\-*/^,<>=.]*"
_TOKEN = re.compile(
    rf"""(?P<domain>\bin\ (?:roots\((?P<order>\d+)\)|circle\b|angles\b))
    |zeta\((?P<zeta>\d+)\)
    |\^(?P<power>\d+|\(-\d+\))
    |(?<!/)(?P<fraction>\d+/\d+)(?![\d^])
    |(?P<call>{_NAME})\(
    |(?P<name>{_NAME})
    |\d+|[<>]=|\.\.\.|\S""",
    re.VERBOSE,
)
_SYMBOLS = {
    ">=": r"\ge",
    "<=": r"\le",
    "{": r"\{",
    "}": r"\}",
    "*": r"\,",
    "...": r"\dots",
    "I": r"\mathrm{i}",
    "pi": r"\pi",
    "in": r"\in",
    "for": r"\quad\text{for }",
    "in circle": r"\in \mathbb{T}",
    "in angles": r"\in \mathbb{R}",
}
_CALLS = {
    "abs": (r"\lvert", r"\rvert"),
    "conj": (r"\overline{", "}"),
    "sqrt": (r"\sqrt{", "}"),
    "re": (r"\operatorname{Re}(", ")"),
    "im": (r"\operatorname{Im}(", ")"),
    "eq": (r"\operatorname{eq}(", ")"),
    "arg": (r"\arg(", ")"),
    "cos": (r"\cos(", ")"),
    "sin": (r"\sin(", ")"),
}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξρστυφχψω",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma "
            "tau upsilon phi chi psi omega",
        ),
    )
)
_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": "$<$",
    ">": "$>$",
}
_RELATIONS = {">=": r"$\ge$", "<=": r"$\le$", "--": "-{}-"}


def prose(text: str) -> str:
    pieces = re.findall(r"[<>]=|--|.", text, re.DOTALL)
    return "".join(_RELATIONS.get(piece) or _ESCAPES.get(piece, piece) for piece in pieces)


def formula(text: str, line_break: str = "") -> str:
    r"""
    >>> print(formula("1/2*abs(1 - z1^(-2))^2"))
    \tfrac{1}{2} \, \lvert 1 - z_{1} ^{-2} \rvert ^{2}
    """
    pieces: list[str] = []
    closers: list[str] = []
    line_start = 0
    for token in _TOKEN.finditer(text):
        word = token[0]
        # A line may end only between summands or list items, and never inside braces.
        gap = word in ("+", "-", "for") or (pieces[-1:] == [r",\ "] and not closers)
        gap = gap and text[token.start() - 1] == " " and "}" not in closers
        if gap and line_break and token.start() - line_start > LINE:
            pieces.append(line_break)
            line_start = token.start()
        if token["call"] or word == "(":
            opening, closing = _CALLS.get(word[:-1]) or (f"{_name(word[:-1])}(", ")")
            pieces.append(opening)
            closers.append(closing)
        elif word == ")" and closers:
            pieces.append(closers.pop())
        elif token["fraction"]:
            pieces += [r"\cdot"] if pieces[-1:] == [r"\,"] else []
            pieces.append(r"\tfrac{{{}}}{{{}}}".format(*word.split("/")))
        elif word.isdecimal():
            pieces += [r"\cdot", word] if pieces[-1:] == [r"\,"] else [word]
        else:
            pieces.append(_atom(token))
    return " ".join(pieces)


def _atom(token: re.Match[str]) -> str:
    word = token[0]
    if token["order"]:
        return rf"\in \mu_{{{token['order']}}}"
    if token["zeta"]:
        return rf"\zeta_{{{token['zeta']}}}"
    if token["power"]:
        return f"^{{{token['power'].strip('()')}}}"
    return r",\ " if word == "," else _SYMBOLS.get(word) or (_name(word) if token["name"] else word)


def _name(name: str) -> str:
    if name in _GREEK or name in _GREEK.values():
        return f"\\{_GREEK.get(name, name)}"
    if not name or (len(name) == 1 and name.isascii() and name.isalpha()):
        return name
    if indexed := re.fullmatch(r"([A-Za-z])(?:(\d+)|_([A-Za-z]\w*))", name):
        return f"{indexed[1]}_{{{indexed[2] or _name(indexed[3])}}}"
    safe = (_ESCAPES.get(c, c) if c.isascii() else f"U+{ord(c):04X}" for c in name)
    return rf"\textit{{{''.join(safe)}}}"


def _rows(item: Display | Equation) -> str:
    if isinstance(item, Display):
        return "&" + formula(item.text, "\\\\\n&\\quad{}")
    first, *rest = (formula(summand, "\\\\\n&\\qquad{}") for summand in item.summands)
    return "\\\\\n".join([f"{formula(item.left)} &= {first}", *(f"&\\quad{{}}+ {t}" for t in rest)])


def page(items: list[Item]) -> Iterator[str]:
    yield "% Needs the packages amsmath and amssymb.\n\\begingroup\\allowdisplaybreaks\n"
    for item in items:
        if isinstance(item, Prose):
            yield prose(item.text) + "\n"
        else:
            yield f"\\begin{{align*}}\n{_rows(item)}\n\\end{{align*}}\n"
    yield "\\endgroup\n"


def cell(items: list[Item]) -> str:
    """One displayed formula, which is all that every notebook renders. Its text mode is literal."""
    rows = []
    for item in items:
        if isinstance(item, Prose):
            lines = re.findall(r"(.{1,100})(?: |$)", re.sub(r"[\\{}$%#&_]", "", item.text))
            texts = (line.replace("^", r"}\hat{\ }\text{") for line in lines)
            rows += [rf"\text{{{text}}}" for text in texts]
        else:
            rows.append(f"\\quad\\begin{{aligned}}{_rows(item)}\\end{{aligned}}")
    return "$$\\begin{array}{l}\n" + "\\\\\n".join(rows) + "\n\\end{array}$$"
