"""OpenEXR: one layer of one part, in its display window. Half floats stay half."""

from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ....base.arrays import Array
from ....colour import gamuts
from ....colour.gamuts import Primaries
from ....colour.interop import from_interop_id
from ....colour.tags import UNTAGGED, ColourTags
from ....kernels import background
from ....model.frame import Float, Half
from ....model.input_options import InputOptions
from ... import buffers, limits
from ...limits import DecodeError
from ..image import Format, StoredImage, positive
from .attributes import described
from .header import MAGIC, Box2i, Part, read_parts
from .layers import Layer, alpha_of, choose, data_kind, is_colour_channel, layers_of

_LARGEST_CHUNK = 2**26  # bytes, inflated


def _read(file: BinaryIO, options: InputOptions) -> StoredImage:
    parts = read_parts(file)
    layers = layers_of(parts)
    layer = choose(layers, options.layer)
    part, first = layer.part, parts[0]
    tags = _tags(part, first)
    pixels = _pixels(file, layer, tags.primaries)
    if layer.kind == "data" and not is_colour_channel(layer):
        tags = ColourTags(primaries=tags.primaries)  # Depths and vectors have no transfer function.
    data, alpha = data_kind(layer, layers), alpha_of(layer)
    if data:
        tags = ColourTags(primaries=gamuts.PRIMARIES["rec709"])  # It is no colour to convert.
    elif len(layer.channels) == 1:
        tags = replace(tags, primaries=gamuts.PRIMARIES["rec709"])  # Grey needs no conversion.
    names = tuple(channel.name if channel else "" for channel in layer.channels)
    types = sorted({channel.pixel_type for channel in layer.channels if channel})
    layout = (", tiled" if part.tiled else "") + (", deep" if part.deep else "")
    return StoredImage(
        pixels,
        f"{' and '.join(types)}, {part.compression}{layout}",
        tags,
        nits=_number(part, first, b"whiteLuminance") or 100.0,
        pixel_aspect=_number(part, first, b"pixelAspectRatio") or 1.0,
        fps=_number(part, first, b"framesPerSecond"),
        layers=tuple(each.name for each in layers),
        layer=layer.name,
        channels=() if layer.kind == "chroma" else names,
        alpha=alpha.name if alpha else None,
        data=data,
        metadata=described(part, first),
    )


def _read_alpha(file: BinaryIO, options: InputOptions) -> StoredImage | None:
    parts = read_parts(file)
    layer = choose(layers_of(parts), options.layer)
    if not (alpha := alpha_of(layer)):
        return None
    pixels = _pixels(file, Layer(alpha.name, layer.part, "data", (alpha,)), None)
    aspect = _number(layer.part, parts[0], b"pixelAspectRatio")
    return StoredImage(pixels, alpha.pixel_type, pixel_aspect=aspect or 1.0)


def _number(part: Part, first: Part, name: bytes) -> float | None:
    """File-wide attributes are often written only in the first part."""
    return positive(part.number(name)) or positive(first.number(name))


def _tags(part: Part, first: Part) -> ColourTags:
    """An ID wins over chromaticities, which tools copy along without bringing them up to date."""
    named = from_interop_id(part.text(b"colorInteropID") or first.text(b"colorInteropID"))
    if named and named.primaries:
        return named
    points = next(filter(any, (part.chromaticities(), first.chromaticities())), None)
    primaries = Primaries(*zip(points[::2], points[1::2], strict=True)) if points else None
    return replace(named or UNTAGGED, primaries=primaries)


