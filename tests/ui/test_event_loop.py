import signal
import time
from types import SimpleNamespace

import pytest

from hdrplay.ui.event_loop import _quitting


def test_a_late_second_signal_interrupts_a_loop_that_is_stuck(monkeypatch):
    clock, session = SimpleNamespace(now=100.0), SimpleNamespace(finished=False)
    monkeypatch.setattr(time, "monotonic", lambda: clock.now)
    stop = _quitting(session)
    stop(signal.SIGTERM)
    clock.now += 0.01  # A closed terminal sends two at once.
    stop(signal.SIGTERM)
    assert session.finished
    clock.now += 2
    with pytest.raises(KeyboardInterrupt):
        stop(signal.SIGINT)
