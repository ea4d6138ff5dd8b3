"""Decodes images of 8 bits or fewer with Pillow."""

import contextlib
import struct
import warnings
import zlib
from collections.abc import Iterator

import numpy as np
from PIL import Image

from ...base.arrays import Array, Size
from ...base.errors import cause, log
from ..limits import CUT_SHORT, HEADER_CUT_SHORT, DecodeError, check_size

_ORIENTATION = 0x0112  # its Exif tag
FAULTS = (OSError, SyntaxError, ValueError, EOFError, TypeError, struct.error, zlib.error)

# Damaged Exif data does not harm the image, and is not worth two lines on the terminal.
warnings.filterwarnings("ignore", category=UserWarning, module=r"PIL\.(Tiff|Jpeg|Png)ImagePlugin")


@contextlib.contextmanager
def translate_errors() -> Iterator[None]:
    """Turn Pillow's many exception types into DecodeError."""
    try:
        yield
    except FAULTS as error:
        if "not identified" in str(error):
            raise DecodeError(HEADER_CUT_SHORT) from error
        if "truncated" in str(error).lower():
            raise DecodeError(CUT_SHORT) from error
        raise DecodeError(f"it is damaged: {cause(error)}") from error


def codes(image: Image.Image) -> Array:
    """uint8 grey or RGB as stored, with straight alpha as one more channel if there is any."""
    check_size(image.size)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if image.has_transparency_data:
        return np.asarray(image.convert(f"{mode}A"))
    return np.atleast_3d(np.asarray(image if image.mode == mode else image.convert(mode)))


def resized(plane: Array, size: Size, covered: tuple[float, float] | None = None) -> Array:
    """float32, bilinear. `covered` is how much of the plane the result spans, if not all."""
    box = (0, 0, *covered) if covered else None
    image = Image.fromarray(plane.astype(np.float32))
    return np.asarray(image.resize(size, Image.Resampling.BILINEAR, box))


def resized_codes(codes: Array, size: Size) -> Array:
    """(H, W, channels), in the same type."""
    planes = [resized(plane, size) for plane in np.moveaxis(codes, 2, 0)]
    rounded: Array = np.rint(np.dstack(planes))
    return rounded.astype(codes.dtype)


def orientation(exif: bytes) -> int:
    tags = Image.Exif()
    try:
        tags.load(exif)
        return int(tags.get(_ORIENTATION, 1))
    except FAULTS:
        log.debug("ignoring damaged Exif data", exc_info=True)
        return 1
