"""Recognises Dolby Vision that has no ordinary base layer, from a picture's own metadata."""

import struct

from av.video.frame import VideoFrame

# Offsets in FFmpeg's AVDOVIRpuDataHeader, which only ever grows at its end.
_RPU_PROFILE, _FULL_RANGE = 4, 10


def is_ipt(picture: VideoFrame) -> bool:
    """Whether its planes hold Dolby's IPT, as in profiles 5 and 10.0, and not Y'CbCr."""
    metadata = picture.side_data.get("DOVI_METADATA")
    if metadata is None:
        return False
    data = bytes(metadata)
    (start,) = struct.unpack_from("N", data)  # AVDOVIMetadata begins with the header's offset.
    header = data[start:]
    return len(header) > _FULL_RANGE and header[_RPU_PROFILE] == 0 and header[_FULL_RANGE] == 1
