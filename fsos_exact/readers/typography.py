"""Characters that arrive by pasting. Each maps to one character, so columns stay as they were."""

import re

_LOOK_ALIKES = {
    "-": "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63",
    "*": "·×⋅∙∗•",
    "/": "÷∕⁄",
    "≥": "⩾≧",
    "≤": "⩽≦",
    "^": "ˆ",
    " ": "\u00a0\u2009\u202f\u200b\u200e\u200f\u2060\ufeff",
}
_PLAIN = {
    **{ord(pasted): plain for plain, pastes in _LOOK_ALIKES.items() for pasted in pastes},
    **{ord("₀") + digit: str(digit) for digit in range(10)},
    **{ord("！") + offset: chr(ord("!") + offset) for offset in range(94)},
}
_PASTED = re.compile(f"[{''.join(map(chr, _PLAIN))}]")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")


def plain(text: str) -> str:
    """
    >>> plain("3·x₁ ÷ 2")
    '3*x1 / 2'
    """
    return text if text.isascii() or not _PASTED.search(text) else text.translate(_PLAIN)


def lowered(superscript: str) -> str:
    return superscript.translate(_LOWERED)
