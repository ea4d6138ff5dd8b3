"""A video that decodes too slowly gives up frames, and stays with its sound."""

import time
from types import SimpleNamespace

import pytest
from movies import CountingClip, Rig, picture

FRAME = 1 / 24
SOUND = SimpleNamespace(
    can_play=bool, play=lambda *_: None, pause=lambda: None, position=lambda: None
)


class SlowVideo(CountingClip):
    """Each frame that must be decoded takes `cost` frames of the rig's time."""

    def __init__(self, cost, *, has_b_frames):
        super().__init__([picture(size=(4, 4))] * 400, keyframe_every=96)
        self.cost, self.has_b_frames = cost, has_b_frames
        self.rig, self.position, self.due = None, -1, 0.0

    def is_disposable(self, index):
        return self.has_b_frames and index % 2 == 1

    def read(self, index):
        start = self.keyframe_before(index)
        first = self.position + 1 if start <= self.position < index else start
        decoded = 1 + sum(not self.is_disposable(each) for each in range(first, index))
        self.position = index
        if self.rig:
            self.due = max(self.due, self.rig.now - FRAME / 2) + decoded * self.cost * FRAME
            while self.rig.now < self.due and not self.release.is_set():
                time.sleep(0.0002)
        return super().read(index)


def lags_of(clip, *, sound):
    """How far each frame that is shown is behind the playhead."""
    lags = {}
    with Rig(clip, {"adapt": "none"}, cache_bytes=40 * 4 * 4 * 12, once=True, sound=sound) as rig:
        rig.fill()
        clip.rig = rig
        while rig.transport.index < 380:
            rig.turn(FRAME / 2)
            rig.until(lambda: rig.now < clip.due or rig.player.prefetcher.is_idle())
            lags.setdefault(rig.shown[-1], rig.transport.index - rig.shown[-1])
    return lags


@pytest.mark.parametrize("sound", [SOUND, None], ids=["sound", "silent"])
def test_frames_that_nothing_refers_to_go_first(sound):
    lags = lags_of(SlowVideo(1.5, has_b_frames=True), sound=sound)
    assert max(lags.values()) <= 3
    assert len(set(range(0, 378, 2)) - lags.keys()) <= 4


def test_with_none_to_spare_the_picture_waits_for_a_keyframe_and_never_trails(caplog):
    lags = lags_of(SlowVideo(1.5, has_b_frames=False), sound=SOUND)
    assert max(lags.values()) <= 3
    assert lags.keys() >= {192, 288}
    assert caplog.text.count("cannot decode it in time") == 1


def test_a_decoder_that_keeps_up_loses_nothing():
    assert lags_of(SlowVideo(0.8, has_b_frames=True), sound=SOUND).keys() >= set(range(380))
