"""Turns the passing of real time into movie time, led by the audio clock when there is any."""

from collections.abc import Callable
from typing import Protocol

from .scheduler import FrameScheduler, Slot
from .transport import Transport

_SLEW = 0.5  # Video runs at most this much faster or slower to meet the audio.
_LOST = 0.5  # seconds apart at which the audio is restarted instead
_MOMENT = 1e-5  # seconds: too short to see, and too long to be lost in rounding


class AudioClock(Protocol):
    def can_play(self, speed: float) -> bool: ...

    def play(self, seconds: float, speed: float) -> None: ...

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
        self._reached = 0.0  # when the transport's position is due, which may be still to come
        self._audio_run: tuple[int, int, float] | None = None  # its seeks, wraps and speed

    @property
    def has_sound(self) -> bool:
        return self._audio_run is not None

    def tick(self, scheduler: FrameScheduler | None = None) -> list[int]:
        """Move the transport on, and return the frames that it entered.

        With a scheduler it enters each when that is to be drawn, and so runs ahead of the sound.
        """
        now = self._now()
        if self._ticked is None:
            self._ticked = self._reached = now
        most, self._ticked = (now - self._ticked) * _SLEW, now
        self._sync_audio(now)
        heard = self.audio.position() if self.audio and self._audio_run else None
        if heard is not None:
            behind = (heard - self._seconds_at(now)) / self._transport.speed
            if abs(behind) > _LOST:
                self._audio_run = None
            else:
                self._reached -= min(max(behind, -most), most)
        until = now
        if slot := self._slot(scheduler):
            is_time = now >= slot.draw_at - _MOMENT
            until = slot.horizon + _MOMENT if is_time else min(now, self._due - _MOMENT)
        entered = self._transport.advance(max(until - self._reached, 0))
        self._reached = max(until, self._reached)
        if scheduler and slot and entered:
            scheduler.take(slot, len(entered))
        self._sync_audio(now)
        return entered

    def stop(self) -> None:
        """No time passes until the next tick."""
        self._ticked = None
        self._silence()

    def seconds_to_next(self, scheduler: FrameScheduler | None = None) -> float:
        if self._ticked is None:
            return self._transport.seconds_to_next()
        slot = self._slot(scheduler)
        return max((slot.draw_at if slot else self._due) - self._now(), 0.0)

    @property
    def _due(self) -> float:
        """When the next frame is."""
        return self._reached + self._transport.seconds_to_next()

    def _seconds_at(self, now: float) -> float:
        return self._transport.seconds + (now - self._reached) * self._transport.speed

    def _slot(self, scheduler: FrameScheduler | None) -> Slot | None:
        transport = self._transport
        if not (scheduler and transport.upcoming(1)):  # The last frame and its sound play out.
            return None
        return scheduler.slot(self._due, 1 / (transport.clip.fps * transport.speed))

    def _sync_audio(self, now: float) -> None:
        transport, audio, speed = self._transport, self.audio, self._transport.speed
        if not (audio and audio.can_play(speed) and transport.playing and transport.direction > 0):
            self._silence()
        elif self._audio_run != (run := (transport.seeks, transport.wraps, speed)):
            audio.play(self._seconds_at(now), speed)
            self._audio_run = run

    def _silence(self) -> None:
        if self.audio and self._audio_run:
            self.audio.pause()
        self._audio_run = None
