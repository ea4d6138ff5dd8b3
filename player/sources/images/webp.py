"""WebP, lossy or lossless. An animation shows its first frame."""

import io
from typing import BinaryIO

from ...colour.icc_source import from_profile
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from ._exif import from_exif
from .image import FIRST_FRAME_ONLY, Format, StoredImage, pixels_and_alpha, upright


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    from PIL.WebPImagePlugin import WebPImageFile

    from . import _pillow

    data = file.read()
    if len(data) < max(int.from_bytes(data[4:8], "little") + 8, 25):
        raise DecodeError(limits.CUT_SHORT)
    if data[12:16] == b"VP8X":  # Only this kind can be past the limits, and opening allocates.
        width, height = (int.from_bytes(data[at : at + 3], "little") + 1 for at in (24, 27))
        limits.check_size((width, height))
    with _pillow.translate_errors(), WebPImageFile(io.BytesIO(data)) as image:
        codes, is_animated = _pillow.codes(image), image.is_animated
        profile, exif = image.info.get("icc_profile"), image.info.get("exif", b"")
    pixels, alpha = pixels_and_alpha(upright(codes, _pillow.orientation(exif)), 255)
    tags = from_profile(profile) if profile else from_exif(exif)
    notice = FIRST_FRAME_ONLY if is_animated else None
    return StoredImage(pixels, "8-bit", tags, alpha=alpha, notice=notice)


FORMAT = Format("webp", (".webp",), lambda head: head[:4] + head[8:12] == b"RIFFWEBP", _read)
