"""Tells whether a video file is cut short."""

from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Stream

from .header import is_truncated_matroska
from .programmes import PACKET_SIZES


def ends_inside(last: "av.Packet[Stream]", container: InputContainer) -> bool:
    """Whether the file ends inside its last packet."""
    if container.format.name == "mpegts" and last.pos is not None and container.size:
        rest = container.size - last.pos
        # FFmpeg counts the 16 bytes of error correction that end a packet as the next one's start.
        return all((rest - (16 if size == 204 else 0)) % size for size in PACKET_SIZES)
    return last.is_corrupt


def is_short_matroska(path: Path) -> bool:
    with path.open("rb") as file:
        return is_truncated_matroska(file.read(256), path.stat().st_size)
