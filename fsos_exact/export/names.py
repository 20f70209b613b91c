"""Names for a prover's file. No text of the user's reaches the file but these.

A variable keeps its name only if that is plain ASCII and means nothing else in the file.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence

_PLAIN = re.compile("[A-Za-z][A-Za-z0-9_]*")


class Names:
    """Hands out distinct identifiers, none of them `reserved`.

    >>> names = Names(["x", "forall", "θ", "h1"], reserved={"forall"})
    >>> names.variables, names.fresh("h")
    (('x', 'forall_', 'theta', 'h1'), 'h2')
    """

    def __init__(self, variables: Sequence[str], reserved: Collection[str]) -> None:
        kept = {name for name in variables if _PLAIN.fullmatch(name) and name not in reserved}
        self._taken = {*kept, *reserved}
        self._counts = Counter[str]()
        self.variables = tuple(n if n in kept else self._renamed(n) for n in variables)

    def _renamed(self, name: str) -> str:
        name = "".join(map(_spelled, name))
        name = name if _PLAIN.fullmatch(name) else f"v{name}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def fresh(self, stem: str) -> str:
        """The stem with the next number that gives a new name."""
        while True:
            self._counts[stem] += 1
            if (name := f"{stem}{self._counts[stem]}") not in self._taken:
                self._taken.add(name)
                return name


def _spelled(letter: str) -> str:
    """An ASCII letter, digit or underscore as it is, and any other by its name in Unicode."""
    if re.fullmatch("[A-Za-z0-9_]", letter):
        return letter
    described = unicodedata.name(letter, "u").split(" WITH ")[0]
    word = re.sub("[^A-Za-z]", "", described.split()[-1]).replace("LAMDA", "LAMBDA")
    return word.capitalize() if "CAPITAL" in described else word.lower()
