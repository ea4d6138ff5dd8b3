"""A frame-accurate video decoder: it decodes forward where it can, and seeks where it must."""

import contextlib
import itertools
from collections.abc import Container, Iterator
from pathlib import Path

import av
from av.video.frame import PictureType, VideoFrame

from ....base.errors import Error, FrameError, cause
from ..container.index import Keyframe, PacketIndex, has_timestamps
from ..container.streams import Packets, open_container, packets_of, require_video_stream
from .codec import Codec

SEEK_COST = 8  # in frames decoded: a seek flushes the frames in flight on the decoder's threads
_REFRESH_KEYS = 2  # keyframes to go back where they only begin a gradual intra refresh
_BROADCAST_FORMATS = ("mpegts", "mpeg")  # They have no seek index, and their timestamps may jump.
_MAY_OMIT_PICTURES = ("vp8", "vp9", "mpeg4")  # A packet may mean "show the last picture again".


class Decoder:
    """For one thread at a time. Its pictures carry their packet's serial in place of a `pts`."""

    def __init__(self, path: Path, hardware: str | None = None) -> None:
        self.path = path
        self.hardware = hardware
        self.is_aborted = False  # Another thread may set it, to abort a long seek.
        self.unwanted: Container[int] = ()  # indices that will not be asked for
        self._table: PacketIndex | None = None
        self._wanted = 0  # the index being read
        self._is_progressive: bool | None = None  # so far
        self._open()

    def close(self) -> None:
        # The generator refers to us, and would keep its pictures alive.
        self._pictures: Iterator[VideoFrame] = iter(())
        self.container.close()

    def first_picture(self) -> VideoFrame:
        """Only for a newly opened decoder. Needs no index."""
        if (picture := self._peek()) is None:
            why = self._failure or "it holds no whole frame"
            raise Error(f"its video is damaged: {why}; copy or record it again", source=self.path)
        return picture

    def first_time(self) -> float:
        """The stream's own time at `first_picture`, in seconds."""
        stamp = self._early_stamps.get(self.first_picture().pts)
        return float(stamp * (self.stream.time_base or 1)) if stamp and self._has_timestamps else 0

    def picture(self, index: int, table: PacketIndex) -> VideoFrame:
        """The exact picture of an indexed frame, or FrameError."""
        self._table, self._wanted = table, index
        if index in self._skipped or distance(self._position, index, table) is None:
            self._seek(index, table)
            if table.keyframe_before(index) > 0 and not self._starts_on_intra():
                self._seek(index, table, earlier=_REFRESH_KEYS)
        self._advance(index, table)
        shown = self._shown
        if shown and not shown.is_corrupt and (self._shown_index == index or self._repeats(shown)):
            return shown
        why = self._failure or "its data is damaged"
        raise FrameError(f"{self.path}: frame {index}: {why}")

    def _open(self) -> None:
        self.container = open_container(self.path, hardware=self.hardware)
        try:
            self.stream = require_video_stream(self.container, self.path)
        except Error:
            self.container.close()
            raise
        self._codec = Codec(self.stream, self.hardware)
        self._is_broadcast = self.container.format.name in _BROADCAST_FORMATS
        self._has_timestamps = has_timestamps(self.container, self.stream)
        self._start(packets_of(self.container, self.stream), serial=0, index=0)

    def _start(self, packets: Packets, serial: int, index: int) -> None:
        self._pictures = self._decode(packets, serial)
        self._position = index  # the last index requested, or else the first available
        self._shown: VideoFrame | None = None  # the last picture at or before that index
        self._shown_index = -1
        self._ahead: VideoFrame | None = None  # decoded, and not yet due
        self._failure: str | None = None
        self._skipped: set[int] = set()  # indices after the one being read
        self._early_stamps: dict[int | None, int | None] = {}  # by serial, until a picture comes

    def _decode(self, packets: Packets, first_serial: int) -> Iterator[VideoFrame]:
        count = 0
        for serial, packet in enumerate(itertools.chain(packets, [None]), first_serial):
            if packet is not None:
                if packet.is_corrupt and not self._is_broadcast:
                    continue  # It is truncated, and would corrupt its neighbours.
                if not count:
                    self._early_stamps[serial] = packet.pts
                packet.pts = serial
            try:
                pictures = self._codec.decode(packet, skip=self._skips(serial))
            except av.FFmpegError as error:
                self._failure = cause(error)
                continue
            for picture in pictures:
                if not self._has_timestamps:
                    picture.pts = count
                count += 1
                self._is_progressive = (
                    self._is_progressive is not False and not picture.interlaced_frame
                )
                yield picture

    def _skips(self, serial: int) -> bool:
        """Never in interlaced video, where a packet may hold only one field."""
        table = self._table
        index = table.index_of(serial) if table and self._is_progressive else None
        if table is None or index is None or not table.is_disposable(index):
            return False
        if index > self._wanted and index in self.unwanted:
            self._skipped = {index, *(each for each in self._skipped if each > self._wanted)}
            return True
        return index < self._wanted

    def _peek(self) -> VideoFrame | None:
        if self._ahead is None:
            self._ahead = next(self._pictures, None)
        return self._ahead

    def _advance(self, index: int, table: PacketIndex) -> None:
        self._position = index
        while self._shown_index < index and (picture := self._peek()) is not None:
            if self.is_aborted:
                raise FrameError(f"{self.path}: it has been closed; open it again")
            place = table.index_of(-1 if picture.pts is None else picture.pts)
            if place is not None and place > index:
                return
            self._ahead = None
            if place is not None:
                self._shown, self._shown_index = picture, place

    def _starts_on_intra(self) -> bool:
        first = self._peek()
        return first is not None and first.pict_type not in (PictureType.P, PictureType.B)

    def _repeats(self, last: VideoFrame) -> bool:
        """Whether a packet with no picture may be valid, as a frame's second field is."""
        by_design = last.interlaced_frame or self.stream.codec_context.name in _MAY_OMIT_PICTURES
        return by_design and self._failure is None

    def _seek(self, index: int, table: PacketIndex, earlier: int = 0) -> None:
        """Container seeks are inexact, so aim ever earlier until one lands on a known keyframe."""
        wanted = table.key_for(index, earlier=earlier)
        for margin in (0, 1, 2, 8):
            if found := self._land(table.key_for(index, earlier=earlier + margin), wanted, table):
                serial, packets = found
                break
        else:
            self.close()
            self._open()
            serial, packets = 0, packets_of(self.container, self.stream)
        self._codec.flush()
        packets = itertools.islice(packets, wanted.serial - serial, None)
        self._start(packets, wanted.serial, table.keyframe_before(index))

    def _land(
        self, aim: Keyframe, wanted: Keyframe, table: PacketIndex
    ) -> tuple[int, Packets] | None:
        """The packets from a keyframe no later than the one wanted, and that keyframe's serial."""
        if aim.stamp is None:
            return None
        with contextlib.suppress(av.FFmpegError):
            if self._is_broadcast and aim.position is not None:
                self.container.seek(aim.position, unsupported_byte_offset=True)
            else:
                self.container.seek(aim.stamp, stream=self.stream)
            packets = packets_of(self.container, self.stream)
            first = next((packet for packet in packets if packet.is_keyframe), None)
            if first and (key := table.key_of(first)) and key.serial <= wanted.serial:
                return key.serial, itertools.chain([first], packets)
        return None


def distance(position: int, index: int, table: PacketIndex) -> int | None:
    """The frames to decode to get from `position` to `index`, or None if a seek is quicker."""
    ahead = position <= index and table.keyframe_before(index) <= position + SEEK_COST
    return index - position if ahead else None
