"""A real player and a screen on a virtual clock. The screen alone says what was shown, and when."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from movies import CountingClip, Rig, picture

from hdrplay.playback.engine.scheduler import FrameScheduler

FILM, NTSC = 24000 / 1001, 30000 / 1001
FRAMES = 1000  # enough for 59.94 fps to slip a whole refresh at 60 Hz


class MatroskaClip(CountingClip):
    """Its times are rounded to the millisecond."""

    def time(self, index):
        return round(index / self.fps, 3)


class Screen:
    """Its swap `blocks` until the refresh, `reports` that later, or `queues` and tells nothing."""

    def __init__(self, hertz, swaps="blocks", *, stated=None, swap_seconds=(0,), deadline=0.0):
        self.period, self.swaps, self.swap_seconds = 1 / hertz, swaps, swap_seconds
        stated = round(hertz) if stated is None else stated
        self.swap_period = 1 / stated if stated and swaps != "reports" else 0.0
        self.chance = random.Random(1)
        self.phase = self.chance.random()
        self.deadline = deadline  # seconds before a refresh, after which a swap misses it
        self.rig = None
        self.frames, self.refreshes, self.reports = [], [], []

    def hold(self, seconds):
        self.rig.now += seconds + self.chance.uniform(0, 0.0002)

    def swap(self, on_shown):
        rig = self.rig
        rig.now += self.chance.choice(self.swap_seconds)
        refresh = math.ceil((rig.now + self.deadline) / self.period - self.phase)
        self.frames.append(rig.player.shown_index)
        self.refreshes.append(refresh)
        if self.swaps == "blocks":
            rig.now = self.time(refresh)
            self.hold(self.chance.uniform(0, 0.0005))
        elif self.swaps == "reports":
            self.reports.append((self.time(refresh), on_shown))

    def time(self, refresh):
        return (refresh + self.phase) * self.period

    def wait(self, seconds):
        if seconds:
            self.hold(seconds)
        while self.reports and self.reports[0][0] <= self.rig.now:
            time, on_shown = self.reports.pop(0)
            on_shown(time, self.period)

    def wrong_holds(self, fps):
        """Breaks in the cadence, such as 3:2, beyond the slips that the two rates call for."""
        ratio, refreshes = 1 / fps / self.period, np.array(self.refreshes)
        total, frames = Fraction(ratio).limit_denominator(5).as_integer_ratio()
        breaks = np.abs(refreshes[frames:] - refreshes[:-frames] - total).sum()
        return breaks - int(abs(ratio * frames - total) * len(refreshes))


class Sound:
    """Its clock runs at its own rate, and wavers."""

    def __init__(self, screen, rate):
        self.screen, self.rate, self.starts = screen, rate, []

    def can_play(self, speed):
        return speed == 1

    def play(self, seconds, speed):
        self.starts.append((self.screen.rig.now, seconds))

    def pause(self): ...

    def position(self):
        return self.heard(self.screen.rig.now) + self.screen.chance.uniform(-0.0005, 0.0005)

    def heard(self, time):
        since, seconds = max(each for each in self.starts if each[0] <= time)
        return seconds + (time - since) * self.rate


def play(screen, fps, *, count=FRAMES, length=None, draw=None, sound=None, scheduled=True):
    """As the event loop does. Returns the counter."""
    clip = MatroskaClip([picture(size=(4, 4))] * (length or count), fps=fps)
    draw = draw or (lambda _: screen.chance.uniform(0.005, 0.009))
    options = {"once": not length, "paused": True, "cache_bytes": 1}
    with Rig(clip, sound=sound, **options) as rig:
        player, screen.rig = rig.player, rig
        scheduler = FrameScheduler(screen, lambda: rig.now)
        player.counter.scheduler = scheduler if scheduled else None
        rig.fill()
        # Every frame is ready, so that no real thread's speed matters.
        player.presenter.is_ready = player.presenter.show = lambda *_, **__: True
        rig.transport.play()
        shown = 0
        while rig.transport.playing and len(screen.frames) < count:
            if player.update(rig.renderer) and player.shown_index != shown:
                shown = player.shown_index
                rig.now += draw(shown)
                scheduler.present()
            player.presented()
            screen.wait(player.wait_seconds())
        return player.counter


@pytest.mark.parametrize("swaps", ["blocks", "reports"])
@pytest.mark.parametrize("hertz", [60, 120])
@pytest.mark.parametrize("fps", [FILM, 25, NTSC, 2 * NTSC], ids="{:.2f}".format)
def test_under_one_frame_in_a_hundred_is_held_for_the_wrong_time(fps, hertz, swaps):
    counter = play(screen := Screen(hertz, swaps), fps)
    assert screen.wrong_holds(fps) < FRAMES / 100
    assert counter.mistimed < FRAMES / 100
    assert counter.dropped <= (fps > 0.99 * hertz)  # There, gaining the lock may cost one.


@pytest.mark.parametrize(("fps", "hertz"), [(NTSC, 60), (FILM, 120)])
def test_drawing_a_frame_only_once_it_is_due_judders(fps, hertz):
    play(screen := Screen(hertz), fps, scheduled=False)
    assert screen.wrong_holds(fps) > FRAMES * 0.05


@pytest.mark.parametrize("fps", [FILM, 2 * NTSC], ids="{:.2f}".format)
def test_swaps_keep_clear_of_a_compositors_deadline(fps):
    play(screen := Screen(120, "reports", deadline=0.0074), fps)
    assert screen.wrong_holds(fps) < FRAMES / 100


@pytest.mark.parametrize("stated", [59, 60])
def test_a_mode_states_its_rate_only_roughly(stated):
    counter = play(screen := Screen(2 * NTSC, stated=stated), FILM)
    assert screen.wrong_holds(FILM) < FRAMES / 100
    assert counter.mistimed == 0


@pytest.mark.parametrize(
    "screen",
    [Screen(60, "queues"), Screen(60, stated=0), Screen(60, "queues", swap_seconds=[0.004])],
    ids=["a swap that does not block", "an unknown rate", "a swap that is only slow"],
)
def test_where_no_refresh_is_seen_the_draw_time_still_does_not_show(screen):
    counter = play(screen, NTSC)
    assert screen.wrong_holds(NTSC) < FRAMES * 0.02
    assert (counter.shown, counter.dropped) == (FRAMES, 0)
    assert not counter.mistimed


def test_a_swap_that_is_slow_now_and_then_is_not_taken_for_a_refresh():
    assert play(Screen(60, "queues", swap_seconds=[0, 0, 0, 0.003]), NTSC).mistimed is None


@pytest.mark.parametrize("swaps", ["blocks", "reports"])
def test_a_missed_refresh_is_counted_for_the_frames_on_both_sides(swaps):
    screen, slow = Screen(60, swaps), (100, 200, 300)
    counter = play(screen, 25, count=400, draw=lambda index: 0.035 if index in slow else 0.007)
    del screen.refreshes[:20]  # Nothing is counted before the lock.
    assert counter.mistimed == screen.wrong_holds(25) == 2 * len(slow)


@pytest.mark.parametrize("swaps", ["blocks", "reports"])
def test_a_clip_faster_than_the_screen_loses_frames_evenly(swaps):
    play(screen := Screen(60, swaps), 120, count=600)
    assert set(np.diff(screen.frames[20:-1])) == {2}
    assert set(np.diff(screen.refreshes[20:-1])) == {1}


@pytest.mark.parametrize("rate", [0.995, 1.005])
def test_each_frame_is_on_the_refresh_nearest_to_its_sound_round_a_loop(rate):
    screen = Screen(60)
    sound = Sound(screen, rate)
    counter = play(screen, FILM, count=500, length=200, sound=sound)
    heard = [sound.heard(screen.time(refresh)) for refresh in screen.refreshes]
    gaps = np.array(screen.frames) / FILM - heard
    assert np.abs(gaps[30:]).max() < screen.period / 2 + 0.003
    assert len(sound.starts) == 3
    assert counter.mistimed == 0
