"""Kang, Uyttendaele, Winder and Szeliski 2003: a window of fixed length."""

from .method import Frames, Method, Window

LENGTH = 30


def window(frames: Frames, index: int) -> Window:
    stats = [each for _, each in frames.back(index, LENGTH)]
    return Window.of(frames, stats, [1] * len(stats))


METHOD = Method("kang", "The last 30 frames, equally.", window, lambda fps: (LENGTH - 1, 0))
