"""Jobs that misbehave, in a module that a worker process can import."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from fsos_exact.cli.exits import Exit
from fsos_exact.cli.jobs import Answer


@dataclass
class Dying:
    """Dies the first `deaths` times that it runs, and then reports on its process."""

    tally: Path
    deaths: int

    def run(self, progress):
        runs = len(self.tally.read_text()) if self.tally.exists() else 0
        self.tally.write_text("x" * (runs + 1))
        if runs < self.deaths:
            os.kill(os.getpid(), signal.SIGKILL)
        os.write(1, b"chatter from a library\n")
        return Answer(Exit.YES, {"status": "proved", "blas": os.environ["OPENBLAS_NUM_THREADS"]})


@dataclass
class Interrupting:
    """Sends Ctrl-C to the run that started it, and answers when it is interrupted in turn."""

    def run(self, progress):
        try:
            os.kill(os.getppid(), signal.SIGINT)
            for _ in range(6000):
                time.sleep(0.01)
        except KeyboardInterrupt:
            return Answer(Exit.INTERRUPTED, {"status": "bounded"})
        return Answer(Exit.YES, {"status": "proved"})
