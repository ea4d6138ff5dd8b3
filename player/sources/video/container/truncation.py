"""Tells whether a video file is cut short."""

from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Stream

from ....base import notices
from .header import is_truncated_matroska
from .programmes import PACKET_SIZES


def ends_inside(last: "av.Packet[Stream]", container: InputContainer) -> bool:
    """Whether the file ends inside its last packet."""
    if container.format.name == "mpegts" and last.pos is not None and container.size:
        return ends_inside_packet(last.pos, container.size)
    return last.is_corrupt


def ends_inside_packet(position: int, length: int) -> bool:
    """Of a transport stream, given where FFmpeg puts one of its last packets."""
    # FFmpeg counts the 16 bytes of error correction that end a packet as the next one's start.
    return all((length - position - (16 if size == 204 else 0)) % size for size in PACKET_SIZES)


def warn_cut_short(path: Path, seconds: float) -> None:
    text = f"the file is cut short, and ends after {seconds:.2f} s; copy it again to see the rest"
    notices.warn(text, path)


def is_short_matroska(path: Path) -> bool:
    with path.open("rb") as file:
        return is_truncated_matroska(file.read(256), path.stat().st_size)
