"""One worker's job: get a frame's statistics, and its pixels if they are wanted."""

import contextlib
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...base import notices
from ...base.errors import Error, Pending, cause, log
from ...kernels import background
from ...model.clip import Clip
from ...model.frame import Frame
from ...model.stats import Stats
from ...tonemapping.grid import LocalHistograms
from .stats_index import StatsIndex

_QUICKLY_METERED = 4_000_000  # pixels


@dataclass(frozen=True)
class Record:
    """What is known of a frame: its statistics, and why it cannot be read if it cannot.

    Stored statistics stay when the pixels prove damaged, so that its neighbours do not change.
    """

    identity: str | None
    stats: Stats | None = None
    problem: str | None = None
    is_estimate: bool = (
        False  # It was made in a hurry or while kernels compiled, and is made again.
    )


class Haste(NamedTuple):
    """When an estimate will do."""

    while_compiling: bool = False
    for_large_frames: bool = False


_EXACT = Haste()


@dataclass(frozen=True)
class LoadJob:
    """What the cache has of a frame, and what is wanted."""

    clip: Clip
    index: int
    known: Record | None
    cached: Frame | None
    pixels: bool
    histograms: bool
    has_histograms: bool
    haste: Haste

    def run(
        self, disk: StatsIndex | None
    ) -> tuple[Record | None, Frame | None, LocalHistograms | None]:
        """The record and the histograms are None unless they are new. Never raises."""
        record, frame, histograms = None, self.cached, None
        is_estimate = self.known is not None and self.known.is_estimate
        if is_estimate or not frame:
            pixels = self.pixels or frame is not None
            record, frame = load(
                self.clip,
                self.index,
                self.known,
                disk,
                pixels=pixels,
                cached=frame,
                haste=self.haste,
            )
        if frame and self.histograms and (record or not self.has_histograms):
            histograms = load_histograms(frame, self.haste)
            if histograms is None and (rough := record or self.known):
                record, histograms = replace(rough, is_estimate=True), LocalHistograms.empty()
        return record, frame, histograms


def load(
    clip: Clip,
    index: int,
    known: Record | None,
    disk: StatsIndex | None,
    *,
    pixels: bool,
    cached: Frame | None = None,
    haste: Haste = _EXACT,
) -> tuple[Record, Frame | None]:
    """Decode only if the pixels are wanted or nobody has the statistics. Never raises."""
    identity = stats = None
    try:
        identity = clip.identity(index)
        if not (known and known.identity == identity):
            cached = None
        elif not known.is_estimate:
            stats = known.stats
        stats = stats or clip.stored_stats(index)
        if stats is None and disk and identity:
            stats = disk.get(identity)
        if stats and not pixels:
            return Record(identity, stats), None
        frame = cached or clip.read(index)
        if stats is None:
            from ...tonemapping import metering  # numba takes a while to import

            with _patience(haste):
                is_dear = haste.for_large_frames and math.prod(frame.size) > _QUICKLY_METERED
                stats = None if is_dear else metering.meter(frame)
            if stats is None:
                return Record(identity, metering.estimate(frame), is_estimate=True), frame
            # A file that changed while it was read must not be remembered under its old identity.
            if disk and identity and clip.identity(index) == identity:
                disk.put(identity, stats)
        return Record(identity, stats), frame
    except Error as error:
        return Record(identity, stats, str(error)), None
    except Exception as error:  # Out of memory, say. A dead worker would hang the player.
        problem = f"{clip.name}: frame {clip.number(index)}: {cause(error)}"
        log.debug("%s", problem, exc_info=True)
        return Record(identity, stats, problem), None


def load_histograms(frame: Frame, haste: Haste = _EXACT) -> LocalHistograms | None:
    """None while the kernels compile. Never raises: a local operator can do without them."""
    from ...tonemapping import metering

    try:
        with _patience(haste):
            return metering.local_histograms(frame)
    except Pending:
        pass
    except Exception as error:
        notices.warn(f"a frame is shown without local detail: {cause(error)}")
        log.debug("its traceback:", exc_info=True)
        return LocalHistograms.empty()
    return None


def _patience(haste: Haste) -> contextlib.AbstractContextManager[None]:
    return background.if_compiled() if haste.while_compiling else contextlib.nullcontext()
