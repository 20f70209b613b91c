"""The time limit, progress, and where the time went."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class OutOfTime(Exception):
    """The time limit has passed."""


class Clock:
    """Long loops call `tick`, which raises OutOfTime after the deadline."""

    def __init__(
        self, seconds: float = math.inf, progress: Callable[[str], None] | None = None
    ) -> None:
        self.stages: dict[str, float] = {}
        self._mark = time.monotonic()
        self._deadline = self._mark + seconds
        self._progress = progress
        self._stage = "setup"

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def is_watched(self) -> bool:
        return self._progress is not None

    def tick(self) -> None:
        if self.remaining < 0:
            raise OutOfTime

    def say(self, message: str) -> None:
        if self._progress is not None:
            self._progress(message)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Charge the time inside to this stage, but for that of stages nested in it."""
        outer = self._switch(name)
        try:
            yield
        finally:
            self._switch(outer)

    @contextmanager
    def sparing(self, seconds: float) -> Iterator[None]:
        """Bring the deadline forward, so that time is left for what follows."""
        deadline = self._deadline
        self._deadline -= seconds
        try:
            yield
        finally:
            self._deadline = deadline

    def _switch(self, name: str) -> str:
        now, outer = time.monotonic(), self._stage
        self.stages[outer] = self.stages.get(outer, 0.0) + now - self._mark
        self._mark, self._stage = now, name
        return outer
