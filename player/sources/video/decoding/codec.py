"""Decodes one video stream's packets, with a codec context that suits them."""

import contextlib
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import av
from av.codec.hwaccel import HWAccel
from av.stream import Stream
from av.video.codeccontext import VideoCodecContext
from av.video.frame import VideoFrame
from av.video.stream import VideoStream

from ....base.machine import core_count
from ....model.clip import LONG_FILM
from ..container.bitstream import is_annex_b, sequence_header

# Frame threads wait for each other's reference frames, so it takes a run of B-frames more to fill
# the cores. Each holds frames, so large ones get one only, as do long films, which are kept lean.
_SPARE_THREADS, _LARGE = 4, 3_000_000  # pixels
_MOST_THREADS = 16
_NICENESS = 3  # Drawing has a deadline, and the decoder works ahead.
# Each thread holds a surface in video memory. Two let one frame decode while another is fetched.
_HARDWARE_THREADS = 2
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}  # FFmpeg's own skip WebM's alpha.
DEVICE_ERRORS = (av.FFmpegError, RuntimeError, ValueError)  # what PyAV raises if one cannot start


def _has_alpha(stream: VideoStream) -> bool:
    """Whether WebM carries it beside the picture."""
    return any(k.lower() == "alpha_mode" and v == "1" for k, v in stream.metadata.items())


def _thread_count(stream: VideoStream) -> int:
    seconds = (getattr(stream.container, "duration", None) or 0) / av.time_base
    is_lean = stream.width * stream.height > _LARGE or seconds >= LONG_FILM
    return min(core_count() + (1 if is_lean else _SPARE_THREADS), _MOST_THREADS)


def create_context(name: str, hardware: str | None) -> VideoCodecContext:
    device = HWAccel(hardware, allow_software_fallback=False) if hardware else None
    context = av.CodecContext.create(name, "r", device)
    assert isinstance(context, VideoCodecContext)
    if hardware and not context.is_hwaccel:
        raise RuntimeError(f"it has no {name} decoder")
    return context


class Codec:
    """Gives each new sequence of H.264 or HEVC a new context.

    FFmpeg would fill in an untagged sequence's colour from the one before, or the one after.
    """

    def __init__(self, stream: VideoStream, hardware: str | None) -> None:
        self._hardware = hardware
        self._context = stream.codec_context
        self._name, self._extradata = self._context.name, self._context.extradata or b""
        self._threads = _thread_count(stream)
        self._sequence: bytes | None = None
        self._is_empty = True  # of reference pictures
        # Only the stream's own context puts the container's rotation on the first picture.
        self._keeps_context = not is_annex_b(self._extradata)
        if hardware:
            # FFmpeg's own decoders drive the devices. For AV1 it prefers dav1d, which cannot.
            self._name, stated = self._context.codec.canonical_name, self._context
            self._context = create_context(self._name, hardware)
            self._context.extradata = self._extradata
            self._context.width, self._context.height = stated.width, stated.height
            self._context.reorder_depth = stated.reorder_depth
        elif _has_alpha(stream) and _ALPHA_DECODERS.get(self._name) in av.codecs_available:
            self._context = create_context(_ALPHA_DECODERS[self._name], None)
        self._set_threads()

    def decode(self, packet: "av.Packet[Stream] | None", *, skip: bool = False) -> list[VideoFrame]:
        """None drains it. To `skip` a picture that nothing refers to reads only its headers."""
        pictures = self._begin_sequence(packet) if packet is not None and packet.is_keyframe else []
        self._is_empty = self._keeps_context = False
        self._open()
        self._context.skip_frame = "NONREF" if skip else "DEFAULT"
        return pictures + self._context.decode(packet)

    def flush(self) -> None:
        self._context.flush_buffers()
        self._is_empty, self._keeps_context = True, False

    def _begin_sequence(self, keyframe: "av.Packet[Stream]") -> list[VideoFrame]:
        """Change context if a new sequence starts here, and return the old one's last pictures."""
        header = sequence_header(self._name, self._extradata, memoryview(keyframe))
        if not header or header.identity == self._sequence:
            return []
        if not (header.is_closed or self._is_empty):
            return []
        self._sequence = header.identity
        if self._keeps_context:
            return []
        previous, self._context = self._context, create_context(self._name, self._hardware)
        self._context.extradata = self._extradata
        self._context.reorder_depth = previous.reorder_depth
        self._set_threads()
        with contextlib.suppress(av.FFmpegError):  # Its damage must not cost the new keyframe.
            return [] if self._is_empty else previous.decode(None)
        return []

    def _set_threads(self) -> None:
        self._context.thread_type = "AUTO"
        self._context.thread_count = _HARDWARE_THREADS if self._hardware else self._threads

    def _open(self) -> None:
        """On Linux each thread has its own priority, which the threads that it starts inherit."""

        def open_nicely() -> None:
            with contextlib.suppress(OSError):
                os.nice(_NICENESS)
            self._context.open()

        if sys.platform == "linux" and not self._context.is_open:
            with ThreadPoolExecutor(1, "hdrplay-codec") as thread:
                thread.submit(open_nicely).result()
