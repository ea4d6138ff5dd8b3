"""One kernel argument type and one row reader for all pixel formats."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ...model.frame import Float, Frame, Half, Planar, Rgbe
from ..simd.compiling import inline
from ..simd.memory import pointer
from ..simd.vectors import LANES
from . import packed, planar
from .rows import Matrix, Row, flat, get_rgb, plane_of, row_start, set_rgb, transform

RGBE, HALF, FLOAT, RGB_CODES, YCBCR = range(5)
_PACKED_FORMS = {Rgbe: RGBE, Half: HALF, Float: FLOAT}


class Pixels(NamedTuple):
    """A frame as a kernel argument. All formats share this type, so each kernel compiles once."""

    form: int
    width: int
    height: int
    planes: planar.Planes
    layout: planar.PlanarFormat
    needs_matrix: bool
    matrix: Matrix


_described: WeakKeyDictionary[Frame, Pixels] = WeakKeyDictionary()


def pixels_of(frame: Frame) -> Pixels:
    """Several kernels read each frame, and describing it takes a tenth of their time."""
    if (found := _described.get(frame)) is None:
        found = _described[frame] = _describe(frame)
    return found


def _describe(frame: Frame) -> Pixels:
    stored = frame.pixels
    if isinstance(stored, Planar):
        is_plain_rgb, layout = planar.planar_format(stored)
        form = RGB_CODES if is_plain_rgb else YCBCR
        pairs = stored.chroma_pairs
        planes = stored.planes if pairs is None else (stored.planes[0], pairs, pairs)
        first, second, third = map(plane_of, planes)
    else:
        form, layout = _PACKED_FORMS[type(stored)], planar.PlanarFormat()
        first = second = third = plane_of(stored.data)
    width, height = map(int, frame.size)
    stored_planes = (first, second, third)
    return Pixels(
        form, width, height, stored_planes, layout, frame.needs_matrix, flat(frame.matrix)
    )


@inline
def read_row(pixels: Pixels, y: int, columns: range, row: Row, has_chroma: bool = False) -> None:
    """Fill `row`, from its start, with a vector of pixels from each of `columns`.

    The columns are even and inside the frame; lanes beyond its right edge hold other pixels.
    NaN and −Inf become 0, and a pixel with +Inf has it in every channel. With `has_chroma`, the
    row's green and blue already hold each pixel's codes of Cb and Cr.
    """
    form, width, height, planes, layout, needs_matrix, matrix = pixels
    start, end = row_start(planes[0], y), len(columns) * LANES
    below = pointer(start, planes[0].stride, np.uint8)
    if form == HALF:
        packed.read_floats(
            pointer(start, 0, np.uint16), below, 8, columns, needs_matrix, matrix, row
        )
        return
    if form == FLOAT:
        packed.read_floats(
            pointer(start, 0, np.float32), below, 12, columns, needs_matrix, matrix, row
        )
        return
    if form == RGBE:
        packed.read_rgbe(pointer(start, 0, np.int32), columns, row)
    elif form == RGB_CODES:
        planar.read_rgb(planes, layout, y, columns, row)
    else:
        if not has_chroma:
            planar.read_chroma(planes, layout, (width, height), y, columns, row)
        planar.read_ycbcr(planes, layout, y, columns, row)
    if layout.hlg:
        planar.hlg_ootf(row, end)
    if needs_matrix:
        for at in range(0, end, LANES):
            set_rgb(row, at, transform(matrix, get_rgb(row, at)))
