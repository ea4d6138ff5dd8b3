"""A frame-accurate video decoder: it decodes forward where it can, and seeks where it must."""

import itertools
from collections.abc import Container, Iterator
from pathlib import Path

import av
from av.stream import Stream
from av.video.frame import PictureType, VideoFrame

from ....base.errors import Error, FrameError, cause
from .. import forks
from ..container.estimate import EstimatedIndex, Start
from ..container.index import PacketIndex
from ..container.rate import frame_rate
from ..container.streams import (
    BROADCAST_FORMATS,
    Collector,
    has_timestamps,
    open_container,
    packets_of,
    require_video_stream,
)
from ..container.table import FrameTable, Tagged
from .alpha import separate_alpha
from .codec import Codec
from .reordering import DisplayOrder, lacks_display_order

SEEK_COST = 8  # in frames decoded: a seek flushes the frames in flight on the decoder's threads
_REFRESH_KEYS = 2  # keyframes to go back where they only begin a gradual intra refresh
_MAY_OMIT_PICTURES = ("vp8", "vp9", "mpeg4")  # A packet may mean "show the last picture again".


class Decoder:
    """For one thread at a time. Its pictures carry their packet's tag in place of a `pts`."""

    def __init__(self, path: Path, hardware: str | None = None) -> None:
        forks.never_free_in_child(self)
        self.path = path
        self.hardware = hardware
        self.is_aborted = False  # Another thread may set it, to abort a long seek.
        self.unwanted: Container[int] = ()  # indices that will not be asked for
        self._table: FrameTable | None = None
        self._hidden: set[int | None] = set()  # tags of pictures that an edit list hides
        self._wanted = 0  # the index being read
        self._is_progressive: bool | None = None  # so far
        self._open()
        packets, self.is_misordered = packets_of(self.container, self.stream), False
        if self._has_timestamps:
            self.is_misordered, packets = lacks_display_order(self.stream, packets)
        self._start(enumerate(packets), 0)

    def close(self) -> None:
        # The generator refers to us, and would keep its pictures alive.
        self._pictures: Iterator[VideoFrame] = iter(())
        self.container.close()
        if self._alpha:
            self._alpha.close()

    def first_picture(self) -> VideoFrame:
        """Only for a newly opened decoder. Needs no index."""
        while (picture := self._peek()) is not None and picture.pts in self._hidden:
            self._ahead: VideoFrame | None = None
        if picture is None:
            why = self._failure or "it holds no whole frame"
            raise Error(f"its video is damaged: {why}; copy or record it again", source=self.path)
        return picture

    def first_time(self) -> float:
        """The stream's own time at `first_picture`, in seconds."""
        return float(self._first_stamp() * (self.stream.time_base or 1))

    def estimate(self) -> EstimatedIndex | None:
        """In place of `scan`, for a long film whose container can be trusted."""
        start = Start(self._first_stamp(), frame_rate(self.path, self.stream), self.is_misordered)
        return EstimatedIndex.of(self.path, self.container, start)

    def scan(self, subtitles: Collector | None = None) -> PacketIndex:
        """Start indexing the file. Only for a newly opened decoder."""
        first, fps = self.first_picture().pts or 0, frame_rate(self.path, self.stream)
        return PacketIndex(self.path, first, fps, subtitles, is_misordered=self.is_misordered)

    def picture(self, index: int, table: FrameTable) -> VideoFrame:
        """The exact picture of an indexed frame, or FrameError."""
        # A decoder opens with a scan's tags.
        needs_tags = self._table is None and not isinstance(table, PacketIndex)
        self._table, self._wanted = table, index
        if needs_tags or index in self._skipped or distance(self._position, index, table) is None:
            self._seek(index, table)
        self._advance(index, table)
        shown, is_due = self._shown, self._shown_index == table.original(index)
        if shown and not shown.is_corrupt and (is_due or self._repeats(shown)):
            return shown
        raise FrameError(self._failure or "its data is damaged")

    def _first_stamp(self) -> int:
        stamp = self._early_stamps.get(self.first_picture().pts)
        return stamp if stamp and self._has_timestamps else 0

    def _open(self) -> None:
        self.container = open_container(self.path)
        try:
            self.stream = require_video_stream(self.container, self.path)
            self._codec = Codec(self.stream, self.hardware)
            self._alpha = separate_alpha(self.path, self.stream)
        except BaseException:
            self.container.close()
            raise
        self._is_broadcast = self.container.format.name in BROADCAST_FORMATS
        self._has_timestamps = has_timestamps(self.container, self.stream)

    def _start(self, packets: Tagged, index: int) -> None:
        self._pictures = self._decode(packets)
        self._position = index  # the last index requested, or else the first available
        self._shown: VideoFrame | None = None  # the last picture at or before that index
        self._shown_index = -1
        self._ahead = None  # decoded, and not yet due
        self._failure: str | None = None
        self._skipped: set[int] = set()  # indices after the one being read
        self._early_stamps: dict[int | None, int | None] = {}  # by tag, for the first picture

    def _decode(self, packets: Tagged) -> Iterator[VideoFrame]:
        count, order = 0, DisplayOrder(self.stream) if self.is_misordered else None
        for tag, packet in itertools.chain(packets, [(-1, None)]):
            if packet is not None:
                if packet.is_corrupt and not self._is_broadcast:
                    continue  # It is truncated, and would corrupt its neighbours.
                if self._table is None:
                    self._early_stamps[tag] = packet.pts
                if order:
                    order.add(packet, tag)
                if order and packet.is_discard:
                    self._hidden.add(tag)
                    packet = _undiscarded(packet)
            try:
                pictures = self._pictures_of(packet, tag)
            except av.FFmpegError as error:
                self._failure = cause(error)
                continue
            for picture in pictures:
                if not self._has_timestamps:
                    picture.pts = count
                elif order and picture.interlaced_frame:  # It may have taken two packets.
                    order = None
                elif order:
                    picture.pts = order.tag_for(picture.pts)
                count += 1
                self._is_progressive = (
                    self._is_progressive is not False and not picture.interlaced_frame
                )
                yield picture

    def _pictures_of(self, packet: "av.Packet[Stream] | None", tag: int) -> list[VideoFrame]:
        if self._alpha:
            self._alpha.add(packet, tag)
        if packet is not None:
            packet.pts = tag
        pictures = self._codec.decode(packet, skip=self._skips(tag))
        return self._alpha.joined(pictures) if self._alpha else pictures

    def _skips(self, tag: int) -> bool:
        """Never in interlaced video, where a packet may hold only one field."""
        table = self._table
        index = table.index_of(tag) if table and self._is_progressive else None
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

    def _advance(self, index: int, table: FrameTable) -> None:
        self._position = index
        while self._shown_index < index and (picture := self._peek()) is not None:
            if self.is_aborted:
                raise FrameError("it has been closed; open it again")
            place = table.index_of(-1 if picture.pts is None else picture.pts)
            if place is not None and place > index:
                return
            self._ahead = None
            if place is not None:
                self._shown, self._shown_index = picture, place

    def _repeats(self, last: VideoFrame) -> bool:
        """Whether a packet with no picture may be valid, as a frame's second field is."""
        by_design = last.interlaced_frame or self.stream.codec_context.name in _MAY_OMIT_PICTURES
        return by_design and self._failure is None

    def _seek(self, index: int, table: FrameTable) -> None:
        """A keyframe may prove to be none, so go ever further back until one is."""
        earlier = 0
        while True:
            packets = table.seek(self.container, self.stream, index, earlier)
            if packets is None:
                self.close()
                self._open()
                packets = table.from_start(self.container, self.stream, index, earlier)
            self._codec.flush()
            if self._alpha:
                self._alpha.flush()
            self._start(packets, start := table.keyframe_before(index, earlier))
            if not start or self.is_aborted or self._leads_to(index, table, earlier):
                return
            earlier = max(2 * earlier, _REFRESH_KEYS)

    def _leads_to(self, index: int, table: FrameTable, earlier: int) -> bool:
        """Whether the first picture after a seek is whole, and comes no later than the frame."""
        first = self._peek()
        if first is None or (table.index_of(first.pts or 0) or 0) > index:
            return False
        has_refreshed = earlier >= _REFRESH_KEYS and self.stream.codec_context.name == "h264"
        return has_refreshed or first.pict_type not in (PictureType.P, PictureType.B)


def _undiscarded(packet: "av.Packet[Stream]") -> "av.Packet[Stream]":
    """An edit list hides frames by their stamps, so here the decoder would drop the wrong ones."""
    copy: av.Packet[Stream] = av.Packet(packet.size)
    copy.update(bytes(packet))
    copy.is_keyframe = packet.is_keyframe
    return copy


def distance(position: int, index: int, table: FrameTable) -> int | None:
    """The frames to decode to get from `position` to `index`, or None if a seek is quicker."""
    ahead = position <= index and table.keyframe_before(index) <= position + SEEK_COST
    return index - position if ahead else None
