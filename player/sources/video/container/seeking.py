"""Seeks by time. A container's index may mislead, so each landing is checked."""

import contextlib
import itertools
import os
import weakref
from collections.abc import Hashable
from pathlib import Path
from typing import Protocol

import av
from av.container import InputContainer
from av.stream import Discard, Stream

from .held import HeldPath
from .streams import Collector, Packets, packets_of, video_stream

_MARGINS = (0, 2, 10, 60)  # seconds by which to aim early


class Finder(Protocol):
    """Stands in for the index that a container lacks. Its times are the stream's own, at first."""

    end: float  # seconds, at or shortly before the last frame
    is_cut_short: bool

    @property
    def is_outdated(self) -> bool:
        """Whether the clock has proved to jump where it did not seem to."""

    def check_further(self) -> None:
        """Read a few more timestamps, for as long as a jump may be hiding."""

    def packets(
        self,
        container: InputContainer,
        stream: Stream,
        seconds: float,
        subtitles: Collector | None = None,
    ) -> Packets:
        """From where the video of that time is stored. Their stamps run on across any jump."""


_finders: "weakref.WeakValueDictionary[Hashable, Finder]" = weakref.WeakValueDictionary()


def finder_of(path: Path) -> Finder | None:
    """The one that the clip which holds this path goes by, so that its sound can too."""
    return _finders.get(_key(path))


def is_superseded(finder: Finder, path: Path) -> bool:
    """Never once the clip has closed."""
    return isinstance(path, HeldPath) and bool(path.version) and finder_of(path) is not finder


def set_finder(path: Path, finder: Finder | None) -> None:
    if finder and isinstance(path, HeldPath) and path.version:
        _finders[_key(path)] = finder
    else:
        _finders.pop(_key(path), None)


def _key(path: Path) -> Hashable:
    return os.getpid(), path.version if isinstance(path, HeldPath) else None


def packets_from(
    container: InputContainer, stream: Stream, seconds: float, subtitles: Collector | None = None
) -> Packets | None:
    """From the stream's own time or before. None if no seek lands that early."""
    guide = video_stream(container) or stream  # An index often covers only the video.
    for margin in _MARGINS:
        guide.discard = Discard.default
        with contextlib.suppress(av.FFmpegError):
            container.seek(int((seconds - margin) / (guide.time_base or 1)), stream=guide)
            packets = packets_of(container, stream, subtitles)
            first = next(packets, None)
            if first and first.pts is not None and first.pts * (stream.time_base or 1) <= seconds:
                return itertools.chain([first], packets)
    return None
