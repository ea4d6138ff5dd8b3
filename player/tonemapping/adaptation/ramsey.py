"""Ramsey, Johnson and Hansen 2004: a window that is long in steady light, and short after a change.

The paper's listing omits a logarithm and counts one frame too many, so this follows its prose.
"""

from ...base.parameters import Number
from ...model.stats import Stats
from .method import FrameWindow, LitFrames, Method

WINDOW_MIN = Number(
    "window_min", 5, "The shortest window. Longer softens a sudden change.",
    low=1, high=240, step=1, whole=True, unit="frames", label="shortest window",
)  # fmt: skip
WINDOW_MAX = Number(
    "window_max", 60, "The longest window, in steady light.",
    low=1, high=240, step=5, whole=True, unit="frames", label="longest window",
)  # fmt: skip
WINDOW_TOLERANCE = Number(
    "window_tolerance", 0.1, "The window ends at an average that is off by this fraction.",
    low=0, high=1, step=0.01, label="tolerance",
)  # fmt: skip


def window(
    frames: LitFrames, index: int, *, window_min: int, window_max: int, window_tolerance: float
) -> FrameWindow:
    taken: list[Stats] = []
    indices = []
    for earlier, stats in frames.back(index, int(window_max)):
        if len(taken) >= window_min:
            change = frames.average(stats) / frames.average(taken[0]) - 1
            if abs(change) > window_tolerance:
                break
        taken.append(stats)
        indices.append(earlier)
    return FrameWindow.of(frames, taken, [1] * len(taken), indices)


def reach(fps: float, *, window_max: int, **_: float) -> tuple[int, int]:
    return int(window_max) - 1, 0


METHOD = Method(
    "ramsey",
    "The last 5 to 60 frames: as many as are lit like this one.",
    window,
    reach,
    (WINDOW_MIN, WINDOW_MAX, WINDOW_TOLERANCE),
)
