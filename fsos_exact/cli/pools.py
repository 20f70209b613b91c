"""Where a batch's jobs run: in local processes, or on a Dask cluster."""

from __future__ import annotations

import os
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from ..cluster import connect
from .jobs import Answer, Job
from .terminal import warn
from .worker import Worker

_thread_state = threading.local()


class Pool(Protocol):
    def capacity(self) -> int:
        """How many jobs to keep submitted. Each holds its input in memory."""

    def submit(self, job: Job) -> Future[Answer]: ...

    def interrupt(self) -> None:
        """Make every submitted job end soon."""

    def close(self) -> None: ...


class LocalPool:
    def __init__(self, processes: int) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._workers = [Worker(max(1, (cores or 1) // processes)) for _ in range(processes)]
        self._unclaimed = list(self._workers)
        self._threads = ThreadPoolExecutor(processes, initializer=self._claim)

    def _claim(self) -> None:
        _thread_state.worker = self._unclaimed.pop()

    def capacity(self) -> int:
        return len(self._workers)

    def submit(self, job: Job) -> Future[Answer]:
        return self._threads.submit(run_isolated, job)

    def interrupt(self) -> None:
        for worker in self._workers:
            worker.interrupt()

    def close(self) -> None:
        self.interrupt()
        for worker in self._workers:
            worker.close()
        self._threads.shutdown()


class ClusterPool:
    """The scheduler hands a dead worker's jobs to another."""

    def __init__(self, address: str) -> None:
        self._client = connect(address)
        self._executor = self._client.get_executor(pure=False)
        self._submitted: set[Future[Answer]] = set()
        threads = sum(self._client.nthreads().values())
        if not threads:
            warn(f"{address}: the cluster has no worker yet; waiting for one")
        # Workers may join later, so there is always more on offer than the present ones can take.
        self._capacity = max(64, 4 * threads)

    def capacity(self) -> int:
        return self._capacity

    def submit(self, job: Job) -> Future[Answer]:
        future: Future[Answer] = self._executor.submit(run_isolated, job)
        self._submitted.add(future)
        future.add_done_callback(self._submitted.discard)
        return future

    def interrupt(self) -> None:
        for future in list(self._submitted):
            future.cancel()

    def close(self) -> None:
        self._client.close()


def run_isolated(job: Job) -> Answer:
    """Run a job in this thread's child process. A cluster's threads already fill its cores."""
    if not hasattr(_thread_state, "worker"):
        _thread_state.worker = Worker(threads=1)
    worker: Worker = _thread_state.worker
    return worker.run(job)
