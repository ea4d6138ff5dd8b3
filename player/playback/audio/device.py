"""Opens the default audio device, with the audio libraries' own logging off."""

import contextlib
import ctypes
import sys

import miniaudio

from .queue import CHANNELS, RATE

_PERIOD_MS = 30  # The callback needs the GIL, which a GL call can hold for most of a frame.
_PERIODS = 3
# Seconds still to play when the device asks for another period. Core Audio keeps only one.
LATENCY = (1 if sys.platform == "darwin" else _PERIODS - 1) * _PERIOD_MS / 1000

# Unless given a handler, these print dozens of lines when they find no device.
_ERROR_HOOKS = {
    "libasound.so.2": "snd_lib_error_set_handler",
    "libjack.so.0": "jack_set_error_function",
}
_IGNORE = ctypes.CFUNCTYPE(None)(lambda: None)


def open_device(*, null: bool) -> miniaudio.PlaybackDevice:
    """The default output, or the null one, which keeps time in silence. Or MiniaudioError."""
    if sys.platform == "linux":
        for library, hook in _ERROR_HOOKS.items():
            with contextlib.suppress(OSError, AttributeError):
                getattr(ctypes.CDLL(library), hook)(_IGNORE)
    enabled = miniaudio.get_enabled_backends()
    backends = [each for each in enabled if (each == miniaudio.Backend.NULL) == null]
    if not backends:  # To miniaudio, an empty list means any.
        raise miniaudio.MiniaudioError
    return miniaudio.PlaybackDevice(
        miniaudio.SampleFormat.FLOAT32,
        CHANNELS,
        RATE,
        buffersize_msec=_PERIOD_MS,
        callback_periods=_PERIODS,
        backends=sorted(backends, key=lambda backend: backend.value),  # the best first
        app_name="hdrplay",
    )
