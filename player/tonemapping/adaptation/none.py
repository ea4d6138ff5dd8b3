"""No adaptation over time."""

from .method import FrameWindow, LitFrames, Method


def window(frames: LitFrames, index: int) -> FrameWindow:
    return FrameWindow.of(frames, [stats for _, stats in frames.back(index, 1)], [1])


METHOD = Method("none", "Each frame by itself.", window, lambda fps: (0, 0))
