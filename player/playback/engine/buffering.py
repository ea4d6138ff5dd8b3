"""Stops the clock while a film's server falls behind, so that the viewer misses nothing."""

from collections.abc import Callable

from ...pipeline.prefetch.prefetcher import Prefetcher
from ...sources.discovery.remote import download_of
from .transport import Transport

_MOST_LATE = 0.1  # seconds of frames that may be dropped instead
_LONGEST_REFILL = 3.0  # seconds to wait for the frames ahead, once play could go on
_RESERVE = 60.0  # seconds of film to fetch ahead


class Buffering:
    def __init__(
        self, prefetcher: Prefetcher, transport: Transport, now: Callable[[], float]
    ) -> None:
        self._prefetcher, self._transport, self._now = prefetcher, transport, now
        self._download = download_of(prefetcher.clip)
        self._starved_at: float | None = None

    @property
    def has_lost_server(self) -> bool:
        """Whether play has come to the last frame that it will get."""
        if not (self._download and self._download.failure):
            return False
        record = self._prefetcher.record(self._transport.index)
        return self._is_at_edge or bool(record and record.problem)

    def keep_reserve(self) -> None:
        """Also while paused, which is how a viewer gets ahead of a slow server."""
        clip = self._prefetcher.clip
        if self._download and clip.is_estimated:  # A scan fetches it all in any case.
            length = max(clip.known_length(), 1)
            self._download.keep_ahead(self._transport.index / length, _RESERVE * clip.fps / length)

    def has_run_dry(self, late: int) -> bool:
        """`late` counts the frames that are due, if none of them is ready."""
        if not (self._download and self._download.is_waiting):
            return False
        most = _MOST_LATE * self._prefetcher.clip.fps * self._transport.speed
        if is_dry := late > most or self._is_at_edge:
            self._starved_at = self._now()
        return is_dry

    def is_refilling(self, *, could_play: bool) -> bool:
        """After running dry. To start at once would only be to stop again."""
        if self._starved_at is None or not self._download:
            return False
        is_full = self._prefetcher.is_idle() and not self._download.is_waiting
        if self._is_at_edge or not could_play:
            self._starved_at = self._now()
        elif is_full or self._now() - self._starved_at > _LONGEST_REFILL:
            self._starved_at = None
        return self._starved_at is not None

    @property
    def _is_at_edge(self) -> bool:
        """Of a scan that is under way."""
        transport, clip = self._transport, self._prefetcher.clip
        is_last = transport.direction > 0 and transport.index + 1 >= clip.known_length()
        return is_last and not clip.is_indexed()
