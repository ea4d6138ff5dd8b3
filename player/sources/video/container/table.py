"""What a decoder needs to know of a video's frames, however that was found out."""

from collections.abc import Iterator
from typing import Protocol

import av
from av.container import InputContainer
from av.stream import Stream
from av.video.stream import VideoStream

# Each packet with a tag, which its picture carries through the decoder in place of a `pts`.
Tagged = Iterator[tuple[int, "av.Packet[Stream]"]]


class Misleading(Exception):
    """The container's index or timestamps are not as they seemed, so an estimate will not do."""


class FrameTable(Protocol):
    """Any thread may call any method."""

    def wait_for(self, index: float) -> bool:
        """Wait until the index is known to be in the clip, or known not to be."""

    def index_of(self, tag: int) -> int | None:
        """None for a packet that is not shown, or not yet placed."""

    def original(self, index: int) -> int:
        """The index whose frame shows here: the same one, unless it only repeats that."""

    def is_disposable(self, index: int) -> bool:
        """Whether no other frame refers to this one."""

    def keyframe_before(self, index: int, earlier: int = 0) -> int:
        """The index where decoding starts for a frame, or that many keyframes before."""

    def seek(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged | None:
        """The packets from that keyframe on. None asks for a newly opened container."""

    def from_start(
        self, container: InputContainer, stream: VideoStream, index: int, earlier: int
    ) -> Tagged:
        """What `seek` could not give, from a newly opened container."""
