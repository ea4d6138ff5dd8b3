"""Finds a long film's frames by their timestamps, with no scan.

The container's own index leads to them, or else a `Finder` does.

An index here counts frame periods from the first frame, so it is only an estimate of a frame's
number. A period in which no frame starts repeats the frame before. Every packet that is read is
checked against all this.
"""

import contextlib
import heapq
import itertools
import math
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Self

import av
import numpy as np
from av.container import InputContainer
from av.stream import Stream
from av.video.stream import VideoStream

from ....base.errors import log
from ....model.clip import LONG_FILM
from .bisecting.ways import ways_into
from .bitstream import EntryPoint, entry_point, is_hidden, layering
from .groups import Groups
from .rate import fitted_period
from .seeking import Finder, finder_of, set_finder
from .streams import (
    BROADCAST_FORMATS,
    Collector,
    Packets,
    open_container,
    packets_of,
    require_video_stream,
)
from .table import Misleading, Tagged
from .truncation import warn_cut_short

_LONGEST_GROUP = 60.0  # seconds between keyframes, beyond which the index is of no use
_MOST_PERIODS = 10_000_000  # More is a damaged timestamp, and would take gigabytes.
_MARGINS = (0, 0.5, 1, 2, 4, 8, 16, 32)  # seconds by which to aim early
_DECODING_DELAY = 0.25  # seconds by which a keyframe may be stored before it is shown
_REORDER_DEPTH = 17  # frames
_READ_AHEAD = 2 * _REORDER_DEPTH  # packets, so that gaps and spare frames are known in time
_MOST_COUNTED = 2  # groups, which is as many as a gradual refresh takes
_HEAD = 64  # packets that are tried against the frame rate
_MOST_LEADING = 1000  # packets before the first frame, or with no timestamp
_UNSEEN = np.iinfo(np.int64).min


class Start(NamedTuple):
    """What decoding a film's first frame has shown."""

    origin: int  # its timestamp
    fps: float
    is_misordered: bool  # The timestamps may be in decoding order.


