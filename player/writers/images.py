"""Encodes images for export."""

import io
import struct
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError, hint
from ..colour import h273
from ..model.frame import Frame, Half, Rgbe
from ..renderers.interface import Depth
from ..sources.images import radiance
from .colour_description import GAMMAS, SRGB, ColourDescription
from .icc_profile import matrix_profile

_QUALITY = 95  # of JPEG
_JPEG_MAX_SIDE = 65_500  # pixels
_INTEROP_GAMUTS = {"rec709": "rec709", "p3": "p3d65", "rec2020": "rec2020"}
_INTEROP_TRANSFERS = {"bt1886": "g24", "linear": "lin"}


def depth_for(path: Path, bits: Depth, colour: ColourDescription = SRGB) -> Depth:
    """The depth to render at for this file, given --bits."""
    suffix = path.suffix.lower()
    if suffix not in _ENCODERS:
        raise UsageError(f"{path}: its extension names no picture format; {hint(suffix, SUFFIXES)}")
    if suffix in (".exr", ".pfm"):
        return 32
    if colour.is_hdr and suffix not in (".png", ".avif"):
        raise UsageError(f"{path}: {suffix} cannot be tagged as HDR; use .png or .avif")
    if suffix in (".jpg", ".jpeg") and bits != 8:
        raise UsageError(f"{path}: JPEG holds only 8 bits; use .png or .tif for --bits {bits}")
    return 16 if colour.is_hdr else bits


def encode(pixels: Array, suffix: str, colour: ColourDescription = SRGB) -> bytes:
    """A whole file, from (H, W, 3) display values of the depth that `depth_for` gave."""
    return _ENCODERS[suffix.lower()](pixels, colour)


def encode_hdr(frame: Frame) -> tuple[str, bytes]:
    """A suffix and a whole file that reads back as the frame's linear values."""
    if isinstance(frame.pixels, Rgbe) and frame.nits == radiance.EFFICACY:
        return ".hdr", radiance.encode(frame)
    stays_half = isinstance(frame.pixels, Half) and not frame.needs_matrix
    rgb = frame.rgb().astype(np.float16 if stays_half else np.float32, copy=False)
    return ".exr", _exr(
        rgb, whiteLuminance=float(frame.nits), pixelAspectRatio=float(frame.pixel_aspect)
    )


def _profile(colour: ColourDescription) -> bytes | None:
    """None for sRGB, which every reader assumes, and for HDR, which has tags."""
    if colour.profile or colour.is_hdr or (colour.gamut, colour.eotf) == ("rec709", "srgb"):
        return colour.profile
    return matrix_profile(colour.gamut, GAMMAS.get(colour.eotf))


def _png(pixels: Array, colour: ColourDescription) -> bytes:
    """Written here because neither Pillow nor FFmpeg does both 16 bits and colour tags quickly."""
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
        **_png_colour_chunks(pixels, colour),
        b"IDAT": packer.compress(filtered.data) + packer.flush(),
        b"IEND": b"",
    }
    parts = [b"\x89PNG\r\n\x1a\n"]
    for kind, body in chunks.items():
        checksum = zlib.crc32(body, zlib.crc32(kind))
        parts += [struct.pack(">I", len(body)), kind, body, struct.pack(">I", checksum)]
    return b"".join(parts)


def _png_colour_chunks(pixels: Array, colour: ColourDescription) -> dict[bytes, bytes]:
    if colour == SRGB:
        return {b"sRGB": b"\0"}
    chunks = {}
    if colour.transfer != h273.UNSPECIFIED:
        chunks[b"cICP"] = bytes([colour.primaries, colour.transfer, 0, 1])  # RGB, in full range
    if profile := _profile(colour):  # Beside cICP, it serves the readers that lack that.
        chunks[b"iCCP"] = b"Display\0\0" + zlib.compress(profile)
    if colour.is_hdr:
        from .hdr_metadata import measured

        metadata = measured(pixels, colour)
        chunks[b"mDCV"] = metadata.mastering_display(red_first=True)
        chunks[b"cLLI"] = struct.pack(">2I", metadata.max_cll * 10_000, metadata.max_fall * 10_000)
    return chunks


def _avif(pixels: Array, colour: ColourDescription) -> bytes:
    from . import avif

    if colour.transfer == h273.UNSPECIFIED:
        colour = replace(colour, profile=_profile(colour))
    return avif.encode(pixels, colour)


def _jpeg(pixels: Array, colour: ColourDescription) -> bytes:
    import imageio.v3 as imageio

    if max(pixels.shape) > _JPEG_MAX_SIDE:
        raise UsageError(f"JPEG holds only {_JPEG_MAX_SIDE:,} pixels a side; use .png")
    options: Any = {"quality": _QUALITY, "subsampling": "4:4:4", "icc_profile": _profile(colour)}
    return bytes(imageio.imwrite("<bytes>", pixels, plugin="pillow", extension=".jpg", **options))


def _tiff(pixels: Array, colour: ColourDescription) -> bytes:
    import tifffile

    file = io.BytesIO()
    layout: Any = {"photometric": "rgb", "planarconfig": "contig", "metadata": None}
    packing: Any = {"compression": "zlib", "compressionargs": {"level": 1}, "predictor": True}
    tifffile.imwrite(file, pixels, iccprofile=_profile(colour), **layout, **packing)
    return file.getvalue()


def _pfm(pixels: Array, _: ColourDescription) -> bytes:
    height, width = pixels.shape[:2]
    return f"PF\n{width} {height}\n-1.0\n".encode() + pixels[::-1].astype("<f4").tobytes()


def _display_exr(pixels: Array, colour: ColourDescription) -> bytes:
    if colour.profile or colour == SRGB or colour.gamut not in _INTEROP_GAMUTS:
        return _exr(pixels)
    transfer = _INTEROP_TRANSFERS.get(colour.eotf, colour.eotf)
    return _exr(pixels, colorInteropID=f"{transfer}_{_INTEROP_GAMUTS[colour.gamut]}_display")


def _exr(pixels: Array, **attributes: float | str) -> bytes:
    import OpenEXR

    header = {**attributes, "compression": OpenEXR.ZIP_COMPRESSION}
    file = io.BytesIO()
    OpenEXR.File(header, {"RGB": np.ascontiguousarray(pixels)}).write(file)
    return file.getvalue()


_ENCODERS: dict[str, Callable[[Array, ColourDescription], bytes]] = {
    ".png": _png,
    ".jpg": _jpeg,
    ".jpeg": _jpeg,
    ".tif": _tiff,
    ".tiff": _tiff,
    ".avif": _avif,
    ".exr": _display_exr,
    ".pfm": _pfm,
}
SUFFIXES = tuple(_ENCODERS)
