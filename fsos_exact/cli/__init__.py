"""The `fsos` command."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from .exits import Exit, explain, orderly
from .start import mark

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command and exit. Python's own status for a crash is 1, which here means refuted."""
    mark(whole_process=arguments is None)
    try:
        from .commands import dispatch

        code = dispatch(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        code, message = explain(error)
        try:
            if code != Exit.CLOSED_OUTPUT:
                print(f"fsos: {message}", file=sys.stderr)
            sys.stdout.flush()
        except OSError:
            # Otherwise the interpreter tries the same write again as it ends, and complains.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    orderly()
    sys.exit(int(code))
