"""Seeks by time. A container's index may mislead, so each landing is checked."""

import contextlib
import itertools

import av
from av.container import InputContainer
from av.stream import Discard, Stream

from .streams import Collector, Packets, packets_of, video_stream

_MARGINS = (0, 2, 10, 60)  # seconds by which to aim early


def packets_from(
    container: InputContainer, stream: Stream, seconds: float, subtitles: Collector | None = None
) -> Packets | None:
    """From the stream's own time or before. None if no seek lands that early."""
    guide = video_stream(container) or stream  # An index often covers only the video.
    for margin in _MARGINS:
        guide.discard = Discard.default
        with contextlib.suppress(av.FFmpegError):
            container.seek(int((seconds - margin) / (guide.time_base or 1)), stream=guide)
            packets = packets_of(container, stream, subtitles)
            first = next(packets, None)
            if first and first.pts is not None and first.pts * (stream.time_base or 1) <= seconds:
                return itertools.chain([first], packets)
    return None
