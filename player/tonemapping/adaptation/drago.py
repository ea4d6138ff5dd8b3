"""Drago, Myszkowski, Annen and Chiba 2003. The paper gives no weights, so these are ours."""

from .method import Frames, Method, Window

LENGTH = 5


def window(frames: Frames, index: int) -> Window:
    indices, stats = zip(*frames.back(index, LENGTH), strict=True)
    return Window.of(frames, stats, [LENGTH - (index - earlier) for earlier in indices])


METHOD = Method(
    "drago",
    "This frame and the last four, weighted 5:4:3:2:1.",
    window,
    lambda fps: (LENGTH - 1, 0),
)
