"""Reads only the luminance of a row, which is all that metering needs."""

import math

from ...colour import eotfs
from ..simd.compiling import inline
from ..simd.maths import clamp, exp2, lerp
from ..simd.memory import Memory, interleave, load, prefetch, store
from ..simd.vectors import LANES, Vector, to_float, where
from . import planar
from .forms import YCBCR, Pixels, read_row
from .rows import Row, get_rgb, luminance_of, row_start

_HALF = LANES // 2
_HLG_RATE = 1 / (eotfs.HLG_A * math.log(2))  # stops for each unit of signal
_HLG_B, _HLG_C, _HLG_TOP = eotfs.HLG_B, eotfs.HLG_C, eotfs.HLG_TOP


@inline
def read_luminance(pixels: Pixels, y: int, columns: range, row: Row) -> None:
    """As `read_row`, but it fills `row.luminance`."""
    layout, first, done = pixels.layout, columns.start, 0
    is_common = layout.subsampling[0] == 2 and layout.siting[0] == 0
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
    """Nearly all HDR video, in registers from codes to luminance."""
    planes, layout, to_709 = pixels.planes, pixels.layout, pixels.matrix
    upper, lower, weight = planar.chroma_rows(layout, pixels.height, y)
    luma, m = row_start(planes[0], y), layout.to_signal
    blue_rows = row_start(planes[1], upper), row_start(planes[1], lower)
    red_rows = row_start(planes[2], upper), row_start(planes[2], lower)
    of_red = luminance_of((to_709[0], to_709[3], to_709[6]))
    of_green = luminance_of((to_709[1], to_709[4], to_709[7]))
    of_blue = luminance_of((to_709[2], to_709[5], to_709[8]))
    # The CPU foresees no walk as sparse as metering's, whose next row starts one vector later.
    size, chroma_size = 1 + layout.wide, (1 + layout.wide) << layout.interleaved
    for index, x in enumerate(columns):
        prefetch(luma, planes[0].stride + (x + LANES) * size)
        prefetch(blue_rows[1], planes[1].stride + (x + 2 * LANES >> 1) * chroma_size)
        prefetch(red_rows[1], planes[2].stride + (x + 2 * LANES >> 1) * chroma_size)
        code = to_float(planar.codes(luma, x, layout.wide, LANES))
        cb = _chroma(blue_rows, weight, x, 0, layout)
        cr = _chroma(red_rows, weight, x, 1, layout)
        red = m[3] + m[0] * code + m[1] * cb + m[2] * cr
        green = m[7] + m[4] * code + m[5] * cb + m[6] * cr
        blue = m[11] + m[8] * code + m[9] * cb + m[10] * cr
        if layout.pq:
            red, green, blue = planar.pq_eotf(red), planar.pq_eotf(green), planar.pq_eotf(blue)
        else:
            red, green, blue = _hlg_to_scene(red), _hlg_to_scene(green), _hlg_to_scene(blue)
            store(row.display, index * LANES, planar.hlg_luminance(red, green, blue))
        store(row.luminance, index * LANES, of_red * red + of_green * green + of_blue * blue)
    if layout.hlg:  # In a loop of its own, which keeps each chain of dependent steps short.
        for at in range(0, len(columns) * LANES, LANES):
            gain = planar.hlg_gain(load(row.display, at, LANES))
            store(row.luminance, at, gain * load(row.luminance, at, LANES))


@inline
def _chroma(
    rows: tuple[Memory, Memory], weight: float, x: int, part: int, layout: planar.PlanarFormat
) -> Vector:
    half = x >> 1
    even = lerp(
        planar.chroma(rows[0], half, part, layout, _HALF),
        planar.chroma(rows[1], half, part, layout, _HALF),
        weight,
    )
    following = lerp(
        planar.chroma(rows[0], half + 1, part, layout, _HALF),
        planar.chroma(rows[1], half + 1, part, layout, _HALF),
        weight,
    )
    return interleave(even, (even + following) * 0.5)


@inline
def _hlg_to_scene(code: Vector) -> Vector:
    signal = clamp(code, 0, _HLG_TOP)
    bright = (exp2((signal - _HLG_C) * _HLG_RATE) + _HLG_B) * (1 / 12)
    return where(signal > 0.5, bright, signal * signal * (1 / 3))
