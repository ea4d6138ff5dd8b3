"""The sound's clock, against a simulated device."""

import numpy as np
import pytest

from hdrplay.playback.audio.queue import RATE, AudioQueue, Block

PERIOD, LATENCY = 1440, 0.06


def stamped(start, seconds):
    """Samples whose value is their own movie time."""
    times = start + np.arange(round(seconds * RATE), dtype=np.float32) / RATE
    return Block(times, times, 1, times)


def take(queue, now):
    return np.concatenate([[], *(each.samples for each in queue.take(PERIOD, now + LATENCY))])


def test_a_late_start_skips_what_has_passed():
    queue = AudioQueue(start=5, now=100)
    assert not take(queue, 100.1).any()
    assert queue.position(100.2) is None
    queue.put(stamped(5, 1))
    assert take(queue, 100.3)[0] == pytest.approx(5.3 + LATENCY, abs=1e-4)
    assert queue.position(100.31) is None  # given to the device, and not yet heard
    assert queue.position(100.37) == pytest.approx(5.37)
    assert queue.position(100.5) is None  # The device has stopped asking.


@pytest.mark.parametrize("pace", [0.995, 1.005])
def test_it_follows_a_drifting_device_smoothly_and_drops_nothing(pace):
    queue = AudioQueue(start=0, now=0)
    queue.put(stamped(0, 31))
    lateness = np.random.default_rng(0).uniform(0, 0.015, 1000)
    times = np.arange(1000) * PERIOD / RATE / pace
    blocks, positions = [], []
    for now, late in zip(times, lateness, strict=True):
        blocks.append(take(queue, now + late))
        positions.append(queue.position(now + 0.02))
    np.testing.assert_allclose(np.diff(np.concatenate(blocks)), 1 / RATE, atol=5e-6)
    heard = blocks[0][0] + (times + 0.02 - LATENCY) * pace
    np.testing.assert_allclose(positions[3:], heard[3:], atol=0.015)
    np.testing.assert_allclose(np.diff(positions[3:]), PERIOD / RATE, atol=0.001)


def test_after_a_stall_it_rejoins_the_picture():
    queue = AudioQueue(start=0, now=0)
    queue.put(stamped(0, 3))
    take(queue, 0)
    assert take(queue, 2)[0] == pytest.approx(2 + LATENCY, abs=1e-4)


def test_at_double_speed_a_second_of_samples_is_two_of_the_movie():
    queue = AudioQueue(start=10, now=0, speed=2)
    queue.put(stamped(0, 3))
    take(queue, 1)
    assert queue.position(1.07) == pytest.approx(12.14)
