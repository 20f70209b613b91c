"""Two departures from typer's way of reading a command line."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, get_args, get_origin, get_type_hints

from typer.core import TyperCommand

# No argument of a process can hold this character, so it can hide a claim's leading minus sign.
_SHIELD = "\0"
_CLAIM = re.compile(r"-[\d.(]|(?!--[a-z-]+=)-.*(?:[<>≥≤]|\sfor\s)", re.DOTALL)


class Command(TyperCommand):
    """A claim may begin with a minus sign, and well-formed values skip typer's validation.

    That validation loads pydantic, which takes longer than checking most certificates. A request
    for help, and any value that is missing or does not convert, still goes through it.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = (p for p in self.params if not getattr(p, "is_flag", True))
        valued = {name for option in options for name in option.opts}
        shielded = [
            _SHIELD + argument if before not in valued and _CLAIM.match(argument) else argument
            for before, argument in zip(["", *args], args)
        ]
        given, surplus, _ = self.make_parser(ctx).parse_args(list(shielded))
        types, values = get_type_hints(self.callback), None
        defaults = {p.name: p.default for p in self.params if not p.required}
        with suppress(KeyError, TypeError, ValueError):
            values = defaults | {name: _converted(types[name], v) for name, v in given.items()}
        if values is None or surplus or len(values) < len(self.params):
            return super().parse_args(ctx, shielded)
        ctx.params = values
        return []


def _converted(annotation: Any, value: object) -> object:
    """The parser's text as the annotation's type, which is T, T | None or list[str]."""
    if get_origin(annotation) is list and isinstance(value, tuple | list) and value:
        return [text.removeprefix(_SHIELD) for text in value]
    if not isinstance(value, str | bool):
        raise TypeError("a required argument is missing")
    kind = (get_args(annotation) or [annotation])[0]
    return kind(value.removeprefix(_SHIELD) if isinstance(value, str) else value)
