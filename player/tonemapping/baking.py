"""The 3D LUTs of colour operators that owe nothing to the scene but a gain. Each is baked once."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import replace
from typing import NamedTuple

from ..base.arrays import Floats
from ..colour.gamuts import IDENTITY
from ..kernels import background
from .tone_map import SHAPER_STOPS, SHAPER_TOE, ColourLut

_KEPT = 4
_baked: dict[Hashable, Future[ColourLut]] = {}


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
    size = colours.knots_per_stop * SHAPER_STOPS + 1

    def bake() -> ColourLut:
        return ColourLut.baked(
            lambda rgb: finish(colours.function(rgb * unit)), size, IDENTITY, logarithmic=True
        )

    if (baking := _baked.get(key := (colours.function, key))) is None:
        if len(_baked) >= _KEPT:
            _baked.clear()
        baking = _baked[key] = background.bake(bake)
    return replace(background.baked(baking, "the operator"), matrix=colours.matrix / unit)
