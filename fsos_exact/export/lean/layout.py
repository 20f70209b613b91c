"""The file around the theorems: the definitions and lemmas that they use, and no others."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from importlib.resources import files

from .identities import Method
from .keywords import KEYWORDS
from .reflection import Reflection

WIDTH = 100
# Lean's time to infer the types of a term's exponents grows as the square of their number. A
# statement is for reading, so it may have more.
PLAIN_POWERS, STATED_POWERS = 6, 24
FIELD = """\
variable {R : Type} [Lean.Grind.Field R] [LE R] [LT R] [Std.LawfulOrderLT R]
  [Std.IsLinearOrder R] [Lean.Grind.OrderedRing R]"""
# These only lift Lean's limits on time and depth.
LIMITS = "set_option maxHeartbeats 0\nset_option maxRecDepth 100000"
# A script of no more letters than this stays well inside them.
SHORT = 2500
_USED = """
Checker Field Fsos IsCharP Lean List Nat Or R Std attained claim defined id rfl sqrt sqrt_spec xs
"""
_WORD = re.compile(r"(?:Fsos\.)?\w+")
_DECLARED = re.compile(r"^(?:theorem|def|noncomputable def) (\w+)", re.MULTILINE)


def source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def reserved() -> set[str]:
    """The words that cannot name a variable."""
    lemmas = re.findall(r"^(?:theorem|def) (\w+)", source("Lemmas.lean"), re.MULTILINE)
    return {*KEYWORDS.split(), *_USED.split(), *lemmas}


def filled(line: str, powers: int = PLAIN_POWERS) -> str:
    """A declaration or a tactic within the width. Past so many powers, exponents get a type."""
    if line.count("^") > powers:
        line = re.sub(r"\^ (\d+)", r"^ (\1 : Nat)", line)
    # A tactic's options may not start a line.
    line = re.sub(r"by (decide \+kernel|grind only)$", lambda m: m[0].replace(" ", "\0"), line)
    margin = " " * (len(line) - len(line.lstrip(" ·")) + 4)
    return textwrap.fill(
        line, WIDTH, subsequent_indent=margin, break_long_words=False, break_on_hyphens=False
    ).replace("\0", " ")


def whole_file(method: Method, theorems: Sequence[str]) -> str:
    used, own = {word for text in theorems for word in _WORD.findall(text)}, []
    for name, text in reversed(method.declarations.items()):
        if name in used:
            used.update(_WORD.findall(text))
            own.append(filled(text))
    definitions, lemmas = source("Lemmas.lean").split("end Fsos\n\n")
    lemmas, identities = _kept(lemmas, "", used), "\n".join(reversed(own))
    stated = _kept(definitions, "Fsos.", used)
    parts = [f"{stated}\nend Fsos"] * ("def" in stated)
    if isinstance(method, Reflection):
        checker = f"{source('Checker.lean')}\n{identities}\nend Checker"
        parts += [f"{lemmas}\nend Fsos.Proof", LIMITS, checker]
    else:
        parts += [f"{lemmas}\nend Fsos.Proof"]
        parts += [LIMITS] * (len(identities) + sum(map(len, theorems)) > SHORT)
        scripts = f"namespace Fsos.Proof\nopen Lean.Grind\nvariable {{R : Type}}\n{identities}"
        parts += [f"{scripts}\nend Fsos.Proof"] * bool(own)
    return "\n\n".join([*parts, f"open Fsos.Proof\n{FIELD}", *theorems]) + "\n"


def _kept(text: str, prefix: str, used: set[str]) -> str:
    """The paragraphs that declare nothing, or something that is used. Those add to `used`."""
    kept = []
    for paragraph in reversed(text.strip().split("\n\n")):
        declared = _DECLARED.search(paragraph)
        if declared is None or prefix + declared[1] in used:
            used.update(_WORD.findall(paragraph))
            kept.append(paragraph)
    return "\n".join(reversed(kept))
