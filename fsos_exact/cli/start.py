"""When the command began, on the monotonic clock."""

from __future__ import annotations

import time
from contextvars import ContextVar

_STARTED: ContextVar[float] = ContextVar("started")


def mark(whole_process: bool) -> None:
    """Until now a fresh interpreter has only computed, so its processor time is its age."""
    _STARTED.set(time.monotonic() - (time.process_time() if whole_process else 0))


def started() -> float:
    return _STARTED.get(time.monotonic())
