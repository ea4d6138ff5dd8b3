"""Fast path for the commonest OpenEXR files: half or full floats in ZIP or ZIPS scanlines.

The library writes out whole planes, which then have to be read again to interleave them. Here each
chunk goes from libdeflate to its pixels while it is still in the CPU cache.
"""

import itertools
from typing import Any, BinaryIO

import imagecodecs
import numpy as np

from ....base.arrays import Array, Bytes
from ....kernels.simd.byte_runs import RUN, running_sums
from ....kernels.simd.compiling import kernel
from ....model.frame import Float, Half
from ... import buffers
from ...limits import DecodeError
from .header import Channel, Part, chunk_offsets
from .interleave import OPAQUE

Starts = tuple[int, int, int]  # of red, green and blue in a row

_BATCH = 16  # rows


def pixels(file: BinaryIO, part: Part, colours: tuple[Channel, ...]) -> Half | Float:
    """From three channels of one type. The data window lies in the display window."""
    offsets = chunk_offsets(file, part).ravel().tolist()
    window, display, leader = part.data_window, part.display_window, part.leader
    (width, height), chunk_rows = window.size, part.chunk_size[1]
    left, is_half = window.left - display.left, colours[0].pixel_type == "half"
    # Other parts' chunks may be most of the file.
    begin, longest = min(offsets), leader.size + int(chunk_rows * part.row_bytes(part.channels))
    data = buffers.contents(file, begin, max(offsets) + longest)

    # A row holds each channel in turn. These count pairs of bytes.
    lengths = (width * channel.sample_bytes // 2 for channel in part.channels)
    *starts, row_length = itertools.accumulate(lengths, initial=0)
    red, green, blue = (starts[part.channels.index(channel)] for channel in colours)

    allocate = buffers.empty if window == display else np.zeros
    count, dtype = (4, np.float16) if is_half else (3, np.float32)
    frame = allocate((*display.size[::-1], count), dtype)
    words = frame.view(np.uint64 if is_half else np.uint32).reshape(len(frame), -1)
    unpack = _unpack_halves if is_half else _unpack_floats
    # ZIPS has a chunk for each row, and a kernel call for each would cost more than its work.
    scratch = np.empty((max(_BATCH // chunk_rows, 1), 2 * row_length * chunk_rows), np.uint8)
    top, inflated = window.top - display.top, 0  # the next row to fill, and the chunks that wait

    def unpack_waiting() -> None:
        nonlocal top, inflated
        rows = inflated * chunk_rows
        unpack(scratch[:inflated], (red, green, blue), words[top : top + rows], left, width)
        top, inflated = top + rows, 0

    for first, offset in zip(range(0, height, chunk_rows), offsets, strict=True):
        if height - first < chunk_rows:
            unpack_waiting()
            chunk_rows = height - first
            scratch = np.empty((1, 2 * row_length * chunk_rows), np.uint8)
        chunk, body = scratch[inflated], offset - begin + leader.size
        y, length = leader.unpack_from(data, offset - begin) if body <= len(data) else (None, 0)
        packed = data[body : body + length]
        if y == window.top + first and len(packed) == chunk.size:  # stored uncompressed
            _as_if_inflated(np.frombuffer(packed, np.uint8), chunk)
        elif y != window.top + first or not _inflate(packed, chunk):
            raise DecodeError("its compressed pixels are damaged")
        inflated += 1
        if inflated == len(scratch):
            unpack_waiting()
    unpack_waiting()
    return Half(frame) if is_half else Float(frame)


def _as_if_inflated(stored: Bytes, chunk: Bytes) -> None:
    """Split and difference its bytes as the encoder would have, so that one way unpacks all."""
    chunk[: chunk.size // 2], chunk[chunk.size // 2 :] = stored[::2], stored[1::2]
    chunk[1:] = np.diff(chunk) ^ 128


def _inflate(packed: Any, chunk: Bytes) -> bool:
    """Whether the data inflated without error, and filled the chunk exactly."""
    try:
        return len(imagecodecs.deflate_decode(packed, out=chunk.data)) == chunk.size
    except imagecodecs.DeflateError:
        return False


@kernel
def _unpack_halves(chunks: Bytes, starts: Starts, words: Array, left: int, width: int) -> None:
    """A chunk holds all its samples' low bytes, and then all their high bytes."""
    red, green, blue = starts
    for number in range(len(chunks)):
        low, high = _restored(chunks[number], len(words) // len(chunks))
        for y in range(len(low)):
            r0, g0, b0 = low[y, red:], low[y, green:], low[y, blue:]
            r1, g1, b1 = high[y, red:], high[y, green:], high[y, blue:]
            row = words[number * len(low) + y, left:]
            for x in range(width):
                row[x] = (
                    (np.uint64(r0[x]) | np.uint64(r1[x]) << np.uint64(8))
                    | (np.uint64(g0[x]) << np.uint64(16) | np.uint64(g1[x]) << np.uint64(24))
                    | (np.uint64(b0[x]) << np.uint64(32) | np.uint64(b1[x]) << np.uint64(40))
                    | OPAQUE
                )


@kernel
def _unpack_floats(chunks: Bytes, starts: Starts, words: Array, left: int, width: int) -> None:
    """A chunk holds the first and third bytes of all its samples, and then the other two."""
    planes = np.empty((3, 2 * width), np.uint16)
    samples = planes.view(np.uint32)
    red, green, blue = samples[0], samples[1], samples[2]
    for number in range(len(chunks)):
        even, odd = _restored(chunks[number], len(words) // len(chunks))
        for y in range(len(even)):
            for channel, start in enumerate(starts):
                low, high, pairs = even[y, start:], odd[y, start:], planes[channel]
                for x in range(2 * width):
                    pairs[x] = np.uint16(low[x]) | np.uint16(high[x]) << np.uint16(8)
            row = words[number * len(even) + y, 3 * left :]
            for x in range(width):
                row[3 * x], row[3 * x + 1], row[3 * x + 2] = red[x], green[x], blue[x]


@kernel
def _restored(chunk: Bytes, rows: int) -> tuple[Bytes, Bytes]:
    """The two halves of an inflated chunk, each by row."""
    _sum_differences(chunk)
    halves = chunk.reshape(2, rows, -1)
    return halves[0], halves[1]


@kernel
def _sum_differences(chunk: Bytes) -> None:
    """Undo the predictor: each byte is stored as its difference from the one before, plus 128."""
    whole, total = chunk.size // RUN * RUN, np.uint8(128)
    for at in range(0, whole, RUN):
        total = running_sums(chunk, at, np.uint8(128), total)
    for at in range(whole, chunk.size):
        chunk[at] = total = np.uint8(total + (chunk[at] ^ 128))
