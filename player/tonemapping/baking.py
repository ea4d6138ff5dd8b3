"""The 3D LUTs of colour operators that owe nothing to the scene but a gain. Each is baked once."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

from ..base.arrays import Floats
from ..colour.gamuts import IDENTITY
from .tone_map import SHAPER_STOPS, SHAPER_TOE, ColourLut

_KEPT = 4
_baked: dict[Hashable, ColourLut] = {}


class FixedColours(NamedTuple):
    """A matrix, and then a function of (..., 3) colours that are not negative."""

    matrix: Floats
    function: Callable[[Floats], Floats]
    top: float  # Brighter channels make no difference to it. The LUT spans 16 stops below.
    knots_per_stop: int = 4

    def __call__(self, rgb: Floats) -> Floats:
        return self.function((rgb @ self.matrix.T).clip(0, self.top))


def baked(colours: FixedColours, finish: Callable[[Floats], Floats], key: Hashable) -> ColourLut:
    """`finish` follows the function, and `key` is all that it depends on."""
    unit = colours.top / (SHAPER_TOE * (2**SHAPER_STOPS - 1))
    if (lut := _baked.get(key := (colours.function, key))) is None:
        size = colours.knots_per_stop * SHAPER_STOPS + 1
        lut = ColourLut.baked(
            lambda rgb: finish(colours.function(rgb * unit)), size, IDENTITY, logarithmic=True
        )
        if len(_baked) >= _KEPT:
            _baked.clear()
        _baked[key] = lut
    return replace(lut, matrix=colours.matrix / unit)
