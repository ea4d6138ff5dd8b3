"""Runs a local operator on the picture alone, so that it never sees the black bars."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats
from ..model.bars import Bars

_PAIRS = 64  # pixels each way that the bars' curve is taken from


def between_bars(operator: Callable[[Floats], Floats], light: Floats, bars: Bars) -> Floats:
    """For (H, W) luminances or (H, W, 3) colours.

    What is in the bars, such as a subtitle, is shown as the picture shows that much light.
    """
    if not any(bars):
        return operator(light)
    height, width = light.shape[:2]
    rows, columns = bars.between((width, height))
    display = np.zeros_like(light)
    display[rows, columns] = operator(light[rows, columns].copy())
    few = np.s_[:: max(height // _PAIRS, 1), :: max(width // _PAIRS, 1)]
    lights, shown = (np.sort(each[rows, columns][few], axis=None) for each in (light, display))
    beside = np.s_[rows, : columns.start], np.s_[rows, columns.stop :]
    for bar in np.s_[: rows.start], np.s_[rows.stop :], *beside:
        if light[bar].any():
            display[bar] = np.interp(light[bar], np.append(0, lights), np.append(0, shown))
    return display
