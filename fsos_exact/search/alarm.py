"""A last resort for the time limit: loops that never look at the clock are stopped by a signal.

Python runs the handler between two of its own instructions, so a long call into a library is
still waited for. As with Ctrl-C, the keeper loses nothing that it has accepted.
"""

from __future__ import annotations

import signal
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from ..sdp.clock import OutOfTime

# The limit holds to within 10 % and 1 s. Routes get most of that to hand in what they have, and
# the rest is left for the last check and the answer.
GRACE_SHARE, GRACE_SECONDS = 0.07, 0.4
# A route may take the exception for the end of one step's share, so it comes again.
REPEAT_SECONDS = 0.05
# Timers overflow, and nobody waits for longer.
LONGEST_SECONDS = 1e8


@contextmanager
def alarm(time_limit: float, remaining: float) -> Iterator[None]:
    """Raise OutOfTime inside once the grace is over. A program's own use of SIGALRM comes first."""
    seconds = max(remaining, 0) + GRACE_SHARE * time_limit + GRACE_SECONDS
    usable = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if (
        not usable
        or seconds > LONGEST_SECONDS
        or signal.getsignal(signal.SIGALRM) != signal.SIG_DFL
    ):
        yield
        return
    signal.signal(signal.SIGALRM, _ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds, REPEAT_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _ring(_: int, frame: FrameType | None) -> None:
    """A module that is stopped while it loads may never load again, and cleaning up must finish."""
    while frame is not None and frame.f_code.co_filename != __file__:
        if frame.f_code.co_name in ("_find_and_load", "__exit__", "__del__"):
            return
        # Python would print an exception from a weak reference's callback, and go on.
        if frame.f_code.co_filename == weakref.__file__:
            return
        frame = frame.f_back
    if frame is None:
        raise OutOfTime
