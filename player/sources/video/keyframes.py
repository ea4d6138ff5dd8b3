"""Reads a video's keyframes one at a time, for thumbnails: a seek and one packet for each."""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

import av
from av.container import InputContainer
from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ...base.errors import FrameError, cause
from ...model.clip import Clip
from ...model.frame import Frame
from .container.seeking import Finder
from .container.streams import BROADCAST_FORMATS, open_container, packets_of, require_video_stream

_MOST_PACKETS = 300  # to pass on the way to a keyframe, where a container has no index
_BROADCAST_LEAD = 0.5  # seconds by which to aim early there, since it seeks by decoding time


@contextlib.contextmanager
def reading(
    clip: Clip, path: Path, convert: Callable[[VideoFrame], Frame], finder: Finder | None
) -> Iterator[Callable[[int], Frame]]:
    """`Clip.previews`. It has a container of its own, so the decoders in play never move."""
    with open_container(path) as container:
        stream = require_video_stream(container, path)
        stream.codec_context.thread_count = 1

        def read(index: int) -> Frame:
            seconds = clip.source_time(index) + 0.5 / clip.fps
            try:
                picture = _keyframe_at(container, stream, seconds, finder)
            except av.FFmpegError as error:
                raise FrameError(f"{clip.name}: frame {index}: {cause(error)}") from error
            if picture is None:
                raise FrameError(f"{clip.name}: frame {index}: no keyframe near it decodes")
            return convert(picture)

        yield read


def _keyframe_at(
    container: InputContainer, stream: VideoStream, seconds: float, finder: Finder | None
) -> VideoFrame | None:
    if container.format.name in BROADCAST_FORMATS:
        seconds -= _BROADCAST_LEAD
    stamp = (stream.start_time or 0) + round(seconds / (stream.time_base or 1))
    if finder:
        found = finder.packets(container, stream, float(stamp * (stream.time_base or 1)))
    else:
        container.seek(stamp, stream=stream)
        found = packets_of(container, stream)
    packets = itertools.islice(found, _MOST_PACKETS)
    if (keyframe := next((each for each in packets if each.is_keyframe), None)) is None:
        return None
    codec = stream.codec_context
    codec.flush_buffers()
    return next(iter(codec.decode(keyframe) or codec.decode(None)), None)
