"""Holds the clock while a film's server falls behind, so that the viewer misses nothing."""

from collections.abc import Callable

from ...pipeline.prefetch.prefetcher import Prefetcher
from ...sources.discovery.remote import download_of
from .transport import Transport

_MOST_LATE = 0.1  # seconds of frames that may be dropped instead
_LONGEST_REFILL = 3.0  # seconds to wait for the frames ahead, once play could go on


class Buffering:
    def __init__(
        self, prefetcher: Prefetcher, transport: Transport, now: Callable[[], float]
    ) -> None:
        self.is_holding = False
        self._prefetcher, self._transport, self._now = prefetcher, transport, now
        self._download = download_of(prefetcher.clip)
        self._starved_at = now()

    def holds(self, late: int) -> bool:
        """Whether the clock must stand still. `late` counts the frames due, if none is ready."""
        if not (download := self._download):
            return False
        transport, clip = self._transport, self._prefetcher.clip
        is_at_edge = not clip.is_indexed() and transport.index + 1 >= clip.known_length()
        is_late = late > (0 if self.is_holding else _MOST_LATE * clip.fps * transport.speed)
        if download.failure or (
            (is_late or is_at_edge) and (self.is_holding or download.is_waiting)
        ):
            self.is_holding, self._starved_at = True, self._now()
        elif self.is_holding:
            is_full = self._prefetcher.is_idle() and not download.is_waiting
            self.is_holding = not is_full and self._now() - self._starved_at < _LONGEST_REFILL
        return self.is_holding
