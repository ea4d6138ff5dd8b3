"""Samples in 32-bit words, as DPX and Cineon store them. Each row starts a new word."""

import numpy as np

from ...base.arrays import Array, Size
from .. import limits


def rows_of_words(data: bytes, start: int, size: Size, count: int, order: str, gap: int) -> Array:
    """`count` words from each row. `gap` bytes follow it."""
    stride = 4 * count + gap
    limits.check_room(size, stride * size[1] - gap, max(len(data) - start, 0))
    return np.ndarray((size[1], count), f"{order}u4", data, start, (stride, 4)).astype(np.uint32)


def packed(words: Array, bits: int, count: int) -> Array:
    """`count` samples from each row. They follow with no gaps, from a word's lowest bit up."""
    octets = words.astype("<u4", copy=False).view(np.uint8)
    first, shift = np.divmod(np.arange(count) * bits, 8)
    # At 10 bits, a sample always lies in two bytes.
    low, high = (octets.take(first + step, axis=1).astype(np.uint16) for step in (0, 1))
    samples: Array = (high << 8 | low) >> shift.astype(np.uint16) & 2**bits - 1
    return samples


def filled(words: Array, shifts: tuple[int, ...], bits: int, count: int) -> Array:
    """`count` samples from each row. Every word has one at each of those shifts."""
    samples = np.empty((*words.shape, len(shifts)), np.uint16)
    for place, shift in enumerate(shifts):
        samples[..., place] = words >> shift & 2**bits - 1
    return samples.reshape(len(words), -1)[:, :count]
