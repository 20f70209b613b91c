"""What to tell someone whose claim does not parse, with a hint where the slip is a likely one."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence

from lark import Token

from ..trusted.errors import quoted

FUNCTIONS = ("conj", "re", "im", "abs", "cos", "sin", "sqrt", "zeta", "eq")

_RELATIONS = "the relations are >=, >, <= and <"
_RUN = "a run of names is written x1..x10"
_BINDINGS = "domains follow the word 'for', as in x^2 >= 0 for x in [-1, 1]"
_CHARACTERS = {
    "=": _RELATIONS,
    "≠": _RELATIONS,
    "!": _RELATIONS,
    "|": "write abs(e)^2 for a squared modulus",
    "\\": "the claim language is not LaTeX",
    "$": "the claim language is not LaTeX",
    ";": "bindings are separated by commas",
    ":": _BINDINGS,
    "…": _RUN,
    ".": _RUN,
    "%": "comments start with #",
    "∞": "every domain is bounded",
    "\ufffd": "save the file as UTF-8",
    **dict.fromkeys("\"'“”‘’`", "leave the quotation marks out"),
}
_SYNONYMS = {
    "exp": "write zeta(n) for exp(2*pi*I/n), or use a variable in circle",
    "conjugate": "write conj",
    "real": "write re",
    "imag": "write im",
    "pow": "write a power as x^2",
}
_OPERANDS = {"NUMBER", "NAME", "FRACTION", "RADICAL", "LPAR"}
_OPERAND_ENDS = {"NUMBER", "NAME", "FRACTION", "SUPERSCRIPT", "RPAR"}
_OPENERS = {"(": ")", "[": "]", "{": "}"}


def unexpected_character(character: str) -> str:
    shown = quoted(character)
    if not character.isascii():
        shown += f" ({unicodedata.name(character, f'U+{ord(character):04X}')})"
    hint = _CHARACTERS.get(character)
    return f"unexpected character {shown}" + (f": {hint}" if hint else "")


def unexpected_token(token: Token, before: Sequence[Token], expected: Collection[str]) -> str:
    """`before` holds the tokens that were read without trouble."""
    if token.type == "$END" and not before:
        return "there is nothing to read"
    found = "the text ends too soon" if token.type == "$END" else f"unexpected {quoted(token)}"
    hint = _hint(token, before, expected)
    return f"{found}: {hint}" if hint else found


def _hint(token: Token, before: Sequence[Token], expected: Collection[str]) -> str:
    kinds = {earlier.type for earlier in before}
    last = before[-1] if before else Token("$START", "")
    binding = "_FOR" in kinds
    opened = _innermost_open(before)
    if "DOT" in token.type or ".." in (token, last):
        return _RUN
    if binding and not opened:
        if last.type in ("_IN", "_ELEMENT"):
            return "a domain must follow, such as roots(6), {0, 1} or the closed interval [0, 1]"
        if "_IN" in expected:
            return "'in' and a domain must follow the names"
        return "a name must follow" if "NAME" in expected else "bindings are separated by commas"
    if token.type == "RELATION" and "RELATION" in kinds:
        return "a claim has one relation, and a variable's range is written 'for x in [a, b]'"
    if token.type in ("_IN", "_ELEMENT") or token in ("where", "with", "on", "For", "FOR"):
        return _BINDINGS
    if token.type in _OPERANDS and last.type in _OPERAND_ENDS:
        if last in FUNCTIONS:
            return f"write {last}(...) with parentheses"
        if last.type == token.type == "NUMBER":
            return "an operator is missing, or a number has a space or a second point in it"
        return f"write {quoted(f'{last}*{token}')} for a product"
    if token in ("[", "{"):
        return "only round parentheses group an expression, and names are written x1, x2"
    if "NUMBER" in expected:
        return "a number, a name or '(' must come here"
    if token == "," and last.type == "NUMBER":
        return "decimals are written with a point, and without thousands separators"
    if opened:
        return f"the {quoted(opened)} of line {opened.line}, column {opened.column} is not closed"
    return "nothing opens it" if token in _OPENERS.values() else ""


def _innermost_open(tokens: Sequence[Token]) -> Token | None:
    opened: list[Token] = []
    for token in tokens:
        if token in _OPENERS:
            opened.append(token)
        elif opened and token == _OPENERS[opened[-1]]:
            opened.pop()
    return opened[-1] if opened else None


def unknown_function(name: str) -> str:
    hint = _SYNONYMS.get(name.lower())
    if name.lower() in FUNCTIONS:
        hint = f"write {name.lower()}"
    elif name == "I" or re.fullmatch(r".[0-9]*", name):
        hint = f"write {quoted(name + '*(')} for a product"
    return f"{quoted(name)} is not a function: {hint or 'they are ' + ', '.join(FUNCTIONS)}"


def unbound_name(name: str, bound: Collection[str] | None) -> str:
    """`bound` is None where no variable may stand at all."""
    if name == "pi":
        return "pi may appear only inside cos or sin"
    if name in FUNCTIONS:
        return f"{name} is a function: write {name}(...)"
    cause = f"the variable {quoted(name)} is not bound"
    if bound is None:
        cause = f"a constant is needed here, and {quoted(name)} is not one"
    if name in ("i", "j"):
        return f"{cause}: the imaginary unit is I"
    if bound is None:
        return cause
    for cut in range(1, min(len(name), 40)):
        if name[:cut] in bound and name[cut:] in bound:
            return f"{cause}: write {quoted(f'{name[:cut]}*{name[cut:]}')} for a product"
    if name.swapcase() in bound:
        return f"{cause}, though {quoted(name.swapcase())} is"
    return f"{cause}: give it a domain after 'for'"
