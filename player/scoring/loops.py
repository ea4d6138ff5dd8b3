"""Clips that repeat a few frames without end, to be timed."""

import copy
from collections.abc import Sequence
from dataclasses import replace

from ..model.clip import Clip
from ..model.frame import Frame

_LOOP_FRAMES = 500_000  # more than any run gets through


class Loop(Clip):
    """Loops some frames of a clip. It hides any stored statistics, so all are metered."""

    def __init__(self, clip: Clip, indices: range) -> None:
        self.name, self.info, self.sequential = clip.name, clip.info, clip.sequential
        self._clip, self._indices = clip, indices

    def __len__(self) -> int:
        return _LOOP_FRAMES

    def read(self, index: int) -> Frame:
        return self._clip.read(self._indices[index % len(self._indices)])

    def read_bytes(self, index: int) -> bytes:
        """Fetch what a frame takes up on disk, without decoding it."""
        paths = self._clip.files()
        if len(paths) > 1:
            return paths[self._indices[index % len(self._indices)] % len(paths)].read_bytes()
        with paths[0].open("rb") as file:
            return file.read(paths[0].stat().st_size // len(self._clip))


class InMemory(Loop):
    """Loops decoded frames."""

    def __init__(self, original: Clip, frames: Sequence[Frame]) -> None:
        super().__init__(original, range(len(frames)))
        self._frames, self.sequential = frames, False

    def read(self, index: int) -> Frame:
        return as_new(self._frames[index % len(self._frames)])


def as_new(frame: Frame) -> Frame:
    """The same memory, which a renderer uploads again: it knows pixels by their identity."""
    return replace(frame, pixels=copy.copy(frame.pixels))
