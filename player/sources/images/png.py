"""PNG of any depth. It is sRGB unless a cICP chunk says otherwise, as in HDR images."""

import io
import struct
import zlib
from typing import BinaryIO

import numpy as np

from ...base.arrays import Array, Size
from ...base.errors import cause
from ...colour import gamuts, h273
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from .image import Format, StoredImage, from_codes, over_black, upright

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BEST_DEFLATE = 1032  # the highest compression ratio possible
_CHANNELS_AT_16_BITS = {"gray16be": 1, "ya16be": 2, "rgb48be": 3, "rgba64be": 4}


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    from PIL.PngImagePlugin import PngImageFile

    from . import _pillow

    data = file.read()
    chunks = _first_chunks(data)
    if len(chunks.get(b"IHDR", b"")) != 13:
        raise DecodeError("its header is damaged")
    width, height, bits = struct.unpack_from(">IIB", chunks[b"IHDR"])
    limits.check_size((width, height))
    limits.check_room((width, height), width * height * bits // 8 // _BEST_DEFLATE, len(data))
    if bits == 16:
        codes = _deep_codes(data, (width, height))
    else:
        with _pillow.translate_errors(), PngImageFile(io.BytesIO(data)) as image:
            codes = _pillow.codes(image)
    codes = upright(codes, _pillow.orientation(bytes(chunks.get(b"eXIf", b""))))

    primaries, transfer, _matrix, full_range = bytes(chunks.get(b"cICP", b""))[:4].ljust(4, b"\xff")
    narrow = None if full_range else tuple(code << 8 * (codes.itemsize - 1) for code in (16, 235))
    return StoredImage(
        from_codes(codes, h273.TRANSFERS.get(transfer, "srgb"), levels=narrow),
        f"{bits}-bit",
        primaries=gamuts.PRIMARIES.get(h273.PRIMARIES.get(primaries, "")),
    )


def _first_chunks(data: bytes) -> dict[bytes, memoryview]:
    """The first chunk of each type. Checks lengths and CRCs, since the decoders accept damage."""
    chunks: dict[bytes, memoryview] = {}
    view, at = memoryview(data), len(_SIGNATURE)
    while b"IEND" not in chunks:
        end = at + 8 + int.from_bytes(view[at : at + 4])
        if end + 4 > len(data):
            raise DecodeError("the file is cut short")
        kind = data[at + 4 : at + 8]
        if kind.isupper() and zlib.crc32(view[at + 4 : end]) != int.from_bytes(view[end : end + 4]):
            raise DecodeError("it is damaged: a checksum is wrong")
        chunks.setdefault(kind, view[at + 8 : end])
        at = end + 4
    return chunks


def _deep_codes(data: bytes, size: Size) -> Array:
    """Decode 16 bits with FFmpeg, because Pillow truncates colour to 8."""
    import av

    decoder = av.CodecContext.create("png", "r")
    decoder.thread_count = 1
    try:
        frames = [*decoder.decode(av.Packet(data)), *decoder.decode(None)]
    except av.FFmpegError as error:
        raise DecodeError(f"it is damaged: {cause(error)}") from error
    if not frames or frames[0].format.name not in _CHANNELS_AT_16_BITS:
        raise DecodeError("its header is damaged")
    (width, height), channels = size, _CHANNELS_AT_16_BITS[frames[0].format.name]
    plane = frames[0].planes[0]
    strides = plane.line_size, 2 * channels, 2
    stored: Array = np.ndarray((height, width, channels), ">u2", memoryview(plane), strides=strides)
    codes = stored.astype(np.uint16)
    return codes if channels % 2 else over_black(codes, 65535)


FORMAT = Format("png", (".png",), lambda head: head.startswith(_SIGNATURE), _read)
