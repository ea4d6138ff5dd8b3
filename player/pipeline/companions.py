"""What a worker makes beside a frame, for a review: B's frame, and their difference."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import cause, log
from ..model.clip import Clip
from ..model.frame import Float, Frame
from ..model.stats import Stats
from ..tonemapping.grid import LocalHistograms
from .loading import load, load_histograms
from .stats_index import StatsIndex
from .track import Track, difference

_MOST_HELD = 8  # frames to go back from a damaged one, for one to hold


@dataclass(frozen=True)
class CompanionRequest:
    track: Track | None = None
    offset: int = 0  # frames that B is ahead by
    difference: bool = False
    histograms: bool = False  # B's local ones

    def __bool__(self) -> bool:
        return self.track is not None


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


@dataclass(frozen=True, eq=False)
class Companions:
    request: CompanionRequest | None = None  # None once it is out of date
    other: TrackFrame | None = None
    difference: Frame | None = None

    @property
    def nbytes(self) -> int:
        frames = self.other and self.other.frame, self.difference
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
    if request.track is None:
        return Companions(request)
    try:
        other = _track_frame(request.track, clip, index, request.offset, known.other, disk)
        if request.histograms and not other.histograms:
            other = replace(other, histograms=load_histograms(other.frame))
        apart = known.difference if known.other and known.other.frame is other.frame else None
        apart = (apart or difference(frame, other.frame)) if request.difference else None
    except Exception as error:  # Out of memory, say. A dead worker would hang the player.
        log.debug("comparing failed", exc_info=True)
        problem = f"{request.track.clip.name}: it cannot be compared: {cause(error)}"
        other, apart = TrackFrame(request.track.clip, 0, None, _black(), problem=problem), None
    return Companions(request, other, apart)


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
