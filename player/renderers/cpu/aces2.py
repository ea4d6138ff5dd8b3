"""ACES 2.0's output transform between its first matrix and its last: from cone light to the same.

On the way a colour is an achromatic response A with two opponent axes, and then a lightness J with
a colourfulness M. Its hue does not change.
"""

import math

import numpy as np

from ...colour.luts.aces_layout import (
    CELLS,
    CELLS_PER_DEGREE,
    CUSPS,
    FROM_OPPONENTS,
    GAINS,
    J_POWER,
    TO_OPPONENTS,
    Aces2,
)
from ...kernels.simd.calling import on_stack
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import MANTISSA_BITS, clamp, exp2, lerp, log2, power
from ...kernels.simd.memory import Memory, load, look_up_rgb, pointer, store
from ...kernels.simd.vectors import (
    LANES,
    Vector,
    at_least,
    at_most,
    bits_of,
    every,
    from_bits,
    sqrt,
    to_float,
    truncate,
    where,
)
from ...kernels.unpack.rows import Rgb, Row, get_rgb, set_rgb, transform
from .channel_curves import along_log_curve
from .fixed_functions import angle_of

_SPAN = 256  # pixels in each pass. Short loops let the processor overlap their turns.
_LEAST = 1e-12
_CONE_POWER, _CONE_HALF = 0.42, 27.13  # of CAM16's response
_ROOT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
_UNTOUCHED = 0.75  # the least share of the way to the gamut's boundary that is not compressed


@inline
def output_transform(entries: Memory, row: Row, end: int) -> None:
    """In place. The entries are those of an ACES_2 link."""
    for channel in range(3):
        for at in range(0, end, LANES):
            store(row[channel], at, _response(load(row[channel], at, LANES)))
    _compress(entries, row, end)
    for channel in range(3):
        for at in range(0, end, LANES):
            store(row[channel], at, _light(load(row[channel], at, LANES)))


@inline
def _response(light: Vector) -> Vector:
    raised = _fine_power(at_least(light, 0 - light), _CONE_POWER)
    return where(light < 0, 0 - raised, raised) / (raised + _CONE_HALF)


@inline
def _light(response: Vector) -> Vector:
    size = at_most(at_least(response, 0 - response), 0.99)
    light = _fine_power(size * _CONE_HALF / (1 - size), 1 / _CONE_POWER)
    return where(response < 0, 0 - light, light)


@inline
def _fine_power(base: Vector, exponent: float) -> Vector:
    """Finer than `power`: a channel near 0 is a small difference of these, and gamma is steep."""
    bits = bits_of(clamp(base, 1e-15, 1e15))
    whole = (bits - _ROOT_HALF_BITS) >> MANTISSA_BITS
    x = from_bits(bits - (whole << MANTISSA_BITS)) - 1
    square = x * x
    high = 0.286885118 - 0.250497347 * x + (0.23571554 - 0.143023825 * x) * square
    low = 1.44269482 - 0.721357575 * x + (0.480932319 - 0.360064663 * x) * square
    return exp2((to_float(whole) + x * (low + high * (square * square))) * exponent)


@inline
def _compress(entries: Memory, row: Row, end: int) -> None:
    """The tone scale, and the compression of chroma and of gamut."""
    to_opponents = pointer(entries, 4 * TO_OPPONENTS, np.float32)
    from_opponents = pointer(entries, 4 * FROM_OPPONENTS, np.float32)
    e = entries
    aces = Aces2(
        e[0], e[1], e[2], e[3], e[4], e[5], e[6], e[7], e[8], e[9], e[10], e[11], e[12], e[13]
    )
    gains = pointer(entries, 4 * GAINS, np.float32)
    peak_response = (aces.peak / 100) ** (1 / J_POWER)
    responses, lightnesses = on_stack(_SPAN, np.float32), on_stack(_SPAN, np.float32)
    hues, reaches = on_stack(_SPAN, np.float32), on_stack(_SPAN, np.float32)
    cusps = on_stack(_SPAN, np.float32), on_stack(_SPAN, np.float32), on_stack(_SPAN, np.float32)
    for first in range(0, end, _SPAN):
        span = range(0, min(_SPAN, end - first), LANES)
        # Between passes the row holds M, and the hue's cosine and sine.
        for at in span:
            response, a, b = transform(to_opponents, get_rgb(row, first + at))
            gain, m = along_log_curve(gains, response), sqrt(at_least(a * a + b * b, _LEAST))
            store(responses, at, at_least(response * gain, _LEAST))
            store(hues, at, angle_of(a, b) * (180 / math.pi))
            inverse = 1 / m
            set_rgb(row, first + at, (where(response > 0, m * gain, 0), a * inverse, b * inverse))
        for at in span:
            reach, cusp = _gamut_at(entries, load(hues, at, LANES))
            store(reaches, at, reach)
            for index in range(3):
                store(cusps[index], at, cusp[index])
            store(lightnesses, at, power(load(responses, at, LANES), J_POWER) * 100)
        for at in span:
            m, cos, sin = get_rgb(row, first + at)
            limit = load(responses, at, LANES) * load(reaches, at, LANES) * (1 / peak_response)
            m = _compress_chroma(aces, load(lightnesses, at, LANES), m, limit, cos, sin)
            store(row.red, first + at, m)
        for at in span:
            m, cos, sin = get_rgb(row, first + at)
            j, response = load(lightnesses, at, LANES), load(responses, at, LANES)
            cusp = load(cusps[0], at, LANES), load(cusps[1], at, LANES), load(cusps[2], at, LANES)
            response, m = _compress_gamut(aces, response, j, m, cusp, load(reaches, at, LANES))
            set_rgb(row, first + at, transform(from_opponents, (response, m * cos, m * sin)))


