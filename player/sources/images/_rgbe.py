"""RGBE pixels: from floats, and to and from Radiance's scanlines.

Kernels check no bounds, so these check each length themselves. Indices are unsigned because
that lets the copying loops vectorise.
"""

import numpy as np

from ...base.arrays import Array, Bytes, Floats
from ...kernels import jit
from ...kernels.simd.memory import copy_bytes, pointer

OK, TRUNCATED, DAMAGED = 0, 1, 2
MIN_WIDTH, MAX_WIDTH = 8, 32_767  # the scanline widths that new-style RLE can encode

_LONGEST_RUN, _LONGEST_LITERAL = 127, 128
_BLOCK = 32  # bytes: one vector
_SHORTEST_RUN = 4  # A shorter one saves nothing in the middle of a literal.

_SMALLEST, _LARGEST = 2.0**-128, 255 * 2.0**119  # of the values that RGBE can hold


@jit.kernel
def pack(rgb: Floats) -> Array:
    """A little-endian word of R, G, B and E for each three float32 values."""
    words = np.empty(rgb.size // 3, np.uint32)
    for at in range(words.size):
        red, green, blue = _clip(rgb[3 * at]), _clip(rgb[3 * at + 1]), _clip(rgb[3 * at + 2])
        brightest = max(red, green, blue, _SMALLEST / 2)
        # Read the exponent from the double's bits, after rounding to the 8 that are kept.
        exponent = ((np.float64(brightest).view(np.int64) + (1 << 44)) >> 52) - 1022
        scale = np.int64((1023 + 8 - exponent) << 52).view(np.float64)
        word = int(red * scale + 0.5) | int(green * scale + 0.5) << 8
        word |= int(blue * scale + 0.5) << 16 | int(exponent + 128) << 24
        words[at] = word if brightest >= _SMALLEST else 0
    return words


@jit.kernel
def _clip(value: float) -> float:
    return min(float(value), _LARGEST) if value > 0 else 0.0


@jit.kernel
def decode(data: Bytes, pixels: Bytes) -> tuple[int, int]:
    """Fill (rows, width, 4) pixels. Returns a status and the count of complete rows."""
    rows, width = pixels.shape[:2]
    flat = pixels.reshape(-1)
    planes = np.empty(4 * width + _LONGEST_LITERAL, np.uint8)  # Copies overrun their ends.
    at = 0
    for row in range(rows):
        if at + 4 > data.size:
            return TRUNCATED, row
        marked = data[at] == 2 and data[at + 1] == 2 and MIN_WIDTH <= width <= MAX_WIDTH
        if marked and data[at + 2] == width >> 8 and data[at + 3] == width & 255:
            status, at = _decode_planes(data, at + 4, planes)
            _interleave(planes, flat[4 * width * row : 4 * width * (row + 1)])
        else:
            status, at = _decode_pixels(data, at, flat, width * row, width * (row + 1))
        if status != OK:
            return status, row
    return OK, rows


@jit.kernel
def _decode_planes(data: Bytes, at: int, planes: Bytes) -> tuple[int, int]:
    """New-style RLE: each channel in turn, as runs and literals."""
    width = (planes.size - _LONGEST_LITERAL) // 4
    filled = 0
    for channel in range(4):
        end = width * (channel + 1)
        while filled < end:
            if at + 2 > data.size:
                return TRUNCATED, at
            code = np.int64(data[at])
            count = code - 128 if code > 128 else code
            if filled + count > end:
                return DAMAGED, at
            # Most runs are short, and a fixed length is quicker to write than the true one.
            source, target = np.uint64(at + 1), np.uint64(filled)
            if code > 128:
                value = data[source]
                for step in range(np.uint64(_BLOCK)):
                    planes[target + step] = value
                for step in range(np.uint64(_BLOCK), np.uint64(count)):
                    planes[target + step] = value
                at += 2
            elif at + 1 + _LONGEST_LITERAL <= data.size:
                into, literal = pointer(planes, filled, np.uint8), pointer(data, at + 1, np.uint8)
                copy_bytes(into, literal, _BLOCK)
                if count > _BLOCK:
                    copy_bytes(into, literal, _LONGEST_LITERAL)
                at += 1 + int(count)
            else:
                at += 1 + int(count)
                if at > data.size:
                    return TRUNCATED, at
                for step in range(np.uint64(count)):
                    planes[target + step] = data[source + step]
            filled += int(count)
    return OK, at


@jit.kernel
def _interleave(planes: Bytes, row: Bytes) -> None:
    width = row.size // 4
    red, green = planes[:width], planes[width : 2 * width]
    blue, exponent = planes[2 * width : 3 * width], planes[3 * width : 4 * width]
    for x in range(width):
        row[4 * x] = red[x]
        row[4 * x + 1] = green[x]
        row[4 * x + 2] = blue[x]
        row[4 * x + 3] = exponent[x]


@jit.kernel
def _decode_pixels(data: Bytes, at: int, flat: Bytes, pixel: int, end: int) -> tuple[int, int]:
    """Flat pixels and old-style RLE, where (1, 1, 1, n) repeats the previous pixel."""
    shift = 0  # Consecutive repeats are the base-256 digits of one count, lowest first.
    while pixel < end:
        if at + 4 > data.size:
            return TRUNCATED, at
        if data[at] == 1 and data[at + 1] == 1 and data[at + 2] == 1 and pixel > 0:
            count = int(np.int64(data[at + 3]) << shift)
            if shift > 16 or pixel + count > end:
                return DAMAGED, at
            for byte in range(4 * pixel, 4 * (pixel + count)):
                flat[byte] = flat[byte - 4]
            pixel += count
            shift += 8
        else:
            for byte in range(4):
                flat[4 * pixel + byte] = data[at + byte]
            pixel += 1
            shift = 0
        at += 4
    return OK, at


@jit.kernel
def encode(pixels: Bytes) -> Bytes:
    """Encode (rows, width, 4) pixels as new-style RLE. The width is MIN_WIDTH to MAX_WIDTH."""
    rows, width = pixels.shape[:2]
    # A run saves more than the literal after it costs, so a row of literals is the longest.
    data = np.empty(rows * (4 + 4 * (width + width // _LONGEST_LITERAL + 1)), np.uint8)
    plane = np.empty(width, np.uint8)
    at = 0
    for row in range(rows):
        data[at], data[at + 1], data[at + 2], data[at + 3] = 2, 2, width >> 8, width & 255
        at += 4
        for channel in range(4):
            for x in range(width):
                plane[x] = pixels[row, x, channel]
            at = _encode_plane(plane, data, at)
    return data[:at]


@jit.kernel
def _encode_plane(plane: Bytes, data: Bytes, at: int) -> int:
    x = written = 0
    while x < plane.size:
        run, longest = 1, min(_LONGEST_RUN, plane.size - x)
        while run < longest and plane[x + run] == plane[x]:
            run += 1
        if run >= _SHORTEST_RUN:
            at = _encode_literals(plane[written:x], data, at)
            data[at], data[at + 1] = 128 + run, plane[x]
            at += 2
            written = x + run
        x += run
    return _encode_literals(plane[written:], data, at)


@jit.kernel
def _encode_literals(values: Bytes, data: Bytes, at: int) -> int:
    for start in range(0, values.size, _LONGEST_LITERAL):
        count = min(_LONGEST_LITERAL, values.size - start)
        data[at] = count
        source, target = np.uint64(start), np.uint64(at + 1)
        for step in range(np.uint64(count)):
            data[target + step] = values[source + step]
        at += 1 + count
    return at
