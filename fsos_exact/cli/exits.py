"""Exit statuses. 0 and 1 are mathematical statements, so no accident may produce them."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Iterable
from enum import IntEnum

from ..trusted.errors import InputError


class Exit(IntEnum):
    """Listed from the gravest down."""

    INTERRUPTED = 130
    CLOSED_OUTPUT = 141
    BAD_INPUT = 2
    CRASH = 4
    NO = 1
    UNDECIDED = 3
    YES = 0


def gravest(codes: Iterable[Exit]) -> Exit:
    return min(codes, key=list(Exit).index, default=Exit.YES)


def explain(error: BaseException) -> tuple[Exit, str]:
    """The status and the one-line message for whatever ended a piece of work."""
    if os.environ.get("FSOS_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    code, message = Exit.CRASH, str(error)
    if isinstance(error, InputError):
        code = Exit.BAD_INPUT
    elif isinstance(error, KeyboardInterrupt):
        code, message = Exit.INTERRUPTED, "interrupted"
    elif isinstance(error, MemoryError):
        code, message = Exit.UNDECIDED, "out of memory"
    elif isinstance(error, BrokenPipeError):
        code = Exit.CLOSED_OUTPUT
    elif not isinstance(error, OSError):
        message = f"internal error, {type(error).__name__}: {error} (FSOS_TRACEBACK=1 shows where)"
    return code, printable(message)


def printable(text: str) -> str:
    """Text from an input, with nothing left in it that a terminal would act on."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def trap_library_exits() -> None:
    """Make C's exit() fatal by a signal, until `orderly` is called.

    OpenBLAS calls exit(1) when it cannot get memory, and a script would read that as a refutation.
    """
    if sys.platform == "linux":
        import ctypes

        libc = ctypes.CDLL(None)
        signal.signal(signal.SIGUSR2, signal.SIG_DFL)
        libc["__cxa_atexit"](libc["raise"], ctypes.c_void_p(signal.SIGUSR2), None)


def orderly() -> None:
    if sys.platform == "linux":
        signal.signal(signal.SIGUSR2, signal.SIG_IGN)
