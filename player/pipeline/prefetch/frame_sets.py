"""One worker's job: all that the tracks show at one index, read in step and cached together."""

import functools
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...base.arrays import Size
from ...model.clip import Clip
from ...model.frame import Float, Frame, Half
from ...tonemapping.grid import LocalHistograms
from ..track import difference, matching_index
from .loading import EXACT, Estimating, Record, load, load_histograms, problem_of
from .stats_index import StatsIndex

_MOST_HELD = 8  # frames to go back from a damaged one of B's, for one to hold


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


@dataclass(frozen=True)
class LoadJob:
    """What the cache has at an index, and what is wanted."""

    clip: Clip
    index: int
    record: Record | None
    cached: FrameSet | None
    request: Request | None  # None is for the statistics alone.
    disk: StatsIndex | None
    reader: Hashable
    estimating: Estimating = EXACT
    shrink: Callable[[Frame], Frame] | None = None  # It gives what to keep of a metered frame.

    def run(self) -> tuple[Record, FrameSet | None]:
        """Reuses what it can. Never raises."""
        clip, index, cached = self.clip, self.index, self.cached
        if cached and self.record and not self.record.is_estimate:
            a = replace(cached.a, clip=clip, index=index, record=self.record)
        else:
            record, frame = load(
                clip,
                index,
                self.record,
                self.disk,
                pixels=bool(self.request or cached),
                reader=self.reader,
                cached=cached.a.frame if cached else None,
                estimating=self.estimating,
            )
            if frame is None:
                return record, None
            a = TrackFrame(clip, index, record, frame)
        frames = self._completed(a, self.request or PLAIN)
        if self.shrink and not cached:
            frames = replace(frames, a=replace(frames.a, frame=self.shrink(a.frame)))
        return frames.a.record, frames

    def _completed(self, a: TrackFrame, request: Request) -> FrameSet:
        b = apart = None
        try:
            a = _with_alpha(_with_histograms(a, request, self.estimating), request)
            if request.other is not None:
                b = self._other_frame(request.other, request.offset)
                b = _with_alpha(_with_histograms(b, request, EXACT), request)
                if request.difference == "alpha":
                    apart = difference(a.alpha or opaque(a.frame), b.alpha or opaque(b.frame))
                elif request.difference:
                    apart = difference(a.frame, b.frame)
        except Exception as error:  # Out of memory, say. A dead worker would hang the player.
            return FrameSet(a, request, b, apart, problem_of(error, self.clip, self.index))
        return FrameSet(a, request, b, apart, b.record.problem if b else None)

    def _other_frame(self, clip: Clip, offset: int) -> TrackFrame:
        index, is_stand_in = matching_index(self.clip, clip, self.index, offset)
        known = self.cached.b if self.cached else None
        identity = known and not known.record.problem and known.record.identity
        if known and identity and identity == clip.identity(index):
            return replace(known, clip=clip, index=index, is_stand_in=is_stand_in)
        wanted, frame = load(clip, index, None, self.disk, pixels=True, reader=self.reader)
        held, earlier = wanted, index
        while frame is None and earlier > max(index - _MOST_HELD, 0):
            earlier = clip.held(earlier - 1)
            held, frame = load(clip, earlier, None, self.disk, pixels=True, reader=self.reader)
        shown = frame or Frame(Float(np.zeros((1, 1, 3), np.float32)))
        record = replace(wanted, stats=held.stats)
        return TrackFrame(clip, index, record, shown, is_stand_in=is_stand_in)


def _with_histograms(found: TrackFrame, request: Request, estimating: Estimating) -> TrackFrame:
    if found.histograms or not request.histograms:
        return found
    if histograms := load_histograms(found.frame, estimating):
        return replace(found, histograms=histograms)
    rough = replace(found.record, is_estimate=True)
    return replace(found, record=rough, histograms=LocalHistograms.empty())


def _with_alpha(found: TrackFrame, request: Request) -> TrackFrame:
    if found.alpha or found.record.problem or not (request.alpha and found.clip.info.alpha):
        return found
    return replace(found, alpha=found.clip.read_alpha(found.index))


def opaque(frame: Frame) -> Frame:
    """The alpha of a frame that has none."""
    return _white(frame.size, frame.pixel_aspect)


@functools.lru_cache(maxsize=2)
def _white(size: Size, pixel_aspect: float) -> Frame:
    return Frame(Half(np.ones((size[1], size[0], 4), np.float16)), pixel_aspect=pixel_aspect)
