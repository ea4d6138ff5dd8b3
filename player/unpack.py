"""Reads rows of any pixel form as linear Rec.709 floats, for metering and the CPU back end."""

import functools
from typing import NamedTuple

import numpy as np

from . import colour, signals
from .arrays import Array, Bytes, Floats
from .frame import Coded, Float, Frame, Half, Rgbe
from .signals import Signal
from .simd.compiling import inline
from .simd.maths import HUGE, MANTISSA_BITS, clamp, interpolate, lerp, power
from .simd.memory import (
    Memory,
    interleave,
    load,
    load_lines,
    load_rgb,
    look_up,
    padded,
    pointer,
    store,
)
from .simd.vectors import (
    LANES,
    Vector,
    at_most,
    every,
    from_bits,
    lane_numbers,
    sqrt,
    to_float,
    truncate,
    where,
)

Rgb = tuple[Vector, Vector, Vector]
Matrix = tuple[float, ...]  # row after row

RGBE, HALF, FLOAT, RGB_CODES, YCBCR = range(5)
_PACKED_FORMS = {Rgbe: RGBE, Half: HALF, Float: FLOAT}

_OVERREAD = 12 * LANES  # bytes: a vector of the widest pixels
_SIGNAL_STEPS = 4096  # in the table from a Y'CbCr frame's signal to light
_BLACK_MARGIN = np.array([0, 0, 0, 5e-7])  # Rounding errors must not light up black bars.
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
    pq: bool = False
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
    luminance: Floats  # `read_row` uses these two as scratch.
    display: Floats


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
        form, light = RGB_CODES, _code_table(coded.signal, 65536 if wide else 256, gain, offset)
    else:
        form, light = YCBCR, _signal_lines(coded.signal)
    (across, down), (left, top) = coded.subsampling, coded.siting
    grid = (int(across), int(down)), (float(left), float(top))
    return form, Coding(
        wide,
        _flat(coded.to_signal - _BLACK_MARGIN),
        light,
        coded.signal == "pq",
        coded.signal == "hlg",
        *grid,
    )


@functools.lru_cache(maxsize=8)
def _code_table(signal: Signal, count: int, gain: float, offset: float) -> Floats:
    return _light(np.arange(count) * gain + offset, signal).astype(np.float32)


@functools.cache
def _signal_lines(signal: Signal) -> Floats:
    """The intercept and slope of light against the signal, in each of the signal's steps."""
    edges = np.arange(_SIGNAL_STEPS + 2) / _SIGNAL_STEPS
    light = _light(edges, signal)
    slopes = np.diff(light) * _SIGNAL_STEPS
    return np.column_stack([light[:-1] - slopes * edges[:-1], slopes]).astype(np.float32).ravel()


def _light(codes: Floats, signal: Signal) -> Floats:
    codes = np.clip(codes, 0, 1)
    return signals.hlg_to_scene(codes) if signal == "hlg" else signals.to_linear(codes, signal)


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


@inline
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
        scale = from_bits(word >> 1 & 255 << MANTISSA_BITS) * 2.0**-9
        scale = at_most(scale, 2.0 ** (255 - 136))  # 255 gives Inf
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
        if coding.pq:
            red, green, blue = _from_pq(red), _from_pq(green), _from_pq(blue)
        set_rgb(row, at, (red, green, blue))
    for channel in range(0 if coding.pq else 3):
        values = row[channel]
        for at in range(0, len(columns) * LANES, LANES):
            signal = clamp(load(values, at, LANES), 0, 1)
            store(values, at, signal)
            store(row.display, at, truncate(signal * _SIGNAL_STEPS))
        for at in range(0, len(columns) * LANES, LANES):
            intercept, slope = load_lines(coding.light, row.display, at)
            store(values, at, intercept + slope * load(values, at, LANES))


@inline
def _from_pq(signal: Vector) -> Vector:
    """A minimax fit, within 1e−5 of the light or of 0.01 cd/m². It is quicker than a table."""
    x = clamp(signal, 0, 1)
    s = sqrt(x)
    above = 0.886903871 + 17.802114299 * s + (42.524949798 - 7.910198362 * s - 3.219355889 * x) * x
    below = 1 + 35.665107061 * s + (90.783481411 - 170.534977192 * s + 61.991345316 * x) * x
    ratio = above / below
    root = ratio * ratio * x
    return root * root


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
