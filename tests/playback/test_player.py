import itertools

import numpy as np
import pytest
from movies import SIZE, CountingClip, Rig, eventful, picture

from hdrplay.pipeline.preparing import FramePreparer
from hdrplay.playback.engine.driver import State
from hdrplay.playback.engine.pacing import timed_plan

FRAME = 1 / 24
FRAME_BYTES = SIZE[0] * SIZE[1] * 12


def test_a_machine_that_keeps_up_shows_every_frame_and_loops():
    with Rig(CountingClip(eventful(20))) as rig:
        rig.fill()
        for _ in range(50):
            rig.turn(FRAME / 2)
        assert rig.shown == [*range(20), *range(6)]
        assert rig.player.counter.dropped == 0
        assert rig.player.counter.overall_fps == pytest.approx(24)
        assert rig.player.wait_seconds() == pytest.approx(FRAME)


def test_slow_drawing_drops_frames_evenly_and_counts_them():
    with Rig(CountingClip(eventful(60))) as rig:
        rig.fill()
        for _ in range(19):
            rig.turn(3 * FRAME)
        assert rig.shown == list(range(0, 58, 3))
        assert rig.player.counter.dropped == 38


@pytest.mark.parametrize(("frames_per_load", "steps"), [(0.9, {1}), (1.4, {1, 2}), (3.9, {4})])
def test_slow_reading_skips_evenly_and_aims_ahead(frames_per_load, steps):
    with Rig(CountingClip([picture()] * 600, stuck=range(600))) as rig:
        prefetcher = rig.player.prefetcher
        prefetcher.load_seconds = lambda: frames_per_load * prefetcher.workers * FRAME
        order = timed_plan(prefetcher, rig.transport, [], None).order[:60]
        assert set(np.diff(order)) == steps
        assert order[0] >= frames_per_load * prefetcher.workers


def test_a_frame_that_never_arrives_stops_neither_the_clock_nor_the_keys():
    with Rig(CountingClip(eventful(20), stuck={8})) as rig:
        rig.until(lambda: len(rig.player.prefetcher.cached()) == 19)
        for _ in range(8):
            rig.turn(FRAME)
        before = rig.pixels()
        rig.player.look = rig.player.look.changed({"exposure": 1})
        assert rig.turn()
        assert rig.pixels().mean() > before.mean()
        for _ in range(4):
            rig.turn(FRAME)
        assert rig.shown == [0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12]
        assert rig.player.counter.dropped == 1


def test_a_paused_player_has_nothing_to_draw_until_the_look_changes():
    with Rig(CountingClip(eventful(10)), paused=True) as rig:
        before = rig.settle()
        rig.fill()
        assert not any(rig.turn(1) for _ in range(5))
        rig.player.look = rig.player.look.changed({"bias": 0.7})
        assert rig.turn()
        assert not np.array_equal(rig.pixels(), before)


def test_untimed_play_shows_each_frame_settled_and_reads_it_once():
    clip = CountingClip(eventful(90))
    with Rig(clip, {"adapt": "shot"}, untimed=True, once=True) as rig:

        def has_ended():
            assert rig.player.prepared is None or rig.player.prepared.settled
            return rig.player.state is State.ENDED

        rig.until(has_ended)
        assert rig.shown == list(range(90))
        assert sorted(clip.reads) == list(range(90))


def test_late_statistics_are_eased_in():
    arrays = [picture(100)] * 20 + [picture(1)]
    clip = CountingClip(arrays, stuck=range(20))
    clip.start_index = 20
    with Rig(clip, {"adapt": "kang"}, paused=True) as rig:
        rig.until(lambda: rig.player.prepared)
        guess = rig.player.prepared.scene.average
        clip.release.set()
        rig.fill()
        levels = []
        while not rig.player.prepared.settled:
            rig.turn(1 / 60)
            levels.append(np.log(rig.player.prepared.scene.average / guess))
        assert levels[-1] == pytest.approx(np.log(100) * 20 / 21, abs=1e-3)
        assert np.diff([0, *levels]).min() >= 0
        assert np.diff([0, *levels]).max() < levels[-1] / 8


def test_a_damaged_frame_holds_the_one_before_and_says_why():
    with Rig(CountingClip(eventful(10), damaged={0, 4, 5}), paused=True) as rig:
        rig.settle()
        assert rig.player.prepared.index == 1
        rig.transport.seek(3)
        before = rig.settle()
        assert rig.player.problem is None
        rig.transport.seek(5)
        assert np.array_equal(rig.settle(), before)
        assert rig.player.problem == "frame 5: it is damaged"
        assert rig.player.prefetcher.damaged() == {0, 4, 5}


@pytest.mark.parametrize("untimed", [False, True])
def test_a_clip_with_no_readable_frame_still_ends(untimed):
    with Rig(CountingClip(eventful(5), damaged=range(5)), once=True, untimed=untimed) as rig:
        rig.until(lambda: rig.player.state is State.ENDED, FRAME)
        assert rig.player.prepared is None


