"""One description and one reader for every pixel form."""

from typing import NamedTuple

import numpy as np

from ...model.frame import Float, Frame, Half, Planar, Rgbe
from ..simd.compiling import inline
from ..simd.memory import pointer
from ..simd.vectors import LANES
from .packed import read_floats, read_rgbe
from .planar import (
    PlanarFormat,
    Planes,
    is_plain_rgb,
    planar_format,
    read_rgb,
    read_ycbcr,
    show_hlg,
)
from .rows import Matrix, Row, flat, get_rgb, plane_of, row_start, set_rgb, transform

RGBE, HALF, FLOAT, RGB_CODES, YCBCR = range(5)
_PACKED_FORMS = {Rgbe: RGBE, Half: HALF, Float: FLOAT}


class Pixels(NamedTuple):
    """A frame as kernels take it. Every form has this one type, so each kernel compiles once."""

    form: int
    width: int
    height: int
    planes: Planes
    coding: PlanarFormat
    needs_matrix: bool
    matrix: Matrix


def pixels_of(frame: Frame) -> Pixels:
    stored = frame.pixels
    if isinstance(stored, Planar):
        form = RGB_CODES if is_plain_rgb(stored) else YCBCR
        coding = planar_format(stored, plain_rgb=form == RGB_CODES)
        first, second, third = map(plane_of, stored.planes)
    else:
        form, coding = _PACKED_FORMS[type(stored)], PlanarFormat()
        first = second = third = plane_of(stored.data)
    width, height = map(int, frame.size)
    planes = (first, second, third)
    return Pixels(form, width, height, planes, coding, frame.needs_matrix, flat(frame.matrix))


@inline
def read_row(pixels: Pixels, y: int, columns: range, row: Row) -> None:
    """Fill `row`, from its start, with a vector of pixels from each of `columns`.

    The columns are even and inside the frame; lanes beyond its right edge hold other pixels.
    NaN and −Inf become 0, and a pixel with +Inf has it in every channel.
    """
    form, width, height, planes, coding, needs_matrix, matrix = pixels
    start, end = row_start(planes[0], y), len(columns) * LANES
    if form == HALF:
        read_floats(pointer(start, 0, np.uint16), columns, needs_matrix, matrix, row)
        return
    if form == FLOAT:
        read_floats(pointer(start, 0, np.float32), columns, needs_matrix, matrix, row)
        return
    if form == RGBE:
        read_rgbe(pointer(start, 0, np.int32), columns, row)
    elif form == RGB_CODES:
        read_rgb(planes, coding, y, columns, row)
    else:
        read_ycbcr(planes, coding, (width, height), y, columns, row)
    if coding.hlg:
        show_hlg(row, end)
    if needs_matrix:
        for at in range(0, end, LANES):
            set_rgb(row, at, transform(matrix, get_rgb(row, at)))
