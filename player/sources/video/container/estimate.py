"""Finds a long film's frames by their timestamps and the container's own index, with no scan.

An index here counts frame periods from the first frame, so it is only an estimate of a frame's
number. A period in which no frame starts repeats the frame before. Every packet that is read is
checked against all this.
"""

import bisect
import contextlib
import heapq
import itertools
import math
from collections import deque
from pathlib import Path
from typing import Self

import av
import numpy as np
from av.container import InputContainer
from av.stream import Stream
from av.video.stream import VideoStream

from ....base.errors import log
from ....model.clip import LONG_FILM
from .bitstream import EntryPoint, entry_point, is_hidden, layering
from .streams import Collector, Packets, open_container, packets_of, require_video_stream
from .table import Tagged

_INDEXED_FORMATS = ("matroska", "mp4")
_LONGEST_GROUP = 60.0  # seconds between keyframes, beyond which the index is of no use
_MOST_PERIODS = 10_000_000  # More is a damaged timestamp, and would take gigabytes.
_MARGINS = (0, 0.5, 1, 2, 4, 8, 16, 32)  # seconds by which to aim early
_REORDER_DEPTH = 17  # frames
_READ_AHEAD = 2 * _REORDER_DEPTH  # packets, so that gaps and spare frames are known in time
_HEAD = 64  # packets that are tried against the frame rate
_LEAST_FILLED = 0.75  # of their periods
_UNSEEN = np.iinfo(np.int64).min


class Misleading(Exception):
    """The container's index or timestamps cannot be trusted, so the film must be scanned."""


