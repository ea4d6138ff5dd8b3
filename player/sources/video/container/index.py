"""Maps frames to packets and timestamps, by demuxing on a background thread with no decoding.

A packet's serial is its position in decode order. Serials, unlike timestamps, are never missing,
repeated or reset, so they are what ties a decoded picture to its index.
"""

import bisect
import contextlib
import heapq
import itertools
import math
import os
import threading
import weakref
from array import array
from collections.abc import Hashable
from pathlib import Path
from typing import NamedTuple

import av
from av.container import InputContainer
from av.video.stream import VideoStream

from ....base import notices
from ....base.errors import Error
from ...network.location import address_of
from .bitstream import EntryPoint, entry_point, is_hidden, layering
from .programmes import leaves_early, unwrapped
from .streams import (
    BROADCAST_FORMATS,
    LONGEST_PAUSE,
    Collector,
    has_timestamps,
    open_container,
    packets_of,
    require_video_stream,
)
from .table import Tagged
from .truncation import ends_inside, is_short_matroska, warn_cut_short

_REORDER_DEPTH = 34  # H.264 and HEVC may send 16 frames early, each as two fields.
_MILLISECOND = 0.001  # what Matroska and FLV round to, which a copy in another container keeps
_LONGEST_GROUP = 600  # packets with no sure keyframe, after which a doubtful one has to do

_open: "weakref.WeakValueDictionary[Hashable, PacketIndex]" = weakref.WeakValueDictionary()
_sharing = threading.Lock()


class Keyframe(NamedTuple):
    """A packet where decoding can start."""

    serial: int
    stamp: int | None  # its presentation time, in the stream's ticks
    position: int | None  # in bytes


class _Entry(NamedTuple):
    """A packet waiting to be sorted into presentation order."""

    stamp: int
    serial: int
    ticks: int  # its duration, or 0
    shown: bool
    key: Keyframe | None
    position: int  # in bytes


def _key(path: Path) -> Hashable:
    """For one version of a file, in one process: a scan's thread does not survive a fork."""
    status = path.stat()
    return os.getpid(), path.resolve(), status.st_ino, status.st_mtime_ns, status.st_ctime_ns


