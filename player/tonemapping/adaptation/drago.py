"""Drago, Myszkowski, Annen and Chiba 2003. The paper gives no weights, so these are ours."""

from .method import FrameWindow, LitFrames, Method

LENGTH = 5


def window(frames: LitFrames, index: int) -> FrameWindow:
    indices, stats = zip(*frames.back(index, LENGTH), strict=True)
    return FrameWindow.of(frames, stats, [LENGTH - (index - earlier) for earlier in indices])


METHOD = Method(
    "drago",
    "This frame and the last four, weighted 5:4:3:2:1.",
    window,
    lambda fps: (LENGTH - 1, 0),
)
