"""Clips that change another's pixels and nothing else, and the way down to the one beneath."""

import contextlib
from collections.abc import Callable, Hashable, Iterator

from ..model.clip import Clip, ClipSlice
from ..model.frame import Frame

_UNCHANGED = (
    "close", "known_length", "is_indexed", "has", "number", "index_of", "time", "index_at",
    "missing", "held", "keyframe_before", "files", "audio_file", "source_time",
    "subtitle_tracks", "chapters", "is_disposable", "will_skip", "original", "decoder",
)  # fmt: skip


class WrappedClip(Clip):
    """It never wraps a cut: each of a cut's sources is wrapped instead."""

    rewrites_pixels = False  # If so, its frames no longer hold the stored values.

    def __init__(self, stored: Clip) -> None:
        self.stored, self.name, self.sequential = stored, stored.name, stored.sequential
        self.start_index, self.is_estimated = stored.start_index, stored.is_estimated
        self.info = stored.info
        for method in _UNCHANGED:
            setattr(self, method, getattr(stored, method))

    def __len__(self) -> int:
        return len(self.stored)

    def read(self, index: int) -> Frame:
        return self.read_for(index, "program")

    def read_for(self, index: int, reader: Hashable) -> Frame:
        return self.converted(self.stored.read_for(index, reader))

    @contextlib.contextmanager
    def previews(self) -> Iterator[Callable[[int], Frame]]:
        with self.stored.previews() as read:
            yield lambda index: self.converted(read(index))

    def converted(self, frame: Frame) -> Frame:
        """Its own frame, from a stored one."""
        return frame

    def read_alpha(self, index: int) -> Frame | None:
        return self.stored.read_alpha(index)


def layers(clip: Clip) -> Iterator[Clip]:
    """The clip, and then each one beneath its slices and wrappers."""
    yield clip
    while isinstance(clip, ClipSlice | WrappedClip):
        yield (clip := clip.whole if isinstance(clip, ClipSlice) else clip.stored)


def unsliced(clip: Clip) -> Clip:
    return next(each for each in layers(clip) if not isinstance(each, ClipSlice))
