"""What comes along when text is copied from a page or a terminal."""

from __future__ import annotations

import re

from ..trusted.errors import InputError

_WRAPPINGS = (
    (
        r"^[ \t]*(?:```|~~~)",
        "this is a Markdown code fence: remove the fences around the text",
    ),
    (r"\x1b\[[0-9;]*[A-Za-z]", "these are terminal colour codes: save the text without colours"),
)


def refuse_wrapping(text: str) -> None:
    """For text that could not be read: name the cause, if it is one of these."""
    for pattern, cause in _WRAPPINGS:
        if found := re.search(pattern, text, re.MULTILINE):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: {cause}") from None
