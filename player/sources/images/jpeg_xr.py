"""JPEG XR. Windows saves HDR screenshots in it, as scRGB floats."""

import io
import sys
from typing import BinaryIO

import numpy as np

from ...base.arrays import Array
from ...colour.icc_source import from_profile
from ...colour.tags import UNTAGGED
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from ._ifd import read_ifd
from .image import Format, StoredImage, from_floats, pixels_and_alpha

_PIXEL_FORMAT, _ICC_PROFILE, _WIDTH, _HEIGHT = 0xBC01, 0x8773, 0xBC80, 0xBC81  # tags
_IMAGE_START, _IMAGE_LENGTH, _ALPHA_START = 0xBCC0, 0xBCC1, 0xBCC2
# Pixel formats, by the last byte of their GUID.
_RGB_101010, _PREMULTIPLIED, _CMYK = b"\x14", (b"\x10", b"\x17"), (b"\x1c", b"\x1f")
_SCRGB_WHITE = 80.0  # cd/m² of the value 1.0
_TIMEOUT = 120  # seconds
_DECODER = """
import io, sys, imagecodecs, numpy
out = io.BytesIO()
numpy.save(out, imagecodecs.jpegxr_decode(sys.stdin.buffer.read()))
sys.stdout.buffer.write(out.getbuffer())
"""


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    data = file.read()
    tags = read_ifd(data, int.from_bytes(data[4:8], "little"), "<")
    _check(data, tags)
    layout = tags.get(_PIXEL_FORMAT, b"")[-1:]
    values = np.atleast_3d(_decode(data))
    if values.shape[2] not in (1, 3, 4) or layout in _CMYK or values.dtype.kind not in "uf":
        raise DecodeError("its pixels are neither RGB nor grey levels; save it as RGB")
    if values.dtype.kind == "f":
        # A screenshot's alpha is whatever the game left in its buffer.
        encoding = f"{8 * values.itemsize}-bit float, scRGB"
        return StoredImage(from_floats(values[..., :3]), encoding, nits=_SCRGB_WHITE)
    bits = 10 if layout == _RGB_101010 else 8 * values.itemsize
    pixels, alpha = pixels_and_alpha(values, 2**bits - 1, straight=layout not in _PREMULTIPLIED)
    colour = from_profile(tags[_ICC_PROFILE]) if _ICC_PROFILE in tags else UNTAGGED
    return StoredImage(pixels, f"{bits}-bit", colour, alpha=alpha)


def _decode(data: bytes) -> Array:
    """In a process of its own, because some damaged files crash the library."""
    import subprocess

    command = [sys.executable, "-P", "-c", _DECODER]  # -P keeps the working folder off its path.
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_TIMEOUT, check=True
        )
    except subprocess.SubprocessError as error:
        raise DecodeError("it is damaged, or a kind of JPEG XR that cannot be read") from error
    return np.asarray(np.load(io.BytesIO(done.stdout)))


def _check(data: bytes, tags: dict[int, bytes]) -> None:
    """The library trusts every length and size."""
    width, height, start, length, alpha = (
        int.from_bytes(tags.get(tag, b"")[:4], "little")
        for tag in (_WIDTH, _HEIGHT, _IMAGE_START, _IMAGE_LENGTH, _ALPHA_START)
    )
    limits.check_size((width, height))
    if max(start + length, alpha) > len(data):
        raise DecodeError(limits.CUT_SHORT)
    for at in (start, alpha) if alpha else (start,):
        header = data[at : at + 20]
        if len(header) < 20 or not header.startswith(b"WMPHOTO\0"):
            raise DecodeError(limits.HEADER_DAMAGED)
        step = 2 if header[10] & 0x80 else 4  # a short header
        coded = [int.from_bytes(header[place : place + step]) + 1 for place in (12, 12 + step)]
        if sorted(coded) != sorted((width, height)):
            raise DecodeError(limits.HEADER_DAMAGED)


FORMAT = Format("jxr", (".jxr", ".wdp", ".hdp"), lambda head: head.startswith(b"II\xbc"), _read)
