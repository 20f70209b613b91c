"""Running one job for each input. No input's failure costs another its answer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..request import Progress
from .exits import Exit, explain, gravest
from .jobs import Answer, Job, attempt, failure

if TYPE_CHECKING:
    from concurrent.futures import Future

    from .pools import Pool


@dataclass
class Batch:
    """Jobs are prepared only when due. `finish` sees an answer at once, `report` in input order."""

    size: int
    prepare: Callable[[int], Job]
    finish: Callable[[int, Answer], Answer]
    report: Callable[[int, Answer], None]

    def __post_init__(self) -> None:
        self._codes: list[Exit] = []
        self._waiting: dict[int, Answer] = {}
        self._interrupted = False

    def run_here(self, progress: Progress | None) -> Exit:
        for index in range(self.size):
            if (job := self._prepared(index)) is not None:
                self._settle(index, attempt(job, progress))
        return gravest(self._codes)

    def run_on(self, pool: Pool) -> Exit:
        """The first Ctrl-C collects what the running jobs have. A second ends the run at once."""
        import signal
        from concurrent.futures import FIRST_COMPLETED, wait

        def note_interrupt(*_: object) -> None:
            self._interrupted = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        running: dict[Future[Answer], int] = {}
        due, forwarded = 0, False
        before = signal.signal(signal.SIGINT, note_interrupt)
        try:
            while due < self.size or running:
                while due < self.size and len(running) < pool.capacity():
                    if (job := self._prepared(due)) is not None:
                        running[pool.submit(job)] = due
                    due += 1
                if self._interrupted and not forwarded:
                    pool.interrupt()
                    forwarded = True
                wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in [future for future in running if future.done()]:
                    self._settle(running.pop(future), self._collected(future))
        finally:
            signal.signal(signal.SIGINT, before)
            pool.close()
        return Exit.INTERRUPTED if self._interrupted else gravest(self._codes)

    def _prepared(self, index: int) -> Job | None:
        """The job, or None if the input got its answer without one."""
        answer = failure(Exit.INTERRUPTED, "interrupted before it started")
        if not self._interrupted:
            try:
                return self.prepare(index)
            except Exception as error:
                answer = failure(*explain(error))
        self._settle(index, answer)
        return None

    def _collected(self, future: Future[Answer]) -> Answer:
        if future.cancelled() and self._interrupted:
            return failure(Exit.INTERRUPTED, "interrupted")
        try:
            return future.result()
        except Exception as error:
            return failure(Exit.CRASH, f"the job was lost ({type(error).__name__}: {error})")

    def _settle(self, index: int, answer: Answer) -> None:
        self._interrupted |= answer.code is Exit.INTERRUPTED
        self._waiting[index] = self.finish(index, answer)
        while (turn := len(self._codes)) in self._waiting:
            ready = self._waiting.pop(turn)
            self._codes.append(ready.code)
            self.report(turn, ready)
