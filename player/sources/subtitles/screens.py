"""Bitmap tracks, in which each screen of subtitles replaces the last."""

import bisect
import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ...base.errors import Error, cause
from ...model.subtitles import Cue, CueBitmap, SubtitleTrack, TrackInfo


class Screen(NamedTuple):
    seconds: float
    mark: int  # by which its track finds it again
    stands_alone: bool  # It starts an epoch, and uses nothing from before.
    cue: Cue | None  # None clears the screen.
    forced: Cue | None  # the part that shows even with subtitles off


class ScreenTrack(SubtitleTrack):
    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._screens: list[Screen] = []  # by time

    def add_screen(
        self,
        seconds: float,
        mark: int,
        *,
        stands_alone: bool,
        lasts: float = math.inf,
        is_forced: bool = False,
    ) -> None:
        """In any order. One that `lasts` for 0 seconds only clears the last."""
        known, at = self._screens, self._count_until(seconds)
        end = min(known[at].seconds if at < len(known) else math.inf, seconds + lasts)
        cue = Cue(seconds, end, partial(self._read, seconds, False)) if lasts > 0 else None
        forced = Cue(seconds, end, partial(self._read, seconds, True)) if is_forced else None
        for before in filter(None, (known[at - 1].cue, known[at - 1].forced) if at else ()):
            before.end = min(before.end, seconds)
        known.insert(at, Screen(seconds, mark, stands_alone, cue, forced))

    def clear(self) -> None:
        self._screens = []

    def cues(self, start: float, end: float) -> list[Cue]:
        return _lasting((each.cue for each in self._between(start, end)), start)

    def forced_cues(self, start: float, end: float) -> list[Cue]:
        return _lasting((each.forced for each in self._between(start, end)), start)

    def needs_earlier(self, start: float, now: float, count: int) -> bool:
        """Back to the start of its epoch."""
        at = self._count_until(start)
        return not (at and self._screens[at - 1].stands_alone)

    @abstractmethod
    def decode(self, epoch: Sequence[Screen], *, forced_only: bool) -> Sequence[CueBitmap]:
        """The last of these screens. Raises ValueError or OSError."""

    def _between(self, start: float, end: float) -> list[Screen]:
        return self._screens[max(self._count_until(start) - 1, 0) : self._count_until(end)]

    def _count_until(self, seconds: float) -> int:
        return bisect.bisect_right(self._screens, seconds, key=lambda each: each.seconds)

    def _read(self, seconds: float, forced_only: bool) -> Sequence[CueBitmap]:
        earlier = self._screens[: self._count_until(seconds)]
        if not earlier:
            return ()
        first = next((at for at in reversed(range(len(earlier))) if earlier[at].stands_alone), 0)
        try:
            return self.decode(earlier[first:], forced_only=forced_only)
        except (ValueError, OSError) as error:
            raise Error(
                f"{self.info.path}: the subtitle at {seconds:.1f} s is damaged, and is left out: "
                f"{cause(error)}; copy the file again"
            ) from error


def _lasting(cues: Iterable[Cue | None], start: float) -> list[Cue]:
    return [cue for cue in cues if cue and max(start, cue.start) < cue.end]
