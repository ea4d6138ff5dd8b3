"""A worker's job: one frame's statistics and, if they are wanted, its pixels and B's."""

import contextlib
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np

from ...base import notices
from ...base.errors import Error, Pending, cause, log
from ...kernels import background
from ...model.bars import NO_BARS
from ...model.clip import Clip
from ...model.frame import Float, Frame
from ...tonemapping.grid import LocalHistograms
from ..track import difference, matching_index
from .frame_sets import PLAIN, FrameSet, Record, Request, TrackFrame, opaque
from .stats_index import StatsIndex

_QUICKLY_METERED = 4_000_000  # pixels
_MOST_HELD = 8  # frames to go back from a damaged one of B's, for one to hold


@dataclass(frozen=True)
class LoadJob:
    """What the cache has at an index, and what is wanted."""

    clip: Clip
    index: int
    reader: Hashable  # A video keeps a decoder for each.
    disk: StatsIndex | None = None
    record: Record | None = None
    cached: FrameSet | None = None
    request: Request | None = None  # None is for the statistics alone.
    may_estimate: bool = False  # while the kernels compile
    is_hurried: bool = False  # Large frames get estimates.
    shrink: Callable[[Frame], Frame] | None = None  # It gives what to keep of a metered frame.

    def run(self) -> tuple[Record, FrameSet | None]:
        """Reuses what it can. Never raises."""
        clip, index, cached = self.clip, self.index, self.cached
        if cached and self.record and not self.record.is_estimate:
            a = replace(cached.a, clip=clip, index=index, record=self.record)
        else:
            record, frame = self._load()
            if frame is None:
                return record, None
            a = TrackFrame(clip, index, record, frame)
        frames = self._completed(a, self.request or PLAIN)
        if self.shrink and not cached:
            frames = replace(frames, a=replace(frames.a, frame=self.shrink(a.frame)))
        return frames.a.record, frames

    def _load(self) -> tuple[Record, Frame | None]:
        """Decode only if the pixels are wanted or nobody has the statistics."""
        clip, index, known, disk = self.clip, self.index, self.record, self.disk
        identity = stats = frame = None
        try:
            identity = clip.identity(index)
            if known and known.identity == identity:
                frame = self.cached.a.frame if self.cached else None
                stats = None if known.is_estimate else known.stats
            stats = stats or clip.stored_stats(index)
            if stats is None and disk and identity:
                # A video's identities cost nothing, where an image's asks the disk.
                later = range(
                    index + 1, clip.known_length() if clip.sequential and not clip.shots() else 0
                )
                stats = disk.get(identity, map(clip.identity, later))
            if stats and not (self.request or self.cached):
                return Record(identity, stats), None
            frame = frame or clip.read_for(index, self.reader)
            return Record(identity, stats) if stats else self._metered(frame, identity), frame
        except Exception as error:  # Out of memory, say. A dead worker would hang the player.
            return Record(identity, stats, self._problem(error)), None

    def _metered(self, frame: Frame, identity: str | None) -> Record:
        from ...tonemapping import metering  # numba takes a while to import

        stats = None
        if not (self.is_hurried and math.prod(frame.size) > _QUICKLY_METERED):
            with contextlib.suppress(Pending), self._compiling():
                stats = metering.meter(frame)
        if stats is None:
            return Record(identity, metering.estimate(frame), is_estimate=True)
        # A file that changed while it was read must not be remembered under its old identity.
        if self.disk and identity and self.clip.identity(self.index) == identity:
            self.disk.put(identity, stats)
        return Record(identity, stats)

    def _completed(self, a: TrackFrame, request: Request) -> FrameSet:
        b = apart = None
        try:
            a = _with_alpha(self._with_histograms(a, request), request)
            if request.other is not None:
                job = LoadJob(request.other, 0, self.reader, self.disk, request=request)
                b = _with_alpha(job._with_histograms(self._beside(job), request), request)
                if request.difference == "alpha":
                    apart = difference(a.alpha or opaque(a.frame), b.alpha or opaque(b.frame))
                elif request.difference:
                    apart = difference(a.frame, b.frame)
        except Exception as error:
            return FrameSet(a, request, b, apart, self._problem(error))
        return FrameSet(a, request, b, apart, b.record.problem if b else None)

    def _beside(self, job: "LoadJob") -> TrackFrame:
        """B's frame, given the job for any frame of B's."""
        clip, offset = job.clip, (job.request or PLAIN).offset
        index, is_stand_in = matching_index(self.clip, clip, self.index, offset)
        known = self.cached.b if self.cached else None
        identity = known and not known.record.problem and known.record.identity
        if known and identity and identity == clip.identity(index):
            return replace(known, clip=clip, index=index, is_stand_in=is_stand_in)
        wanted, frame = replace(job, index=index)._load()
        held, earlier = wanted, index
        while frame is None and earlier > max(index - _MOST_HELD, 0):
            earlier = clip.held(earlier - 1)
            held, frame = replace(job, index=earlier)._load()
        shown = frame or Frame(Float(np.zeros((1, 1, 3), np.float32)))
        record = replace(wanted, stats=held.stats)
        return TrackFrame(clip, index, record, shown, is_stand_in=is_stand_in)

    def _with_histograms(self, found: TrackFrame, request: Request) -> TrackFrame:
        """A local operator can do without them, for good or until the kernels are compiled."""
        if found.histograms or not request.histograms:
            return found
        from ...tonemapping import metering

        bars = found.record.stats.bars if found.record.stats else NO_BARS
        try:
            with self._compiling():
                return replace(found, histograms=metering.local_histograms(found.frame, bars))
        except Pending:
            found = replace(found, record=replace(found.record, is_estimate=True))
        except Exception as error:
            notices.warn(f"a frame is shown without local detail: {cause(error)}")
            log.debug("its traceback:", exc_info=True)
        return replace(found, histograms=LocalHistograms.empty())

    def _compiling(self) -> contextlib.AbstractContextManager[None]:
        return background.without_waiting() if self.may_estimate else contextlib.nullcontext()

    def _problem(self, error: Exception) -> str:
        if isinstance(error, Error):
            return str(error)
        problem = f"{self.clip.name}: frame {self.clip.number(self.index)}: {cause(error)}"
        log.debug("%s", problem, exc_info=error)
        return problem


def _with_alpha(found: TrackFrame, request: Request) -> TrackFrame:
    if found.alpha or found.record.problem or not (request.alpha and found.clip.info.alpha):
        return found
    return replace(found, alpha=found.clip.read_alpha(found.index))
