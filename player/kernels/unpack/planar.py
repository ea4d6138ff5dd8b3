"""Reads planes of integer codes: an image's R'G'B', or a video's Y'CbCr."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Size
from ...colour import eotfs, gamuts
from ...colour.eotfs import Eotf
from ...model.frame import Planar
from ..simd.compiling import inline
from ..simd.maths import clamp, interpolate, lerp, power
from ..simd.memory import Memory, interleave, load, load_lines, look_up, pointer, store
from ..simd.vectors import LANES, Vector, lane_numbers, sqrt, to_float, truncate
from .rows import Matrix, Plane, Rgb, Row, flat, get_rgb, row_start, set_rgb

_SIGNAL_STEPS = 4096  # in the EOTF LUT of a Y'CbCr frame
_BLACK_MARGIN = np.array([0, 0, 0, 5e-7])  # Rounding errors must not light up black bars.
_HALF_LANES = LANES // 2
_RED, _GREEN, _BLUE = eotfs.REC2020_WEIGHTS.tolist()
_HLG_POWER = eotfs.HLG_SYSTEM_GAMMA - 1
_HLG_TOP = eotfs.HLG_TOP
_HLG_WHITE = eotfs.HLG_PEAK / eotfs.REFERENCE_WHITE

Planes = tuple[Plane, Plane, Plane]


class PlanarFormat(NamedTuple):
    """How the integer codes of a `Planar` frame decode to linear light."""

    wide: bool = False  # uint16, not uint8
    to_signal: Matrix = (0.0,) * 12
    lut: Floats = np.zeros(0, np.float32)  # the EOTF, by RGB code or by step of the R'G'B' signal
    pq: bool = False
    hlg: bool = False  # The LUT gives scene light, before the OOTF.
    subsampling: tuple[int, int] = (1, 1)
    siting: tuple[float, float] = (0.0, 0.0)
    interleaved: bool = False  # Cb and Cr take turns in one plane.


def planar_format(planar: Planar) -> tuple[bool, PlanarFormat]:
    """First, whether each plane is one channel, so that a LUT can map each code to linear light."""
    (across, down), (left, top) = planar.subsampling, planar.siting
    grid = (int(across), int(down)), (float(left), float(top))
    wide, is_interleaved = planar.planes[0].itemsize == 2, planar.chroma_pairs is not None
    return _format(wide, flat(planar.to_signal), planar.eotf, grid, is_interleaved)


@functools.lru_cache(maxsize=8)
def _format(
    wide: bool,
    matrix: Matrix,
    eotf: Eotf,
    grid: tuple[tuple[int, int], tuple[float, float]],
    is_interleaved: bool,
) -> tuple[bool, PlanarFormat]:
    to_signal, (gain, offset) = np.reshape(matrix, (3, 4)), matrix[:4:3]
    plain = np.column_stack([gain * gamuts.IDENTITY, [offset] * 3])
    if is_plain := grid[0] == (1, 1) and np.array_equal(to_signal, plain):
        lut = _linear(np.arange(65536 if wide else 256) * gain + offset, eotf).astype(np.float32)
    else:
        lut = _eotf_lines(eotf)
    matrix, is_pq, is_hlg = flat(to_signal - _BLACK_MARGIN), eotf == "pq", eotf == "hlg"
    return is_plain, PlanarFormat(wide, matrix, lut, is_pq, is_hlg, *grid, is_interleaved)


@functools.cache
def _eotf_lines(eotf: Eotf) -> Floats:
    """The EOTF as a piecewise linear LUT: an intercept and a slope for each step of the signal."""
    edges = np.arange(int(eotfs.top_signal(eotf) * _SIGNAL_STEPS) + 2) / _SIGNAL_STEPS
    edges[-1] = max(eotfs.top_signal(eotf), edges[-2] + 1e-6)  # The last step ends there.
    light = _linear(edges, eotf)
    slopes = np.diff(light) / np.diff(edges)
    return np.column_stack([light[:-1] - slopes * edges[:-1], slopes]).astype(np.float32).ravel()


def _linear(signal: Floats, eotf: Eotf) -> Floats:
    signal = np.clip(signal, 0, eotfs.top_signal(eotf))
    return eotfs.hlg_to_scene(signal) if eotf == "hlg" else eotfs.to_linear(signal, eotf)


@inline
def read_rgb(planes: Planes, layout: PlanarFormat, y: int, columns: range, row: Row) -> None:
    for channel in range(3):
        start, values = row_start(planes[channel], y), row[channel]
        for index, x in enumerate(columns):
            store(values, index * LANES, look_up(layout.lut, codes(start, x, layout.wide, LANES)))


@inline
def read_chroma(
    planes: Planes, layout: PlanarFormat, size: Size, y: int, columns: range, row: Row
) -> None:
    for plane in range(1, 3):
        _upsample_vertically(planes[plane], plane - 1, layout, size, y, columns, row.display)
        _upsample_horizontally(row.display, layout, size[0], columns, row[plane])


@inline
def read_ycbcr(planes: Planes, layout: PlanarFormat, y: int, columns: range, row: Row) -> None:
    """After `read_chroma`, which leaves Cb in the row's green and Cr in its blue."""
    start, m = row_start(planes[0], y), layout.to_signal
    for index, x in enumerate(columns):
        luma = to_float(codes(start, x, layout.wide, LANES))
        _, cb, cr = get_rgb(row, index * LANES)
        set_rgb(row, index * LANES, signals(m, luma, cb, cr))
    for channel in range(3):
        _apply_eotf(layout, row[channel], len(columns) * LANES, row.display)


