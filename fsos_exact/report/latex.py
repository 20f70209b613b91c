"""From the claim language and prose to LaTeX, for amsmath. No name or text becomes a command."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate

from .items import Display, Equation, Item, Prose

# About this many letters of the claim language fill a line of a page.
LINE = 70
# A row of up to this many letters surely fits. Longer formulas are left to TeX to break.
SAFE_ROW = 56
# Longer numbers may be broken, and longer arguments get brackets in place of a bar.
UNBROKEN = 24

_NAME = r"[^\s\d()\[\]{}+\-*/^,<>=.!][^\s()\[\]{}+\-*/^,<>=.!]*"
_TOKEN = re.compile(
    rf"""(?P<domain>\bin\ (?:roots\((?P<order>\d+)\)|Z\((?P<modulus>\d+)\)
        |circle\b|angles\b|reals\b))
    |zeta\((?P<zeta>\d+)\)
    |\^(?P<power>\d+|\(-\d+\))
    |(?P<raised>\^\()
    |(?<!/)(?P<fraction>\d+/\d+)(?![\d^])
    |(?P<call>{_NAME})\(
    |(?P<name>{_NAME})
    |\d+|[<>!]=|\.\.\.|\S""",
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
    "!=": r"\ne",
    "oo": r"\infty",
    "for": r"\quad\text{for }",
    "where": r"\quad\text{where }",
    "in reals": r"\in \mathbb{R}",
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
    "exp": (r"\exp(", ")"),
    "min": (r"\min(", ")"),
    "max": (r"\max(", ")"),
    "arctan": (r"\arctan(", ")"),
    "root": (r"\operatorname{root}(", ")"),
    "cos": (r"\cos(", ")"),
    "sin": (r"\sin(", ")"),
}
_LONG_CALLS = {"conj": (r"\operatorname{conj}(", ")"), "sqrt": ("(", ")^{1/2}")}
# Each symbol that a reader may not know, with its meaning.
_MEANINGS = {
    r"Z\_": r"Z\_$N$ is the cyclic group of order $N$",
    r"\mu_{": r"$\mu_N$ is the group of the $N$th roots of unity",
    r"\mathbb{Z}_{": r"$\mathbb{Z}_N$ is the integers modulo $N$",
    r"\mathbb{T}": r"$\mathbb{T}$ is the unit circle",
    r"\zeta_{": r"$\zeta_n = e^{2 \pi \mathrm{i} / n}$",
    r"\operatorname{eq}": r"$\operatorname{eq}$ is 1 where its arguments agree and 0 elsewhere",
    r"\operatorname{conj}": r"$\operatorname{conj}$ is complex conjugation",
    r"\operatorname{root}": r"$\operatorname{root}(p, a, b)$ is the root of $p$ in $[a, b]$",
    " character": "a character is a monomial that occurs inside a square",
    "PSD": "PSD means positive semidefinite",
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
# An exact number in prose, which is set as mathematics if it is more than an integer.
_TERM = r"(?:(?:\d+(?:/\d+)?\*)?(?:sqrt|zeta)\(-?\d+\)(?:\^\d+)?|\d+(?:/\d+)?)"
_NUMBER = re.compile(rf"(?<![\w.^])-?{_TERM}(?: [-+] {_TERM})*(?![\w^])")
_RELATIONS = {">=": r"$\ge$", "<=": r"$\le$", "--": "-{}-"}


def prose(text: str) -> str:
    """Text, with formulas between backquotes. A long run without a space may be broken."""
    parts = []
    if "`" not in text:
        text = _NUMBER.sub(lambda m: f"`{m[0]}`" if re.search("[/(]", m[0]) else m[0], text)
    for position, part in enumerate(text.split("`")):
        if position % 2:
            parts.append(f"${formula(part, flowing=True)}$")
            continue
        for word in re.split(r"( )", part):
            pieces = re.findall(r"[<>]=|--|.", word, re.DOTALL)
            joint = "\\allowbreak{}" if len(word) > UNBROKEN else ""
            parts.append(joint.join(_RELATIONS.get(p) or _ESCAPES.get(p, p) for p in pieces))
    return "".join(parts)


def formula(text: str, line_break: str = "", flowing: bool = False) -> str:
    r"""With `flowing`, TeX may break the formula wherever it has to.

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
        if token["call"] or token["raised"] or word == "(":
            name = word[:-1]
            long = flowing and name in _LONG_CALLS and not _closes_soon(text, token.end())
            opening, closing = (_LONG_CALLS if long else _CALLS).get(name) or (
                f"{_name(name)}(",
                ")",
            )
            if token["raised"]:
                opening, closing = "^{", "}"
            pieces.append(opening)
            closers.append(closing)
        elif word in ")]" and closers:
            # An interval may open with one kind of bracket and close with the other.
            pieces.append(closing if (closing := closers.pop()) != ")" else word)
        elif word == "[":
            pieces.append(word)
            closers.append(")")
        elif flowing and len(word) > UNBROKEN and word.replace("/", "").isdecimal():
            pieces += [r"\cdot"] if pieces[-1:] == [r"\,"] else []
            pieces.append(r"\allowbreak ".join(re.findall(".{1,8}", word)))
        elif flowing and word in ("*", ",", "for", "where") and "}" not in closers:
            pieces += (
                [r"\penalty5000" if word == "*" else r"\allowbreak", _atom(token)]
                if word != ","
                else [r",\ \allowbreak"]
            )
        elif token["fraction"]:
            pieces += [r"\cdot"] if pieces[-1:] == [r"\,"] else []
            pieces.append(r"\tfrac{{{}}}{{{}}}".format(*word.split("/")))
        elif word.isdecimal():
            pieces += [r"\cdot", word] if pieces[-1:] == [r"\,"] else [word]
        else:
            pieces.append(_atom(token))
    return " ".join(pieces)


def _closes_soon(text: str, start: int) -> bool:
    depths = accumulate((c == "(") - (c == ")") for c in text[start : start + UNBROKEN])
    return -1 in depths


def _atom(token: re.Match[str]) -> str:
    word = token[0]
    if token["order"]:
        return rf"\in \mu_{{{token['order']}}}"
    if token["modulus"]:
        return rf"\in \mathbb{{Z}}_{{{token['modulus']}}}"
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


def _displayed(item: Display | Equation) -> str:
    """Aligned rows if each surely fits a line, and else a paragraph of mathematics."""
    first, *rest = (
        [item.text]
        if isinstance(item, Display)
        else [f"{item.left} = {item.summands[0]}", *item.summands[1:]]
    )
    if len(line := " + ".join([first, *rest])) <= SAFE_ROW:
        return f"\\begin{{align*}}\n{formula(line)}\n\\end{{align*}}\n"
    indent = len(item.left) if isinstance(item, Equation) else 0
    if max([len(first), *(indent + len(text) for text in rest)]) <= SAFE_ROW:
        return f"\\begin{{align*}}\n{_rows(item)}\n\\end{{align*}}\n"
    body = formula(line, flowing=True)
    return f"\\begin{{quote}}\\raggedright\n${body}$\n\\end{{quote}}\n"


def page(items: list[Item]) -> Iterator[str]:
    yield "% Needs the packages amsmath and amssymb.\n"
    yield "\\begingroup\\allowdisplaybreaks\\raggedright\\setlength{\\parskip}{\\smallskipamount}\n"
    meanings: dict[str, None] = {}
    for position, item in enumerate(items):
        if isinstance(item, Prose):
            # Words that go on from a formula begin in lower case, and start no paragraph.
            new = position > 0 and (item.number is not None or not item.text[:1].islower())
            label = "" if item.number is None else f"\\textbf{{{item.number}.}} "
            text = "\n" * new + label + prose(item.text if position else _capital(item.text)) + "\n"
        else:
            text = _displayed(item)
        meanings |= {meaning: None for mark, meaning in _MEANINGS.items() if mark in text}
        yield text
    if meanings:
        yield f"\nHere {'; '.join(meanings)}.\n"
    yield "\\par\\endgroup\n"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def cell(items: list[Item]) -> str:
    """One displayed formula, which is all that every notebook renders. Its text mode is literal."""
    rows = []
    for item in items:
        if isinstance(item, Prose):
            label = "" if item.number is None else f"{item.number}. "
            lines = re.findall(r"(.{1,100})(?: |$)", re.sub(r"[\\{}$%#&_`]", "", label + item.text))
            texts = (line.replace("^", r"}\hat{\ }\text{") for line in lines)
            rows += [rf"\text{{{text}}}" for text in texts]
        else:
            rows.append(f"\\quad\\begin{{aligned}}{_rows(item)}\\end{{aligned}}")
    return "$$\\begin{array}{l}\n" + "\\\\\n".join(rows) + "\n\\end{array}$$"
