"""How large the window's text and controls are drawn."""

import math

from ..base.arrays import Size
from ..base.parameters import Number

UI_SCALE = Number(
    "ui-scale", "auto", "The size of the window's text and controls. auto grows with the window.",
    low=0.75, high=4, step=0.25, words=("auto",), label="text size",
)  # fmt: skip

_USUAL_AREA = 1280 * 720  # of the window, in points
_ROOM_FOR_CONTROLS = (640, 360)  # in points


def pixels_per_point(chosen: float | str, window: Size, system: float) -> float:
    """`system` is the screen's content scale, which a number multiplies.

    What depends on the window goes in steps, since each new scale rasterises the font again.
    It is less than was asked if the controls would not fit.
    """
    step = UI_SCALE.step
    if isinstance(chosen, str):
        asked = max(round(math.sqrt(math.prod(window) / _USUAL_AREA) / step) * step, system, 1)
    else:
        asked = chosen * system
    fitting = min(side / room for side, room in zip(window, _ROOM_FOR_CONTROLS, strict=True))
    return min(asked, max(fitting // step * step, 1))
