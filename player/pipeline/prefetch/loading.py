"""Gets one frame's statistics, and its pixels if they are wanted."""

import contextlib
import math
from collections.abc import Hashable
from dataclasses import dataclass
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
    is_estimate: bool = False  # It is made again once there is time.


class Estimating(NamedTuple):
    """When an estimate will do."""

    while_compiling: bool = False
    for_large_frames: bool = False


EXACT = Estimating()


def load(
    clip: Clip,
    index: int,
    known: Record | None,
    disk: StatsIndex | None,
    *,
    pixels: bool,
    reader: Hashable = "program",
    cached: Frame | None = None,
    estimating: Estimating = EXACT,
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
        frame = cached or clip.read_for(index, reader)
        if stats is None:
            from ...tonemapping import metering  # numba takes a while to import

            with _compiling(estimating):
                is_slow = estimating.for_large_frames and math.prod(frame.size) > _QUICKLY_METERED
                stats = None if is_slow else metering.meter(frame)
            if stats is None:
                return Record(identity, metering.estimate(frame), is_estimate=True), frame
            # A file that changed while it was read must not be remembered under its old identity.
            if disk and identity and clip.identity(index) == identity:
                disk.put(identity, stats)
        return Record(identity, stats), frame
    except Exception as error:  # Out of memory, say. A dead worker would hang the player.
        return Record(identity, stats, problem_of(error, clip, index)), None


def problem_of(error: Exception, clip: Clip, index: int) -> str:
    if isinstance(error, Error):
        return str(error)
    problem = f"{clip.name}: frame {clip.number(index)}: {cause(error)}"
    log.debug("%s", problem, exc_info=error)
    return problem


def load_histograms(frame: Frame, estimating: Estimating = EXACT) -> LocalHistograms | None:
    """None while the kernels compile. Never raises: a local operator can do without them."""
    from ...tonemapping import metering

    try:
        with _compiling(estimating):
            return metering.local_histograms(frame)
    except Pending:
        pass
    except Exception as error:
        notices.warn(f"a frame is shown without local detail: {cause(error)}")
        log.debug("its traceback:", exc_info=True)
        return LocalHistograms.empty()
    return None


def _compiling(estimating: Estimating) -> contextlib.AbstractContextManager[None]:
    return background.if_ready() if estimating.while_compiling else contextlib.nullcontext()
