"""Static HDR metadata: the mastering display (SMPTE ST 2086), MaxCLL and MaxFALL (CTA-861.3)."""

import functools
import struct
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats
from ..colour import eotfs, gamuts
from ..kernels import jit
from .colour_description import ColourDescription

BLACK = 0.0001  # cd/m²: the mastering display's darkest, and the least that can be stated
_ROUNDING = 1.01  # Dither and rounding may take a code this far past the peak.
_RED, _GREEN, _BLUE = eotfs.REC2020_WEIGHTS


class HdrMetadata(NamedTuple):
    """In cd/m²."""

    primaries: gamuts.Primaries
    peak: float
    max_cll: int
    max_fall: int

    def mastering_display(self, *, red_first: bool = False) -> bytes:
        """As in HEVC's SEI and the `mdcv` box, which start at green. PNG starts at red."""
        red, green, blue, white = self.primaries
        points = (red, green, blue, white) if red_first else (green, blue, red, white)
        coordinates = (round(value * 50_000) for point in points for value in point)
        return struct.pack(">8H2I", *coordinates, round(self.peak * 1e4), round(BLACK * 1e4))

    def content_light(self) -> bytes:
        """As in HEVC's SEI, AV1's metadata and the `clli` box."""
        return struct.pack(">2H", self.max_cll, self.max_fall)


class LightMeter:
    """Finds the brightest pixel and frame. A pixel counts as its largest channel."""

    def __init__(self, colour: ColourDescription) -> None:
        self._colour = colour
        self._max_cll = self._max_fall = 1.0  # 0 would mean unknown.

    def add(self, pixels: Array) -> None:
        """(H, W, 3) uint16 code values."""
        is_hlg = self._colour.eotf == "hlg"
        largest, mean = _measure(np.ascontiguousarray(pixels), _light_table(is_hlg), is_hlg)
        self._max_cll, self._max_fall = max(self._max_cll, largest), max(self._max_fall, mean)

    def metadata(self) -> HdrMetadata:
        peak = self._colour.peak
        if self._max_cll > peak * _ROUNDING:  # A view or a LUT is not bound by the target's peak.
            peak = round(self._max_cll)
        levels = (round(min(level, peak)) for level in (self._max_cll, self._max_fall))
        return HdrMetadata(gamuts.PRIMARIES[self._colour.gamut], peak, *levels)


def measured(pixels: Array, colour: ColourDescription) -> HdrMetadata:
    """Of one picture."""
    meter = LightMeter(colour)
    meter.add(pixels)
    return meter.metadata()


@functools.cache
def _light_table(is_hlg: bool) -> Floats:
    """For each 16-bit code: HLG's scene light, or PQ's cd/m²."""
    codes = np.linspace(0, 1, 2**16)
    return (eotfs.hlg_to_scene(codes) if is_hlg else eotfs.pq_to_nits(codes)).astype(np.float32)


_HLG_PEAK, _HLG_POWER = eotfs.HLG_PEAK, eotfs.HLG_SYSTEM_GAMMA - 1


@jit.kernel
def _measure(pixels: Array, table: Array, is_hlg: bool) -> tuple[float, float]:
    height, width, _ = pixels.shape
    largest = total = 0.0
    for y in range(height):
        for x in range(width):
            r, g, b = table[pixels[y, x, 0]], table[pixels[y, x, 1]], table[pixels[y, x, 2]]
            nits = float(max(r, g, b))
            if is_hlg:
                nits *= _HLG_PEAK * (_RED * r + _GREEN * g + _BLUE * b) ** _HLG_POWER
            largest = max(largest, nits)
            total += nits
    return largest, total / (height * width)