class EstimatedIndex:
    """A `FrameTable` whose tags are timestamps."""

    is_complete, is_broken_off = True, False

    def __init__(
        self, container: InputContainer, stream: VideoStream, start: Start, finder: Finder | None
    ) -> None:
        """Reads the film's first and last frames."""
        self.subtitles: Collector | None = None
        self.finder = finder
        self.loses_frames = False  # Two have started in one period.
        self._origin, fps, self._is_misordered = start
        self._tick, self._period = float(stream.time_base or 1), 1 / fps
        self._codec = stream.codec_context.name, stream.codec_context.extradata or b""
        self._is_broadcast = container.format.name in BROADCAST_FORMATS
        self._groups = Groups((), 1)  # until its period is known
        head, keys = self._head(container, stream)
        end = round(finder.end / self._tick) if finder else keys[-1]
        tail = self._land(container, stream, self._index_for(end) + _REORDER_DEPTH)
        first, last = self._shown_stamps(iter(head)), self._shown_stamps(tail or iter(()))
        if not (first and last):
            raise Misleading("no keyframe is found near its end")
        runs = [[(each - self._origin) * self._tick for each in run] for run in (first, last)]
        self._period = fitted_period(1 / fps, runs)
        self._last = self._index_for(max(last))
        self._length = max(self._last + 1, self._index_for(max(last) + int(1 / fps / self._tick)))
        if not 0 <= self._last < _MOST_PERIODS:
            raise Misleading("its last timestamp is damaged")
        self._groups = Groups(
            (max(self._index_for(key), 0) for key in keys),
            self._index_for(max(first)) + 1 if finder else None,
        )
        self._stamps = np.full(self._length + 1, _UNSEEN)
        self._spare_layers = np.full(self._length, -1, np.int8)  # of frames that are no reference
        self._top_layer = 0
        self._originals = np.arange(self._length, dtype=np.int32)
        self._originals[self._last :] = self._last
        deque(self._noted(iter(head)), maxlen=0)

    @classmethod
    def of(cls, path: Path, opened: InputContainer, start: Start) -> Self | None:
        """None for a short video, and for one that needs a scan. `opened` is left where it is."""
        for way in ways_into(path, opened, start.origin, start.fps, LONG_FILM):
            try:
                with open_container(path) as container:
                    stream = require_video_stream(container, path)
                    finder = way(container, stream) if way else None
                    index = cls(container, stream, start, finder)
            except (Misleading, av.FFmpegError) as error:
                log.debug("%s: cannot go by its %s: %s", path, "stamps" if way else "index", error)
                continue
            if (seconds := index.time(index.known_length())) < LONG_FILM:
                break
            if finder and finder.is_cut_short and not finder_of(path):
                warn_cut_short(path, seconds)
            set_finder(path, finder)
            return index
        return None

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
        """As the container has it, or as it is expected, which is good enough to plan by."""
        return self._groups.start_of(index, earlier)

    def seek(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged | None:
        goal = self.keyframe_before(index, earlier) if earlier else index
        if self.time(index - goal) > 2 * _LONGEST_GROUP:
            raise Misleading("its keyframes do not decode")
        packets = self._land(container, stream, goal, self.subtitles)
        # Groups may be longer than they were expected to be, so count true ones.
        for _ in range(min(earlier, _MOST_COUNTED) if self.finder else 0):
            goal = self._index_for(next(packets).pts or 0) - 1 if packets else -1
            packets = self._land(container, stream, max(goal, 0), self.subtitles)
        return self._tagged(packets) if packets else None

    def from_start(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged:
        if self.time(index) > _LONGEST_GROUP:
            raise Misleading("a seek does not land where the index says")
        return self._tagged(self._from_start(container, stream, self.subtitles))

    def _index_for(self, stamp: int) -> int:
        return math.floor((stamp - self._origin) * self._tick / self._period + 0.5)

    def _from_start(
        self, container: InputContainer, stream: VideoStream, subtitles: Collector | None = None
    ) -> Packets:
        if self.finder:
            return self.finder.packets(container, stream, -math.inf, subtitles)
        return packets_of(container, stream, subtitles)

    def _head(
        self, container: InputContainer, stream: VideoStream
    ) -> "tuple[list[av.Packet[Stream]], list[int]]":
        """Its first packets from the first frame's on, and the keyframes in its index."""
        packets = self._from_start(container, stream)
        head = list(itertools.islice(packets, _HEAD))
        if not head:
            raise Misleading("it has no frames")
        if not self.finder:
            return head, self._listed_keyframes(container, stream, head[0])
        early = itertools.islice(itertools.chain(head, packets), _MOST_LEADING)
        shown = itertools.dropwhile(lambda packet: packet.pts != self._origin, early)
        return list(itertools.islice(shown, _HEAD)), []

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
        # A broadcast has errors, which the decoder conceals, and second fields with no stamp.
        if not self._is_broadcast and (packet.pts is None or packet.is_corrupt):
            raise Misleading("a frame is cut short, or has no timestamp")
        is_shown = not (packet.is_discard or is_hidden(self._codec[0], memoryview(packet)))
        return packet.pts if is_shown else None

    def _is_keyframe(self, packet: "av.Packet[Stream]") -> bool:
        # H.264 does not say which pictures an open keyframe loses, so they could not be counted.
        is_counted = self._is_misordered and self._codec[0] == "h264"
        sure = EntryPoint.CLOSED if is_counted else EntryPoint.OPEN
        return packet.is_keyframe and entry_point(*self._codec, memoryview(packet)) >= sure

    def _land(
        self,
        container: InputContainer,
        stream: VideoStream,
        goal: int,
        subtitles: Collector | None = None,
    ) -> Packets | None:
        """The packets from a true keyframe at or shortly before an index."""
        lead = self.time(goal - self.keyframe_before(goal)) + _DECODING_DELAY
        for margin in _MARGINS:
            aim = self._origin + round((self.time(goal) + self._period / 2 - margin) / self._tick)
            with contextlib.suppress(av.FFmpegError):
                if self.finder:
                    seconds = aim * self._tick - lead
                    packets = self.finder.packets(container, stream, seconds, subtitles)
                else:
                    container.seek(max(aim - 1, self._origin), stream=stream)
                    packets = packets_of(container, stream, subtitles)
                if group := self._group_with(goal, packets):
                    return itertools.chain(group, packets)
        return None

    def _group_with(self, goal: int, packets: Packets) -> "list[av.Packet[Stream]]":
        """Read as far as an index, and keep those from the last keyframe on."""
        group: list[av.Packet[Stream]] = []
        for packet in packets:
            self._check_finder()
            place = goal - 1 if packet.pts is None else self._index_for(packet.pts)
            if self.time(goal - place) > 2 * _LONGEST_GROUP:
                break
            if place <= goal and packet.pts is not None and self._is_keyframe(packet):
                group = [packet]
            elif group:
                group.append(packet)
            if place > goal + _REORDER_DEPTH or (group and (place >= goal or not self.finder)):
                break
        return group

    def _check_finder(self) -> None:
        if self.finder and self.finder.is_outdated:
            raise Misleading("its clock jumps")

    def _tagged(self, packets: Packets) -> Tagged:
        ahead: deque[tuple[int, av.Packet[Stream]]] = deque()
        stamped = 0  # of those ahead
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

        for index, packet in self._noted(packets):
            if index is not None:
                heapq.heappush(unsorted, index)
                sort(keep=_REORDER_DEPTH)
            ahead.append((_UNSEEN if packet.pts is None else packet.pts, packet))
            stamped += packet.pts is not None
            while stamped > _READ_AHEAD or len(ahead) > _MOST_LEADING:
                stamped -= ahead[0][0] != _UNSEEN
                yield ahead.popleft()
        sort(keep=0)
        if latest != self._last:
            raise Misleading("it ends early")
        yield from ahead

    def _noted(self, packets: Packets) -> "Iterator[tuple[int | None, av.Packet[Stream]]]":
        keyframe = None
        for packet in packets:
            self._check_finder()
            if (index := self._note(packet)) is not None and self._is_keyframe(packet):
                self._groups.learn(index, keyframe)
                keyframe = index
            yield index, packet

    def _note(self, packet: "av.Packet[Stream]") -> int | None:
        """Its index, if it is shown."""
        if (stamp := self._shown_stamp(packet)) is None or stamp < self._origin:
            return None
        if (index := self._index_for(stamp)) > self._last:
            raise Misleading("it goes on past its last keyframe's frames")
        # Misordered pictures are told apart by counting them, so all must decode.
        found = None if self._is_misordered else layering(*self._codec, memoryview(packet))
        self._top_layer = max(self._top_layer, found.layer if found else 0)
        if self._stamps[index] == _UNSEEN:
            self._stamps[index] = stamp
            self._spare_layers[index] = found.layer if found and not found.is_reference else -1
        elif self._stamps[index] != stamp:
            self._spare_layers[index], self.loses_frames = -1, True
        return index
