"""TIFF. Unless its tags say otherwise, floats are linear light and integers are sRGB."""

import logging
import os
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ....base.arrays import Array
from ....base.errors import cause, log
from ....colour import gamuts
from ....colour.icc_source import from_profile
from ....colour.tags import UNTAGGED, ColourTags, from_tables
from ....model.input_options import InputOptions
from ... import limits
from ...limits import DecodeError
from .._exif import from_directories
from ..image import (
    Format,
    StoredImage,
    from_codes,
    from_floats,
    pixels_and_alpha,
    positive,
    upright,
)
from . import ycbcr
from .pages import main_page, samples

if TYPE_CHECKING:
    from tifffile import TiffPage

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ORIENTATION, _ICC_PROFILE, _SAMPLE_TO_NITS = 274, 34675, 37439  # tags
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _YCBCR = 0, 1, 2, 3, 6  # photometrics
_TRANSFER, _PRIMARIES, _EXIF = 301, 319, 34665
_LOG_L, _LOG_LUV, _RAW = 32844, 32845, (32803, 34892)
_UNCOMPRESSED, _JPEG = 1, 7
_STRAIGHT_ALPHA = 2
_ASCII = 2  # a tag's type
_MAX_SAMPLES = 64  # per pixel

# Without a handler, Python would print tifffile's warnings about a damaged file.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    import tifffile

    length = os.fstat(file.fileno()).st_size
    is_canon_raw = file.read(11)[8:] == b"CR\2"  # Its first page is an unmarked preview.
    file.seek(0)
    try:
        with tifffile.TiffFile(file) as tiff:
            if not tiff.pages:
                raise DecodeError("it is damaged: the file is cut short, or holds no picture")
            page = main_page(tiff)
            if page.photometric in _RAW or is_canon_raw:
                raise DecodeError("it is a camera's raw file; develop it to a TIFF or an EXR")
            _check(page, length)
            return (_log_luv if page.photometric == _LOG_LUV else _decode_page)(file, page)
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


def _decode_page(file: BinaryIO, page: "TiffPage") -> StoredImage:
    kind = page.photometric
    if kind == _YCBCR and page.compression == _JPEG:
        kind = _RGB  # The JPEG decoder converts it.
    if kind not in (_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _YCBCR):
        name = "LogLuv with no colour" if kind == _LOG_L else getattr(kind, "name", kind)
        raise DecodeError(f"its colour model is {name}, which cannot be read; save it as RGB")

    values = ycbcr.as_rgb(page) if kind == _YCBCR else samples(page)
    values = upright(values, page.tags.valueof(_ORIENTATION, 1))
    bits, is_float = page.bitspersample, values.dtype.kind == "f"
    encoding = f"{bits}-bit{' float' if is_float else ''}, {getattr(page.compression, 'name', '')}"
    encoding = encoding.replace("NONE", "uncompressed").replace("ADOBE_", "")
    tags = _tags(file, page, is_float)
    if kind == _YCBCR:
        kind, bits = _RGB, 16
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


def _tags(file: BinaryIO, page: "TiffPage", is_float: bool) -> ColourTags:
    if profile := page.tags.valueof(_ICC_PROFILE):
        return from_profile(bytes(profile), floats=is_float)
    tags = _from_exif(file, page) if _EXIF in page.tags or _PRIMARIES in page.tags else UNTAGGED
    if is_float:  # Tools copy a camera's tags onto the linear picture that they merge.
        return ColourTags(primaries=tags.primaries if _PRIMARIES in page.tags else None)
    tables, levels = np.ravel(page.tags.valueof(_TRANSFER, ())), 2**page.bitspersample
    if len(tables) in (levels, 3 * levels) and page.photometric != _PALETTE:
        return from_tables(tables.reshape(-1, levels) / 65535, tags.primaries)
    return tags


def _from_exif(file: BinaryIO, page: "TiffPage") -> ColourTags:
    """Pillow follows Exif's directories further than tifffile does."""
    from PIL import Image

    from .._pillow import FAULTS

    exif = Image.Exif()
    exif.endian, exif.bigtiff = page.parent.byteorder, page.parent.is_bigtiff
    try:
        exif.load_from_fp(file, page.offset)
        return from_directories(exif)
    except FAULTS:
        log.debug("ignoring damaged Exif data", exc_info=True)
        return UNTAGGED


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
        xyz = np.asarray(imagecodecs.tiff_decode(file.read(), index=page.index))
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
