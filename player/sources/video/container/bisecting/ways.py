"""Chooses how to find a film's frames with no scan."""

from collections.abc import Callable, Iterator
from pathlib import Path

import av
from av.container import InputContainer
from av.video.stream import VideoStream

from .. import ebml
from ..seeking import Finder, finder_of
from ..streams import BROADCAST_FORMATS
from .clusters import Clusters
from .timeline import Timeline

Way = Callable[[InputContainer, VideoStream], Finder] | None  # None is by the container's index.


def ways_into(
    path: Path, opened: InputContainer, origin: int, fps: float, least_seconds: float
) -> Iterator[Way]:
    """The best first. There are none into a film that is known to be shorter than that."""

    latest = found if isinstance(found := finder_of(path), Timeline) else None
    if found and not latest:  # Only a timeline can be mended.
        return

    def timeline(container: InputContainer, stream: VideoStream) -> Finder:
        nonlocal latest
        earlier, latest = latest, None
        latest = Timeline(path, container, stream, origin, fps, earlier)
        return latest

    def clusters(_: InputContainer, stream: VideoStream) -> Finder:
        return Clusters(path, stream)

    name, duration = opened.format.name, opened.duration
    if "matroska" in name and _is_streamed(
        path
    ):  # Its header was written before its length was known.
        duration = None
    is_long = (duration or 0) / av.time_base >= least_seconds
    if name in BROADCAST_FORMATS:  # Its duration knows nothing of the clock's jumps.
        yield timeline
        while latest and latest.is_outdated:  # Reading the film's ends has shown another.
            yield timeline
    if is_long and duration and ("matroska" in name or "mp4" in name):
        yield None
    if "matroska" in name and (is_long or not duration):
        yield clusters


def _is_streamed(path: Path) -> bool:
    with path.open("rb") as file:
        return bool((segment := ebml.segment_of(file)) and segment.size is None)
