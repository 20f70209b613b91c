import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from fsos_exact.sdp.clock import OutOfTime
from fsos_exact.search.alarm import alarm


def spin():
    for _ in range(10**10):
        pass


def test_a_loop_that_never_looks_at_the_clock_is_stopped_as_often_as_it_takes():
    with pytest.raises(OutOfTime), alarm(0.01, 0.01):
        with suppress(OutOfTime):
            spin()
        spin()
    assert signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_another_thread_an_endless_limit_and_a_programs_own_handler_get_no_alarm():
    def timer(limit):
        with alarm(limit, limit):
            return signal.getitimer(signal.ITIMER_REAL)

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(timer, 9).result() == timer(float("inf")) == (0, 0) != timer(9)
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    try:
        assert timer(9) == (0, 0)
    finally:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
