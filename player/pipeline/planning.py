"""Decides what to read next, and in what order."""

from collections.abc import Iterable, Sequence

from ..model.clip import Clip
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from .prefetch.prefetcher import Plan, Prefetcher
from .preparing import Adapted

_VIDEO_SLACK = 16  # frames: a decoder gives them in bursts, and stalls at each keyframe
_SLACK_BYTES = 100 * 2**20  # Frames larger than 1080p get less.


def reach_ahead(prefetcher: Prefetcher, look: Look) -> int:
    """How many later frames adaptation usually consults. Trying before they are in is wasted."""
    return adaptation.reach(look.adaptation, prefetcher.clip.fps)[1]


def lookahead(prefetcher: Prefetcher, look: Look) -> int:
    """How many frames to read early, so that no worker idles.

    One that is read before the cache has room for it would be decoded twice.
    """
    reach, room = reach_ahead(prefetcher, look), prefetcher.cache.capacity - 1
    video_slack = min(max(_SLACK_BYTES // prefetcher.cache.slot_bytes, 4), _VIDEO_SLACK)
    wanted = reach + (video_slack if prefetcher.clip.sequential else 2 * prefetcher.workers + 2)
    return min(wanted, room) if room > reach else wanted


def exact_plan(
    prefetcher: Prefetcher, index: int, prepared: Adapted | None, upcoming: Sequence[int]
) -> Plan:
    """A frame, then all that it needs to settle, then the frames to come."""
    clip = prefetcher.clip
    needed = [index, *(prepared.lacks_pixels if prepared else ())]
    lacking = prepared.lacks_stats if prepared else frozenset()
    upcoming = [clip.held(each) for each in upcoming]
    pixels = list(dict.fromkeys([*needed, *upcoming]))[: prefetcher.cache.capacity]
    if clip.sequential:
        rest = sorted({*needed, *lacking} - {index})
        order = [index, *rest, *decoding_order(prefetcher, upcoming)]
    else:
        order = [*needed, *sorted(lacking, key=lambda each: abs(each - index)), *upcoming]
    consulted = prepared.consulted if prepared else frozenset()
    return Plan(list(dict.fromkeys(order)), frozenset(pixels), consulted)


def decoding_order(prefetcher: Prefetcher, indices: Sequence[int]) -> list[int]:
    """A video decodes only forwards, so frames wanted in reverse are read in rising runs."""
    if list(indices) == sorted(indices):
        return list(indices)
    runs: dict[tuple[int, int], list[int]] = {}
    length = max(min(len(indices), prefetcher.cache.capacity) // 3, 1)
    for index in indices:
        runs.setdefault((prefetcher.clip.keyframe_before(index), index // length), []).append(index)
    ordered = list(runs.values())
    # The last run is cut short, and each frame that joined it would mean decoding it again.
    if len(ordered) > 1 and indices[-1] < indices[-2] and indices[-1] > 0:
        ordered.pop()
    return [index for run in ordered for index in sorted(run)]


def with_files(clip: Clip, indices: Iterable[int]) -> list[int]:
    """The frames that these indices show, each once."""
    return list(dict.fromkeys(map(clip.held, indices)))
