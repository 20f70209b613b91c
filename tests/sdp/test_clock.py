"""The clock, on made-up time."""

from types import SimpleNamespace

import pytest

from fsos_exact.sdp import clock as module
from fsos_exact.sdp.clock import Clock, OutOfTime


@pytest.fixture
def now(monkeypatch):
    now = SimpleNamespace(wall=100.0, work=5.0)
    made_up = SimpleNamespace(monotonic=lambda: now.wall, process_time=lambda: now.work)
    monkeypatch.setattr(module, "time", made_up)
    return now


def test_a_cap_does_not_count_waiting_for_the_processor(now):
    clock = Clock(60)
    with clock.capped(2):
        now.wall, now.work = 110, 6
        clock.tick()
        assert clock.remaining == 1
        with clock.sparing(0.75):
            assert clock.remaining == 0.25
        now.work = 7.5
        with pytest.raises(OutOfTime):
            clock.tick()
    assert clock.remaining == 50


def test_a_cap_does_not_count_two_threads_twice(now):
    clock = Clock(60)
    with clock.capped(2):
        now.wall, now.work = 101.5, 8
        assert clock.remaining == 0.5


def test_the_time_limit_holds_under_a_cap(now):
    clock = Clock(10)
    with clock.capped(2), pytest.raises(OutOfTime):
        now.wall = 111
        clock.tick()
