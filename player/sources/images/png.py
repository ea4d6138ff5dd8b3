"""PNG of any depth. It is sRGB unless its chunks say otherwise."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ...colour.icc_source import from_profile
from ...colour.tags import UNTAGGED, ColourTags, from_gamma, from_h273
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from ._exif import from_exif
from .image import FIRST_FRAME_ONLY, Format, StoredImage, pixels_and_alpha, upright

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BEST_DEFLATE = 1032  # the highest compression ratio possible
_MAX_PROFILE = 2**24  # bytes


def _read(file: BinaryIO, _options: InputOptions) -> StoredImage:
    from PIL.PngImagePlugin import PngImageFile

    from . import _pillow

    data = file.read()
    every = list(_chunks(data))
    chunks = dict(reversed(every))  # the first of each type
    if len(chunks.get(b"IHDR", b"")) != 13:
        raise DecodeError(limits.HEADER_DAMAGED)
    width, height, bits = struct.unpack_from(">IIB", chunks[b"IHDR"])
    limits.check_size((width, height))
    limits.check_room((width, height), width * height * bits // 8 // _BEST_DEFLATE, len(data))
    data = _without_profile(data, chunks)
    if bits == 16:
        from . import _ffmpeg  # Pillow truncates colour to 8 bits.

        codes, _ = _ffmpeg.samples("png", data)
    else:
        with _pillow.translate_errors(), PngImageFile(io.BytesIO(data)) as image:
            codes = _pillow.codes(image)
    codes = upright(codes, _pillow.orientation(bytes(chunks.get(b"eXIf", b""))))

    full_range = bytes(chunks.get(b"cICP", b""))[3:4] != b"\0"
    narrow = None if full_range else tuple(code << 8 * (codes.itemsize - 1) for code in (16, 235))
    pixels, alpha = pixels_and_alpha(codes, np.iinfo(codes.dtype).max, levels=narrow)
    notice = FIRST_FRAME_ONLY if int.from_bytes(chunks.get(b"acTL", b"")[:4]) > 1 else None
    return StoredImage(
        pixels, f"{bits}-bit", _tags(chunks), alpha=alpha, notice=notice, metadata=_texts(every)
    )


def _texts(chunks: list[tuple[bytes, memoryview]]) -> dict[str, str]:
    """The uncompressed text chunks."""
    pairs = (bytes(body).partition(b"\0") for kind, body in chunks if kind == b"tEXt")
    return {name.decode("latin-1"): text.decode("latin-1") for name, _, text in pairs}


def _tags(chunks: dict[bytes, memoryview]) -> ColourTags:
    if len(cicp := chunks.get(b"cICP", b"")) >= 2:
        return from_h273(cicp[0], cicp[1])
    if b"iCCP" not in chunks:
        return UNTAGGED if b"sRGB" in chunks else _from_numbers(chunks)
    packed = bytes(chunks[b"iCCP"]).partition(b"\0")[2][1:]  # after its name and its method
    try:
        return from_profile(zlib.decompressobj().decompress(packed, _MAX_PROFILE))
    except zlib.error:
        return from_profile(b"")


def _from_numbers(chunks: dict[bytes, memoryview]) -> ColourTags:
    """Both chunks count in 100,000ths. The gamma is the one that the light was encoded with."""
    gamma, points = int.from_bytes(chunks.get(b"gAMA", b"")[:4]), chunks.get(b"cHRM", b"")[:32]
    if not (gamma or points):
        return from_exif(bytes(chunks.get(b"eXIf", b"")))
    numbers = [int.from_bytes(points[at : at + 4], signed=True) for at in range(0, len(points), 4)]
    return from_gamma(1e5 / gamma if gamma else None, [each / 1e5 for each in numbers])


def _without_profile(data: bytes, chunks: dict[bytes, memoryview]) -> bytes:
    """Pillow refuses a whole image for a profile that is damaged or large."""
    if b"iCCP" not in chunks:
        return data
    body = chunks[b"iCCP"]
    start = data.index(len(body).to_bytes(4) + b"iCCP")
    return data[:start] + data[start + len(body) + 12 :]


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Checks lengths and CRCs, since the decoders accept damage."""
    view, at, kind = memoryview(data), len(_SIGNATURE), b""
    while kind != b"IEND":
        end = at + 8 + int.from_bytes(view[at : at + 4])
        if end + 4 > len(data):
            raise DecodeError(limits.CUT_SHORT)
        kind, crc = data[at + 4 : at + 8], int.from_bytes(view[end : end + 4])
        if kind.isupper() and zlib.crc32(view[at + 4 : end]) != crc:
            raise DecodeError("it is damaged: a checksum is wrong")
        yield kind, view[at + 8 : end]
        at = end + 4


FORMAT = Format("png", (".png",), lambda head: head.startswith(_SIGNATURE), _read)
