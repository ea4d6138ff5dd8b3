"""Reads rows of any pixel form as linear Rec.709 floats, for metering and the CPU back end."""

import functools
from typing import NamedTuple

import numpy as np

from . import colour, signals
from .arrays import Array, Bytes, Floats
from .frame import Coded, Float, Frame, Half, Rgbe
from .signals import Signal
from .simd.compiling import inline, routine
from .simd.maths import HUGE, MANTISSA_BITS, clamp, interpolate, lerp, power
from .simd.memory import (
    Memory,
    interleave,
    load,
    load_rgb,
    look_up,
    padded,
    pointer,
    store,
)
from .simd.vectors import LANES, Vector, every, from_bits, lane_numbers, to_float, where

Rgb = tuple[Vector, Vector, Vector]
Matrix = tuple[float, ...]  # row after row

RGBE, HALF, FLOAT, RGB_CODES, YCBCR = range(5)
_PACKED_FORMS = {Rgbe: RGBE, Half: HALF, Float: FLOAT}

_OVERREAD = 12 * LANES  # bytes: a vector of the widest pixels
_SIGNAL_STEPS = 4096  # in the table from a Y'CbCr frame's signal to light
_HALF_LANES = LANES // 2
_RED, _GREEN, _BLUE = colour.LUMINANCE_WEIGHTS.tolist()
_RED_2020, _GREEN_2020, _BLUE_2020 = signals.REC2020_WEIGHTS.tolist()
_HLG_POWER = signals.HLG_SYSTEM_GAMMA - 1
_HLG_WHITE = signals.HLG_PEAK / signals.REFERENCE_WHITE


class Plane(NamedTuple):
    """Rows of bytes. Whole vectors run past a row's end, so the last rows have a padded copy."""

    body: Bytes
    tail: Bytes
    body_rows: int
    stride: int


class Coding(NamedTuple):
    """How the integer codes of a `Coded` frame stand for light."""

    wide: bool = False  # uint16, not uint8
    to_signal: Matrix = (0.0,) * 12
    light: Floats = np.zeros(0, np.float32)  # for each RGB code, or each step of a Y'CbCr signal
    hlg: bool = False  # The table gives scene light.
    subsampling: tuple[int, int] = (1, 1)
    siting: tuple[float, float] = (0.0, 0.0)


class Pixels(NamedTuple):
    """A frame as kernels take it. Every form has this one type, so each kernel compiles once."""

    form: int
    width: int
    height: int
    planes: tuple[Plane, Plane, Plane]
    coding: Coding
    needs_matrix: bool
    matrix: Matrix


class Row(NamedTuple):
    """One thread's room for a row of pixels."""

    red: Floats
    green: Floats
    blue: Floats
    cb: Floats
    cr: Floats


def pixels_of(frame: Frame) -> Pixels:
    stored = frame.pixels
    if isinstance(stored, Coded):
        form, coding = _coding_of(stored)
        first, second, third = map(plane_of, stored.planes)
    else:
        form, coding = _PACKED_FORMS[type(stored)], Coding()
        first = second = third = plane_of(stored.data)
    width, height = map(int, frame.size)
    planes = (first, second, third)
    return Pixels(form, width, height, planes, coding, frame.needs_matrix, _flat(frame.matrix))


