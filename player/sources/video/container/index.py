"""Maps frames to packets and timestamps, by demuxing on a background thread with no decoding.

A packet's serial is its position in decode order. Serials, unlike timestamps, are never missing,
repeated or reset, so they are what ties a decoded picture to its index.
"""

import bisect
import heapq
import math
import threading
from array import array
from pathlib import Path
from typing import NamedTuple

import av
from av.container import InputContainer
from av.stream import Stream
from av.video.stream import VideoStream

from ....base import notices
from ....base.errors import Error
from ...images import head_of
from .bitstream import layering
from .header import is_truncated_matroska
from .programmes import PACKET_SIZES, leaves_early
from .streams import Collector, open_container, packets_of, require_video_stream

_REORDER_DEPTH = 34  # H.264 and HEVC may send 16 frames early, each as two fields.
_NO_TIMESTAMPS = 0x80  # among a format's flags
_MILLISECOND = 0.001  # what Matroska and FLV round to, which a copy in another container keeps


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


def has_timestamps(container: InputContainer, stream: VideoStream) -> bool:
    """Whether packets have presentation timestamps. Raw streams and AVI with B-frames do not."""
    if container.format.name == "avi":
        return not stream.codec_context.has_b_frames
    return not container.format.flags & _NO_TIMESTAMPS


def _is_truncated(last: "av.Packet[Stream]", container: InputContainer) -> bool:
    """Whether the file ends inside its last packet."""
    if container.format.name == "mpegts" and last.pos is not None and container.size:
        rest = container.size - last.pos
        # FFmpeg counts the 16 bytes of error correction that end a packet as the next one's start.
        return all((rest - (16 if size == 204 else 0)) % size for size in PACKET_SIZES)
    return last.is_corrupt


class PacketIndex:
    """Grows on its own thread. Its lists are only appended to, so reading them takes no lock."""

    def __init__(
        self, path: Path, first_serial: int, fps: float, subtitles: Collector | None = None
    ) -> None:
        """`first_serial` is of the first decodable picture. Earlier frames are left out."""
        self._path = path
        self._first_serial = first_serial
        self._subtitles = subtitles
        self._period = 1 / fps
        self._times = array("d")
        self._indices = array("q")  # by serial; −1 for a packet that has no place yet
        self._spare_layers = array("b")  # by serial: a non-reference picture's layer, or else −1
        self._serials = array("q")  # by index
        self._top_layer = 0
        self._keys = [Keyframe(0, None, None)]
        self._key_indices = array("q", [0])
        self._keys_by_mark: dict[tuple[int | None, int | None], Keyframe] = {}
        self._last_duration = self._period
        self._origin: float | None = None  # the stream's time at movie time 0
        self._latest = 0.0  # the stream's time at the last frame placed
        self._grown = threading.Condition()
        self._stopping = False
        self.is_complete = False
        self._thread = threading.Thread(target=self._run, name="hdrplay-index", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopping = True
        self._thread.join()

    def known_length(self) -> int:
        return max(len(self._times), 1)

    def wait_for(self, index: float) -> bool:
        """Wait until the index is known to be in the clip, or known not to be."""
        if index >= len(self._times):
            with self._grown:
                self._grown.wait_for(lambda: self.is_complete or index < len(self._times))
        return index < self.known_length()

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

    def index_of(self, serial: int) -> int | None:
        """None for a packet that is not shown, or not yet placed."""
        index = self._indices[serial] if 0 <= serial < len(self._indices) else -1
        return index if index >= 0 else None

    def is_disposable(self, index: int) -> bool:
        """Whether no other frame refers to this one."""
        is_known = 0 <= index < len(self._serials)
        return is_known and self._spare_layers[self._serials[index]] == self._top_layer

    def keyframe_before(self, index: int) -> int:
        return self._key_indices[self._key_number(index)]

    def key_for(self, index: int, *, earlier: int = 0) -> Keyframe:
        """Where to start decoding for a frame, or that many keys before."""
        return self._keys[max(self._key_number(index) - earlier, 0)]

    def key_of(self, packet: "av.Packet[Stream]") -> Keyframe | None:
        return self._keys_by_mark.get((packet.pts, packet.pos))

    def _key_number(self, index: int) -> int:
        return max(bisect.bisect_right(self._key_indices, index) - 1, 0)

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
                    notices.warn(
                        "the file is cut short, and ends after "
                        f"{self.time(self.known_length()):.2f} s; copy it again to see the rest",
                        self._path,
                    )
        except (Error, OSError) as error:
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
        codec, extradata = stream.codec_context.name, stream.codec_context.extradata or b""
        waiting: list[_Entry] = []
        latest: int | None = None
        packet = None

        def place(keep: int) -> None:
            while len(waiting) > keep:
                self._place(heapq.heappop(waiting), tick)

        for serial, packet in enumerate(packets_of(container, stream, self._subtitles)):
            if self._stopping:
                return False
            self._indices.append(-1)
            # With no timestamps, pictures are told apart by counting them, so all must decode.
            found = layering(codec, extradata, memoryview(packet)) if stamped else None
            self._spare_layers.append(found.layer if found and not found.is_reference else -1)
            self._top_layer = max(self._top_layer, found.layer if found else 0)
            if not stamped:
                heapq.heappush(waiting, _Entry(serial, serial, 1, True, None))
            elif (stamp := packet.pts) is not None:
                key = Keyframe(serial, stamp, packet.pos) if packet.is_keyframe else None
                if key and latest is not None and stamp <= latest:  # a splice: timestamps restart
                    place(keep=0)
                    latest = None
                latest = stamp if latest is None else max(latest, stamp)
                entry = _Entry(stamp, serial, packet.duration or 0, not packet.is_discard, key)
                heapq.heappush(waiting, entry)
            place(keep=_REORDER_DEPTH)

        count = len(self._indices)
        truncated = packet is not None and _is_truncated(packet, container)
        if truncated:
            waiting[:] = sorted(entry for entry in waiting if entry.serial != count - 1)
        place(keep=0)
        if "matroska" in container.format.name:
            return is_truncated_matroska(head_of(self._path)[:256], self._path.stat().st_size)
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
        if self._origin is None:
            self._origin = seconds
        elif seconds < self._latest - self._period / 2:  # The clock has started again.
            self._origin = seconds - self.time(index)
        self._latest = seconds
        time = self._unrounded(seconds - self._origin, tick)
        if index:
            time = max(time, self._times[-1] + 1e-4)  # Frames with one timestamp keep their order.
        self._last_duration = self._unrounded(max(entry.ticks, 0) * tick, tick) or self._period
        self._indices[entry.serial] = index
        self._serials.append(entry.serial)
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
