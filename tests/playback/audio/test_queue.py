"""The sound's clock, against a simulated device."""

import numpy as np
import pytest

from hdrplay.playback.audio.queue import RATE, AudioQueue

PERIOD, LATENCY = 1440, 0.06


def stamped(start, seconds):
    """Samples whose value is their own movie time."""
    times = start + np.arange(round(seconds * RATE), dtype=np.float32) / RATE
    return np.column_stack([times, times])


def test_a_late_start_skips_what_has_passed():
    queue = AudioQueue(start=5, now=100, latency=LATENCY)
    assert not queue.take(PERIOD, 100.1).any()
    assert queue.position(100.2) is None
    queue.put(stamped(5, 1))
    assert queue.take(PERIOD, 100.3)[0, 0] == pytest.approx(5.3 + LATENCY, abs=1e-4)
    assert queue.position(100.31) is None  # given to the device, and not yet heard
    assert queue.position(100.37) == pytest.approx(5.37)
    assert queue.position(100.5) is None  # The device has stopped asking.


@pytest.mark.parametrize("pace", [0.995, 1.005])
def test_it_follows_a_drifting_device_smoothly_and_drops_nothing(pace):
    queue = AudioQueue(start=0, now=0, latency=LATENCY)
    queue.put(stamped(0, 31))
    lateness = np.random.default_rng(0).uniform(0, 0.015, 1000)
    times = np.arange(1000) * PERIOD / RATE / pace
    blocks, positions = [], []
    for now, late in zip(times, lateness, strict=True):
        blocks.append(queue.take(PERIOD, now + late)[:, 0])
        positions.append(queue.position(now + 0.02))
    np.testing.assert_allclose(np.diff(np.concatenate(blocks)), 1 / RATE, atol=5e-6)
    heard = blocks[0][0] + (times + 0.02 - LATENCY) * pace
    np.testing.assert_allclose(positions[3:], heard[3:], atol=0.015)
    np.testing.assert_allclose(np.diff(positions[3:]), PERIOD / RATE, atol=0.001)


def test_after_a_stall_it_rejoins_the_picture():
    queue = AudioQueue(start=0, now=0, latency=LATENCY)
    queue.put(stamped(0, 3))
    queue.take(PERIOD, 0)
    assert queue.take(PERIOD, 2)[0, 0] == pytest.approx(2 + LATENCY, abs=1e-4)
