"""What comes along when text is copied from a page or a terminal, and cannot be seen in it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ..trusted.errors import InputError

_WRAPPINGS = (
    (
        r"^[ \t]*(?:```|~~~)",
        "this is a Markdown code fence: remove the fences around the text",
    ),
    (r"\x1b\[[0-9;]*[A-Za-z]", "these are terminal colour codes: save the text without colours"),
)
# Greek and Cyrillic letters that common fonts draw like the Latin letter, or like each other.
_ALIKE = (
    "AΑА BΒВ CС EΕЕ HΗН IΙІ JЈ KΚК MΜМ NΝ OΟО PΡР SЅ TΤТ XΧХ YΥУ ZΖ ΓГ ΠП ΦФ "
    "aа cсϲ eе iіı jјϳ oοо pρр sѕ uυ vν xх yу κк φф"
)
_SKELETON = {ord(letter): letters[0] for letters in _ALIKE.split() for letter in letters}


def refuse_wrapping(text: str) -> None:
    """For text that could not be read: name the cause, if it is one of these."""
    for pattern, cause in _WRAPPINGS:
        if found := re.search(pattern, text, re.MULTILINE):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: {cause}") from None


def look_alikes(names: Iterable[str]) -> tuple[str, ...]:
    r"""A warning for each name that looks like an earlier one.

    >>> look_alikes(["x1", "y", "\u04451"])[0].split(": ")[1]
    'one has LATIN SMALL LETTER X, the other CYRILLIC SMALL LETTER HA'
    """
    seen: dict[str, str] = {}
    warnings = []
    for name in names:
        if (earlier := seen.setdefault(name.translate(_SKELETON), name)) != name:
            ours, theirs = next(pair for pair in zip(earlier, name) if pair[0] != pair[1])
            warnings.append(
                f"the names {earlier} and {name} only look alike, and are two variables: one has "
                f"{unicodedata.name(ours)}, the other {unicodedata.name(theirs)}"
            )
    return tuple(warnings)
