"""Turns the passing of real time into movie time, led by the audio clock when there is any."""

from collections.abc import Callable
from typing import Protocol

from .transport import Transport

_SLEW = 0.5  # Video runs at most this much faster or slower to meet the audio.
_LOST = 0.5  # seconds apart at which the audio is restarted instead


class AudioClock(Protocol):
    def play(self, seconds: float) -> None: ...

    def pause(self) -> None: ...

    def position(self) -> float | None: ...


class Clock:
    def __init__(
        self, transport: Transport, now: Callable[[], float], audio: AudioClock | None = None
    ) -> None:
        self.audio = audio
        self._transport = transport
        self._now = now
        self._ticked: float | None = None  # None while it stands still
        self._audio_run: tuple[int, int] | None = None  # the seeks and wraps when the audio began

    @property
    def has_sound(self) -> bool:
        return self._audio_run is not None

    def tick(self) -> list[int]:
        """Move the transport on, and return the frames that it entered."""
        now = self._now()
        elapsed = 0.0 if self._ticked is None else now - self._ticked
        self._ticked = now
        self._sync_audio()
        heard = self.audio.position() if self.audio and self._audio_run else None
        if heard is not None:
            behind = heard - self._transport.seconds
            if abs(behind - elapsed) > _LOST:
                self._audio_run = None
            else:
                elapsed = min(max(behind, elapsed * (1 - _SLEW)), elapsed * (1 + _SLEW))
        entered = self._transport.advance(elapsed)
        self._sync_audio()
        return entered

    def stop(self) -> None:
        """No time passes until the next tick."""
        self._ticked = None
        self._silence()

    def seconds_to_next(self) -> float:
        since_tick = 0.0 if self._ticked is None else self._now() - self._ticked
        return max(self._transport.seconds_to_next() - since_tick, 0.0)

    def _sync_audio(self) -> None:
        transport = self._transport
        if not (transport.playing and transport.speed == 1 and transport.direction > 0):
            self._silence()
        elif self.audio and self._audio_run != (run := (transport.seeks, transport.wraps)):
            self.audio.play(transport.seconds)
            self._audio_run = run

    def _silence(self) -> None:
        if self.audio and self._audio_run:
            self.audio.pause()
        self._audio_run = None
