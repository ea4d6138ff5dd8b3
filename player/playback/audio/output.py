"""Plays a file's audio track, and reports its position as the master clock."""

import contextlib
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import av
import miniaudio
import numpy as np

from ...base import notices
from ...base.errors import Error, cause, log
from ...base.text import escaped
from ...model.sound import CutSound
from ...sources.cut.sound import CutTrack, open_track
from ...sources.video.audio_filters import amplified, filtered, with_envelope
from ...sources.video.audio_track import AudioTrack
from .device import DeviceInfo, Devices, Output, named
from .queue import RATE, AudioQueue, Block

_DECODE_AHEAD = 0.5  # seconds
_IDLE = 5.0  # seconds of pause after which the device is stopped, so that the machine may sleep
_STALLED = 0.4  # seconds in which a device asks for nothing
_WAKING = 2.0  # seconds after its start in which it may. Bluetooth can take one.
_RETRY = 2.0  # seconds between looks at the devices
_RAMP = 480  # samples. A sudden start or change of level would click.

_once = notices.Once()


class _Mix(NamedTuple):
    """What the decoder must start again for."""

    track: int | None = 0
    delay: float = 0.0
    night: bool = False


class _DeviceChanged(Exception):
    """Another was chosen, or the chosen one has come back."""


class AudioOutput:
    """No method blocks: a thread of its own runs the decoder and the device."""

    def __init__(
        self, path: Path | CutSound, origin: float = 0.0, *, null_device: bool = False
    ) -> None:
        """The movie starts `origin` seconds in. The null device keeps time and makes no noise."""
        self.gain = 1.0
        self.devices: Sequence[str] = ()
        self._path, self._origin = path, origin
        self._null_device = null_device
        self._mix, self._device_name = _Mix(), ""
        self._in_use: DeviceInfo | None = None  # None is the default.
        self._queue: AudioQueue | None = None  # None while paused
        self._changed = threading.Condition()
        self._closed = False
        self._stalls_at = 0.0  # unless the device asks for samples before then
        self._looks_at = 0.0  # the devices, next
        self._thread = threading.Thread(target=self._run, name="hdrplay-audio", daemon=True)

    def choose(self, track: int | None, delay: float, *, night: bool, device: str) -> None:
        """It carries on from the same moment. No device is opened before this or `play`."""
        with self._changed:
            if device != self._device_name:
                self._device_name, self._looks_at = device, 0.0
            if (mix := _Mix(track, delay, night)) != self._mix:
                self._mix = mix
                self._resume()
            self._start()

    def play(self, seconds: float, speed: float = 1.0) -> None:
        """Start, or start again, as if that movie time were being heard now."""
        self._switch_to(AudioQueue(seconds, time.perf_counter(), speed))
        self._start()

    def pause(self) -> None:
        self._switch_to(None)

    def position(self) -> float | None:
        """The movie time being heard. None when paused, starting, ended, or without a device."""
        queue = self._queue
        return queue.position(time.perf_counter()) if queue else None

    def close(self) -> None:
        self._closed = True
        self.pause()
        if self._thread.ident:
            self._thread.join(timeout=2)  # A sound server may hang; quitting must not.

    def _start(self) -> None:
        if not self._thread.ident:
            self._thread.start()

    def _switch_to(self, queue: AudioQueue | None) -> None:
        with self._changed:
            self._queue = queue
            self._changed.notify()

    def _resume(self) -> None:
        """Carry on from the moment that is due now, with a fresh queue."""
        with self._changed:
            if queue := self._queue:
                now = time.perf_counter()
                self._switch_to(AudioQueue(queue.due(now), now, queue.speed))

    def _is_over(self, queue: AudioQueue | None, timeout: float | None) -> bool:
        """Whether another run, a pause or the end has taken its place within that time."""
        with self._changed:
            return self._changed.wait_for(lambda: self._closed or self._queue is not queue, timeout)

    def _run(self) -> None:
        while not self._closed:
            try:
                self._use_device()
            except (Error, av.FFmpegError) as error:
                if isinstance(error, Error):
                    _once.warn(str(error))
                else:
                    _once.warn(f"its sound cannot be played: {cause(error)}", self._path)
                self._is_over(self._queue, None)  # Another track or another place may play.

    def _use_device(self) -> None:
        """Until it is unplugged or stalls, and then wait for the time to look for another."""
        has_opened = False
        try:
            devices = Devices(null=self._null_device)
            self._in_use = self._chosen(devices)
            with contextlib.closing(self._opened(devices)) as device:
                has_opened = True
                self._resume()
                self._serve(devices, device)
        except _DeviceChanged:
            return
        except miniaudio.MiniaudioError as error:
            log.debug("audio device: %s", error)
            if not has_opened:
                _once.warn("there is no sound device, so the movie plays silently")
        with self._changed:
            self._changed.wait_for(lambda: self._closed, _RETRY / 20 if has_opened else _RETRY)
            self._changed.wait_for(lambda: self._closed or self._queue is not None)

    def _chosen(self, devices: Devices) -> DeviceInfo | None:
        self._looks_at = time.monotonic() + _RETRY
        listed, name = devices.listed(), self._device_name
        self.devices = [each.name for each in listed]
        chosen = named(name, listed)
        if name and listed and not chosen:
            others = escaped(", ".join(self.devices))
            _once.warn(f"there is no sound device {name!r}, so the default plays; try {others}")
        return chosen

    def _opened(self, devices: Devices) -> Output:
        if chosen := self._in_use:
            try:
                return devices.open(chosen)
            except miniaudio.MiniaudioError:
                _once.warn(f"the sound device {chosen.name!r} will not open, so the default plays")
        return devices.open(None)

    def _serve(self, devices: Devices, device: Output) -> None:
        with contextlib.ExitStack() as stack:
            source = None
            while not self._closed:
                with self._changed:
                    queue, mix = self._queue, self._mix
                if mix.track is not None and (source is None or source.track != mix.track):
                    stack.close()
                    source = open_track(self._path, mix.track)
                    stack.callback(source.close)
                if queue and source and mix.track is not None:
                    blocks = self._blocks(source, queue, mix, device.layout)
                    for block in blocks:  # First, enough to fill the device.
                        queue.put(block)
                        if queue.seconds_queued > _DECODE_AHEAD / 2 or self._queue is not queue:
                            break
                    if not device.running:
                        callback = self._callback(device)
                        next(callback)
                        self._stalls_at = time.monotonic() + _WAKING
                        device.start(callback)
                    while self._wait_for_room(devices, device, queue):
                        if (following := next(blocks, None)) is None:
                            break
                        queue.put(following)
                if not self._is_over(queue, None if queue else _IDLE):
                    device.stop()
                    self._is_over(queue, None)
                device.flush()

    def _blocks(
        self, source: AudioTrack | CutTrack, queue: AudioQueue, mix: _Mix, layout: str
    ) -> Iterator[Block]:
        decoded = source.blocks(self._origin + queue.start - mix.delay, RATE, layout)
        mixed = filtered(decoded, RATE, layout, speed=queue.speed, night=mix.night)
        for samples, envelope in with_envelope(mixed, RATE):
            gain = self.gain
            yield Block(samples, envelope, gain, amplified(samples, envelope, gain))

    def _wait_for_room(self, devices: Devices, device: Output, queue: AudioQueue) -> bool:
        """False if the run is over."""
        while queue.seconds_queued > _DECODE_AHEAD:
            was_stalled = time.monotonic() > self._stalls_at
            if self._is_over(queue, _DECODE_AHEAD / 8):
                return False
            # Asked twice, since a thread that held the GIL kept the callback waiting too.
            if not device.running or (was_stalled and time.monotonic() > self._stalls_at):
                raise miniaudio.MiniaudioError("it has stopped asking for samples")
            if time.monotonic() > self._looks_at:
                chosen, in_use = self._chosen(devices), self._in_use
                if (chosen and chosen.name) != (in_use and in_use.name):
                    raise _DeviceChanged
        return self._queue is queue

    def _callback(self, device: Output) -> Generator[bytes, int, None]:
        """The device sends a count of samples, on its own thread. It plays silence for the rest."""
        count = yield b""
        last_gain, last_queue = 0.0, None
        while True:
            queue, gain, parts = self._queue, self.gain, []
            self._stalls_at = max(self._stalls_at, time.monotonic() + _STALLED)
            if queue is not last_queue:
                last_gain, last_queue = 0.0, queue
            for block in queue.take(count, device.heard_at(count)) if queue else ():
                parts.append(_at_gain(block, last_gain, gain))
                last_gain = gain
            count = yield b"".join(parts)


def _at_gain(block: Block, before: float, gain: float) -> bytes:
    if before == gain == block.gain:
        return block.amplified.tobytes()
    ramp = np.interp(np.arange(len(block)), (0, min(_RAMP, len(block))), (before, gain))
    return amplified(block.samples, block.envelope, ramp.astype(np.float32)[:, None]).tobytes()
