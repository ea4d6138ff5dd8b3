"""Reads the subtitles near one time of a film that is not scanned."""

import bisect
import contextlib
import threading
from collections.abc import Callable
from pathlib import Path

import av
from av.container import InputContainer

from ...base.errors import log
from .container.seeking import Finder, packets_from
from .container.streams import Collector, Packets, open_container, packets_of, require_video_stream

_AHEAD = 2.0  # seconds
_BEHIND = 10.0  # seconds read before a time, where the index does not list the track
_PROBED = 60.0  # seconds. Opening a file lists cues this early even if its index does not.
_INTERLEAVING = 5.0  # seconds by which a cue may be stored after its frames
_MOST_EARLIER = 64  # listed cues to read for one time


class SubtitleSearch:
    """The decoders collect the cues that they pass. This finds those that began before a seek.

    Its times are the stream's own.
    """

    def __init__(self, path: Path, collect: Collector, finder: Finder | None) -> None:
        self._path, self._collect, self._finder = path, collect, finder
        self._container: InputContainer | None = None
        self._listed: dict[int, list[float]] = {}  # by stream: when its cues start
        self._tried: set[tuple[int, float]] = set()
        self._packets: Packets = iter(())  # of the video, from `_until` on
        self._since = self._until = 0.0  # the stretch that was last read
        self._lock = threading.Lock()
        self._closed = False

    def close(self) -> None:
        self._closed = True
        with self._lock:
            if self._container:
                self._container.close()

    def listed(self, stream: int) -> list[float]:
        """When a track's cues start. Empty if the index does not say."""
        with self._lock:
            if not self._finder and stream not in self._listed and (container := self._opened()):
                track = container.streams[stream]
                tick, start = track.time_base or 1, (container.start_time or 0) / av.time_base
                times = sorted({float(entry.timestamp * tick) for entry in track.index_entries})
                self._listed[stream] = times if times and times[-1] > start + _PROBED else []
        return self._listed.get(stream, [])

    def read_listed(
        self,
        stream: int,
        seconds: float,
        has: Callable[[float], bool],
        needs_earlier: Callable[[float, int], bool],
    ) -> None:
        """Go back cue by cue. `needs_earlier` gets each one's start, and a count of those read."""
        times = self.listed(stream)
        due, last = (bisect.bisect_right(times, each) for each in (seconds, seconds + _AHEAD))
        for at in reversed(range(max(due - _MOST_EARLIER, 0), last)):
            start = times[at]
            if not has(start) and (stream, start) not in self._tried:
                self._tried.add((stream, start))
                self._read(start, start + _AHEAD / 4)
                self._read(start, start if has(start) else start + _INTERLEAVING)
            if at < due and not needs_earlier(start, due - at):
                return

    def read_around(self, seconds: float, on_jump: Callable[[], None]) -> None:
        """For a track that is not listed."""
        if not self._since <= seconds - _BEHIND <= self._until:
            on_jump()
        self._read(seconds - _BEHIND, seconds + _AHEAD)

    def _read(self, start: float, end: float) -> None:
        with self._lock:
            if not (container := self._opened()):
                return
            video = require_video_stream(container, self._path)
            if not self._since <= start <= self._until or self._since == self._until:
                seek = self._finder.packets if self._finder else packets_from
                found = seek(container, video, start, self._collect)
                self._packets, self._since, self._until = (
                    found or self._rewound(start),
                    start,
                    start,
                )
            while self._until < end and not self._closed:
                packet = next(self._packets, None)
                seconds = float((packet.pts or 0) * (video.time_base or 1)) if packet else end
                self._until = max(self._until, seconds)

    def _rewound(self, start: float) -> Packets:
        """No seek lands before the first frame, and nothing earlier is needed."""
        assert self._container
        video = require_video_stream(self._container, self._path)
        if start <= (self._container.start_time or 0) / av.time_base + _PROBED:
            with contextlib.suppress(av.FFmpegError):
                self._container.seek(0, stream=video)
                return packets_of(self._container, video, self._collect)
        return iter(())

    def _opened(self) -> InputContainer | None:
        if self._container is None and not self._closed:
            self._container = open_container(self._path)
            try:
                self._container.seek(0)  # Matroska loads its index now.
            except av.FFmpegError:
                log.debug("%s: cannot seek", self._path, exc_info=True)
        return None if self._closed else self._container
