"""Plays through PulseAudio's own client library, which PipeWire serves too.

Unlike miniaudio, it tells the latency. That changes with the device and with other programs.
"""

import contextlib
import ctypes
import functools
import threading
import time
from collections.abc import Callable, Generator
from ctypes import byref, c_int, c_int64, c_long, c_size_t, c_uint8, c_uint32, c_uint64, c_void_p
from typing import Any

from miniaudio import MiniaudioError

from .queue import BUFFER, LAYOUTS, RATE

_LIBRARY = "libpulse.so.0"
_FLOAT32LE, _UNSET, _NO_AUTOSPAWN = 5, 2**32 - 1, 1
_CONTEXT_READY, _STREAM_READY = 4, 2  # Earlier states are lower, and failures higher.
# EARLY_REQUESTS keeps most of the buffer in the stream, where it can be flushed; AUTO_TIMING_UPDATE
_STREAM_FLAGS = 0x4008
_PERIOD = 0.02  # seconds that the sink holds, and asks for at a time
_POLL = 5000  # microseconds within which a flush or a start is seen
_SPEAKERS = (1, 2, 3, 7, 5, 6, 10, 11)  # PulseAudio's numbers for FL FR FC LFE BL BR SL SR


class _Handle(c_void_p):
    """ctypes would make a plain `c_void_p` result an int, and cut that short as an argument."""


class _SampleSpec(ctypes.Structure):
    _fields_ = (("format", c_int), ("rate", c_uint32), ("channels", c_uint8))


class _ChannelMap(ctypes.Structure):
    _fields_ = (("channels", c_uint8), ("map", c_int * 32))


class _Timing(ctypes.Structure):
    """The start of `pa_timing_info`. Indices count bytes."""

    _fields_ = (
        ("seconds", c_long), ("microseconds", c_long), ("has_one_clock", c_int),
        ("sink_usec", c_uint64), ("source_usec", c_uint64), ("transport_usec", c_uint64),
        ("playing", c_int), ("write_index_corrupt", c_int), ("write_index", c_int64),
        ("read_index_corrupt", c_int), ("read_index", c_int64),
    )  # fmt: skip


@functools.cache
def _library() -> Any:
    """Its calls keep the GIL, which may be slow to come back. Only the two that wait give it up."""
    library: Any = ctypes.PyDLL(_LIBRARY)
    for name in "mainloop_poll", "context_connect":
        setattr(library, f"pa_{name}", ctypes.CDLL(_LIBRARY)[f"pa_{name}"])
    for name in "mainloop_new", "mainloop_get_api", "context_new", "stream_new":
        getattr(library, f"pa_{name}").restype = _Handle
    library.pa_stream_update_timing_info.restype = library.pa_stream_flush.restype = _Handle
    library.pa_stream_get_timing_info.restype = ctypes.POINTER(_Timing)
    library.pa_stream_writable_size.restype = ctypes.c_ssize_t
    return library


