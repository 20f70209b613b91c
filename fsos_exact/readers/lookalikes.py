"""Names that differ only in letters which Latin, Greek and Cyrillic draw alike.

Such names are different variables, and a reader of the claim would take them for one.
"""

from __future__ import annotations

import unicodedata
import warnings
from collections.abc import Collection

from ..trusted.errors import quoted

# Each Latin letter, and the letters that are drawn like it, as escapes so that they can be told.
_TWINS = {
    "A": "\u0391\u0410",
    "B": "\u0392\u0412",
    "C": "\u0421",
    "E": "\u0395\u0415",
    "F": "\u03dc",
    "H": "\u0397\u041d",
    "I": "\u0399\u0406",
    "J": "\u0408",
    "K": "\u039a\u041a",
    "M": "\u039c\u041c",
    "N": "\u039d",
    "O": "\u039f\u041e",
    "P": "\u03a1\u0420",
    "S": "\u0405",
    "T": "\u03a4\u0422",
    "X": "\u03a7\u0425",
    "Y": "\u03a5\u0423",
    "Z": "\u0396",
    "a": "\u0430",
    "c": "\u03f2\u0441",
    "e": "\u0435",
    "i": "\u0456",
    "j": "\u03f3\u0458",
    "o": "\u03bf\u043e",
    "p": "\u0440",
    "s": "\u0455",
    "v": "\u03bd",
    "x": "\u0445",
    "y": "\u0443",
    "\u00cb": "\u0401",
    "\u00eb": "\u0451",
    "\u00cf": "\u03aa\u0407",
    "\u00ef": "\u0457",
    "\u0393": "\u0413",
    "\u03a0": "\u041f",
    "\u03a6": "\u0424",
    "\u03ba": "\u043a\u0138",
    "\u03c6": "\u03d5\u0444",
}
_SKELETON = {ord(twin): letter for letter, twins in _TWINS.items() for twin in twins}


class LookAlikeWarning(UserWarning):
    """Two variables of one claim have names that look the same."""


def skeleton(name: str) -> str:
    return name.translate(_SKELETON)


def letters_of(first: str, second: str) -> str:
    """The first letter in which two names of one skeleton differ, in words."""
    one, other = next(pair for pair in zip(first, second) if pair[0] != pair[1])
    return f"one has {unicodedata.name(one)}, the other {unicodedata.name(other)}"


def warn_of_lookalikes(names: Collection[str]) -> None:
    if all(map(str.isascii, names)):
        return
    seen: dict[str, str] = {}
    for name in names:
        if (twin := seen.setdefault(skeleton(name), name)) != name:
            message = (
                f"the names {quoted(twin)} and {quoted(name)} look alike, but are two variables: "
                f"{letters_of(twin, name)}"
            )
            warnings.warn(message, LookAlikeWarning, stacklevel=2)
            return
