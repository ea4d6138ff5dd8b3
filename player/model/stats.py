"""One frame's luminance statistics: a few kilobytes, kept after its pixels are evicted."""

import math
import struct
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..base.arrays import Floats
from .bars import NO_BARS, Bars

DARKEST_LIT = 2.0**-32  # A pixel is "lit", and is metered, from this luminance up to infinity.
BINS_PER_STOP = 16
GRID_SHAPE = (16, 24)  # rows, columns

_HEADER = struct.Struct("<5dii")
_BARS = struct.Struct("<4d")


@dataclass(frozen=True, eq=False)
class Stats:
    """Statistics of the luminance of the lit pixels between the bars.

    With none lit, all are 0 and there are no bins.
    """

    average: float  # exp(mean ln Y)
    mean: float
    minimum: float
    peak: float
    lit: float  # the lit fraction of the frame
    first_bin: int  # bin b starts at log2 Y = (first_bin + b) / BINS_PER_STOP
    histogram: Floats  # float32 fractions that sum to 1, with no empty bin at either end
    grid_log_sum: Floats  # float32 Σ ln Y over each cell's metered lit pixels
    grid_count: Floats  # float32 count of those pixels
    bars: Bars = NO_BARS  # The grid covers what lies between them.

    @property
    def nbytes(self) -> int:
        return _HEADER.size + self.histogram.nbytes + 2 * self.grid_count.nbytes

    def to_bytes(self) -> bytes:
        """The fields in order, little-endian. Movie files store this, so it may only grow."""
        scalars = (self.average, self.mean, self.minimum, self.peak, self.lit)
        header = _HEADER.pack(*scalars, self.first_bin, len(self.histogram))
        tables = (self.histogram, self.grid_log_sum, self.grid_count)
        bars = _BARS.pack(*self.bars) if any(self.bars) else b""
        return header + b"".join(table.astype("<f4").tobytes() for table in tables) + bars

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """The inverse of `to_bytes`. Raises ValueError for anything else."""
        if len(data) < _HEADER.size:
            raise ValueError("the statistics are cut short")
        average, mean, minimum, peak, lit, first_bin, bins = _HEADER.unpack_from(data)
        bars, end = NO_BARS, _HEADER.size + 4 * (bins + 2 * math.prod(GRID_SHAPE))
        if bins >= 0 and len(data) == end + _BARS.size:
            bars, data = Bars(*_BARS.unpack_from(data, end)), data[:end]
        tables = np.frombuffer(data, "<f4", offset=_HEADER.size)
        log_sum, count = tables[bins:].reshape(2, *GRID_SHAPE)
        scalars = np.array([average, mean, minimum, peak, lit])
        in_range = not scalars.any() or (bins > 0 and (scalars > 0).all())
        in_range = in_range and all(0 <= share < 0.5 for share in bars)
        if not (in_range and np.isfinite(scalars).all() and np.isfinite(tables).all()):
            raise ValueError("the statistics are out of range")
        histogram = first_bin, tables[:bins]
        return cls(average, mean, minimum, peak, lit, *histogram, log_sum, count, bars)
