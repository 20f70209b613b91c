"""The `fsos` command."""

from __future__ import annotations

import gc
import os
import sys
import time
from collections.abc import Sequence
from typing import NoReturn

from .exits import Exit, explain, orderly

__all__ = ["main"]

# Modules and exact numbers are many objects and few cycles. Python's default is 700.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command and exit. Python's own status for a crash is 1, which here means refuted.

    Without `arguments` the command is the whole process.
    """
    started = time.monotonic()
    if arguments is None:
        # Until now the interpreter has only computed, so its processor time is its age.
        started -= time.process_time()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        from .commands import dispatch

        code = dispatch(sys.argv[1:] if arguments is None else arguments, started)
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
    if arguments is None:
        # The system frees the memory faster than the last collections would.
        gc.freeze()
    sys.exit(int(code))
