"""Adds boxes to MP4, MOV and AVIF files, where their libraries give no way to."""

import struct
from collections.abc import Callable, Sequence

from ..sources.images._boxes import boxes
from .hdr_metadata import HdrMetadata

_PREAMBLES = {b"meta": 4, b"stsd": 8}  # bytes before the first child


def box(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I4s", 8 + len(content), kind) + content


def hdr_boxes(metadata: HdrMetadata) -> list[bytes]:
    return [box(b"clli", metadata.content_light()), box(b"mdcv", metadata.mastering_display())]


def edited(data: bytes, path: Sequence[bytes | None], edit: Callable[[bytes], bytes]) -> bytes:
    """With the content of the boxes at `path` changed. None stands for any type."""
    if not path:
        return edit(data)
    parts = []
    for kind, view in boxes(data):
        content = bytes(view)
        if path[0] in (kind, None):
            skip = _PREAMBLES.get(kind, 0)
            content = content[:skip] + edited(content[skip:], path[1:], edit)
        parts.append(box(kind, content))
    return b"".join(parts)
