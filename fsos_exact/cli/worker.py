"""Jobs in processes of their own.

FLINT's precision is global to a process, and a crash in a library takes the process with it. So
each thread that runs jobs, here or on a cluster, keeps one child and talks to it through pipes.
The child ends as soon as its input closes, so it never outlives its parent.
"""

from __future__ import annotations

import _thread
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import BinaryIO

from .exits import Exit
from .jobs import Answer, Job, attempt, failure

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# A child may die of a neighbour's appetite for memory, so its job gets a second chance.
ATTEMPTS = 2
_STOP = None


class Worker:
    """A child process that starts on demand, and again after it dies."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._child: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._stopped = False

    def run(self, job: Job) -> Answer:
        for _ in range(ATTEMPTS):
            with self._lock:
                if self._stopped:
                    return failure(Exit.INTERRUPTED, "interrupted")
                child = self._child = self._child or self._start()
                self._send(job)
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                answer: Answer = pickle.load(child.stdout)  # type: ignore[arg-type]
                return answer
            self.close()
        code = child.wait()
        cause = f"signal {-code}" if code < 0 else f"exit status {code}"
        return failure(Exit.CRASH, f"the worker process died ({cause}), perhaps for lack of memory")

    def interrupt(self) -> None:
        """Act as Ctrl-C would: the running job answers with what it has, and no other starts."""
        with self._lock:
            self._stopped = True
            self._send(_STOP)

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.kill()
            with suppress(OSError), child:
                pass

    def _send(self, message: Job | None) -> None:
        if self._child is not None and self._child.stdin is not None:
            # If the child has died, reading its answer finds that out.
            with suppress(OSError, ValueError):
                pickle.dump(message, self._child.stdin)
                self._child.stdin.flush()

    def _start(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=child_environment(self._threads),
            start_new_session=True,
        )


def child_environment(threads: int) -> dict[str, str]:
    """This process's modules, and no more BLAS threads than the share or the user allows."""
    allowed = (os.environ.get(name, "") for name in THREAD_VARIABLES)
    threads = min([threads, *(int(text) for text in allowed if text.isdecimal() and int(text))])
    shares = dict.fromkeys(THREAD_VARIABLES, str(threads))
    return {**os.environ, **shares, "PYTHONPATH": os.pathsep.join(sys.path)}


def serve() -> None:
    """The child's life: answer each job that arrives."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    stopped = threading.Event()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests = os.fdopen(os.dup(0), "rb")
    threading.Thread(target=_listen, args=(requests, jobs, stopped), daemon=True).start()
    while True:
        job = jobs.get()
        answer = failure(Exit.INTERRUPTED, "interrupted")
        with suppress(KeyboardInterrupt):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            if not stopped.is_set():
                answer = attempt(job)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        pickle.dump(answer, answers)
        answers.flush()


def _listen(requests: BinaryIO, jobs: queue.SimpleQueue[Job], stopped: threading.Event) -> None:
    try:
        while True:
            if (message := pickle.load(requests)) is _STOP:
                stopped.set()
                _thread.interrupt_main()
            else:
                jobs.put(message)
    finally:
        os._exit(Exit.CRASH)


if __name__ == "__main__":
    serve()