def _pixels(file: BinaryIO, layer: Layer, primaries: Primaries | None) -> Half | Float:
    part, wanted = layer.part, tuple(filter(None, layer.channels))
    limits.check_size(part.display_window.size)
    limits.check_size(part.data_window.size)
    if _is_plain_zip(layer):
        from . import zip_scanlines

        with background.if_ready():
            return zip_scanlines.pixels(file, part, wanted)

    if part.deep:
        from .deep import planes as read_planes
    else:
        from .decode import interleaved
        from .decode import planes as read_planes

        if _is_plain_rgba(layer):
            return Half(interleaved(file, part))
    decoded = dict(zip(wanted, read_planes(file, part, wanted), strict=True))
    shape = part.data_window.size[::-1]
    planes = [
        _upsampled(decoded[channel], channel.sampling) if channel else np.zeros(shape, np.float16)
        for channel in layer.channels
    ]
    if any(plane.shape != shape for plane in planes):
        raise DecodeError("it changed while it was being read; try again")
    if layer.kind == "chroma":
        planes = _from_chroma(planes, primaries or gamuts.PRIMARIES["rec709"])
    pixels = _placed(planes * (3 // len(planes)), part.data_window, part.display_window)
    return replace(pixels, is_converted=layer.kind == "chroma")


def _is_plain_zip(layer: Layer) -> bool:
    part = layer.part
    types = [each.pixel_type for each in layer.channels if each]
    return (
        layer.kind == "colour"
        and types in (["half"] * 3, ["float"] * 3)
        and part.compression in ("ZIP", "ZIPS")
        and all(channel.sampling == (1, 1) for channel in part.channels)
        and not (part.deep or part.tiled)
        and part.display_window.contains(part.data_window)
        and part.row_bytes(part.channels) * part.chunk_size[1] <= _LARGEST_CHUNK
    )


def _is_plain_rgba(layer: Layer) -> bool:
    """Whether the library's RGBA array can be used as the frame, with no copy."""
    part = layer.part
    return (
        layer.kind == "colour"
        and part.channels == tuple((name, "half", (1, 1)) for name in "ABGR")
        and part.data_window == part.display_window
        and not part.in_multipart
    )


def _upsampled(plane: Array, sampling: tuple[int, int]) -> Array:
    """Interpolate linearly between samples, each of which sits on the first of its pixels."""
    for axis, step in enumerate(reversed(sampling)):
        if step > 1:
            count = plane.shape[axis]
            before, offset = np.divmod(np.arange(count * step), step)
            after = np.minimum(before + (offset > 0), count - 1)
            weight = np.expand_dims(offset / step, 1 - axis).astype(np.float32)
            with np.errstate(invalid="ignore"):
                plane = plane.take(before, axis) * (1 - weight) + plane.take(after, axis) * weight
    return plane


def _from_chroma(planes: list[Array], primaries: Primaries) -> list[Array]:
    """Red, green and blue from Y, RY = (R − Y) / Y and BY = (B − Y) / Y."""
    luminance, red_chroma, blue_chroma = (plane.astype(np.float32) for plane in planes)
    with np.errstate(all="ignore"):
        try:
            weights = gamuts.to_xyz(primaries)[1].astype(np.float32)
        except (ZeroDivisionError, np.linalg.LinAlgError):
            raise DecodeError("its chromaticities are damaged") from None
        red, blue = (red_chroma + 1) * luminance, (blue_chroma + 1) * luminance
        return [red, (luminance - red * weights[0] - blue * weights[2]) / weights[1], blue]


def _placed(planes: list[Array], data: Box2i, display: Box2i) -> Half | Float:
    """The display window: the data window's planes cropped to it, on black."""
    left, top = max(data.left, display.left), max(data.top, display.top)
    width = max(min(data.right, display.right) - left + 1, 0)
    height = max(min(data.bottom, display.bottom) - top + 1, 0)
    planes = [plane[top - data.top :, left - data.left :][:height, :width] for plane in planes]
    row, column = top - display.top, left - display.left
    allocate = buffers.empty if (width, height) == display.size else np.zeros

    if all(plane.dtype == np.float16 for plane in planes):
        from .interleave import interleave

        pixels = allocate((*display.size[::-1], 4), np.float16)
        if width and height:
            interleave(planes, pixels, row, column)
        return Half(pixels)
    pixels = allocate((*display.size[::-1], 3), np.float32)
    for channel, plane in enumerate(planes):
        pixels[row : row + height, column : column + width, channel] = plane
    return Float(pixels)


FORMAT = Format(
    "exr", (".exr", ".sxr", ".mxr"), lambda head: head.startswith(MAGIC), _read, _read_alpha
)
