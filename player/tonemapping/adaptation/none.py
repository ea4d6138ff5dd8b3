"""No adaptation over time."""

from .method import Frames, Method, Window


def window(frames: Frames, index: int) -> Window:
    return Window.of(frames, [stats for _, stats in frames.back(index, 1)], [1])


METHOD = Method("none", "Each frame by itself.", window, lambda fps: (0, 0))
