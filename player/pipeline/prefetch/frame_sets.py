"""All that the tracks show at one index, read in step and cached together."""

import functools
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...base.arrays import Size
from ...model.clip import Clip
from ...model.frame import Frame, Half
from ...model.stats import Stats
from ...tonemapping.grid import LocalHistograms


@dataclass(frozen=True)
class Record:
    """What is known of a frame: its statistics, and why it cannot be read if it cannot.

    Stored statistics stay when the pixels prove damaged, so that its neighbours do not change.
    """

    identity: str | None
    stats: Stats | None = None
    problem: str | None = None
    is_estimate: bool = False  # It is made again once there is time.


@dataclass(frozen=True)
class Request:
    """What is wanted besides A's pixels."""

    other: Clip | None = None  # B's, if it has a clip of its own
    offset: int = 0  # frames that B is ahead by
    difference: Literal["colour", "alpha"] | None = None
    histograms: bool = False  # local ones
    alpha: bool = False


PLAIN = Request()


@dataclass(frozen=True, eq=False)
class TrackFrame:
    """If the record has a problem, the frame is an earlier one, or black."""

    clip: Clip
    index: int
    record: Record
    frame: Frame
    histograms: LocalHistograms | None = None
    alpha: Frame | None = None
    is_stand_in: bool = False  # B has no frame that matches, and this is its nearest.

    @property
    def nbytes(self) -> int:
        of_histograms = self.histograms.fractions.nbytes if self.histograms else 0
        return of_histograms + sum(each.pixels.nbytes for each in (self.frame, self.alpha) if each)


@dataclass(frozen=True, eq=False)
class FrameSet:
    a: TrackFrame
    request: Request | None = PLAIN  # None once all but A's frame is out of date
    b: TrackFrame | None = None
    difference: Frame | None = None
    problem: str | None = None  # with anything but A's frame

    def serves(self, request: Request) -> bool:
        return request in (self.request, PLAIN)

    @functools.cached_property
    def nbytes(self) -> int:
        parts = self.a, self.b, self.difference and self.difference.pixels
        return sum(each.nbytes for each in parts if each)


def opaque(frame: Frame) -> Frame:
    """The alpha of a frame that has none."""
    return _white(frame.size, frame.pixel_aspect)


@functools.lru_cache(maxsize=2)
def _white(size: Size, pixel_aspect: float) -> Frame:
    return Frame(Half(np.ones((size[1], size[0], 4), np.float16)), pixel_aspect=pixel_aspect)
