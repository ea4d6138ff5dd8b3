"""Fast path for the commonest OpenEXR files: half or full floats in ZIP or ZIPS scanlines.

The library writes out whole planes, which then have to be read again to interleave them. Here each
chunk goes from libdeflate to its pixels while it is still in the CPU cache.
"""

import itertools
from typing import BinaryIO, NamedTuple

import numpy as np

from ....base.arrays import Array, Bytes
from ....kernels.simd.byte_runs import RUN, running_sums
from ....kernels.simd.compiling import inline, kernel
from ....kernels.simd.memory import pointer
from ....model.frame import Float, Half
from ... import buffers
from ...limits import DecodeError
from .header import Channel, Part, chunk_offsets
from .interleave import OPAQUE
from .libdeflate import Inflater, inflater, inflates

_DAMAGED = "its compressed pixels are damaged"
_PLACE = np.arange(-8, 0)  # A chunk's first row and its length are in the bytes before its data.


class _Chunks(NamedTuple):
    data: Bytes
    starts: Array  # of each in the data
    lengths: Array
    rows: int  # in each but the last
    row_length: int  # A row holds each channel in turn. This counts pairs of bytes,
    colours: tuple[int, int, int]  # as do the starts of red, green and blue.
    inflater: Inflater


def pixels(file: BinaryIO, part: Part, colours: tuple[Channel, ...]) -> Half | Float:
    """From three channels of one type. The data window lies in the display window."""
    window, display = part.data_window, part.display_window
    (width, height), is_half = window.size, colours[0].pixel_type == "half"
    lengths = (width * channel.sample_bytes // 2 for channel in part.channels)
    *starts, row_length = itertools.accumulate(lengths, initial=0)
    red, green, blue = (starts[part.channels.index(channel)] for channel in colours)
    stored = _stored(file, part)

    allocate = buffers.empty if window == display else np.zeros
    count, dtype = (4, np.float16) if is_half else (3, np.float32)
    frame = allocate((*display.size[::-1], count), dtype)
    words = frame.view(np.uint64 if is_half else np.uint32).reshape(len(frame), -1)
    words, left = words[window.top - display.top :][:height], window.left - display.left
    with inflater() as by:
        chunks = _Chunks(*stored, part.chunk_size[1], row_length, (red, green, blue), by)
        if not (_unpack_halves if is_half else _unpack_floats)(chunks, words, left, width):
            raise DecodeError(_DAMAGED)
    return Half(frame) if is_half else Float(frame)


def _stored(file: BinaryIO, part: Part) -> tuple[Bytes, Array, Array]:
    """The data, and each chunk's start and length, which surely lie inside it."""
    offsets = chunk_offsets(file, part).ravel().astype(np.int64)
    window, rows, leader = part.data_window, part.chunk_size[1], part.leader.size
    # Other parts' chunks may be most of the file.
    begin, longest = int(offsets.min()), leader + int(rows * part.row_bytes(part.channels))
    data = np.frombuffer(buffers.contents(file, begin, int(offsets.max()) + longest), np.uint8)
    if (starts := offsets + (leader - begin)).max() > len(data):
        raise DecodeError(_DAMAGED)
    tops, lengths = data[starts[:, None] + _PLACE].view("<i4").T.astype(np.int64, order="C")
    is_inside = lengths.min() > 0 and (starts + lengths).max() <= len(data)
    if not (is_inside and tops.tolist() == list(range(window.top, window.bottom + 1, rows))):
        raise DecodeError(_DAMAGED)
    return data, starts, lengths


@kernel
def _unpack_halves(chunks: _Chunks, words: Array, left: int, width: int) -> bool:
    """A chunk holds all its samples' low bytes, and then all their high bytes."""
    red, green, blue = chunks.colours
    scratch = np.empty(2 * chunks.rows * chunks.row_length, np.uint8)
    for top in range(0, len(words), chunks.rows):
        is_whole, low, high = _restored(chunks, top, len(words), scratch)
        if not is_whole:
            return False
        for y in range(len(low)):
            r0, g0, b0 = low[y, red:], low[y, green:], low[y, blue:]
            r1, g1, b1 = high[y, red:], high[y, green:], high[y, blue:]
            row = words[top + y, left:]
            for x in range(width):
                row[x] = (
                    (np.uint64(r0[x]) | np.uint64(r1[x]) << np.uint64(8))
                    | (np.uint64(g0[x]) << np.uint64(16) | np.uint64(g1[x]) << np.uint64(24))
                    | (np.uint64(b0[x]) << np.uint64(32) | np.uint64(b1[x]) << np.uint64(40))
                    | OPAQUE
                )
    return True


@kernel
def _unpack_floats(chunks: _Chunks, words: Array, left: int, width: int) -> bool:
    """A chunk holds the first and third bytes of all its samples, and then the other two."""
    scratch = np.empty(2 * chunks.rows * chunks.row_length, np.uint8)
    planes = np.empty((3, 2 * width), np.uint16)
    samples = planes.view(np.uint32)
    red, green, blue = samples[0], samples[1], samples[2]
    for top in range(0, len(words), chunks.rows):
        is_whole, even, odd = _restored(chunks, top, len(words), scratch)
        if not is_whole:
            return False
        for y in range(len(even)):
            for channel, start in enumerate(chunks.colours):
                low, high, pairs = even[y, start:], odd[y, start:], planes[channel]
                for x in range(2 * width):
                    pairs[x] = np.uint16(low[x]) | np.uint16(high[x]) << np.uint16(8)
            row = words[top + y, 3 * left :]
            for x in range(width):
                row[3 * x], row[3 * x + 1], row[3 * x + 2] = red[x], green[x], blue[x]
    return True


@kernel
def _restored(chunks: _Chunks, top: int, height: int, scratch: Bytes) -> tuple[bool, Bytes, Bytes]:
    """Whether the chunk at this row is whole, and its two halves, each by row."""
    number, rows = top // chunks.rows, min(chunks.rows, height - top)
    packed = chunks.data[chunks.starts[number] :][: chunks.lengths[number]]
    chunk, is_whole = scratch[: 2 * rows * chunks.row_length], True
    if len(packed) == len(chunk):  # It is stored as it is, since deflating gained nothing.
        _split(packed, chunk)
    else:
        source, target = pointer(packed, 0, np.uint8), pointer(chunk, 0, np.uint8)
        is_whole = inflates(chunks.inflater, source, len(packed), target, len(chunk))
        _sum_differences(chunk)
    halves = chunk.reshape(2, rows, -1)
    return is_whole, halves[0], halves[1]


@inline
def _split(stored: Bytes, chunk: Bytes) -> None:
    half = len(chunk) // 2
    first, second = pointer(chunk, 0, np.uint8), pointer(chunk, half, np.uint8)
    for at in range(half):
        first[at], second[at] = stored[2 * at], stored[2 * at + 1]


@kernel
def _sum_differences(chunk: Bytes) -> None:
    """Undo the predictor: each byte is stored as its difference from the one before, plus 128."""
    whole, total = chunk.size // RUN * RUN, np.uint8(128)
    for at in range(0, whole, RUN):
        total = running_sums(chunk, at, np.uint8(128), total)
    for at in range(whole, chunk.size):
        chunk[at] = total = np.uint8(total + (chunk[at] ^ 128))
