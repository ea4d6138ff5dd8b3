"""The base of clips that change another's pixels, and nothing else about it."""

from collections.abc import Hashable

from ..model.clip import Clip
from ..model.frame import Frame

_UNCHANGED = (
    "close", "known_length", "is_indexed", "has", "number", "index_of", "time", "index_at",
    "missing", "held", "keyframe_before", "files", "audio_file", "source_time",
    "subtitle_tracks", "chapters", "is_disposable", "will_skip", "original", "decoder",
)  # fmt: skip


class WrappedClip(Clip):
    rewrites_pixels = False  # If so, `converted` makes its frames from the stored ones.

    def __init__(self, stored: Clip) -> None:
        self.stored, self.name, self.sequential = stored, stored.name, stored.sequential
        self.start_index, self.is_estimated = stored.start_index, stored.is_estimated
        for method in _UNCHANGED:
            setattr(self, method, getattr(stored, method))

    def __len__(self) -> int:
        return len(self.stored)

    def read(self, index: int) -> Frame:
        return self.read_for(index, "program")

    def read_for(self, index: int, reader: Hashable) -> Frame:
        return self.converted(self.stored.read_for(index, reader))

    def converted(self, frame: Frame) -> Frame:
        return frame

    def read_alpha(self, index: int) -> Frame | None:
        return self.stored.read_alpha(index)
