"""Blu-ray's PGS subtitles. Only the times are kept: a cue is read again when it is due."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence

from ...base import files, notices
from ...base.errors import Error, cause
from ...model.subtitles import CueBitmap, TrackInfo
from .pgs_segments import COMPOSITION, COUNT_AT, Segment, placed_objects
from .screens import Screen, ScreenTrack

SUP_MAGIC = b"PG"
_SUP_HEADER = 13  # bytes: the magic, two times, the kind and the length
_SUP_CLOCK = 90_000  # Hz
_STATE_AT = 7  # in a composition segment


class PgsTrack(ScreenTrack):
    """A composition may use any object or palette of its epoch."""

    def add(self, composition: bytes, seconds: float, mark: int) -> None:
        """In any order. `mark` is for `segments_from`."""
        if len(composition) > COUNT_AT:
            self.add_screen(
                seconds,
                mark,
                stands_alone=bool(composition[_STATE_AT] & 0xC0),
                lasts=math.inf if composition[COUNT_AT] else 0,
                is_forced=any(each.is_forced for each in placed_objects(composition)),
            )

    @abstractmethod
    def segments_from(self, mark: int) -> Iterator[Segment]:
        """From that composition on."""

    def decode(self, epoch: Sequence[Screen], *, forced_only: bool) -> Sequence[CueBitmap]:
        from .pgs_bitmaps import bitmaps  # Its kernel loads only once there is one to show.

        segments, is_pq = self.segments_from(epoch[0].mark), self.is_beside_pq
        return bitmaps(segments, len(epoch) - 1, forced_only=forced_only, is_beside_pq=is_pq)


class SupFile(PgsTrack):
    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._is_loaded = False

    def load(self, until: float) -> None:
        if self._is_loaded:
            return
        path, latest = self.info.path, 0.0
        try:
            for position, seconds, segment in self._stored(0):
                if segment.kind == COMPOSITION and seconds >= latest:
                    self.add(segment.data, latest := seconds, position)
        except OSError as error:
            raise Error(f"{path}: {cause(error)}; check the name and its permissions") from error
        except ValueError as error:
            notices.warn(f"{error}, so later subtitles are missing; copy it again", path)
            if self._screens and self._screens[-1].cue:
                self._screens.pop()  # It would never go.
        self._is_loaded = True

    def segments_from(self, mark: int) -> Iterator[Segment]:
        return (segment for _, _, segment in self._stored(mark))

    def _stored(self, position: int) -> Iterator[tuple[int, float, Segment]]:
        files.note_read(self.info.path)
        with self.info.path.open("rb") as file:
            file.seek(position)
            while header := file.read(_SUP_HEADER):
                data = file.read(size := int.from_bytes(header[11:]))
                if len(header + data) < _SUP_HEADER + size or not header.startswith(SUP_MAGIC):
                    raise ValueError(f"it is damaged at byte {position}")
                yield position, int.from_bytes(header[2:6]) / _SUP_CLOCK, Segment(header[10], data)
                position += _SUP_HEADER + size
