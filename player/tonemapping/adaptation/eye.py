"""Adaptation as an eye does it: quickly to light, and slowly to darkness."""

import math

import numpy as np

from ...base.parameters import Number
from .method import FrameWindow, LitFrames, Method

TAU_LIGHT = Number(
    "tau_light", 0.2, "How long the eye takes to adapt to brighter light.",
    low=0.01, high=10, step=1 / 3, logarithmic=True, unit="s", label="time to light",
)  # fmt: skip
TAU_DARK = Number(
    "tau_dark", 1.5, "How long the eye takes to adapt to darkness.",
    low=0.01, high=10, step=1 / 3, logarithmic=True, unit="s", label="time to dark",
)  # fmt: skip

CUT_OFF = 5  # time constants
BLEND = 0.25  # stops each side of equal light, over which one time constant becomes the other
_ROUNDING = 1e-9  # seconds; keeps a frame that is exactly at the cut-off from coming and going


def window(frames: LitFrames, index: int, *, tau_light: float, tau_dark: float) -> FrameWindow:
    time = frames.history.time
    now, oldest = time(index), CUT_OFF * max(tau_light, tau_dark)
    indices, stats, seconds = [], [], []
    for earlier in range(index, -1, -1):
        if not frames.has(earlier) or (age := now - time(earlier) - _ROUNDING) > oldest:
            break
        if lit := frames.lit(earlier):
            indices.append(earlier)
            stats.append(lit)
            seconds.append(age)

    averages = np.array([frames.average(each) for each in stats])
    brighter = np.log2(averages / averages[0])
    ages = np.array(seconds) / np.interp(brighter, (-BLEND, BLEND), (tau_light, tau_dark))
    kept = np.flatnonzero(ages <= CUT_OFF).tolist()
    weights = np.exp(-ages[kept]).tolist()
    return FrameWindow.of(
        frames, [stats[each] for each in kept], weights, [indices[each] for each in kept]
    )


def reach(fps: float, *, tau_light: float, tau_dark: float) -> tuple[int, int]:
    return math.ceil(CUT_OFF * max(tau_light, tau_dark) * fps), 0


METHOD = Method(
    "eye", "Quickly to light and slowly to darkness.", window, reach, (TAU_LIGHT, TAU_DARK)
)
