"""Coq source without the definitions and lemmas that nothing uses.

Most of a small theorem's time goes into proving the checker sound, so a file leaves out each part
that its own proof does not reach. In the sources a command starts at the margin, and so does a
comment about it. A name refers only to what comes before it.
"""

from __future__ import annotations

import re

_COMMAND = re.compile(r"(?<!\*\)\n)^(?=[A-Z#(])(?!Proof|Qed|Defined)", re.MULTILINE)
_DEFINED = re.compile(r"^(?:Definition|Fixpoint|Lemma|Theorem|Ltac) ([\w']+)", re.MULTILINE)
_MUTUAL = re.compile(r"^with ([\w']+)", re.MULTILINE)
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_WORD = re.compile(r"[A-Za-z_][\w']*")


def pruned(source: str, user: str) -> str:
    r"""The commands of the source that the text `user` needs. Types and notations all stay.

    >>> pruned("Definition a := 1.\nDefinition b := 2.\nDefinition c := a.\n", "Check c.")
    'Definition a := 1.\nDefinition c := a.\n'
    """
    needed, kept = set(_WORD.findall(user)), []
    for command in reversed(_COMMAND.split(source)):
        code = _COMMENT.sub("", command)
        names = _DEFINED.findall(code)
        if not names or needed.intersection(names + _MUTUAL.findall(code)):
            needed.update(_WORD.findall(code))
            kept.append(command)
    return "".join(reversed(kept))
