"""Encodes images for export, and numbers their files."""

import io
import struct
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError, hint
from ..model.frame import Frame, Half, Rgbe
from ..renderers.interface import Depth
from ..sources.discovery.patterns import placeholders
from ..sources.images import radiance

_QUALITY = 95  # of JPEG
_JPEG_MAX_SIDE = 65_500  # pixels


def depth_for(path: Path, bits: Depth) -> Depth:
    """The depth to render at for this file, given --bits."""
    suffix = path.suffix.lower()
    if suffix not in _ENCODERS:
        raise UsageError(f"{path}: its extension names no picture format; {hint(suffix, SUFFIXES)}")
    if suffix in (".jpg", ".jpeg") and bits != 8:
        raise UsageError(f"{path}: JPEG holds only 8 bits; use .png or .tif for --bits {bits}")
    return 32 if suffix in (".exr", ".pfm") else bits


def encode(pixels: Array, suffix: str) -> bytes:
    """A whole file, from (H, W, 3) display values of the depth that `depth_for` gave."""
    return _ENCODERS[suffix.lower()](pixels)


def encode_hdr(frame: Frame) -> tuple[str, bytes]:
    """A suffix and a whole file that reads back as the frame's linear values."""
    if isinstance(frame.pixels, Rgbe) and frame.nits == radiance.EFFICACY:
        return ".hdr", radiance.encode(frame)
    stays_half = isinstance(frame.pixels, Half) and not frame.needs_matrix
    rgb = frame.rgb().astype(np.float16 if stays_half else np.float32, copy=False)
    return ".exr", _exr(rgb, whiteLuminance=frame.nits, pixelAspectRatio=frame.pixel_aspect)


def numbered(out: Path) -> Callable[[int], Path] | None:
    """The path for each frame number, or None if the file's name is not a pattern."""
    patterns = placeholders(out.name)
    if not patterns or patterns[0].could_be_text:
        return None
    return lambda number: out.with_name(patterns[0].name_for(number))


def _png(pixels: Array) -> bytes:
    """Written here because neither Pillow nor FFmpeg does both 16 bits and the sRGB tag quickly."""
    height, width = pixels.shape[:2]
    rows = np.ascontiguousarray(pixels, pixels.dtype.newbyteorder(">")).reshape(height, -1)
    rows = rows.view(np.uint8)
    filtered = np.empty((height, 1 + rows.shape[1]), np.uint8)
    filtered[:, 0] = 2  # the Up filter: each row is stored as its difference from the row above
    filtered[0, 1:] = rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    # Dither leaves no long matches to find, so looking only for runs is as small and far quicker.
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8 * pixels.itemsize, 2, 0, 0, 0),
        b"sRGB": b"\0",
        b"IDAT": packer.compress(filtered.data) + packer.flush(),
        b"IEND": b"",
    }
    parts = [b"\x89PNG\r\n\x1a\n"]
    for kind, body in chunks.items():
        checksum = zlib.crc32(body, zlib.crc32(kind))
        parts += [struct.pack(">I", len(body)), kind, body, struct.pack(">I", checksum)]
    return b"".join(parts)


def _jpeg(pixels: Array) -> bytes:
    import imageio.v3 as imageio

    if max(pixels.shape) > _JPEG_MAX_SIDE:
        raise UsageError(f"JPEG holds only {_JPEG_MAX_SIDE:,} pixels a side; use .png")
    return imageio.imwrite(
        "<bytes>", pixels, plugin="pillow", extension=".jpg", quality=_QUALITY, subsampling="4:4:4"
    )


def _tiff(pixels: Array) -> bytes:
    import tifffile

    file = io.BytesIO()
    layout: Any = {"photometric": "rgb", "planarconfig": "contig", "metadata": None}
    packing: Any = {"compression": "zlib", "compressionargs": {"level": 1}, "predictor": True}
    tifffile.imwrite(file, pixels, **layout, **packing)
    return file.getvalue()


def _pfm(pixels: Array) -> bytes:
    height, width = pixels.shape[:2]
    return f"PF\n{width} {height}\n-1.0\n".encode() + pixels[::-1].astype("<f4").tobytes()


def _exr(pixels: Array, **attributes: float) -> bytes:
    import OpenEXR

    header = {name: float(value) for name, value in attributes.items()}
    header["compression"] = OpenEXR.ZIP_COMPRESSION
    file = io.BytesIO()
    OpenEXR.File(header, {"RGB": np.ascontiguousarray(pixels)}).write(file)
    return file.getvalue()


_ENCODERS: dict[str, Callable[[Array], bytes]] = {
    ".png": _png,
    ".jpg": _jpeg,
    ".jpeg": _jpeg,
    ".tif": _tiff,
    ".tiff": _tiff,
    ".exr": _exr,
    ".pfm": _pfm,
}
SUFFIXES = tuple(_ENCODERS)
