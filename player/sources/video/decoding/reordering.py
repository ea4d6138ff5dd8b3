"""Mends a stream whose packets are stamped in decoding order, as a copy of a bare stream is."""

import heapq
import itertools

import av
from av.stream import Stream
from av.video.stream import VideoStream

from ..container.bitstream import EntryPoint, entry_point, is_skipped_leading, layering
from ..container.streams import Packets

_TRIAL = 64  # packets


def lacks_display_order(stream: VideoStream, packets: Packets) -> tuple[bool, Packets]:
    """Whether it seems to reorder frames, yet its first stamps only rise; and all the packets."""
    codec, seen, latest, reorders = stream.codec_context, [], None, False
    if codec.name not in ("h264", "hevc") or not codec.has_b_frames:
        return False, packets
    for packet in itertools.islice(packets, _TRIAL):
        seen.append(packet)
        if packet.pts is None or (latest is not None and packet.pts < latest):
            return False, itertools.chain(seen, packets)
        # B-frames are seldom all referred to. Where they come later, decoding must run ahead.
        found = layering(codec.name, codec.extradata or b"", memoryview(packet))
        reorders |= bool(found and not found.is_reference) or packet.dts == packet.pts
        latest = packet.pts
    return reorders, itertools.chain(seen, packets)


class DisplayOrder:
    """A decoder gives pictures in the right order, so each takes the earliest stamp that is left.

    That also holds if the stamps prove right. For one run of a decoder, from a keyframe.
    """

    def __init__(self, stream: VideoStream) -> None:
        self._codec = stream.codec_context.name, stream.codec_context.extradata or b""
        self._waiting: list[tuple[int, int, int]] = []  # each packet's group, stamp and tag
        self._groups: dict[int | None, int] = {}  # by tag
        self._group = 0  # rises at each keyframe that nothing is reordered across
        self._keyframes = 0

    def add(self, packet: "av.Packet[Stream]", tag: int) -> None:
        data = memoryview(packet)
        if packet.is_keyframe and (entry := entry_point(*self._codec, data)):
            self._keyframes += 1
            self._group += entry is EntryPoint.CLOSED
        self._groups[tag] = self._group
        heapq.heappush(self._waiting, (self._group, packet.pts or 0, tag))
        if self._keyframes <= 1 and is_skipped_leading(*self._codec, data):
            heapq.heappop(self._waiting)

    def tag_for(self, own: int | None) -> int | None:
        """For the next picture out, which carries its own packet's tag."""
        group = self._groups.pop(own, 0)
        while self._waiting and self._waiting[0][0] < group:  # Their pictures were lost.
            heapq.heappop(self._waiting)
        return heapq.heappop(self._waiting)[2] if self._waiting else own
