"""Blu-ray's PGS subtitles. Only the times are kept: a cue is read again when it is due."""

import bisect
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ...base import files, notices
from ...base.errors import Error, cause
from ...model.subtitles import Cue, CueBitmap, SubtitleTrack, TrackInfo
from .pgs_segments import COMPOSITION, Segment

SUP_MAGIC = b"PG"
_SUP_HEADER = 13  # bytes: the magic, two times, the kind and the length
_SUP_CLOCK = 90_000  # Hz
_STATE_AT, _COUNT_AT = 7, 10  # in a composition segment


class _Composition(NamedTuple):
    seconds: float
    mark: int
    stands_alone: bool  # It starts an epoch.
    cue: Cue | None  # None clears the screen.


class PgsTrack(SubtitleTrack):
    """A composition shows until the next. It may use any object or palette of its epoch."""

    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._compositions: list[_Composition] = []  # by time

    def add(self, composition: bytes, seconds: float, mark: int) -> None:
        """In any order. `mark` is for `segments_from`."""
        if len(composition) <= _COUNT_AT:
            return
        known, at, cue = self._compositions, self._count_until(seconds), None
        if composition[_COUNT_AT]:
            end = known[at].seconds if at < len(known) else math.inf
            cue = Cue(seconds, end, partial(self._bitmaps, seconds))
        if at and (before := known[at - 1].cue):
            before.end = seconds
        known.insert(at, _Composition(seconds, mark, bool(composition[_STATE_AT] & 0xC0), cue))

    def cues(self, start: float, end: float) -> list[Cue]:
        near = self._compositions[max(self._count_until(start) - 1, 0) : self._count_until(end)]
        return [cue for *_, cue in near if cue and max(start, cue.start) < cue.end]

    def _count_until(self, seconds: float) -> int:
        return bisect.bisect_right(self._compositions, seconds, key=lambda each: each.seconds)

    @abstractmethod
    def segments_from(self, mark: int) -> Iterator[Segment]:
        """From that composition on."""

    def _bitmaps(self, seconds: float) -> Sequence[CueBitmap]:
        from .pgs_bitmaps import bitmaps  # Its kernel loads only once there is one to show.

        earlier = self._compositions[: self._count_until(seconds)][::-1]
        if not earlier:
            return ()
        skipped = next(
            (at for at, each in enumerate(earlier) if each.stands_alone), len(earlier) - 1
        )
        try:
            return bitmaps(self.segments_from(earlier[skipped].mark), skipped)
        except (ValueError, OSError) as error:
            raise Error(
                f"{self.info.path}: the subtitle at {seconds:.1f} s is damaged, and is left out: "
                f"{cause(error)}; copy the file again"
            ) from error


class SupFile(PgsTrack):
    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._is_loaded = False

    def load(self, until: float) -> None:
        if self._is_loaded:
            return
        path, latest = self.info.path, 0.0
        try:
            for position, seconds, segment in self._read(0):
                if segment.kind == COMPOSITION and seconds >= latest:
                    self.add(segment.data, latest := seconds, position)
        except OSError as error:
            raise Error(f"{path}: {cause(error)}; check the name and its permissions") from error
        except ValueError as error:
            notices.warn(f"{error}, so later subtitles are missing; copy it again", path)
            if self._compositions and self._compositions[-1].cue:
                self._compositions.pop()  # It would never go.
        self._is_loaded = True

    def segments_from(self, mark: int) -> Iterator[Segment]:
        return (segment for _, _, segment in self._read(mark))

    def _read(self, position: int) -> Iterator[tuple[int, float, Segment]]:
        files.note_read(self.info.path)
        with self.info.path.open("rb") as file:
            file.seek(position)
            while header := file.read(_SUP_HEADER):
                data = file.read(size := int.from_bytes(header[11:]))
                if len(header + data) < _SUP_HEADER + size or not header.startswith(SUP_MAGIC):
                    raise ValueError(f"it is damaged at byte {position}")
                yield position, int.from_bytes(header[2:6]) / _SUP_CLOCK, Segment(header[10], data)
                position += _SUP_HEADER + size