class EstimatedIndex:
    """A `FrameTable` whose tags are timestamps."""

    is_complete, is_broken_off = True, False

    def __init__(self, container: InputContainer, stream: VideoStream, origin: int, fps: float):
        """`origin` is the first frame's timestamp. Reads the film's first and last frames."""
        self.subtitles: Collector | None = None
        self.loses_frames = False  # Two have started in one period.
        self._origin, self._tick, self._period = origin, float(stream.time_base or 1), 1 / fps
        self._codec = stream.codec_context.name, stream.codec_context.extradata or b""
        head = list(itertools.islice(packets_of(container, stream), _HEAD))
        keys = self._listed_keyframes(container, stream, head[0])
        tail = self._land(container, stream, self._index_for(keys[-1]) + _REORDER_DEPTH)
        first, last = self._shown_stamps(iter(head)), self._shown_stamps(tail or iter(()))
        if not (first and last):
            raise Misleading("its last keyframe is not where the index says")
        self._period = self._fitted_period([*first, *last])
        places, self._length = {*map(self._index_for, first)}, self._index_for(max(last)) + 1
        if not _LEAST_FILLED * max(places) <= len(places) == len(first):
            raise Misleading("its frames do not keep to its rate")
        if not 0 < self._length < _MOST_PERIODS:
            raise Misleading("its last timestamp is damaged")
        self._keys = sorted({0, *(max(self._index_for(key), 0) for key in keys)})
        self._stamps = np.full(self._length + 1, _UNSEEN)
        self._spare_layers = np.full(self._length, -1, np.int8)  # of frames that are no reference
        self._top_layer = 0
        self._originals = np.arange(self._length, dtype=np.int32)
        for packet in head:
            self._note(packet)

    @classmethod
    def of(cls, path: Path, opened: InputContainer, origin: int, fps: float) -> Self | None:
        """None for a short video, and for one that needs a scan. `opened` is left where it is."""
        is_indexed = any(name in opened.format.name for name in _INDEXED_FORMATS)
        if not is_indexed or (opened.duration or 0) / av.time_base < LONG_FILM:
            return None
        try:
            with open_container(path) as container:
                index = cls(container, require_video_stream(container, path), origin, fps)
        except (Misleading, av.FFmpegError) as error:
            log.debug("%s: scanning it, since %s", path, error)
            return None
        return index if index.time(index.known_length()) >= LONG_FILM else None

    def close(self) -> None:
        """It holds no file."""

    def known_length(self) -> int:
        return self._length

    def wait_for(self, index: float) -> bool:
        return index < self._length

    def has_reached(self, seconds: float) -> bool:
        return True

    def time(self, index: int) -> float:
        return index * self._period

    def index_at(self, seconds: float) -> int:
        return min(max(math.floor(seconds / self._period + 1e-6), 0), self._length - 1)

    def index_of(self, tag: int) -> int | None:
        index = self._index_for(tag)
        return index if 0 <= index < self._length else None

    def original(self, index: int) -> int:
        return int(self._originals[index]) if 0 <= index < self._length else index

    def is_disposable(self, index: int) -> bool:
        """Not one that the next period may repeat."""
        is_followed = 0 <= index < self._length and self._stamps[index + 1] != _UNSEEN
        return bool(is_followed and self._spare_layers[index] == self._top_layer)

    def keyframe_before(self, index: int, earlier: int = 0) -> int:
        """As the container has it, which is good enough to plan by."""
        return self._keys[max(bisect.bisect_right(self._keys, index) - 1 - earlier, 0)]

    def seek(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged | None:
        goal = self.keyframe_before(index, earlier) if earlier else index
        if self.time(index - goal) > 2 * _LONGEST_GROUP:
            raise Misleading("its keyframes do not decode")
        packets = self._land(container, stream, goal, self.subtitles)
        return self._tagged(packets) if packets else None

    def from_start(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged:
        if self.time(index) > _LONGEST_GROUP:
            raise Misleading("a seek does not land where the index says")
        return self._tagged(packets_of(container, stream, self.subtitles))

    def _index_for(self, stamp: int) -> int:
        return math.floor((stamp - self._origin) * self._tick / self._period + 0.5)

    def _listed_keyframes(
        self, container: InputContainer, stream: VideoStream, first: "av.Packet[Stream]"
    ) -> list[int]:
        """Their timestamps. MP4 lists when they are decoded, which is a little earlier."""
        container.seek(self._origin, stream=stream)  # Matroska loads its index now.
        keys = [entry.timestamp for entry in stream.index_entries if entry.is_keyframe]
        if not keys or first.pts is None:
            raise Misleading("it has no index")
        delay = first.pts - first.dts if first.dts is not None and keys[0] == first.dts else 0
        end = self._origin + (container.duration or 0) / av.time_base / self._tick
        if "matroska" in container.format.name:  # Its duration counts from 0.
            end -= self._origin
        if np.diff([self._origin, *keys, end]).max() * self._tick > _LONGEST_GROUP:
            raise Misleading("its index leaves out part of it")
        return [key + delay for key in keys]

    def _shown_stamps(self, packets: Packets) -> list[int]:
        stamps = map(self._shown_stamp, packets)
        return [stamp for stamp in stamps if stamp is not None and stamp >= self._origin]

    def _shown_stamp(self, packet: "av.Packet[Stream]") -> int | None:
        if packet.pts is None or packet.is_corrupt:
            raise Misleading("a frame is cut short, or has no timestamp")
        is_shown = not (packet.is_discard or is_hidden(self._codec[0], memoryview(packet)))
        return packet.pts if is_shown else None

    def _fitted_period(self, stamps: list[int]) -> float:
        """A header may say 24 for 23.976, or the other way round."""
        seconds = (np.array(stamps) - self._origin) * self._tick

        def error(period: float) -> float:
            return float(np.abs(seconds / period - np.rint(seconds / period)).mean())

        other = min(self._period * 1.001, self._period / 1.001, key=error)
        return other if error(other) < error(self._period) / 2 else self._period

    def _is_keyframe(self, packet: "av.Packet[Stream]") -> bool:
        return (
            packet.is_keyframe and entry_point(*self._codec, memoryview(packet)) >= EntryPoint.OPEN
        )

    def _land(
        self,
        container: InputContainer,
        stream: VideoStream,
        goal: int,
        subtitles: Collector | None = None,
    ) -> Packets | None:
        """The packets from a true keyframe at or shortly before an index."""
        for margin in _MARGINS:
            aim = self._origin + round((self.time(goal) + self._period / 2 - margin) / self._tick)
            with contextlib.suppress(av.FFmpegError):
                container.seek(max(aim - 1, self._origin), stream=stream)
                packets = packets_of(container, stream, subtitles)
                for packet in packets:
                    place = goal if packet.pts is None else self._index_for(packet.pts)
                    if self.time(goal - place) > 2 * _LONGEST_GROUP:
                        return None
                    if place <= goal and self._is_keyframe(packet):
                        return itertools.chain([packet], packets)
                    if place > goal + _REORDER_DEPTH:
                        break
        return None

    def _tagged(self, packets: Packets) -> Tagged:
        ahead: deque[tuple[int, av.Packet[Stream]]] = deque()
        unsorted: list[int] = []  # indices
        latest: int | None = None  # of those that have been sorted

        def sort(keep: int) -> None:
            nonlocal latest
            while len(unsorted) > keep:
                index = heapq.heappop(unsorted)
                if latest is not None and index < latest:
                    raise Misleading("its timestamps go back")
                if latest is not None:
                    self._originals[latest + 1 : index] = latest
                latest = index

        for packet in packets:
            if (index := self._note(packet)) is not None:
                heapq.heappush(unsorted, index)
                sort(keep=_REORDER_DEPTH)
            ahead.append((packet.pts or 0, packet))
            if len(ahead) > _READ_AHEAD:
                yield ahead.popleft()
        sort(keep=0)
        if latest != self._length - 1:
            raise Misleading("it ends early")
        yield from ahead

    def _note(self, packet: "av.Packet[Stream]") -> int | None:
        """Its index, if it is shown."""
        if (stamp := self._shown_stamp(packet)) is None or stamp < self._origin:
            return None
        if (index := self._index_for(stamp)) >= self._length:
            raise Misleading("it goes on past its last keyframe's frames")
        found = layering(*self._codec, memoryview(packet))
        self._top_layer = max(self._top_layer, found.layer if found else 0)
        if self._stamps[index] == _UNSEEN:
            self._stamps[index] = stamp
            self._spare_layers[index] = found.layer if found and not found.is_reference else -1
        elif self._stamps[index] != stamp:
            self._spare_layers[index], self.loses_frames = -1, True
        return index