class PacketIndex:
    """Grows on its own thread. Its lists are only appended to, so reading them takes no lock."""

    def __init__(
        self,
        path: Path,
        first_serial: int,
        fps: float,
        subtitles: Collector | None = None,
        *,
        is_misordered: bool = False,
    ) -> None:
        """`first_serial` is of the first decodable picture. Earlier frames are left out.

        `is_misordered` says that the timestamps may be in decoding order.
        """
        self._is_misordered = is_misordered
        self._path, self._size = path, max(path.stat().st_size, 1)
        self._first_serial = first_serial
        self._subtitles = subtitles
        self._period = 1 / fps
        self._times = array("d")
        self._indices = array("q")  # by serial; −1 for a packet that has no place yet
        self._spare_layers = array("b")  # by serial: a non-reference picture's layer, or else −1
        self._serials = array("q")  # by index
        self._positions = array("q")  # by index: the furthest byte that any frame so far starts at
        self._top_layer = 0
        self._keys = [Keyframe(0, None, None)]
        self._key_indices = array("q", [0])
        self._keys_by_mark: dict[tuple[int | None, int | None], Keyframe] = {}
        self._last_duration = self._period
        self._origins: list[float] = []  # the stream's time at movie time 0, by each of its clocks
        self._origin_indices: list[int] = []  # where each clock takes over
        self._longest_pause = math.inf
        self._latest = 0.0  # the stream's time at the last frame placed
        self._grown = threading.Condition()
        self._users = 1
        self.is_complete = False
        self.is_broken_off = False  # Its server failed, so its last frame is not the film's.
        self._thread = threading.Thread(target=self._run, name="hdrplay-index", daemon=True)
        with _sharing:
            _open[_key(path)] = self
        self._thread.start()

    @staticmethod
    def shared(path: Path) -> "PacketIndex | None":
        """One that is open already, to save reading the file again. The caller closes it too."""
        with _sharing:
            index = _open.get(_key(path))
            if index is None or not index._users:
                return None
            index._users += 1
            return index

    def close(self) -> None:
        with _sharing:
            self._users = max(self._users - 1, 0)
        if not self._users:
            self._thread.join()

    def known_length(self) -> int:
        return max(len(self._times), 1)

    def wait_for(self, index: float) -> bool:
        if index >= len(self._times) and not self.is_complete:
            with self._grown:
                self._grown.wait_for(lambda: self.is_complete or index < len(self._times))
        return index < self.known_length()

    def progress(self, patience: float) -> float | None:
        """None if it completes within so many seconds, or else the share of the file read."""
        self._thread.join(patience)
        return None if self.is_complete else self._furthest_byte() / self._size

    def wait_until(self, seconds: float) -> None:
        """Wait until the index has passed that time, or is complete."""
        with self._grown:
            self._grown.wait_for(lambda: self.has_reached(seconds))

    def has_reached(self, seconds: float) -> bool:
        return self.is_complete or seconds <= self.time(len(self._times) - 1)

    def time(self, index: int) -> float:
        """Past the indexed frames, extrapolates with the last frame's duration."""
        known = len(self._times)
        if 0 <= index < known:
            return self._times[index]
        if index < 0 or not known:
            return index * self._period
        return self._times[known - 1] + (index - known + 1) * self._last_duration

    def index_at(self, seconds: float) -> int:
        return max(bisect.bisect_right(self._times, seconds + 1e-6) - 1, 0)

    def clock_at(self, position: int) -> tuple[float, list[float]]:
        """The movie time at a byte, and the origins of the stream's clocks there and beside it."""
        with self._grown:
            self._grown.wait_for(lambda: self.is_complete or position < self._furthest_byte())
        index = bisect.bisect_left(self._positions, position)
        self.wait_for(index + _REORDER_DEPTH)
        clock = bisect.bisect_right(self._origin_indices, index) - 1
        return self.time(index), self._origins[max(clock - 1, 0) : clock + 2]

    def index_of(self, tag: int) -> int | None:
        index = self._indices[tag] if 0 <= tag < len(self._indices) else -1
        return index if index >= 0 else None

    def original(self, index: int) -> int:
        return index

    def is_disposable(self, index: int) -> bool:
        is_known = 0 <= index < len(self._serials)
        return is_known and self._spare_layers[self._serials[index]] == self._top_layer

    def keyframe_before(self, index: int, earlier: int = 0) -> int:
        return self._key_indices[self._key_number(index, earlier)]

    def key_for(self, index: int, earlier: int = 0) -> Keyframe:
        return self._keys[self._key_number(index, earlier)]

    def seek(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged | None:
        """Container seeks are inexact, so aim ever earlier until one lands on a known keyframe."""
        wanted = self.key_for(index, earlier).serial
        for aim in (self.key_for(index, earlier + margin) for margin in (0, 1, 2, 8)):
            if aim.stamp is None:
                break
            with contextlib.suppress(av.FFmpegError):
                if container.format.name in BROADCAST_FORMATS and aim.position is not None:
                    container.seek(aim.position, unsupported_byte_offset=True)
                else:
                    container.seek(aim.stamp, stream=stream)
                packets = packets_of(container, stream)
                for packet in itertools.islice(packets, _LONGEST_GROUP):
                    key = self._keys_by_mark.get((packet.pts, packet.pos))
                    if key and packet.is_keyframe:
                        if key.serial > wanted:
                            break
                        tagged = enumerate(itertools.chain([packet], packets), key.serial)
                        return itertools.islice(tagged, wanted - key.serial, None)
        return None

    def from_start(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged:
        tagged = enumerate(packets_of(container, stream))
        return itertools.islice(tagged, self.key_for(index, earlier).serial, None)

    def _key_number(self, index: int, earlier: int) -> int:
        return max(bisect.bisect_right(self._key_indices, index) - 1 - earlier, 0)

    def _furthest_byte(self) -> int:
        return self._positions[-1] if self._positions else -1

    def _run(self) -> None:
        try:
            with open_container(self._path) as container:
                stream = require_video_stream(container, self._path)
                if container.format.name == "mpegts" and leaves_early(self._path, stream.id):
                    notices.warn(
                        "another programme takes over part-way, and is left out; split the "
                        "recording there to see it",
                        self._path,
                    )
                if self._scan(container, stream):
                    warn_cut_short(self._path, self.time(self.known_length()))
        except (Error, OSError) as error:
            self.is_broken_off = bool(address_of(self._path))
            if not self.is_broken_off:
                notices.warn(str(error))
        finally:
            with self._grown:
                self.is_complete = True
                self._grown.notify_all()

    def _scan(self, container: InputContainer, stream: VideoStream) -> bool:
        """Index every packet, and return whether the file is truncated."""
        stamped = has_timestamps(container, stream)
        tick = float(stream.time_base or 1) if stamped else self._period
        promised = len(stream.index_entries) if "mp4" in container.format.name else 0
        most_reordered = math.inf  # in ticks
        if is_broadcast := container.format.name in BROADCAST_FORMATS:
            self._longest_pause = max(LONGEST_PAUSE, 2 * self._period)
            most_reordered = max(_REORDER_DEPTH * self._period, 1) / tick
        codec, extradata = stream.codec_context.name, stream.codec_context.extradata or b""
        waiting: list[_Entry] = []
        latest: int | None = None
        packet, position, last_sure = None, 0, -_LONGEST_GROUP
        # H.264 does not say which pictures an open keyframe loses, so they could not be counted.
        sure = EntryPoint.CLOSED if self._is_misordered and codec == "h264" else EntryPoint.OPEN

        def place(keep: int) -> None:
            while len(waiting) > keep:
                self._place(heapq.heappop(waiting), tick)

        for serial, packet in enumerate(packets_of(container, stream, self._subtitles)):
            if not self._users:
                return False
            self._indices.append(-1)
            # With no timestamps, pictures are told apart by counting them, so all must decode.
            data, position = memoryview(packet), packet.pos or position
            found = (
                layering(codec, extradata, data) if stamped and not self._is_misordered else None
            )
            self._spare_layers.append(found.layer if found and not found.is_reference else -1)
            self._top_layer = max(self._top_layer, found.layer if found else 0)
            if not stamped:
                heapq.heappush(waiting, _Entry(serial, serial, 1, True, None, position))
            elif (stamp := packet.pts) is not None:
                kind = entry_point(codec, extradata, data) if packet.is_keyframe else None
                last_sure = serial if kind and kind >= sure else last_sure
                will_do = kind is EntryPoint.DOUBTFUL and serial - last_sure >= _LONGEST_GROUP
                key = (
                    Keyframe(serial, stamp, packet.pos) if will_do or last_sure == serial else None
                )
                stamp = unwrapped(stamp, latest) if is_broadcast and latest is not None else stamp
                # A splice. Only a broadcast is cut between keyframes, and none reorders this far.
                if latest is not None and stamp <= latest - (0 if key else most_reordered):
                    place(keep=0)
                    latest = None
                if not (hidden := is_hidden(codec, data)):
                    latest = stamp if latest is None else max(latest, stamp)
                shown, ticks = not (hidden or packet.is_discard), packet.duration or 0
                heapq.heappush(waiting, _Entry(stamp, serial, ticks, shown, key, position))
            place(keep=_REORDER_DEPTH)

        count = len(self._indices)
        truncated = packet is not None and ends_inside(packet, container)
        if truncated:
            waiting[:] = sorted(entry for entry in waiting if entry.serial != count - 1)
        place(keep=0)
        if "matroska" in container.format.name:
            return is_short_matroska(self._path)
        return truncated or count < promised

    def _place(self, entry: _Entry, tick: float) -> None:
        index = len(self._times)
        if entry.key:
            self._keys_by_mark[entry.key.stamp, entry.key.position] = entry.key
            if index or entry.serial <= self._first_serial:
                self._keys.append(entry.key)
                self._key_indices.append(index)
        if not entry.shown or (not index and entry.serial != self._first_serial):
            return

        seconds = entry.stamp * tick
        if not index or not -self._period / 2 <= seconds - self._latest <= self._longest_pause:
            self._origins.append(seconds - self.time(index))  # The clock has started, or jumped.
            self._origin_indices.append(index)
        self._latest = seconds
        time = self._unrounded(seconds - self._origins[-1], tick)
        if index:
            time = max(time, self._times[-1] + 1e-4)  # Frames with one timestamp keep their order.
        # FFmpeg makes up a duration of one tick where the stream states no rate.
        ticks = entry.ticks if entry.ticks > 1 or tick > self._period / 2 else 0
        self._last_duration = self._unrounded(max(ticks, 0) * tick, tick) or self._period
        self._indices[entry.serial] = index
        self._serials.append(entry.serial)
        self._positions.append(max(entry.position, self._furthest_byte()))
        with self._grown:
            self._times.append(time)
            self._grown.notify_all()

    def _unrounded(self, seconds: float, tick: float) -> float:
        """A whole number of frames at the nominal rate, if only rounding sets it apart from one."""
        is_whole = abs(math.remainder(seconds, _MILLISECOND)) < 1e-9
        step = max(tick, _MILLISECOND) if is_whole else tick
        exact = round(seconds / self._period) * self._period
        is_rounded = step < self._period / 4 and 1e-9 < abs(seconds - exact) < step - 1e-9
        return exact if is_rounded else seconds
