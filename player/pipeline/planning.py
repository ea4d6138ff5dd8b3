"""Decides what to read next, and in what order."""

from collections.abc import Iterable, Sequence

from ..model.clip import Clip
from ..tonemapping import adaptation
from ..tonemapping.look import Look
from .prefetcher import Plan, Supply
from .preparing import Picture

_VIDEO_SLACK = 16  # frames: a decoder gives them in bursts, and stalls at each keyframe


def reach_ahead(supply: Supply, look: Look) -> int:
    """How many later frames a picture usually consults. Trying before they are in is wasted."""
    return adaptation.reach(look.values(adaptation.PARAMETERS), supply.clip.fps)[1]


def lookahead(supply: Supply, look: Look) -> int:
    """How many frames to read early, so that no worker idles.

    One that is read before the cache has room for it would be decoded twice.
    """
    reach, room = reach_ahead(supply, look), supply.cache.capacity - 1
    wanted = reach + (_VIDEO_SLACK if supply.clip.sequential else 2 * supply.workers + 2)
    return min(wanted, room) if room > reach else wanted


def exact_plan(
    supply: Supply, index: int, picture: Picture | None, upcoming: Sequence[int]
) -> Plan:
    """A frame, then all that its settled picture lacks, then the frames to come."""
    clip = supply.clip
    needed = [index, *(picture.lacks_pixels if picture else ())]
    lacking = picture.lacks_stats if picture else frozenset()
    upcoming = [clip.held(each) for each in upcoming]
    pixels = list(dict.fromkeys([*needed, *upcoming]))[: supply.cache.capacity]
    if clip.sequential:
        order = [index, *sorted({*needed, *lacking} - {index}), *decoding_order(supply, upcoming)]
    else:
        order = [*needed, *sorted(lacking, key=lambda each: abs(each - index)), *upcoming]
    consulted = picture.consulted if picture else frozenset()
    return Plan(list(dict.fromkeys(order)), frozenset(pixels), consulted)


def decoding_order(supply: Supply, indices: Sequence[int]) -> list[int]:
    """A video decodes only forwards, so frames wanted in reverse are read in rising runs."""
    runs: dict[tuple[int, int], list[int]] = {}
    length = max(min(len(indices), supply.cache.capacity) // 3, 1)
    for index in indices:
        runs.setdefault((supply.clip.keyframe_before(index), index // length), []).append(index)
    ordered = list(runs.values())
    # The last run is cut short, and each frame that joined it would mean decoding it again.
    if len(ordered) > 1 and indices[-1] < indices[-2] and indices[-1] > 0:
        ordered.pop()
    return [index for run in ordered for index in sorted(run)]


def with_files(clip: Clip, indices: Iterable[int]) -> list[int]:
    """The frames that these indices show, each once."""
    return list(dict.fromkeys(map(clip.held, indices)))