@inline
def signals(m: Matrix, luma: Vector, cb: Vector, cr: Vector) -> Rgb:
    return (
        m[3] + m[0] * luma + m[1] * cb + m[2] * cr,
        m[7] + m[4] * luma + m[5] * cb + m[6] * cr,
        m[11] + m[8] * luma + m[9] * cb + m[10] * cr,
    )


@inline
def hlg_ootf(row: Row, end: int) -> None:
    """HLG's OOTF, from scene light to the light of its reference display."""
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        gain = hlg_gain(hlg_luminance(red, green, blue))
        set_rgb(row, at, (red * gain, green * gain, blue * gain))


@inline
def hlg_luminance(red: Vector, green: Vector, blue: Vector) -> Vector:
    return _RED * red + _GREEN * green + _BLUE * blue


@inline
def hlg_gain(luminance: Vector) -> Vector:
    return power(luminance, _HLG_POWER) * _HLG_WHITE


@inline
def codes(start: Memory, x: int, wide: bool, lanes: int) -> Vector:
    return load(pointer(start, 0, np.uint16), x, lanes) if wide else load(start, x, lanes)


@inline
def chroma(start: Memory, x: int, part: int, wide: bool, interleaved: bool) -> Vector:
    """`part` is 0 for Cb and 1 for Cr. An interleaved pair is loaded as one integer."""
    if not interleaved:
        return to_float(codes(start, x, wide, LANES))
    if wide:
        return to_float(load(pointer(start, 0, np.int32), x, LANES) >> 16 * part & 0xFFFF)
    return to_float(load(pointer(start, 0, np.uint16), x, LANES) >> 8 * part & 0xFF)


@inline
def chroma_rows(layout: PlanarFormat, height: int, y: int) -> tuple[int, int, float]:
    """The two that a row of pixels lies between, and the weight of the second."""
    last = (height - 1) // layout.subsampling[1]
    at = min(max((y - layout.siting[1]) / layout.subsampling[1], 0.0), last)
    return int(at), min(int(at) + 1, last), at - int(at)


@inline
def _upsample_vertically(
    plane: Plane,
    part: int,
    layout: PlanarFormat,
    size: Size,
    y: int,
    columns: range,
    samples: Floats,
) -> None:
    """Chroma sample n becomes item n + 1 of `samples`, and the samples at the edges repeat."""
    across, (first, second, weight) = layout.subsampling[0], chroma_rows(layout, size[1], y)
    last_column = (size[0] - 1) // across
    above, below = row_start(plane, first), row_start(plane, second)
    stop = min((columns.stop + LANES) // across + 1, last_column + 1)
    # Where metering takes only every few vectors, one of chroma is enough for each.
    step = columns.step // 2 if across == 2 and columns.step > 2 * LANES else LANES
    for at in range(columns.start // across - 1, stop, step):
        x = max(at, 0)
        upper = chroma(above, x, part, layout.wide, layout.interleaved)
        lower = chroma(below, x, part, layout.wide, layout.interleaved)
        store(samples, x + 1, lerp(upper, lower, weight))
    samples[0], samples[last_column + 2] = samples[1], samples[last_column + 1]


@inline
def _upsample_horizontally(
    samples: Floats, layout: PlanarFormat, width: int, columns: range, values: Floats
) -> None:
    across, left = layout.subsampling[0], layout.siting[0]
    for index, x in enumerate(columns):
        if across == 2 and 0 <= left <= 1:
            middle = load(samples, (x >> 1) + 1, _HALF_LANES)
            even = lerp(middle, load(samples, x >> 1, _HALF_LANES), left / 2)
            odd = lerp(middle, load(samples, (x >> 1) + 2, _HALF_LANES), (1 - left) / 2)
            found = interleave(even, odd)
        elif across == 1 and left == 0:
            found = load(samples, x + 1, LANES)
        else:
            position = (to_float(lane_numbers() + x) - left) / across
            found = interpolate(samples, clamp(position, 0, (width - 1) // across) + 1)
        store(values, index * LANES, found)


@inline
def _apply_eotf(layout: PlanarFormat, values: Floats, end: int, steps: Floats) -> None:
    if layout.pq:
        for at in range(0, end, LANES):
            store(values, at, pq_eotf(load(values, at, LANES)))
        return
    top = _HLG_TOP if layout.hlg else 1.0
    for at in range(0, end, LANES):
        signal = clamp(load(values, at, LANES), 0, top)
        store(values, at, signal)
        store(steps, at, truncate(signal * _SIGNAL_STEPS))
    for at in range(0, end, LANES):
        intercept, slope = load_lines(layout.lut, steps, at)
        store(values, at, intercept + slope * load(values, at, LANES))


@inline
def pq_eotf(signal: Vector) -> Vector:
    """A minimax fit of (light / signal²)^¼. Its error is about 1e−5 × (light + 0.01 cd/m²)."""
    x = clamp(signal, 0, 1)
    s = sqrt(x)
    above = 0.886903871 + 17.802114299 * s + (42.524949798 - 7.910198362 * s - 3.219355889 * x) * x
    below = 1 + 35.665107061 * s + (90.783481411 - 170.534977192 * s + 61.991345316 * x) * x
    ratio = above / below
    root = ratio * ratio * x
    return root * root