@inline
def _gamut_at(entries: Memory, angle: Vector) -> tuple[Vector, Rgb]:
    """The reach and the cusp, at an angle from −180° to 180°."""
    hue = at_most(at_least(where(angle < 0, angle + 360, angle), 0), 360)
    cell = truncate(hue * CELLS_PER_DEGREE)
    along = hue * CELLS_PER_DEGREE - to_float(cell)
    place, reach, rise = look_up_rgb(entries, (cell + CELLS) << 2)
    segment = truncate(place + along)
    index, beyond = (segment << 3) + 4 * CUSPS, hue - to_float(segment)
    (j, m, exponent), slopes = look_up_rgb(entries, index), look_up_rgb(entries, index + 4)
    cusp = j + slopes[0] * beyond, m + slopes[1] * beyond, exponent + slopes[2] * beyond
    return reach + rise * along, cusp


@inline
def _compress_chroma(
    aces: Aces2, j: Vector, m: Vector, limit: Vector, cos: Vector, sin: Vector
) -> Vector:
    """Dull colours expand, most in the shadows, and then all compress, most in the highlights."""
    square = cos * cos
    unit = cos * (aces.cos1 + (square * 4 - 3) * aces.cos3) + (square * 2 - 1) * aces.cos2
    unit += sin * (aces.sin1 + cos * 2 * aces.sin2 + (square * 4 - 1) * aces.sin3) + aces.mean
    inverse, light = 1 / unit, j * (1 / aces.peak)
    dark, limit = at_least(1 - light, 0), limit * inverse
    softness = sqrt(light * light + aces.saturation_threshold)
    expanded = limit - _toe(limit - m * inverse, limit - 0.001, dark * aces.saturation, softness)
    return where(m > 0, _toe(expanded, limit, light * aces.compression, dark) * unit, 0)


@inline
def _toe(x: Vector, limit: Vector, strength: Vector, softness: Vector) -> Vector:
    k2 = at_least(softness, 0.001)
    k1 = sqrt(strength * strength + k2 * k2)
    scaled = x * (limit + k1) / (limit + k2)
    less = scaled - k1
    return where(x > limit, x, (less + sqrt(less * less + k2 * scaled * 4)) * 0.5)


@inline
def _compress_gamut(
    aces: Aces2, response: Vector, j: Vector, m: Vector, cusp: Rgb, reach: Vector
) -> tuple[Vector, Vector]:
    """A and M, once the colour has moved along a line toward the focus, into the gamut."""
    peak, (cusp_j, cusp_m, upper_exponent) = aces.peak, cusp
    m = where(j > peak, 0, at_least(m, 0))
    focus = lerp(cusp_j, aces.middle, at_most(1.3 - cusp_j * (1 / peak), 1))
    knee, distance = lerp(cusp_j, peak, 0.3), focus * aces.focus_distance
    if not every(knee >= j):
        decades = log2(at_least((peak - knee) / at_least(peak - j, 1e-4), 1)) * math.log10(2)
        distance *= decades * decades + 1
    flatness = 1 / distance
    foot = _foot(j, m * flatness, focus, peak)
    cusp_foot = _foot(cusp_j, cusp_m * flatness, focus, peak)
    slope = where(foot < focus, foot, peak - foot) * (foot - focus) * flatness

    lower = cusp_foot * power(foot / cusp_foot, aces.lower_exponent) / (cusp_j - slope * cusp_m)
    upper = power(at_least(peak - foot, 0) / (peak - cusp_foot), upper_exponent)
    upper *= (peak - cusp_foot) / (slope * cusp_m + peak - cusp_j)
    near = at_least(1 - at_least(lower - upper, upper - lower) * (1 / 0.12), 0)
    boundary = (at_most(lower, upper) - near * near * near * 0.02) * cusp_m
    m = where(boundary > 0, m, 0)
    if every(at_least(boundary, 0) * _UNTOUCHED >= m):
        return response, m

    outer = power(foot * (1 / peak), 1 / J_POWER) * reach * peak / (peak - slope * reach)
    share = at_least(boundary / outer, _UNTOUCHED)
    threshold = share * boundary
    over = where(share < 1, at_least(m - threshold, 0), 0)
    over = where(m > 0, over, 0)
    room = (boundary - threshold) * (outer - threshold)
    moved = threshold + over * room / (room + over * (outer - boundary))
    moved_response = power(at_least(foot + moved * slope, 0) * 0.01, 1 / J_POWER)
    return where(over > 0, moved_response, response), where(over > 0, moved, m)


@inline
def _foot(j: Vector, a: Vector, focus: Vector, peak: float) -> Vector:
    """The J where a colour's line meets the grey axis. `a` is its M times the lines' flatness."""
    scaled = a * focus
    b = where(j < focus, 1 - scaled, 1 + scaled + a * peak)
    c = where(j < focus, j, scaled * peak + j)
    return c * 2 / (b + sqrt(b * b + where(j < focus, 4, -4) * a * c))
