"""What a worker makes beside a frame, for a review: B's frame, their difference, and alpha."""

import functools
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...base.arrays import Size
from ...base.errors import Error, cause, log
from ...model.clip import Clip
from ...model.frame import Float, Frame, Half
from ...model.stats import Stats
from ...tonemapping.grid import LocalHistograms
from ..track import Track, difference
from .loading import load, load_histograms
from .stats_index import StatsIndex

_MOST_HELD = 8  # frames to go back from a damaged one, for one to hold


@dataclass(frozen=True)
class CompanionRequest:
    track: Track | None = None
    offset: int = 0  # frames that B is ahead by
    difference: Literal["colour", "alpha"] | None = None
    histograms: bool = False  # B's local ones
    alpha: bool = False

    def __bool__(self) -> bool:
        return self.track is not None or self.alpha


@dataclass(frozen=True, eq=False)
class TrackFrame:
    clip: Clip
    index: int  # of the frame that was asked for
    identity: str | None
    frame: Frame  # an earlier one, or black, if there is a problem
    stats: Stats | None = None
    problem: str | None = None
    is_stand_in: bool = False  # B has no frame that matches, and this is its nearest.
    histograms: LocalHistograms | None = None
    alpha: Frame | None = None


@dataclass(frozen=True, eq=False)
class Companions:
    request: CompanionRequest | None = None  # None once it is out of date
    other: TrackFrame | None = None
    difference: Frame | None = None
    alpha: Frame | None = None
    problem: str | None = None  # with any of them

    @property
    def nbytes(self) -> int:
        frames = (
            self.difference,
            self.alpha,
            *((self.other.frame, self.other.alpha) if self.other else ()),
        )
        histograms = self.other and self.other.histograms
        of_histograms = histograms.fractions.nbytes if histograms else 0
        return of_histograms + sum(frame.pixels.nbytes for frame in frames if frame)


ALONE = Companions()


def load_companions(
    request: CompanionRequest,
    clip: Clip,
    index: int,
    frame: Frame,
    known: Companions,
    disk: StatsIndex | None,
) -> Companions:
    """Reuses what it can of those `known`. Never raises."""
    alpha = other = apart = None
    try:
        alpha = (known.alpha or _alpha(clip, index)) if request.alpha else None
        if request.track:
            other = _track_frame(request.track, clip, index, request.offset, known.other, disk)
            if request.histograms and not other.histograms:
                other = replace(other, histograms=load_histograms(other.frame))
            if request.alpha and not (other.alpha or other.problem):
                other = replace(other, alpha=_alpha(other.clip, other.index))
            if request.difference == "alpha":
                apart = difference(alpha or opaque(frame), other.alpha or opaque(other.frame))
            elif request.difference:
                apart = difference(frame, other.frame)
    except Exception as error:  # Out of memory, say. A dead worker would hang the player.
        log.debug("reading beside a frame failed", exc_info=True)
        where = f"{clip.name}: frame {clip.number(index)}"
        problem = str(error) if isinstance(error, Error) else f"{where}: {cause(error)}"
        return Companions(request, other, apart, alpha, problem)
    return Companions(request, other, apart, alpha, other.problem if other else None)


def opaque(frame: Frame) -> Frame:
    """The alpha of a frame that has none."""
    return _white(frame.size, frame.pixel_aspect)


@functools.lru_cache(maxsize=2)
def _white(size: Size, pixel_aspect: float) -> Frame:
    return Frame(Half(np.ones((size[1], size[0], 4), np.float16)), pixel_aspect=pixel_aspect)


def _alpha(clip: Clip, index: int) -> Frame | None:
    return clip.read_alpha(index) if clip.info.alpha else None


def _track_frame(
    track: Track,
    first: Clip,
    index: int,
    offset: int,
    known: TrackFrame | None,
    disk: StatsIndex | None,
) -> TrackFrame:
    clip = track.clip
    own, is_stand_in = track.match(first, index, offset)
    if known and known.identity and known.identity == clip.identity(own) and not known.problem:
        return replace(known, clip=clip, index=own, is_stand_in=is_stand_in)
    wanted, frame = load(clip, own, None, disk, pixels=True)
    record, earlier = wanted, own
    while frame is None and earlier > max(own - _MOST_HELD, 0):
        earlier = clip.held(earlier - 1)
        record, frame = load(clip, earlier, None, disk, pixels=True)
    shown = frame or _black()
    return TrackFrame(clip, own, wanted.identity, shown, record.stats, wanted.problem, is_stand_in)


def _black() -> Frame:
    return Frame(Float(np.zeros((1, 1, 3), np.float32)))
