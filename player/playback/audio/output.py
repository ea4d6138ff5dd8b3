"""Plays a file's audio track, and reports its position as the master clock."""

import contextlib
import threading
import time
from collections.abc import Generator, Iterator
from pathlib import Path

import av
import miniaudio
import numpy as np

from ...base import notices
from ...base.errors import Error, cause, log
from ...sources.video.audio_track import AudioTrack, Samples, track_labels
from .device import LATENCY, open_device
from .queue import CHANNELS, RATE, AudioQueue

_DECODE_AHEAD = 0.5  # seconds
_IDLE = 5.0  # seconds of pause after which the device is stopped, so that the machine may sleep
_STALLED = 2.0  # seconds in which a device asks for nothing. Bluetooth may take one to wake.
_RETRY = 2.0  # seconds between looks for a device, while playing without one

_once = notices.Once()


class AudioOutput:
    """No method blocks: a thread of its own runs the decoder and the device."""

    def __init__(self, path: Path, origin: float = 0.0, *, null_device: bool = False) -> None:
        """The movie starts `origin` seconds in. The null device keeps time and makes no noise."""
        self.tracks = track_labels(path)
        self.volume = 1.0  # from 0 to 1
        self.muted = False
        self._path, self._origin = path, origin
        self._null_device = null_device
        self._track = 0
        self._queue: AudioQueue | None = None  # None while paused
        self._changed = threading.Condition()
        self._closed = False
        self._asked_at = 0.0  # when the device last asked for samples, or was started
        self._thread = threading.Thread(target=self._run, name="hdrplay-audio", daemon=True)
        self._thread.start()

    @property
    def track(self) -> int:
        """An index into `tracks`. Setting it carries on from the same moment."""
        return self._track

    @track.setter
    def track(self, track: int) -> None:
        self._track = range(len(self.tracks))[track]
        self._resume()

    def play(self, seconds: float) -> None:
        """Start, or start again, as if that movie time were being heard now."""
        self._switch_to(AudioQueue(seconds, time.perf_counter(), LATENCY))

    def pause(self) -> None:
        self._switch_to(None)

    def position(self) -> float | None:
        """The movie time being heard. None when paused, starting, ended, or without a device."""
        queue = self._queue
        return queue.position(time.perf_counter()) if queue else None

    def close(self) -> None:
        self._closed = True
        self.pause()
        self._thread.join(timeout=2)  # A sound server may hang; quitting must not.

    def _switch_to(self, queue: AudioQueue | None) -> None:
        with self._changed:
            self._queue = queue
            self._changed.notify()

    def _is_over(self, queue: AudioQueue | None, timeout: float | None) -> bool:
        """Whether another run, a pause or the end has taken its place within that time."""
        with self._changed:
            return self._changed.wait_for(lambda: self._closed or self._queue is not queue, timeout)

    def _run(self) -> None:
        try:
            while not self._closed:
                self._use_default_device()
        except Error as error:
            notices.warn(str(error))
        except av.FFmpegError as error:
            notices.warn(f"its sound cannot be played: {cause(error)}", self._path)

    def _use_default_device(self) -> None:
        """Until it is unplugged or stalls, and then wait for the time to look for another."""
        has_opened = False
        try:
            with open_device(null=self._null_device) as device:
                has_opened = True
                self._resume()
                self._serve(device)
        except miniaudio.MiniaudioError as error:
            log.debug("audio device: %s", error)
            if not has_opened:
                _once.warn("there is no sound device, so the movie plays silently")
        with self._changed:
            self._changed.wait_for(lambda: self._closed, _RETRY / 4 if has_opened else _RETRY)
            self._changed.wait_for(lambda: self._closed or self._queue is not None)

    def _resume(self) -> None:
        """Carry on from the moment that is due now, with a fresh queue."""
        with self._changed:
            if queue := self._queue:
                self.play(queue.due(time.perf_counter()))

    def _serve(self, device: miniaudio.PlaybackDevice) -> None:
        with contextlib.ExitStack() as stack:
            source = None
            while not self._closed:
                queue = self._queue
                if source is None or source.track != self._track:
                    stack.close()
                    source = AudioTrack(self._path, self._track)
                    stack.callback(source.close)
                if queue:
                    if not device.running:
                        callback = self._callback()
                        next(callback)
                        device.start(callback)
                        self._asked_at = time.monotonic()
                    blocks = source.blocks(self._origin + queue.start, RATE, "stereo")
                    self._fill(device, queue, blocks)
                if not self._is_over(queue, None if queue else _IDLE):
                    device.stop()
                    self._is_over(queue, None)

    def _fill(
        self, device: miniaudio.PlaybackDevice, queue: AudioQueue, blocks: Iterator[Samples]
    ) -> None:
        for block in blocks:
            queue.put(block)
            while queue.seconds_queued > _DECODE_AHEAD:
                if self._is_over(queue, _DECODE_AHEAD / 4):
                    return
                if not device.running or time.monotonic() - self._asked_at > _STALLED:
                    raise miniaudio.MiniaudioError("it has stopped asking for samples")
            if self._queue is not queue:
                return

    def _callback(self) -> Generator[bytes, int, None]:
        """The device sends a count of samples, on its own thread, and gets them."""
        count = yield b""
        last_gain, last_queue = 0.0, None
        while True:
            queue, self._asked_at = self._queue, time.monotonic()
            if queue is None:
                count = yield bytes(count * CHANNELS * 4)
                continue
            gain = 0.0 if self.muted else self.volume**2  # Equal steps then sound about equal.
            # A sudden start or change of level would click.
            ramp = np.linspace(last_gain if queue is last_queue else 0, gain, count, dtype="f4")
            last_gain, last_queue = gain, queue
            count = yield (queue.take(count, time.perf_counter()) * ramp[:, None]).tobytes()
