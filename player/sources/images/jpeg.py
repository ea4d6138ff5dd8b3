"""JPEG: 8-bit sRGB, turned upright by its Exif orientation."""

import io
from typing import BinaryIO

from ...model.input_options import InputOptions
from .. import limits
from .image import Format, StoredImage, from_codes, upright

_MAX_PIXELS_PER_BYTE = 8 * 64  # Each 8×8 block takes at least a bit.


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    from PIL.JpegImagePlugin import JpegImageFile

    from . import _pillow

    data = file.read()
    # Not `Image.open`, whose pixel limit is lower than ours and is global to the process.
    with _pillow.translate_errors(), JpegImageFile(io.BytesIO(data)) as image:
        limits.check_size(image.size)
        limits.check_room(image.size, image.width * image.height // _MAX_PIXELS_PER_BYTE, len(data))
        codes = _pillow.codes(image)
        orientation = _pillow.orientation(image.info.get("exif", b""))
    return StoredImage(from_codes(upright(codes, orientation)), "8-bit")


FORMAT = Format("jpeg", (".jpg", ".jpeg"), lambda head: head.startswith(b"\xff\xd8\xff"), _read)
