"""Blu-ray's PGS subtitles. Only the times are kept: a cue is read again when it is due."""

import bisect
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial

from ...base import notices
from ...base.errors import Error, cause
from ...model.subtitles import Cue, CueBitmap, SubtitleTrack, TrackInfo
from .pgs_segments import COMPOSITION, Segment

SUP_MAGIC = b"PG"
_SUP_HEADER = 13  # bytes: the magic, two times, the kind and the length
_SUP_CLOCK = 90_000  # Hz
_STATE_AT, _COUNT_AT = 7, 10  # in a composition segment


class PgsTrack(SubtitleTrack):
    """A composition shows until the next. It may use any object or palette of its epoch."""

    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._cues: list[Cue] = []
        self._epoch: int | None = None  # the mark of the last composition that stood alone
        self._since_epoch = 0  # compositions

    def add(self, composition: bytes, seconds: float, mark: int) -> None:
        """In the order of the file. `mark` is for `segments_from`."""
        if len(composition) <= _COUNT_AT or (self._cues and seconds < self._cues[-1].start):
            return
        self._since_epoch += 1
        if composition[_STATE_AT] & 0xC0 or self._epoch is None:
            self._epoch, self._since_epoch = mark, 0
        if self._cues:
            self._cues[-1].end = min(self._cues[-1].end, seconds)
        if composition[_COUNT_AT]:
            read = partial(self._bitmaps, self._epoch, self._since_epoch, seconds)
            self._cues.append(Cue(seconds, math.inf, read))

    def cues(self, start: float, end: float) -> list[Cue]:
        first, last = (
            bisect.bisect_right(self._cues, time, key=lambda cue: cue.start)
            for time in (start, end)
        )
        return [cue for cue in self._cues[max(first - 1, 0) : last] if start < cue.end]

    @abstractmethod
    def segments_from(self, mark: int) -> Iterator[Segment]:
        """From that composition on."""

    def _bitmaps(self, epoch: int, skipped: int, seconds: float) -> Sequence[CueBitmap]:
        from .pgs_bitmaps import bitmaps  # Its kernel loads only once there is one to show.

        try:
            return bitmaps(self.segments_from(epoch), skipped)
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
        path = self.info.path
        try:
            for position, seconds, segment in self._read(0):
                if segment.kind == COMPOSITION:
                    self.add(segment.data, seconds, position)
        except OSError as error:
            raise Error(f"{path}: {cause(error)}; check the name and its permissions") from error
        except ValueError as error:
            notices.warn(f"{error}, so later subtitles are missing; copy it again", path)
            if self._cues and self._cues[-1].end == math.inf:
                self._cues.pop()  # It would never go.
        self._is_loaded = True

    def segments_from(self, mark: int) -> Iterator[Segment]:
        return (segment for _, _, segment in self._read(mark))

    def _read(self, position: int) -> Iterator[tuple[int, float, Segment]]:
        with self.info.path.open("rb") as file:
            file.seek(position)
            while header := file.read(_SUP_HEADER):
                data = file.read(size := int.from_bytes(header[11:]))
                if len(header + data) < _SUP_HEADER + size or not header.startswith(SUP_MAGIC):
                    raise ValueError(f"it is damaged at byte {position}")
                yield position, int.from_bytes(header[2:6]) / _SUP_CLOCK, Segment(header[10], data)
                position += _SUP_HEADER + size