@pytest.mark.parametrize("direction", [1, -1])
def test_the_cache_keeps_to_its_budget_with_frames_on_both_sides(direction):
    clip = CountingClip([picture(seed=i) for i in range(200)])
    clip.start_index = 100
    with Rig(clip, {"adapt": "none"}, cache_bytes=20 * FRAME_BYTES) as rig:
        rig.transport.direction = direction
        for _ in range(40):
            rig.fill()
            rig.turn(FRAME)
            assert len(rig.player.prefetcher.cached()) <= 20
        ahead = {
            (index - rig.transport.index) * direction for index in rig.player.prefetcher.cached()
        }
        assert ahead >= set(range(-3, 14))


def test_a_seek_in_video_shows_the_keyframe_until_the_frame_is_decoded():
    clip = CountingClip(eventful(100), keyframe_every=25, stuck={60})
    with Rig(clip, {"adapt": "none"}, paused=True, cache_bytes=8 * FRAME_BYTES) as rig:
        rig.settle()
        rig.transport.seek(60)
        rig.until(lambda: rig.player.prepared.index == 50)
        clip.release.set()
        rig.settle()
        assert rig.player.prepared.index == 60


def test_video_in_reverse_is_decoded_in_forward_runs():
    clip = CountingClip([picture()] * 400, keyframe_every=25)
    clip.start_index = 399
    with Rig(clip, {"adapt": "none"}, paused=True) as rig:
        rig.transport.reverse()
        rig.settle()
        rig.fill()
        clip.reads.clear()
        rig.transport.play()
        for _ in range(200):
            rig.fill()
            rig.turn(FRAME)
        assert rig.shown == list(range(399, 198, -1))
        restarts = sum(after < before for before, after in itertools.pairwise(clip.reads))
        assert restarts < len(clip.reads) / 10


def test_the_survey_meters_the_whole_clip_and_finds_its_cut():
    arrays = [picture(1)] * 150 + [picture(300, seed=1)] * 50
    with Rig(CountingClip(arrays), paused=True, headless=False, cache_bytes=9 * FRAME_BYTES) as rig:
        rig.until(lambda: not np.isnan(rig.player.prefetcher.levels()).any() and rig.player.cuts())
        assert rig.player.cuts() == [150]
        assert rig.player.prefetcher.cached() >= {0, 1, 2}
        assert len(rig.player.prefetcher.cached()) <= 9


def test_a_video_that_decodes_too_slowly_shows_its_frames_late():
    clip = CountingClip([picture()] * 200, keyframe_every=200, stuck={6})
    with Rig(clip, {"adapt": "none"}, cache_bytes=8 * FRAME_BYTES) as rig:
        rig.until(lambda: rig.player.prefetcher.cached() >= set(range(6)))
        for _ in range(60):
            rig.turn(FRAME)
        clip.release.set()
        rig.until(lambda: rig.shown[-1] == rig.transport.index)
        assert clip.reads == sorted(set(clip.reads))


def test_video_in_reverse_waits_for_its_decoder():
    clip = CountingClip([picture()] * 200, keyframe_every=10, stuck={175})
    clip.start_index = 199
    with Rig(clip, {"adapt": "none"}) as rig:
        rig.transport.reverse()
        rig.until(lambda: rig.player.prefetcher.cached() >= set(range(180, 200)))
        for _ in range(100):
            rig.turn(FRAME)
        assert rig.transport.index == 179
        clip.release.set()
        rig.until(lambda: 170 in rig.shown, FRAME / 2)
        assert rig.player.counter.dropped == 0


def test_a_frame_that_leaves_the_cache_at_the_wrong_moment_comes_back(monkeypatch):
    with Rig(CountingClip(eventful(4)), paused=True) as rig:
        before = rig.settle()
        with monkeypatch.context() as patch:
            patch.setattr(FramePreparer, "prepare", lambda *_, **__: None)
            rig.player.look = rig.player.look.changed({"exposure": 1})
            rig.turn()
        rig.turn()
        assert rig.pixels().mean() > before.mean()


def test_frames_larger_than_the_first_stay_within_the_budget():
    arrays = [picture(size=(8, 8))] * 3 + [picture()] * 100
    with Rig(CountingClip(arrays), paused=True, cache_bytes=10 * FRAME_BYTES) as rig:
        prefetcher, most = rig.player.prefetcher, []
        prefetcher.on_change = lambda: most.append(prefetcher.cache.used)
        rig.settle()
        rig.fill()
        assert 5 * FRAME_BYTES < max(most) <= 11 * FRAME_BYTES


def test_the_states_of_a_clip_played_once():
    clip = CountingClip(eventful(8), stuck={0})
    with Rig(clip, {"adapt": "none"}, once=True) as rig:
        assert rig.player.state is State.SEEKING
        clip.release.set()
        rig.until(lambda: rig.player.state is State.PLAYING)
        rig.settle()
        assert rig.player.state is State.PAUSED
        rig.transport.play()
        assert rig.player.state is State.BUFFERING
        rig.until(lambda: rig.player.state is State.ENDED, FRAME)
        assert rig.player.displayed_index == 7


def test_the_displayed_index_is_the_late_frames_and_not_the_playheads():
    with Rig(CountingClip(eventful(20), stuck={3, 4})) as rig:
        rig.until(lambda: 2 in rig.player.prefetcher.cached())
        rig.until(lambda: rig.transport.index == 4, FRAME / 2)
        assert rig.player.displayed_index == rig.player.prepared.index == 2
