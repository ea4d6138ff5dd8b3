"""Reads only the luminance of a row, which is all that metering needs."""

import math

from ...colour import eotfs
from ..simd.compiling import inline
from ..simd.maths import clamp, exp2, lerp
from ..simd.memory import Memory, doubled, load, prefetch, store
from ..simd.vectors import LANES, Vector, to_float, where
from . import planar
from .forms import YCBCR, Pixels, read_row
from .rows import Row, get_rgb, luminance_of, row_start, set_rgb

_HLG_RATE = 1 / (eotfs.HLG_A * math.log(2))  # stops for each unit of signal
_HLG_B, _HLG_C, _HLG_TOP = eotfs.HLG_B, eotfs.HLG_C, eotfs.HLG_TOP


@inline
def read_luminance(pixels: Pixels, y: int, columns: range, row: Row) -> None:
    """As `read_row`, but it fills `row.luminance`."""
    layout, first, done = pixels.layout, columns.start, 0
    is_common = layout.wide and layout.subsampling[0] == 2 and layout.siting[0] == 0
    if pixels.form == YCBCR and (layout.pq or layout.hlg) and is_common:
        # The last chroma sample has no neighbour, so a row's last vector goes the general way.
        inner = range(first, columns.stop - LANES, columns.step)
        _read_hdr_video(pixels, y, inner, row)
        first, done = first + len(inner) * columns.step, len(inner)
    rest = range(first, columns.stop, columns.step)
    if len(rest):
        read_row(pixels, y, rest, row)
        for at in range(0, len(rest) * LANES, LANES):
            store(row.luminance, done * LANES + at, luminance_of(get_rgb(row, at)))


@inline
def _read_hdr_video(pixels: Pixels, y: int, columns: range, row: Row) -> None:
    """Nearly all HDR video. Each step has its own loop, which keeps each chain of waits short."""
    layout, to_709, end = pixels.layout, pixels.matrix, len(columns) * LANES
    if layout.interleaved:  # A constant takes the choice out of the loop.
        _read_signals(pixels, y, columns, row, True)
    else:
        _read_signals(pixels, y, columns, row, False)
    of_red = luminance_of((to_709[0], to_709[3], to_709[6]))
    of_green = luminance_of((to_709[1], to_709[4], to_709[7]))
    of_blue = luminance_of((to_709[2], to_709[5], to_709[8]))
    if layout.pq:
        for at in range(0, end, LANES):
            red, green, blue = get_rgb(row, at)
            red, green, blue = planar.pq_eotf(red), planar.pq_eotf(green), planar.pq_eotf(blue)
            store(row.luminance, at, of_red * red + of_green * green + of_blue * blue)
        return
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        red, green, blue = _hlg_to_scene(red), _hlg_to_scene(green), _hlg_to_scene(blue)
        store(row.display, at, planar.hlg_luminance(red, green, blue))
        store(row.luminance, at, of_red * red + of_green * green + of_blue * blue)
    for at in range(0, end, LANES):
        gain = planar.hlg_gain(load(row.display, at, LANES))
        store(row.luminance, at, gain * load(row.luminance, at, LANES))


@inline
def _read_signals(pixels: Pixels, y: int, columns: range, row: Row, interleaved: bool) -> None:
    planes, m = pixels.planes, pixels.layout.to_signal
    upper, lower, weight = planar.chroma_rows(pixels.layout, pixels.height, y)
    luma = row_start(planes[0], y)
    blue_rows = row_start(planes[1], upper), row_start(planes[1], lower)
    red_rows = row_start(planes[2], upper), row_start(planes[2], lower)
    for index, x in enumerate(columns):
        # The CPU foresees no walk as sparse as metering's, whose next row starts a vector later.
        prefetch(luma, planes[0].stride + 2 * (x + LANES))
        prefetch(blue_rows[1], planes[1].stride + (x + 2 * LANES << interleaved))
        prefetch(red_rows[1], planes[2].stride + (x + 2 * LANES << interleaved))
        code = to_float(planar.codes(luma, x, True, LANES))
        cb = _chroma(blue_rows, weight, x, 0, interleaved)
        cr = _chroma(red_rows, weight, x, 1, interleaved)
        set_rgb(row, index * LANES, planar.signals(m, code, cb, cr))


@inline
def _chroma(rows: tuple[Memory, Memory], weight: float, x: int, part: int, paired: bool) -> Vector:
    samples = lerp(
        planar.chroma(rows[0], x >> 1, part, True, paired),
        planar.chroma(rows[1], x >> 1, part, True, paired),
        weight,
    )
    return (doubled(samples, 0) + doubled(samples, 1)) * 0.5


@inline
def _hlg_to_scene(code: Vector) -> Vector:
    signal = clamp(code, 0, _HLG_TOP)
    bright = (exp2((signal - _HLG_C) * _HLG_RATE) + _HLG_B) * (1 / 12)
    return where(signal > 0.5, bright, signal * signal * (1 / 3))
