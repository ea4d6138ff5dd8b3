"""Stored rows of a frame, and the float row buffers that kernels work in."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Bytes, Floats
from ...colour import gamuts
from ..simd.compiling import inline, shared
from ..simd.memory import Memory, load, padded, pointer, store
from ..simd.vectors import LANES, Vector

Rgb = tuple[Vector, Vector, Vector]
Matrix = tuple[float, ...]  # row-major

_OVERREAD = 12 * LANES  # bytes: a vector of the widest pixels
_RED, _GREEN, _BLUE = gamuts.LUMINANCE_WEIGHTS.tolist()


class Plane(NamedTuple):
    """Rows of bytes. Whole vectors run past a row's end, so the last rows have a padded copy."""

    body: Bytes
    tail: Bytes
    body_rows: int
    stride: int


class Row(NamedTuple):
    """One thread's buffers for a row of pixels."""

    red: Floats
    green: Floats
    blue: Floats
    luminance: Floats
    display: Floats  # display luminance, and scratch until then


def plane_of(rows: Array) -> Plane:
    if rows[0].flags.c_contiguous and rows.strides[0] > rows[0].nbytes:  # a cropped view
        first, stride = rows[0].reshape(-1).view(np.uint8), rows.strides[0]
        body = np.lib.stride_tricks.as_strided(first, (stride * (len(rows) - 1) + first.size,))
    else:
        body = np.ascontiguousarray(rows).reshape(-1).view(np.uint8)
        stride = body.size // len(rows)
    body.flags.writeable = False  # To numba, a writable array is another type.
    body_rows = max((body.size - _OVERREAD) // stride, 0)
    tail = np.concatenate([body[body_rows * stride :], np.zeros(_OVERREAD, np.uint8)])
    return Plane(body, tail, body_rows, stride)


@shared
def new_row(width: int) -> Row:
    floats = new_floats(5, width + 2 * LANES)
    return Row(floats[0], floats[1], floats[2], floats[3], floats[4])


@shared
def new_floats(rows: int, width: int) -> Floats:
    """Zeros, in rows of whole vectors that do not straddle cache lines."""
    size = rows * padded(width)
    buffer = np.zeros(size + LANES, np.float32)
    start = -np.int64(buffer.ctypes.data) // buffer.itemsize % LANES
    return buffer[start : start + size].reshape(rows, padded(width))


def flat(matrix: Floats) -> Matrix:
    return tuple(np.asarray(matrix, np.float64).ravel().tolist())


@inline
def row_start(plane: Plane, y: int) -> Memory:
    if y < plane.body_rows:
        return pointer(plane.body, y * plane.stride, np.uint8)
    return pointer(plane.tail, (y - plane.body_rows) * plane.stride, np.uint8)


@inline
def get_rgb(row: Row, at: int) -> Rgb:
    return load(row.red, at, LANES), load(row.green, at, LANES), load(row.blue, at, LANES)


@inline
def set_rgb(row: Row, at: int, rgb: Rgb) -> None:
    store(row.red, at, rgb[0])
    store(row.green, at, rgb[1])
    store(row.blue, at, rgb[2])


@inline
def blacken(row: Row, start: int, stop: int) -> None:
    for at in range(start, stop):
        row.red[at] = row.green[at] = row.blue[at] = 0


@inline
def luminance_of(rgb: Rgb) -> Vector:
    return _RED * rgb[0] + _GREEN * rgb[1] + _BLUE * rgb[2]


@inline
def transform(m: Matrix, rgb: Rgb) -> Rgb:
    red, green, blue = rgb
    return (
        m[0] * red + m[1] * green + m[2] * blue,
        m[3] * red + m[4] * green + m[5] * blue,
        m[6] * red + m[7] * green + m[8] * blue,
    )
