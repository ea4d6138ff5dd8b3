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
    left, top, right, bottom = bars.margins((width, height))
    rows, columns = slice(top, height - bottom), slice(left, width - right)
    display = np.zeros_like(light)
    display[rows, columns] = operator(light[rows, columns].copy())
    few = np.s_[:: max(height // _PAIRS, 1), :: max(width // _PAIRS, 1)]
    lights, shown = (np.sort(each[rows, columns][few], axis=None) for each in (light, display))
    for bar in np.s_[:top], np.s_[rows.stop :], np.s_[rows, :left], np.s_[rows, columns.stop :]:
        if light[bar].any():
            display[bar] = np.interp(light[bar], np.append(0, lights), np.append(0, shown))
    return display
