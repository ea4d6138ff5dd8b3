"""One worker's job: get a frame's statistics, and its pixels if they are wanted."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

from ..base.errors import Error, Pending, cause, log
from ..kernels import background
from ..model.clip import Clip
from ..model.frame import Frame
from ..model.stats import Stats
from ..tonemapping.grid import LocalHistograms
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


def load(
    clip: Clip,
    index: int,
    known: Record | None,
    disk: StatsIndex | None,
    *,
    pixels: bool,
    read: Callable[[int], Frame] | None = None,
    may_estimate: bool = False,
    hurried: bool = False,
) -> tuple[Record, Frame | None]:
    """Decode only if the pixels are wanted or nobody has the statistics. Never raises."""
    identity = stats = None
    try:
        identity = clip.identity(index)
        stats = (
            known.stats if known and known.identity == identity and not known.is_estimate else None
        )
        stats = stats or clip.stored_stats(index)
        if stats is None and disk and identity:
            stats = disk.get(identity)
        if stats and not pixels:
            return Record(identity, stats), None
        frame = (read or clip.read)(index)
        if stats is None:
            from ..tonemapping import metering  # numba takes a while to import

            with _patience(may_estimate):
                is_dear = hurried and math.prod(frame.size) > _QUICKLY_METERED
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


def load_histograms(frame: Frame, *, may_estimate: bool = False) -> LocalHistograms | None:
    """None while the kernels compile. Never raises: a local operator can do without them."""
    from ..tonemapping import metering

    try:
        with _patience(may_estimate):
            return metering.local_histograms(frame)
    except Pending:
        pass
    except Exception as error:
        log.warning("a frame is shown without local detail: %s", cause(error))
        log.debug("its traceback:", exc_info=True)
        return LocalHistograms.empty()
    return None


def _patience(may_estimate: bool) -> contextlib.AbstractContextManager[None]:
    return background.if_compiled() if may_estimate else contextlib.nullcontext()
