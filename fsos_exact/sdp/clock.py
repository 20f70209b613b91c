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
        # A cap ends once both the wall clock and the processor's have passed these.
        self._cap = math.inf, math.inf
        self._progress = progress
        self._stage = "setup"

    @property
    def remaining(self) -> float:
        now, (wall, work) = time.monotonic(), self._cap
        if wall >= self._deadline:
            return self._deadline - now
        return min(self._deadline - now, max(wall - now, work - time.process_time()))

    @property
    def is_watched(self) -> bool:
        return self._progress is not None

    def tick(self) -> None:
        if time.monotonic() > min(self._deadline, self._cap[0]) and self.remaining < 0:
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
        saved = self._deadline, self._cap
        self._deadline -= seconds
        self._cap = self._cap[0] - seconds, self._cap[1] - seconds
        try:
            yield
        finally:
            self._deadline, self._cap = saved

    @contextmanager
    def capped(self, seconds: float) -> Iterator[None]:
        """Allow so many seconds of work. A busy machine then finds the same proofs, only later."""
        wall, work = saved = self._cap
        self._cap = min(wall, time.monotonic() + seconds), min(work, time.process_time() + seconds)
        try:
            yield
        finally:
            self._cap = saved

    def _switch(self, name: str) -> str:
        now, outer = time.monotonic(), self._stage
        self.stages[outer] = self.stages.get(outer, 0.0) + now - self._mark
        self._mark, self._stage = now, name
        return outer
