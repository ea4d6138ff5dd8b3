import random

import pytest
from movies import CountingClip, picture

from hdrplay.playback.engine.clock import Clock
from hdrplay.playback.engine.transport import Transport

FPS = 24


class DriftingSound:
    """A device whose clock runs at its own rate, and that takes a moment to start."""

    def __init__(self, now, rate):
        self.now, self.rate, self.run, self.starts = now, rate, None, 0

    def can_play(self, speed):
        return speed <= 2

    def play(self, seconds, speed):
        self.run = seconds, self.now() + 0.03, speed
        self.starts += 1

    def pause(self):
        self.run = None

    def position(self):
        if self.run is None or self.now() < self.run[1]:
            return None
        return self.run[0] + (self.now() - self.run[1]) * self.rate * self.run[2]


class World:
    def __init__(self, rate, seconds=100):
        self.now = 0.0
        self.transport = Transport(CountingClip([picture()] * (seconds * FPS)))
        self.transport.play()
        self.clock = Clock(self.transport, lambda: self.now)
        self.audio = self.clock.audio = DriftingSound(lambda: self.now, rate)

    def tick(self, seconds):
        self.now += seconds
        self.clock.tick()


@pytest.mark.parametrize("rate", [0.99, 1.0, 1.01])
def test_picture_and_sound_stay_within_a_frame_for_ten_minutes(rate):
    world, chance = World(rate), random.Random(5)
    gaps, interruptions = [], 0
    while world.now < 600:
        if chance.random() < 0.0005:
            interruptions += 1
            world.clock.stop()
            world.now += chance.uniform(0, 3)
            if chance.random() < 0.5:
                world.transport.seek(chance.randrange(len(world.transport.clip)))
        world.tick(chance.uniform(0.005, 0.045))
        if (heard := world.audio.position()) is not None:
            gaps.append(abs(heard - world.transport.seconds))
    assert interruptions > 5
    assert len(gaps) > 20_000
    assert max(gaps) < 1 / FPS
    # It followed the sound, and did not get there by restarting it.
    assert world.audio.starts <= 1 + interruptions + world.transport.wraps


@pytest.mark.parametrize(
    "change", [lambda t: setattr(t, "speed", 4), Transport.reverse, Transport.pause]
)
def test_sound_is_silent_unless_playing_forwards_at_a_speed_that_it_can(change):
    world = World(1)
    world.tick(0)
    world.tick(1)
    assert world.audio.position() is not None
    change(world.transport)
    world.tick(0.1)
    assert world.audio.position() is None


@pytest.mark.parametrize("speed", [0.5, 2])
def test_the_sound_leads_at_other_speeds_too(speed):
    world = World(1.01)
    world.tick(0)
    world.transport.speed = speed
    for _ in range(1000):
        world.tick(0.02)
    assert world.audio.starts == 2
    assert world.transport.seconds == pytest.approx(world.audio.position(), abs=0.005)
    assert world.transport.seconds == pytest.approx(20.2 * speed, rel=0.005)


def test_a_device_that_hangs_does_not_stop_the_picture():
    world = World(rate=0)
    for _ in range(500):
        world.tick(0.02)
    assert world.transport.seconds > 5
