"""A packed movie: Radiance frames in a ZIP archive, with precomputed statistics."""

import bisect
import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...base import notices
from ...base.errors import Error, FrameError, NewerVersion, cause
from ...model.clip import Clip, ClipInfo
from ...model.frame import Frame
from ...model.input_options import InputOptions
from ...model.stats import Stats
from ..images import radiance
from . import layout
from .archive import Archive, Member
from .layout import Label, MovieIndex

Members = dict[str, Member]


class MovieClip(Clip):
    """Verifies each frame's checksum as it is read."""

    def __init__(self, path: Path, options: InputOptions) -> None:
        self.name = path.name
        self._path = path
        with contextlib.ExitStack() as on_failure:
            try:
                self._archive = Archive(path)
                on_failure.callback(self._archive.close)
                self._members, self._index = _contents(self._archive, path)
            except OSError as error:
                raise Error(
                    f"{path}: cannot read it: {cause(error)}; check the name and its permissions"
                ) from error
            except NewerVersion as error:
                raise Error(f"{path}: {error}") from None
            self._options = replace(options, nits=options.nits or self._index.nits)
            self._stored = self._index.stored()
            self._times = self._index.times
            if options.fps:
                self._times = [index / options.fps for index in range(len(self._times))]
            self.info = self._describe()
            on_failure.pop_all()

    def __len__(self) -> int:
        return len(self._index.numbers)

    def read(self, index: int) -> Frame:
        name = f"{self._path}, frame {self.number(self.held(index))}"
        try:
            data = self._archive.read(self._member(index))
        except (OSError, ValueError) as error:
            raise FrameError(f"{name}: it is damaged: {cause(error)}") from error
        return radiance.decode(data, name, self._options)

    def close(self) -> None:
        self._archive.close()

    def number(self, index: int) -> int:
        return self._index.numbers[index]

    def time(self, index: int) -> float:
        nearest = min(max(index, 0), len(self))
        return self._times[nearest] + (index - nearest) / self.fps

    def index_at(self, seconds: float) -> int:
        return min(max(bisect.bisect(self._times, seconds + 1e-6 / self.fps) - 1, 0), len(self) - 1)

    def missing(self) -> Sequence[int]:
        return self._index.missing

    def held(self, index: int) -> int:
        if not self._index.missing:
            return index
        return self._stored[max(bisect.bisect(self._stored, index) - 1, 0)]

    def identity(self, index: int) -> str | None:
        try:
            status, member = self._path.stat(), self._member(index)
        except (OSError, ValueError):
            return None
        return f"{self._path.absolute()}|{status.st_mtime_ns}|{member}|{self._options}"

    def stored_stats(self, index: int) -> Stats | None:
        start, table = self._index.stats[self.held(index)], self._members.get(layout.STATS_NAME)
        options = self._options
        reinterpreted = options.input_primaries or options.input_transfer or options.flip
        if start is None or table is None or reinterpreted:
            return None
        try:
            record = self._archive.read_part(table, start, layout.MAX_RECORD)
            return layout.parse_stats_record(record, self._member(index).checksum)
        except (OSError, ValueError):
            return None  # The frame is metered instead, so nothing is lost.

    def files(self) -> Sequence[Path]:
        return (self._path,)

    def _member(self, index: int) -> Member:
        member = self._members.get(layout.frame_name(self.number(self.held(index))))
        if member is None:
            raise ValueError("it is not in the file")
        return member

    def _describe(self) -> ClipInfo:
        first_error = None
        for index in range(len(self)):
            try:
                frame = self.read(index)
            except FrameError as error:
                first_error = first_error or error
                continue
            return ClipInfo(
                frame.size, "hdrm", "RGBE, packed", self._index.signal, nits=frame.nits,
                pixel_aspect=frame.pixel_aspect, fps=self._options.fps or self._index.fps,
            )  # fmt: skip
        raise Error(f"{first_error}; no other frame is whole either, so pack the movie again")


def _contents(archive: Archive, path: Path) -> tuple[Members, MovieIndex]:
    """From the ZIP directory and the index or, if those are damaged, by scanning the file."""
    members = archive.directory()
    index = _stored_index(archive, members)
    if index and _has_every_frame(members, index):
        return members, index

    found = dict(archive.scan())
    index = index or _stored_index(archive, found)
    members |= found
    if any(each.compressed for name, each in members.items() if name.endswith(".hdr")):
        raise Error(f"{path}: its frames are compressed; unzip it, and play or pack the folder")
    if index:
        notices.warn("its ZIP directory is damaged; pack it again to mend it", path)
        return members, index
    return members, _rebuilt_index(archive, members, path)


def _stored_index(archive: Archive, members: Members) -> MovieIndex | None:
    member = members.get(layout.INDEX_NAME)
    if member is None or member.size > layout.MAX_INDEX:
        return None
    try:
        return MovieIndex.parse(archive.read(member))
    except ValueError:
        return None


def _has_every_frame(members: Members, index: MovieIndex) -> bool:
    stored = (members.get(layout.frame_name(index.numbers[at])) for at in index.stored())
    return all(member and not member.compressed for member in stored)


def _rebuilt_index(archive: Archive, members: Members, path: Path) -> MovieIndex:
    labels = []
    for member in members.values():
        with contextlib.suppress(ValueError):
            labels.append(Label.parse(archive.read_part(member, 0, layout.LABEL_REACH)))
    if not labels:
        raise Error(
            f"{path}: it is damaged, and holds no whole frame; "
            "pack the movie again or, if this is another kind of ZIP file, unzip it"
        )
    try:
        index = MovieIndex.rebuilt(labels)
    except ValueError as error:
        raise Error(f"{path}: its frames do not fit together; unzip it and play those") from error
    found, packed = len(index.numbers), labels[0].length
    if found < packed:
        notices.warn(f"it is cut short; only {found} of its {packed} frames are there", path)
    else:
        notices.warn("its index is damaged, and was rebuilt; pack it again to mend it", path)
    return index
