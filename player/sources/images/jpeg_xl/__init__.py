"""JPEG XL, bare or in its container. An animation shows its first frame."""

import contextlib
import io
from dataclasses import replace
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ....base.errors import cause
from ....colour.tags import UNTAGGED, ColourTags, power_curve, srgb_curve, unfollowed
from ....model.input_options import InputOptions
from ... import limits
from ...limits import DecodeError
from ...quiet import suppress_output
from .. import jpeg
from .._boxes import boxes
from .._exif import from_exif_box
from ..image import Format, StoredImage, pixels_and_alpha, positive

if TYPE_CHECKING:
    from .header import Codestream

_BARE, _CONTAINER = b"\xff\x0a", b"\0\0\0\x0cJXL \r\n\x87\n"
_SDR_PEAK = 255  # cd/m², the format's default
_MAX_EXIF = 2**17  # bytes, from one segment of a JPEG
_HEADER = 2**14  # bytes of the codestream that are enough for its header


def _read(file: BinaryIO, options: InputOptions) -> StoredImage:
    import imagecodecs

    from .header import read_header

    data = file.read()
    found = [(b"jxlc", memoryview(data))] if data.startswith(_BARE) else list(boxes(data))
    # A partial codestream starts with its place in the order.
    starts = {b"jxlc": 0, b"jxlp": 4}
    pieces = (body[starts[kind] :] for kind, body in found if kind in starts)
    header = read_header(b"".join(piece[:_HEADER] for piece in pieces)[:_HEADER])
    limits.check_size(header.size)
    try:
        with suppress_output():
            if header.tags is None and any(kind == b"jbrd" for kind, _ in found):
                # It is a recompressed JPEG, whose profile can be had from the original.
                original = io.BytesIO(imagecodecs.jpegxl_decode_jpeg(data, numthreads=1))
                return jpeg.FORMAT.read(original, options)
            values = np.atleast_3d(imagecodecs.jpegxl_decode(data, index=0, numthreads=1))
    except (RuntimeError, ValueError, IndexError) as error:
        raise DecodeError(f"it is cut short or damaged: {cause(error)}") from error
    if values.ndim != 3 or sorted(values.shape[:2]) != sorted(header.size):
        raise DecodeError("it has channels beside colour and alpha; save it as RGB")

    is_float = values.dtype.kind == "f"
    tags, top = _tags(header, is_float), 2**header.bits - 1
    if any(kind == b"jbrd" for kind, _ in found) and (own := _from_exif(found)) != UNTAGGED:
        tags = own  # A JPEG with no profile is marked as sRGB when it is recompressed.
    pixels, alpha = pixels_and_alpha(values[..., :4], top, straight=header.straight_alpha)
    encoding = f"{header.bits}-bit{' float' if is_float else ''}"
    nits = positive(header.peak) if tags.eotf == "linear" else None
    return StoredImage(pixels, encoding, tags, alpha=alpha, nits=nits or 100.0)


def _from_exif(found: list[tuple[bytes, memoryview]]) -> ColourTags:
    import imagecodecs

    for kind, body in ((kind, bytes(body[:_MAX_EXIF])) for kind, body in found):
        if kind == b"brob" and body.startswith(b"Exif"):
            with contextlib.suppress(RuntimeError):
                kind, body = b"Exif", bytes(imagecodecs.brotli_decode(body[4:], out=_MAX_EXIF))
        if kind == b"Exif":
            return from_exif_box(body)
    return UNTAGGED


def _tags(header: "Codestream", is_float: bool) -> ColourTags:
    if header.tags is None:
        if not header.lossy:
            return unfollowed("its ICC profile cannot be read from JPEG XL")
        # The decoder cannot return to a profile's space, and gives linear Rec.709 instead.
        is_hdr = is_float or (header.peak or 0) > _SDR_PEAK
        return ColourTags("linear") if is_hdr else ColourTags("srgb", curve=power_curve(1))
    if is_float and header.tags.eotf in (None, "srgb") and not header.tags.curve:
        return replace(header.tags, eotf="srgb", curve=srgb_curve)  # Floats may pass white.
    return header.tags


FORMAT = Format("jxl", (".jxl",), lambda head: head.startswith((_BARE, _CONTAINER)), _read)
