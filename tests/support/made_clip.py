"""A small clip with every feature that a packed movie must keep."""

import numpy as np

from hdrplay.base.errors import FrameError
from hdrplay.model.clip import Clip, ClipInfo
from hdrplay.model.frame import Frame, Rgbe

NUMBERS = [-1, 0, 1, 2, 5]
TIMES = [0, 0.04, 0.1, 0.12, 0.2, 0.24]


def pixels(index):
    rgbe = np.full((4, 12, 4), 128, np.uint8)
    rgbe[..., 0] += np.arange(48, dtype=np.uint8).reshape(4, 12)
    rgbe[..., 3] += index
    return rgbe


class Made(Clip):
    """Five unevenly timed frames, of which the third is missing."""

    name = "made"
    info = ClipInfo((12, 4), "radiance", "RGBE", nits=50, pixel_aspect=2, fps=25)
    unreadable = ()

    def __len__(self):
        return 5

    def read(self, index):
        if self.held(index) in self.unreadable:
            raise FrameError(f"made.{index}: it is cut short")
        return Frame(Rgbe(pixels(self.held(index))), nits=50, pixel_aspect=2)

    def number(self, index):
        return NUMBERS[index]

    def time(self, index):
        return TIMES[index]

    def held(self, index):
        return 1 if index == 2 else index


def assert_whole(clip, count=5):
    info = clip.info
    assert (info.size, info.fps, info.nits, info.pixel_aspect) == ((12, 4), 25, 50, 2)
    assert [clip.number(index) for index in range(len(clip))] == NUMBERS[:count]
    assert [clip.time(index) for index in (0, 1, 3)] == [0, 0.04, 0.12]
    assert list(clip.missing()) == [2]
    for frame, shown in zip(clip, [0, 1, 1, 3, 4][:count], strict=True):
        assert np.array_equal(frame.pixels.data, pixels(shown))
        assert (frame.nits, frame.pixel_aspect, frame.needs_matrix) == (50, 2, False)
