"""Lists and opens audio devices, with the audio libraries' own logging off."""

import contextlib
import ctypes
import sys
import time
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import miniaudio

from .pulse import PulseDevice
from .queue import BUFFER, LAYOUTS, RATE

_PERIODS = 2 if sys.platform == "darwin" else 4  # Core Audio keeps two, whatever it is asked for.
_SPEAKERS = (2, 3, 4, 5, 6, 7, 11, 12)  # miniaudio's numbers for FL FR FC LFE BL BR SL SR

# Unless given a handler, these print dozens of lines when they find no device.
_ERROR_HOOKS = {
    "libasound.so.2": "snd_lib_error_set_handler",
    "libjack.so.0": "jack_set_error_function",
}
_IGNORE = ctypes.CFUNCTYPE(None)(lambda: None)


class DeviceInfo(NamedTuple):
    name: str  # for people
    key: str  # the system's own name, such as a PulseAudio sink's
    handle: Any


class Device(miniaudio.PlaybackDevice):  # type: ignore[misc]
    """It takes floats at `RATE`, in FFmpeg's order for `layout`."""

    def __init__(self, chosen: DeviceInfo | None, channels: int, *, null: bool) -> None:
        self.layout = LAYOUTS[channels]
        self._speakers = miniaudio.ffi.new("ma_channel[]", _SPEAKERS[:channels])
        super().__init__(
            miniaudio.SampleFormat.FLOAT32,
            channels,
            RATE,
            buffersize_msec=round(1000 * BUFFER / _PERIODS),
            callback_periods=_PERIODS,
            device_id=chosen.handle if chosen else None,
            backends=_backends(null=null),
            app_name="hdrplay",
        )

    def heard_at(self, count: int) -> float:
        """When the first will be, of the samples that it is asking for to fill its buffer."""
        return time.perf_counter() + max(BUFFER - count / RATE, 0.0)

    def flush(self) -> None:
        """miniaudio cannot, so what it holds plays out."""

    def _make_context(self, *arguments: Any) -> Any:
        """miniaudio calls this between filling in its config and using it, and has no other way."""
        self._devconfig.playback.pChannelMap = self._speakers
        self._devconfig.noFixedSizedCallback = True  # It would add a buffer of its own.
        return super()._make_context(*arguments)


Output = Device | PulseDevice


class Devices:
    """The system's outputs, or the null one, which keeps time in silence. Or MiniaudioError."""

    def __init__(self, *, null: bool) -> None:
        if sys.platform == "linux":
            for library, hook in _ERROR_HOOKS.items():
                with contextlib.suppress(OSError, AttributeError):
                    getattr(ctypes.CDLL(library), hook)(_IGNORE)
        self._null = null
        self._system = miniaudio.Devices(_backends(null=null))

    def listed(self) -> list[DeviceInfo]:
        """miniaudio's own list opens each device, and fails if any one is busy."""
        ffi = miniaudio.ffi
        found, count = ffi.new("ma_device_info**"), ffi.new("ma_uint32*")
        if miniaudio.lib.ma_context_get_devices(
            self._system._context, found, count, ffi.NULL, ffi.NULL
        ):
            return []
        infos = []
        for each in (found[0][at] for at in range(count[0])):
            handle = ffi.new("ma_device_id*", each.id)
            name, key = ffi.string(each.name), ffi.buffer(handle)[:].partition(b"\0")[0]
            texts = name.decode(errors="replace"), key.decode(errors="replace")
            infos.append(DeviceInfo(*texts, handle))
        counts = Counter(each.name for each in infos)
        return [
            each._replace(name=f"{each.name} ({each.key})") if counts[each.name] > 1 else each
            for each in infos
        ]

    def open(self, chosen: DeviceInfo | None) -> Output:
        """None is the default output, which the system may move."""
        if self._system.backend == "PulseAudio":
            return PulseDevice(chosen.key if chosen else None, self._channels(chosen))
        return Device(chosen, self._channels(chosen), null=self._null)

    def _channels(self, chosen: DeviceInfo | None) -> int:
        """Stereo for one that takes any count, as ALSA's plug-ins do."""
        ffi = miniaudio.ffi
        info, kind = ffi.new("ma_device_info*"), miniaudio.DeviceType.PLAYBACK.value
        handle = chosen.handle if chosen else ffi.NULL
        if miniaudio.lib.ma_context_get_device_info(self._system._context, kind, handle, info):
            return 2
        counts = {info.nativeDataFormats[at].channels for at in range(info.nativeDataFormatCount)}
        return counts.pop() if len(counts) == 1 and counts <= LAYOUTS.keys() else 2


def named(name: str, devices: Sequence[DeviceInfo]) -> DeviceInfo | None:
    """By the whole of either of its names, or else by a part."""
    wanted = name.casefold()
    whole = (each for each in devices if wanted in (each.name.casefold(), each.key.casefold()))
    part = (each for each in devices if wanted in f"{each.name}\n{each.key}".casefold())
    return (next(whole, None) or next(part, None)) if name else None


def _backends(*, null: bool) -> list[miniaudio.Backend]:
    enabled = miniaudio.get_enabled_backends()
    backends = [each for each in enabled if (each == miniaudio.Backend.NULL) == null]
    if not backends:  # To miniaudio, an empty list means any.
        raise miniaudio.MiniaudioError
    return sorted(backends, key=lambda backend: backend.value)  # the best first