class _Stream:
    """With a connection of its own, for one thread at a time. A failure is MiniaudioError."""

    def __init__(self, sink: str | None, channels: int) -> None:
        self._pulse = pulse = _library()
        self._sample_bytes = channels * 4
        with contextlib.ExitStack() as stack:
            self._loop = pulse.pa_mainloop_new()
            stack.callback(pulse.pa_mainloop_free, self._loop)
            context = pulse.pa_context_new(pulse.pa_mainloop_get_api(self._loop), b"hdrplay")
            stack.callback(pulse.pa_context_unref, context)
            stack.callback(pulse.pa_context_disconnect, context)
            _check(pulse.pa_context_connect(context, None, _NO_AUTOSPAWN, None) >= 0)
            self._await(lambda: pulse.pa_context_get_state(context), _CONTEXT_READY)
            spec = _SampleSpec(_FLOAT32LE, RATE, channels)
            speakers = _ChannelMap(channels, _SPEAKERS[:channels])
            self._stream = stream = pulse.pa_stream_new(
                context, b"Sound", byref(spec), byref(speakers)
            )
            _check(bool(stream))
            stack.callback(pulse.pa_stream_unref, stream)
            target, period = (round(each * RATE) * self._sample_bytes for each in (BUFFER, _PERIOD))
            buffer = (c_uint32 * 5)(_UNSET, target, period, period, _UNSET)
            name = sink.encode() if sink else None
            pulse.pa_stream_connect_playback(stream, name, buffer, _STREAM_FLAGS, None, None)
            self._await(lambda: pulse.pa_stream_get_state(stream), _STREAM_READY)
            self.close = stack.pop_all().close

    def wait(self) -> None:
        pulse, loop = self._pulse, self._loop
        _check(pulse.pa_mainloop_prepare(loop, _POLL) >= 0)
        _check(pulse.pa_mainloop_poll(loop) >= 0)
        _check(pulse.pa_mainloop_dispatch(loop) >= 0)

    def room(self) -> int:
        """In samples. None is offered until the server has told its timing."""
        size: int = self._pulse.pa_stream_writable_size(self._stream)
        _check(size >= 0)
        timing = self._pulse.pa_stream_get_timing_info(self._stream)
        has_timing = timing and not timing.contents.write_index_corrupt
        return size // self._sample_bytes if has_timing else 0

    def heard_at(self) -> float:
        """When the next sample will be. The library's own estimate strays on a busy machine."""
        timing = self._pulse.pa_stream_get_timing_info(self._stream).contents
        queued = max(timing.write_index - timing.read_index, 0) / self._sample_bytes / RATE
        age = time.time() - (timing.seconds + timing.microseconds / 1e6) if timing.playing else 0
        return float(time.perf_counter() + max(timing.sink_usec / 1e6 + queued - age, 0))

    def write(self, data: bytes, count: int) -> None:
        """Silence makes up that many samples."""
        pulse, size = self._pulse, count * self._sample_bytes
        data = data.ljust(size, b"\0")
        _check(pulse.pa_stream_write(self._stream, data, c_size_t(size), None, c_int64(), 0) >= 0)
        self._ask(pulse.pa_stream_update_timing_info)

    def flush(self) -> None:
        self._ask(self._pulse.pa_stream_flush)

    def _ask(self, request: Callable[..., _Handle]) -> None:
        if operation := request(self._stream, None, None):
            self._pulse.pa_operation_unref(operation)

    def _await(self, state: Callable[[], int], ready: int) -> None:
        while 0 < state() < ready:
            self.wait()
        _check(state() == ready)


class PulseDevice:
    """As `device.Device`. A stream is its writer's to close, since a server may hang."""

    def __init__(self, sink: str | None, channels: int) -> None:
        self.layout = LAYOUTS[channels]
        self._connect = functools.partial(_Stream, sink, channels)
        self._unused: _Stream | None = self._connect()
        self._stopped = threading.Event()
        self._stopped.set()
        self._callback: Generator[bytes, int, None] | None = None  # None after a flush
        self._heard_at = 0.0

    @property
    def running(self) -> bool:
        return self._callback is not None and not self._stopped.is_set()

    def heard_at(self, count: int) -> float:
        return self._heard_at

    def start(self, callback: Generator[bytes, int, None]) -> None:
        self._callback = callback
        if self._stopped.is_set():
            stream, self._unused = self._unused or self._connect(), None
            self._stopped = threading.Event()
            threading.Thread(
                target=self._feed, args=(stream, self._stopped), name="hdrplay-pulse", daemon=True
            ).start()

    def flush(self) -> None:
        """Drop what has not been heard. The buffer stays empty, so a start is heard at once."""
        self._callback = None

    def stop(self) -> None:
        self._stopped.set()

    def close(self) -> None:
        self.stop()
        if stream := self._unused:
            self._unused = None
            stream.close()

    def _feed(self, stream: _Stream, stopped: threading.Event) -> None:
        callback = None
        with contextlib.closing(stream), contextlib.suppress(MiniaudioError):
            while not stopped.is_set():
                last, callback = callback, self._callback
                if last and last is not callback:
                    stream.flush()
                if (count := stream.room()) and callback and not stopped.is_set():
                    self._heard_at = stream.heard_at()
                    stream.write(callback.send(count), count)
                stream.wait()
        stopped.set()


def _check(has_worked: bool) -> None:
    if not has_worked:
        raise MiniaudioError("PulseAudio has refused or dropped the stream")
