"""Stream properties that FFmpeg knows and PyAV does not expose.

FFmpeg writes all of them into a Matroska header, whatever container they came from. So we have it
write one in memory, and read that.
"""

import io
from dataclasses import dataclass

import av
from av.video.stream import VideoStream

from ....base.errors import log
from . import ebml

# Tracks, TrackEntry, Video, Colour and BlockAdditionMapping lead from it to what we want.
_PARENTS = (ebml.SEGMENT, 0x1654AE6B, 0xAE, 0xE0, 0x55B0, 0x41E4)
_SITING_ACROSS, _SITING_DOWN = 0x55B7, 0x55B8
_CROP = (0x54CC, 0x54BB, 0x54DD, 0x54AA)
_MAPPING_TYPE, _MAPPING_DATA = 0x41E7, 0x41ED
_DOLBY_VISION_RECORDS = (b"dvcC", b"dvvC", b"dvwC")
_DOLBY_VISION_IPT_PROFILES = (5, 10, 20)


@dataclass(frozen=True)
class Header:
    # Where a chroma sample sits among its pixels, across and down: 0 on the first, 1 on the last.
    siting: tuple[float, float] | None = None
    crop: tuple[int, ...] = (0, 0, 0, 0)  # pixels to hide: left, top, right, bottom
    dolby_vision_only: int | None = None  # its profile, if there is no ordinary base layer


def read_header(stream: VideoStream) -> Header:
    memory = io.BytesIO()
    try:
        with av.open(memory, "w", format="matroska") as output:
            output.add_stream_from_template(stream, opaque=True)
            output.start_encoding()
    except (av.FFmpegError, ValueError):  # Matroska cannot hold every codec.
        log.debug("cannot read the stream's siting, crop or Dolby Vision record", exc_info=True)
        return Header()
    fields = dict(ebml.children(memory.getvalue(), _PARENTS))
    across, down, *crop = (
        int.from_bytes(fields.get(name, b"")) for name in (_SITING_ACROSS, _SITING_DOWN, *_CROP)
    )
    siting = ((across - 1) / 2, (down - 1) / 2) if across and down else None
    return Header(siting, tuple(crop), _dolby_vision_only(fields))


def is_truncated_matroska(data: bytes, length: int) -> bool:
    """Whether a file with these first bytes is Matroska, and shorter than it declares."""
    segment = ebml.segment_of(io.BytesIO(data))
    return bool(segment and segment.start + (segment.size or 0) > length)


def _dolby_vision_only(fields: dict[int, bytes]) -> int | None:
    record = fields.get(_MAPPING_DATA, b"")
    if fields.get(_MAPPING_TYPE) not in _DOLBY_VISION_RECORDS or len(record) < 5:
        return None
    profile, compatibility = record[2] >> 1, record[4] >> 4
    return profile if profile in _DOLBY_VISION_IPT_PROFILES and not compatibility else None
