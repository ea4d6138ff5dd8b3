"""The prefetch plan for timed playback. A machine that is too slow skips frames evenly."""

import math
from collections.abc import Sequence

from ...pipeline.planning import decoding_order, reach_ahead, with_files
from ...pipeline.prefetch.prefetcher import Plan, Prefetcher
from ...pipeline.preparing import PreparedFrame
from ...tonemapping.look import Look
from .transport import Transport

_MOST_AHEAD = 120  # frames
_SAFE_LEAD = 24  # frames
_FILM_BEHIND = 2  # frames kept of a long film: the one on screen, and a step back
# Shares of the frames to read. There are few, so that the rhythm seldom changes.
_SHARES = (1, 3 / 4, 2 / 3, 1 / 2, 1 / 3, 1 / 4, 1 / 6, 1 / 8, 1 / 12, 1 / 24, 1 / 48)


def frames_ahead(prefetcher: Prefetcher) -> int:
    """A quarter of the cache is left for the frames behind the playhead, or less in a film."""
    capacity = prefetcher.cache.capacity
    ahead = max(capacity * 3 // 4, capacity - _FILM_BEHIND if prefetcher.cache.most_frames else 1)
    return min(ahead, _MOST_AHEAD)


def film_frames(prefetcher: Prefetcher, look: Look) -> int:
    """How many frames of a long film to hold: little more than adaptation looks ahead."""
    return max(reach_ahead(prefetcher, look), _SAFE_LEAD) + 2 * _FILM_BEHIND


def preview(prefetcher: Prefetcher, index: int, shown: PreparedFrame | None) -> int | None:
    """The keyframe to show while a far frame of a video is decoded."""
    clip = prefetcher.clip
    keyframe = clip.keyframe_before(index)
    is_near = shown is not None and clip.keyframe_before(shown.index) == keyframe
    is_step = shown is not None and abs(shown.index - index) <= 1
    is_needless = keyframe == index or is_near or is_step or prefetcher.frame(index)
    return None if is_needless else keyframe


def timed_plan(
    prefetcher: Prefetcher,
    transport: Transport,
    overdue: Sequence[int],
    prepared: PreparedFrame | None,
    skipped: frozenset[int] = frozenset(),
) -> Plan:
    """`overdue` holds the frames that the playhead has entered since the last one shown.

    `skipped` are a video's frames that are given up.
    """
    clip, count = prefetcher.clip, frames_ahead(prefetcher)
    if clip.sequential:
        keyframe = clip.keyframe_before(transport.index)
        late = [index for index in overdue if clip.keyframe_before(index) == keyframe]
        line = [*late, *transport.upcoming(count + len(skipped))]
        wanted = decoding_order(prefetcher, [each for each in line if each not in skipped][:count])
    else:
        wanted = with_files(clip, _reachable(prefetcher, transport, count))[:count]
    # The frame on screen stays, for a change of look; so does what may yet be shown late.
    kept = {*map(clip.held, overdue[-2:]), *([prepared.index] if prepared else [])}
    lacking = sorted(prepared.lacks_stats - set(wanted)) if prepared and not clip.sequential else []
    consulted = prepared.consulted if prepared else frozenset()
    fits = transport.last - transport.first < prefetcher.cache.capacity
    is_short = not all(map(prefetcher.frame, wanted[: min(len(wanted) // 2, _SAFE_LEAD)]))
    hurried = clip.sequential and transport.direction > 0 and is_short and not fits
    order, pixels = [*wanted, *reversed(lacking)], frozenset({*wanted, *kept})
    return Plan(order, pixels, consulted, skipped, hurried)


def _reachable(prefetcher: Prefetcher, transport: Transport, count: int) -> list[int]:
    """Frames that can be ready in time: an even share first, and then those in between."""
    frames_per_load = prefetcher.load_seconds() * prefetcher.clip.fps * transport.speed
    affordable = prefetcher.workers / frames_per_load if frames_per_load else 1
    share = next((each for each in _SHARES if each <= affordable), _SHARES[-1])
    too_soon = math.ceil(frames_per_load) if share < 1 else math.floor(frames_per_load)
    upcoming = transport.upcoming(too_soon + min(math.ceil(count / share), 4 * _MOST_AHEAD))
    ready = [each for each in upcoming[:too_soon] if prefetcher.frame(prefetcher.clip.held(each))]
    rest = upcoming[too_soon:] or upcoming[-1:]
    return ready + sorted(rest, key=lambda index: int(index * share) == int((index - 1) * share))
