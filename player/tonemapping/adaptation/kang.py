"""Kang, Uyttendaele, Winder and Szeliski 2003: a window of fixed length."""

from .method import FrameWindow, LitFrames, Method

LENGTH = 30


def window(frames: LitFrames, index: int) -> FrameWindow:
    stats = [each for _, each in frames.back(index, LENGTH)]
    return FrameWindow.of(frames, stats, [1] * len(stats))


METHOD = Method("kang", "The last 30 frames, equally.", window, lambda fps: (LENGTH - 1, 0))
