"""Puts a broadcast's sound on the movie's clock, across the places where its timestamps jump."""

import contextlib

import av
from av.container import InputContainer
from av.stream import Stream

from .index import PacketIndex
from .programmes import unwrapped
from .streams import Packets, packets_of

_INTERLEAVING = 2.0  # seconds by which sound may be stored before or after its picture


def seek_bytes(container: InputContainer, index: PacketIndex, seconds: float) -> bool:
    """To the keyframe before a movie time. A timestamp could mean several places."""
    index.wait_until(seconds)
    if (position := index.key_for(index.index_at(seconds)).position) is not None:
        with contextlib.suppress(av.FFmpegError):
            container.seek(position, unsupported_byte_offset=True)
            return True
    return False


def joined(container: InputContainer, stream: Stream, index: PacketIndex, origin: float) -> Packets:
    """Packets whose timestamps run on from `origin`, the stream's time at the first frame.

    Sound jumps a little before or after the picture does. So of the origins in force nearby, a
    packet takes the one that puts it nearest to the packet before.
    """
    tick, position = float(stream.time_base or 1), 0
    previous: float | None = None
    for packet in packets_of(container, stream):
        position = packet.pos or position
        if packet.pts is not None:
            picture, origins = index.clock_at(position)
            due = picture if previous is None else previous
            due = min(max(due, picture - _INTERLEAVING), picture + _INTERLEAVING)
            times = [
                unwrapped(packet.pts, round((due + each) / tick)) * tick - each
                for each in origins or [origin]
            ]
            _, previous = min((abs(time - due), time) for time in times)
            packet.pts = packet.dts = round((previous + origin) / tick)
        yield packet
