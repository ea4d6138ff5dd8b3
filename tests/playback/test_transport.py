import pytest
from movies import CountingClip, picture

from hdrplay.playback.engine.transport import Transport


def playing(length=5, clip_type=CountingClip, span=None, **attributes):
    transport = Transport(clip_type([picture()] * length, fps=10), span)
    transport.play()
    vars(transport).update(attributes)
    return transport


@pytest.mark.parametrize(
    ("attributes", "entered"),
    [
        ({}, [1, 2, 3, 4, 0, 1, 2, 3, 4, 0]),
        ({"loop": "once"}, [1, 2, 3, 4]),
        ({"loop": "ping-pong"}, [1, 2, 3, 4, 3, 2, 1, 0, 1, 2]),
        ({"direction": -1}, [4, 3, 2, 1, 0, 4, 3, 2, 1, 0]),
        ({"mark_in": 2, "mark_out": 3}, [2, 3] * 5),
        ({"speed": 0.5}, [1, 2, 3, 4, 0]),
        ({"span": range(1, 4)}, [2, 3, 1, 2, 3, 1, 2, 3, 1, 2]),
    ],
)
def test_a_second_of_play_enters_the_frames_that_were_foretold(attributes, entered):
    transport = playing(**attributes)
    assert transport.upcoming(len(entered)) == entered
    assert transport.advance(1.0) == entered


def test_it_does_not_drift_over_an_hour_of_uneven_ticks():
    transport = playing(7)
    count = sum(len(transport.advance(tick)) for tick in (0.013, 0.25, 0.037) * 12_000)
    assert count == 36_000


def test_once_ends_after_the_last_frame_has_had_its_time_and_play_starts_over():
    transport = playing(loop="once")
    transport.advance(0.45)
    assert (transport.index, transport.ended) == (4, False)
    transport.advance(0.06)
    assert (transport.ended, transport.playing) == (True, False)
    transport.play()
    assert (transport.index, transport.playing, transport.ended) == (0, True, False)


def test_uneven_timestamps_set_the_pace():
    class Uneven(CountingClip):
        def time(self, index):
            return [0, 0.1, 0.6, 0.7, 0.8, 0.9][index]

    transport = playing(clip_type=Uneven)
    assert [transport.advance(step) for step in (0.3, 0.2, 0.25)] == [[1], [], [2, 3]]


def test_it_waits_at_the_edge_of_an_index_that_is_still_growing():
    class Growing(CountingClip):
        known = 3

        def known_length(self):
            return self.known

        def is_indexed(self):
            return self.known == len(self)

    transport = playing(clip_type=Growing)
    assert transport.advance(1.0) == [1, 2]
    transport.clip.known = 5
    assert transport.advance(0.3) == [3, 4, 0]


def test_steps_and_jumps_stay_within_the_clip():
    transport = playing(50)
    transport.jump(2)
    assert (transport.index, transport.playing) == (20, True)
    transport.step(-1)
    assert (transport.index, transport.playing) == (19, False)
    transport.jump(60)
    assert transport.index == 49
    transport.step(-100)
    assert transport.index == 0


def test_a_mark_clears_itself_and_one_that_it_crosses():
    transport = playing()
    transport.seek(1)
    transport.toggle_mark_out()
    transport.seek(3)
    transport.toggle_mark_in()
    assert (transport.first, transport.last) == (3, 4)
    transport.toggle_mark_in()
    assert (transport.first, transport.last) == (0, 4)