def plane_of(rows: Array) -> Plane:
    body = np.ascontiguousarray(rows).reshape(-1).view(np.uint8)
    body.flags.writeable = False  # To numba, a writable array is another type.
    stride = body.size // len(rows)
    body_rows = max((body.size - _OVERREAD) // stride, 0)
    tail = np.concatenate([body[body_rows * stride :], np.zeros(_OVERREAD, np.uint8)])
    return Plane(body, tail, body_rows, stride)


def new_row(width: int) -> Row:
    return Row(*new_floats(len(Row._fields), width + 2 * LANES))


def new_floats(rows: int, width: int) -> Floats:
    """Zeros, in rows of whole vectors that do not straddle cache lines."""
    size = rows * padded(width)
    room = np.zeros(size + LANES, np.float32)
    start = -room.ctypes.data // room.itemsize % LANES
    return room[start : start + size].reshape(rows, padded(width))


def _flat(matrix: Floats) -> Matrix:
    return tuple(np.asarray(matrix, np.float64).ravel().tolist())


def _coding_of(coded: Coded) -> tuple[int, Coding]:
    wide = coded.planes[0].itemsize == 2
    gain, offset = coded.to_signal[0, ::3].tolist()
    plain = np.column_stack([gain * colour.IDENTITY, [offset] * 3])
    if coded.subsampling == (1, 1) and np.array_equal(coded.to_signal, plain):
        form, light = RGB_CODES, _light(coded.signal, 65536 if wide else 256, gain, offset)
    else:
        form, light = YCBCR, _light(coded.signal, _SIGNAL_STEPS + 2, 1 / _SIGNAL_STEPS, 0)
    (across, down), (left, top) = coded.subsampling, coded.siting
    grid = (int(across), int(down)), (float(left), float(top))
    return form, Coding(wide, _flat(coded.to_signal), light, coded.signal == "hlg", *grid)


@functools.lru_cache(maxsize=8)
def _light(signal: Signal, count: int, gain: float, offset: float) -> Floats:
    codes = np.clip(np.arange(count) * gain + offset, 0, 1)
    light = signals.hlg_to_scene(codes) if signal == "hlg" else signals.to_linear(codes, signal)
    return light.astype(np.float32)


@inline
def luminance_of(rgb: Rgb) -> Vector:
    return _RED * rgb[0] + _GREEN * rgb[1] + _BLUE * rgb[2]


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
def row_start(plane: Plane, y: int) -> Memory:
    if y < plane.body_rows:
        return pointer(plane.body, y * plane.stride, np.uint8)
    return pointer(plane.tail, (y - plane.body_rows) * plane.stride, np.uint8)


@routine
def read_row(pixels: Pixels, y: int, columns: range, row: Row) -> None:
    """Fill `row`, from its start, with a vector of pixels from each of `columns`.

    The columns are even and inside the frame; lanes beyond its right edge hold other pixels.
    NaN and −Inf become 0, and a pixel with +Inf has it in every channel.
    """
    form, start = pixels.form, row_start(pixels.planes[0], y)
    if form == HALF:
        _read_floats(pointer(start, 0, np.uint16), columns, pixels.needs_matrix, pixels.matrix, row)
        return
    if form == FLOAT:
        _read_floats(
            pointer(start, 0, np.float32), columns, pixels.needs_matrix, pixels.matrix, row
        )
        return
    if form == RGBE:
        _read_rgbe(pointer(start, 0, np.int32), columns, row)
    elif form == RGB_CODES:
        _read_codes(pixels.planes, pixels.coding, y, columns, row)
    else:
        _read_ycbcr(pixels, y, columns, row)
    end = len(columns) * LANES
    if pixels.coding.hlg:
        for at in range(0, end, LANES):
            red, green, blue = get_rgb(row, at)
            scene = _RED_2020 * red + _GREEN_2020 * green + _BLUE_2020 * blue
            gain = power(scene, _HLG_POWER) * _HLG_WHITE
            set_rgb(row, at, (red * gain, green * gain, blue * gain))
    if pixels.needs_matrix:
        for at in range(0, end, LANES):
            set_rgb(row, at, _transform(pixels.matrix, get_rgb(row, at)))


@inline
def _transform(m: Matrix, rgb: Rgb) -> Rgb:
    red, green, blue = rgb
    return (
        m[0] * red + m[1] * green + m[2] * blue,
        m[3] * red + m[4] * green + m[5] * blue,
        m[6] * red + m[7] * green + m[8] * blue,
    )


@inline
def _read_rgbe(words: Memory, columns: range, row: Row) -> None:
    for index, x in enumerate(columns):
        word = load(words, x, LANES)
        # As a float's exponent field, the byte is 2^(exponent − 127), and 0 gives 0.
        exponent = word >> 24 & 255
        scale = from_bits(exponent << MANTISSA_BITS) * 2.0**-9
        scale = where(exponent < 255, scale, 2.0 ** (255 - 136))
        red, green, blue = (
            to_float(word & 255),
            to_float(word >> 8 & 255),
            to_float(word >> 16 & 255),
        )
        set_rgb(row, index * LANES, (red * scale, green * scale, blue * scale))


@inline
def _read_floats(
    items: Memory, columns: range, needs_matrix: bool, matrix: Matrix, row: Row
) -> None:
    for index, x in enumerate(columns):
        red, green, blue = rgb = load_rgb(items, x)
        if not every((red + green + blue) * 0 < 1):  # Only NaN and infinities fail.
            rgb = _repair(rgb, matrix)
        elif needs_matrix:
            rgb = _transform(matrix, rgb)
        set_rgb(row, index * LANES, rgb)


@inline
def _repair(rgb: Rgb, matrix: Matrix) -> Rgb:
    has_red, has_green, has_blue = rgb[0] * 0 < 1, rgb[1] * 0 < 1, rgb[2] * 0 < 1
    finite = where(has_red, rgb[0], 0), where(has_green, rgb[1], 0), where(has_blue, rgb[2], 0)
    red, green, blue = _transform(matrix, finite)
    white = (rgb[0] > HUGE) | (rgb[1] > HUGE) | (rgb[2] > HUGE)
    return (
        where(white, np.inf, where(has_red, red, 0)),
        where(white, np.inf, where(has_green, green, 0)),
        where(white, np.inf, where(has_blue, blue, 0)),
    )


@inline
def _codes(start: Memory, x: int, wide: bool) -> Vector:
    return load(pointer(start, 0, np.uint16), x, LANES) if wide else load(start, x, LANES)


@inline
def _read_codes(
    planes: tuple[Plane, ...], coding: Coding, y: int, columns: range, row: Row
) -> None:
    for channel in range(3):
        start, values = row_start(planes[channel], y), row[channel]
        for index, x in enumerate(columns):
            store(values, index * LANES, look_up(coding.light, _codes(start, x, coding.wide)))


@inline
def _read_ycbcr(pixels: Pixels, y: int, columns: range, row: Row) -> None:
    coding, m = pixels.coding, pixels.coding.to_signal
    for plane in range(1, 3):
        _read_chroma(
            pixels.planes[plane],
            coding,
            (pixels.width, pixels.height),
            y,
            columns,
            row[2 + plane],
            row[plane],
        )
    start = row_start(pixels.planes[0], y)
    for index, x in enumerate(columns):
        at = index * LANES
        luma = to_float(_codes(start, x, coding.wide))
        cb, cr = load(row.green, at, LANES), load(row.blue, at, LANES)
        red = m[3] + m[0] * luma + m[1] * cb + m[2] * cr
        green = m[7] + m[4] * luma + m[5] * cb + m[6] * cr
        blue = m[11] + m[8] * luma + m[9] * cb + m[10] * cr
        set_rgb(row, at, (red, green, blue))
    for channel in range(3):
        values = row[channel]
        for at in range(0, len(columns) * LANES, LANES):
            position = clamp(load(values, at, LANES), 0, 1) * _SIGNAL_STEPS
            store(values, at, interpolate(coding.light, position))


@inline
def _read_chroma(
    plane: Plane,
    coding: Coding,
    size: tuple[int, int],
    y: int,
    columns: range,
    samples: Floats,
    values: Floats,
) -> None:
    """Interpolate down into `samples`, where sample n is item n + 1, and then across."""
    (across, down), (left, top) = coding.subsampling, coding.siting
    last_column, last_row = (size[0] - 1) // across, (size[1] - 1) // down
    height = min(max((y - top) / down, 0.0), last_row)
    above, below = row_start(plane, int(height)), row_start(plane, min(int(height) + 1, last_row))
    stop = min((columns.stop + LANES) // across + 1, last_column + 1)
    for x in range(max(columns.start // across - 1, 0), stop, LANES):
        upper, lower = (
            to_float(_codes(above, x, coding.wide)),
            to_float(_codes(below, x, coding.wide)),
        )
        store(samples, x + 1, lerp(upper, lower, height - int(height)))
    samples[0], samples[last_column + 2] = samples[1], samples[last_column + 1]

    for index, x in enumerate(columns):
        if across == 2 and 0 <= left <= 1:
            middle = load(samples, (x >> 1) + 1, _HALF_LANES)
            even = lerp(middle, load(samples, x >> 1, _HALF_LANES), left / 2)
            odd = lerp(middle, load(samples, (x >> 1) + 2, _HALF_LANES), (1 - left) / 2)
            chroma = interleave(even, odd)
        elif across == 1 and left == 0:
            chroma = load(samples, x + 1, LANES)
        else:
            position = (to_float(lane_numbers() + x) - left) / across
            chroma = interpolate(samples, clamp(position, 0, last_column) + 1)
        store(values, index * LANES, chroma)
