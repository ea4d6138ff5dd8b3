"""Decodes alpha that is coded apart from its picture, and joins the two."""

import contextlib
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

import av
from av.stream import Stream
from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ....base import notices
from ..container import hevc_layers
from ..container.animations import alpha_track
from ..container.streams import open_container, packets_of
from ..conversion.planes import layout_for, planes_of, with_alpha
from .codec import create_context

_MOST_WAITING = 17  # pictures: as far as HEVC reorders


class SeparateAlpha(Protocol):
    def add(self, packet: "av.Packet[Stream] | None", tag: int) -> None:
        """Each of the picture's packets, while it has its own timestamp. None ends them."""

    def joined(self, pictures: list[VideoFrame]) -> list[VideoFrame]:
        """They carry their tags. Some may be held back until the next call."""

    def flush(self) -> None: ...

    def close(self) -> None: ...


def separate_alpha(path: Path, stream: VideoStream) -> SeparateAlpha | None:
    codec = stream.codec_context
    if codec.name == "hevc" and hevc_layers.has_layers(codec.extradata or b""):
        return _Layer(path, codec.extradata or b"")
    may_have_track = "mp4" in stream.container.format.name and stream.container.streams.video[1:]
    if may_have_track and (track := alpha_track(path, stream.id)) is not None:
        return _Track(path, track)
    return None


class _Joiner:
    def __init__(self, path: Path) -> None:
        self._path, self._once = path, notices.Once()

    def _join(self, picture: VideoFrame, alpha: VideoFrame | None) -> VideoFrame:
        if layout_for(picture.format.name).has_alpha:  # FFmpeg has done it.
            return picture
        if alpha is None or (alpha.width, alpha.height) != (picture.width, picture.height):
            self._once.warn(
                "its alpha cannot be decoded, and is left out; convert it to ProRes 4444",
                self._path,
            )
            return picture
        codes = planes_of(alpha)[0][:, : alpha.width]
        return with_alpha(picture, codes, layout_for(alpha.format.name).bits)


class _Layer(_Joiner):
    """HEVC's second layer, as Apple and x265 write it. PyAV cannot ask FFmpeg for it."""

    def __init__(self, path: Path, extradata: bytes) -> None:
        super().__init__(path)
        self._splitter = hevc_layers.AlphaSplitter(extradata)
        self._context = create_context("hevc", None)
        self._context.thread_type = "SLICE"
        self._alphas: dict[int | None, VideoFrame] = {}  # by tag, in the order of showing
        self._waiting: deque[VideoFrame] = deque()
        self._has_ended = False

    def add(self, packet: "av.Packet[Stream] | None", tag: int) -> None:
        self._has_ended, own = packet is None, None
        if packet is not None:
            if not (data := self._splitter.alpha_of(memoryview(packet))):
                return
            own = av.Packet(len(data))  # Allocated by FFmpeg, so it is padded.
            own.update(data)
            own.pts = tag
        with contextlib.suppress(av.FFmpegError):
            self._alphas |= {alpha.pts: alpha for alpha in self._context.decode(own)}

    def joined(self, pictures: list[VideoFrame]) -> list[VideoFrame]:
        if not self._splitter.has_alpha:
            return pictures
        waiting, ready = self._waiting, []
        waiting += pictures
        while waiting and (
            waiting[0].pts in self._alphas or self._has_ended or len(waiting) > _MOST_WAITING
        ):
            picture, alpha = waiting.popleft(), None
            while picture.pts in self._alphas:  # Those before it have no picture to join.
                alpha = self._alphas.pop(next(iter(self._alphas)))
            ready.append(self._join(picture, alpha))
        return ready

    def flush(self) -> None:
        self._context.flush_buffers()
        self._alphas.clear()
        self._waiting.clear()

    def close(self) -> None:
        self.flush()


class _Track(_Joiner):
    """An animated AVIF's or HEIC's auxiliary track."""

    def __init__(self, path: Path, track: int) -> None:
        super().__init__(path)
        self._container = open_container(path)
        # A still may have the same ID, and comes before the tracks.
        streams = (each for each in reversed(self._container.streams.video) if each.id == track)
        self._stream = next((each for each in streams if each.codec_context), None)
        self._times: dict[int | None, float] = {}  # by tag
        self._alphas: Iterator[VideoFrame] | None = None

    def add(self, packet: "av.Packet[Stream] | None", tag: int) -> None:
        if packet is not None:
            self._times[tag] = float((packet.pts or 0) * (packet.time_base or 1))

    def joined(self, pictures: list[VideoFrame]) -> list[VideoFrame]:
        return [self._join(each, self._at(self._times.pop(each.pts, 0))) for each in pictures]

    def flush(self) -> None:
        self._alphas = None
        self._times.clear()

    def close(self) -> None:
        self.flush()
        self._container.close()

    def _at(self, seconds: float) -> VideoFrame | None:
        if self._stream is None:
            return None
        stamp = round(seconds / (self._stream.time_base or 1))
        self._alphas = self._alphas or self._decoded(self._stream, stamp)
        return next((alpha for alpha in self._alphas if (alpha.pts or 0) >= stamp), None)

    def _decoded(self, stream: VideoStream, stamp: int) -> Iterator[VideoFrame]:
        with contextlib.suppress(av.FFmpegError):
            self._container.seek(stamp, stream=stream)
            for packet in packets_of(self._container, stream):
                yield from stream.codec_context.decode(packet)
            yield from stream.codec_context.decode(None)
