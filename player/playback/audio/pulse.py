"""Plays through PulseAudio's own client library, which PipeWire serves too.

Unlike miniaudio, it tells the latency. That changes with the device and with other programs.
"""

import ctypes
import functools
import threading
import time
from collections.abc import Generator
from ctypes import byref, c_char_p, c_int, c_size_t, c_uint8, c_uint32, c_uint64, c_void_p

from miniaudio import MiniaudioError

from .queue import BUFFER, LAYOUTS, RATE

_COUNT = 1200  # samples written at once
_PLAYBACK, _FLOAT32LE, _UNSET = 1, 5, 2**32 - 1
_SPEAKERS = (1, 2, 3, 7, 5, 6, 10, 11)  # PulseAudio's numbers for FL FR FC LFE BL BR SL SR


class _SampleSpec(ctypes.Structure):
    _fields_ = (("format", c_int), ("rate", c_uint32), ("channels", c_uint8))


class _ChannelMap(ctypes.Structure):
    _fields_ = (("channels", c_uint8), ("map", c_int * 32))


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL("libpulse-simple.so.0")
    except OSError as error:
        raise MiniaudioError(str(error)) from error
    library.pa_simple_new.restype = c_void_p
    library.pa_simple_write.argtypes = c_void_p, c_char_p, c_size_t, c_void_p
    library.pa_simple_get_latency.argtypes = c_void_p, c_void_p
    library.pa_simple_get_latency.restype = c_uint64
    library.pa_simple_free.argtypes = (c_void_p,)
    return library


class PulseDevice:
    """As `device.Device`. A stream is its writer's to free, since a write may never return."""

    def __init__(self, sink: str | None, channels: int) -> None:
        self.layout = LAYOUTS[channels]
        self._sink, self._channels = sink, channels
        self._unused: int | None = self._connect()
        self._stopped = threading.Event()
        self._stopped.set()
        self._heard_at = 0.0

    @property
    def running(self) -> bool:
        return not self._stopped.is_set()

    def heard_at(self, count: int) -> float:
        return self._heard_at

    def start(self, callback: Generator[bytes, int, None]) -> None:
        stream, self._unused = self._unused or self._connect(), None
        self._stopped = threading.Event()
        arguments = stream, callback, self._stopped
        threading.Thread(
            target=self._write, args=arguments, name="hdrplay-pulse", daemon=True
        ).start()

    def stop(self) -> None:
        self._stopped.set()

    def close(self) -> None:
        self.stop()
        if stream := self._unused:
            self._unused = None
            _library().pa_simple_free(stream)

    def _connect(self) -> int:
        channels = self._channels
        spec = _SampleSpec(_FLOAT32LE, RATE, channels)
        speakers = _ChannelMap(channels, _SPEAKERS[:channels])
        length = round(BUFFER * RATE) * channels * 4
        buffer = (c_uint32 * 5)(_UNSET, length, _UNSET, _UNSET, _UNSET)  # The second is its target.
        sink = self._sink.encode() if self._sink else None
        stream: int | None = _library().pa_simple_new(
            None, b"hdrplay", _PLAYBACK, sink, b"Sound", byref(spec), byref(speakers), buffer, None
        )
        if not stream:
            raise MiniaudioError("PulseAudio refuses the stream")
        return stream

    def _write(
        self, stream: int, callback: Generator[bytes, int, None], stopped: threading.Event
    ) -> None:
        library, size = _library(), _COUNT * self._channels * 4
        try:
            while not stopped.is_set():
                now = time.perf_counter()  # before the call, after which it may wait for the GIL
                microseconds = library.pa_simple_get_latency(stream, None)
                if microseconds == c_uint64(-1).value or stopped.is_set():
                    break
                self._heard_at = now + microseconds / 1e6
                data = callback.send(_COUNT).ljust(size, b"\0")
                if library.pa_simple_write(stream, data, size, None) < 0:
                    break
        finally:
            stopped.set()
            library.pa_simple_free(stream)
