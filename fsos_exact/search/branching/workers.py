"""Where the parts of a tree are worked on: threads, or a Dask cluster.

A job's arguments and result are plain data, and results are collected as they come. So a lost
worker loses only the job in hand, which Dask runs again.
"""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from ..options import Options
from . import native

# More threads than this mostly wait for the interpreter's lock.
MOST_THREADS = 4


class Deadline:
    """A time by the wall clock, which other machines share. Threads see it brought forward."""

    def __init__(self, seconds: float) -> None:
        self.time = time.time() + seconds

    @property
    def passed(self) -> bool:
        return time.time() > self.time


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int


@contextmanager
def workers(options: Options) -> Iterator[Workers]:
    if options.scheduler is not None:
        from ...cluster import connect

        with connect(options.scheduler) as client:
            executor = client.get_executor(pure=False)
            try:
                yield Workers(executor, max(sum(client.nthreads().values()), 1))
            finally:
                executor.shutdown(wait=False)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, MOST_THREADS) if native.library() else 1
    threads = ThreadPoolExecutor(count)
    try:
        yield Workers(threads, count)
    finally:
        threads.shutdown(cancel_futures=True)
