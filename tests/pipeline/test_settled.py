import numpy as np
import pytest
from movies import SIZE, CountingClip, eventful, picture, settled

from hdrplay.base.errors import FrameError
from hdrplay.model.frame import Float, Frame
from hdrplay.pipeline.prefetch import cache
from hdrplay.pipeline.settled import settled_scenes
from hdrplay.pipeline.track import Track
from hdrplay.tonemapping import metering
from hdrplay.tonemapping.look import Look


def averages(clip, settings, **options):
    look = Look().changed(settings)
    pictures = settled(clip, range(len(clip)), look, **options)
    return [each.scene.average for each in pictures]


@pytest.mark.parametrize(
    ("adapt", "expected"),
    [
        ("drago", [1, 4.642, 15.849, 73.564, 100, 100]),
        ("ramsey", [1, 2.512, 6.310, 39.811, 100, 100]),
        ("kang", [1, 1.520, 2.154, 3.728, 4.642, 10]),
    ],
)
def test_a_step_of_light_gives_the_worked_values_from_pixels_on(adapt, expected):
    clip = CountingClip([np.full((8, 8, 3), level, np.float32) for level in [1] * 10 + [100] * 10])
    scenes = settled_scenes(Track.of(clip, Look().changed({"adapt": adapt})), range(20))
    for found in (averages(clip, {"adapt": adapt}), [scene.average for _, scene, _ in scenes]):
        assert [found[i] for i in (9, 10, 11, 13, 14, 19)] == pytest.approx(expected, rel=2e-3)


def test_little_memory_changes_no_picture(monkeypatch):
    settings = {"adapt": "shot", "operator": "pattanaik", "bleaching": True, "path": "sampled"}
    roomy = averages(CountingClip(eventful(16)), settings)
    monkeypatch.setattr(cache, "MOST_RECORDS", 4)
    assert averages(CountingClip(eventful(16)), settings, cache_bytes=SIZE[0]) == roomy


def test_a_damaged_frame_stops_it_there_unless_it_is_held():
    clip, look = CountingClip([picture()] * 6, damaged={0, 3}), Look()
    pictures = settled(clip, range(1, 6), look)
    assert [next(pictures).index, next(pictures).index] == [1, 2]
    with pytest.raises(FrameError, match="frame 3"):
        next(pictures)
    held = settled(clip, range(6), look, hold_errors=True)
    assert [each.index for each in held] == [1, 1, 2, 2, 4, 5]


def test_holding_needs_one_readable_frame():
    with pytest.raises(FrameError):
        averages(CountingClip([picture()] * 3, damaged=range(3)), {}, hold_errors=True)


def test_any_failure_of_a_reader_becomes_an_error_and_never_a_hang():
    class Exhausted(CountingClip):
        def read(self, index):
            raise MemoryError

    with pytest.raises(FrameError, match="counted: frame 0"):
        averages(Exhausted([picture()]), {})


def test_stored_statistics_count_whether_or_not_the_damaged_pixels_were_tried():
    class Packed(CountingClip):
        def stored_stats(self, index):
            return metering.meter(Frame(Float(self.arrays[index])))

    clip, look = Packed(eventful(8), damaged={5}), Look().changed({"adapt": "kang"})
    (alone,) = settled(clip, range(6, 7), look)
    assert averages(clip, {"adapt": "kang"}, hold_errors=True)[6] == alone.scene.average
