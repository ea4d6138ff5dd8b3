"""TIFF's first page. With no ICC profile, floats are linear light and integers are sRGB."""

import logging
import os
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ...base.arrays import Array
from ...base.errors import cause
from ...colour import gamuts
from ...colour.icc_source import from_profile
from ...colour.tags import UNTAGGED, ColourTags
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from .image import Format, StoredImage, from_codes, from_floats, pixels_and_alpha, positive, upright

if TYPE_CHECKING:
    from tifffile import TiffPage

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ORIENTATION, _ICC_PROFILE, _SAMPLE_TO_NITS = 274, 34675, 37439  # tags
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _YCBCR = 0, 1, 2, 3, 6  # photometrics
_LOG_L, _LOG_LUV = 32844, 32845
_UNCOMPRESSED, _JPEG = 1, 7
_STRAIGHT_ALPHA = 2
_ASCII = 2  # a tag's type
_MAX_SAMPLES = 64  # per pixel

# Without a handler, Python would print tifffile's warnings about a damaged file.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    import tifffile

    length = os.fstat(file.fileno()).st_size
    try:
        with tifffile.TiffFile(file) as tiff:
            if not tiff.pages:
                raise DecodeError("it is damaged: the file is cut short, or holds no picture")
            page = tiff.pages.first
            _check(page, length)
            return _log_luv(file, page) if page.photometric == _LOG_LUV else _decode_page(page)
    except (DecodeError, MemoryError):
        raise
    except Exception as error:  # Damaged tags surface as exceptions of almost any type.
        raise DecodeError(
            f"it is damaged, or a kind of TIFF that cannot be read: {cause(error)}"
        ) from error


def _check(page: "TiffPage", length: int) -> None:
    size = page.imagewidth, page.imagelength
    limits.check_size(size)
    limits.check_size((page.tilewidth or 1, page.tilelength or 1))
    if page.samplesperpixel > _MAX_SAMPLES or page.imagedepth > 1:
        raise DecodeError("it is a volume or a spectral image; save one picture from it")
    if page.compression == _UNCOMPRESSED:
        limits.check_room(size, size[0] * size[1] * page.bitspersample // 8, length)
    # The library would fill in a missing strip with black.
    pieces = list(zip(page.dataoffsets, page.databytecounts, strict=False))
    whole = sum(count > 0 and 0 < offset <= length - count for offset, count in pieces)
    expected = int(np.prod(page.chunked))
    if whole < expected:
        raise limits.cut_short(size[1] * whole // expected, size[1])


def _decode_page(page: "TiffPage") -> StoredImage:
    kind = page.photometric
    if kind == _YCBCR and page.compression == _JPEG:
        kind = _RGB  # The JPEG decoder converts it.
    if kind not in (_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE):
        name = "LogLuv with no colour" if kind == _LOG_L else getattr(kind, "name", kind)
        raise DecodeError(f"its colour model is {name}, which cannot be read; save it as RGB")

    planar = page.asarray(squeeze=False, maxworkers=1)[:, 0]  # planes, rows, columns, samples
    values = planar[0] if len(planar) == 1 else np.moveaxis(planar[..., 0], 0, -1)
    values = upright(values, page.tags.valueof(_ORIENTATION, 1))
    bits, is_float = page.bitspersample, values.dtype.kind == "f"
    encoding = f"{bits}-bit{' float' if is_float else ''}, {getattr(page.compression, 'name', '')}"
    encoding = encoding.replace("NONE", "uncompressed").replace("ADOBE_", "")
    profile = page.tags.valueof(_ICC_PROFILE)
    tags = from_profile(bytes(profile), floats=is_float) if profile else UNTAGGED
    if kind == _PALETTE:
        palette = np.asarray(page.colormap).T
        # The standard asks for 16 bits, but some writers put 8 there.
        levels = (0, 255) if palette.max() < 256 else None
        colours = palette[values[..., 0].astype(np.intp)]
        return StoredImage(from_codes(colours, levels=levels), encoding, tags)

    values, top = (values, 1) if is_float else _as_codes(values, bits)
    count = 3 if kind == _RGB or (values.shape[2] >= 3 and not page.extrasamples) else 1
    if kind == _WHITE_IS_ZERO and not is_float:
        values[..., 0] = top - values[..., 0]
    if count == 3 and values.shape[2] == 2:
        raise DecodeError("it is damaged: it lacks a colour channel")
    extra = page.extrasamples[0] if page.extrasamples else None  # 0 means no alpha.
    values = values[..., : count + 1 if extra else count]
    pixels, alpha = pixels_and_alpha(values, top, straight=extra == _STRAIGHT_ALPHA)
    texts = {tag.name: tag.value for tag in page.tags if tag.dtype == _ASCII}
    metadata = {name: text for name, text in texts.items() if isinstance(text, str)}
    return StoredImage(pixels, encoding, tags, alpha=alpha, metadata=metadata)


def _as_codes(values: Array, bits: int) -> tuple[Array, int]:
    """Integers as uint8 or uint16, and the code for white."""
    if values.dtype.kind not in "biu":
        raise DecodeError("its samples are complex numbers; save it as RGB")
    if values.dtype.kind == "i":
        values, bits = np.maximum(values, 0), bits - 1
    if bits > 16:
        values, bits = values >> (bits - 16), 16
    return values.astype(np.uint8 if bits <= 8 else np.uint16), 2**bits - 1


def _log_luv(file: BinaryIO, page: "TiffPage") -> StoredImage:
    """Decode with libtiff, which gives XYZ. The white is equal energy, as in Radiance."""
    import imagecodecs

    file.seek(0)
    try:
        xyz = np.asarray(imagecodecs.tiff_decode(file.read()))
    except RuntimeError as error:
        raise DecodeError(f"its LogLuv pixels cannot be read: {cause(error)}") from error
    return StoredImage(
        from_floats(upright(xyz, page.tags.valueof(_ORIENTATION, 1))),
        "LogLuv",
        ColourTags(primaries=gamuts.PRIMARIES["xyz"]),
        absolute_xyz=False,
        nits=positive(page.tags.valueof(_SAMPLE_TO_NITS)) or 100.0,
    )


FORMAT = Format("tiff", (".tif", ".tiff"), lambda head: head.startswith(_SIGNATURES), _read)
