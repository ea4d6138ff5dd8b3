"""A clip of image files: one, or a numbered sequence that may have gaps or still be growing."""

import bisect
import contextlib
import copy
import itertools
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...base import notices
from ...base.errors import Error, FrameError
from ...base.files import stamp
from ...base.text import listed
from ...model.clip import Clip, ClipInfo
from ...model.frame import Frame
from ...model.input_options import InputOptions
from .. import images
from ..data_range import data_range
from ..images.exr.passes import beauty_rank
from ..images.image import NoSuchLayer
from ..limits import MAX_FRAMES, DecodeError
from .listing import Listing
from .numbering import FileGroup

_SPARSEST = 100  # With fewer than one file per this many numbers, they are dates and not frames.


@dataclass(frozen=True)
class Rescan:
    """How to find a sequence again once its folder has changed."""

    listing: Listing
    select: Callable[[Collection[str]], FileGroup | None]


class SequenceClip(Clip):
    """Each file is decoded by its own header. A missing frame holds the one before it."""

    def __init__(
        self,
        folder: Path,
        group: FileGroup,
        options: InputOptions,
        rescan: Rescan | None = None,
        start: str | None = None,  # the name of the file that the window opens at
    ) -> None:
        self._folder = folder
        self._resolved_folder = folder.resolve()  # A link such as `latest` may move on meanwhile.
        self._options = options
        self._rescan = rescan
        # The frame that was decoded for `info`, kept until it is first read.
        self._decoded: dict[str | None, Frame] = {}
        self._notices: dict[str, object] = {}  # those already given
        self._index_files(group)
        self.info = self._describe()
        if kind := self.info.data:
            self.info = replace(self.info, data_range=data_range(self._spread_frames(), kind))
        if start and start in group.names:
            self.start_index = self._indices[group.names.index(start)]
        if self._missing:
            notices.warn(_gaps_notice(group.numbers), self.name)

    def __len__(self) -> int:
        return self._indices[-1] + 1

    def read(self, index: int) -> Frame:
        if self._decoded and index == self._described_index:
            decoded, self._decoded = self._decoded, {}
            if frame := decoded.get(self.identity(index)):
                return frame
        path = self._path(self._name_at(index))
        frame, info = images.read(path, self._options, self._notify)
        if not self._options.layer:
            self._check_layer(path, info)
        return frame

    def read_alpha(self, index: int) -> Frame | None:
        return images.read_alpha(self._path(self._name_at(index)), self._options)

    def number(self, index: int) -> int:
        position = self._position(index)
        return self._group.numbers[position] + index - self._indices[position]

    def missing(self) -> Sequence[int]:
        return self._missing

    def held(self, index: int) -> int:
        return self._indices[self._position(index)] if self._missing else index

    def identity(self, index: int) -> str | None:
        path = self._resolved_folder / self._name_at(index)
        if not (status := stamp(path)):
            return None
        path = path.resolve() if path.is_symlink() else path
        return ascii((str(path), *status, replace(self._options, nits=None, fps=None)))

    def relisted(self) -> "SequenceClip | None":
        if not self._rescan:
            return None
        before, listing = self._rescan.listing, self._rescan.listing.refreshed()
        resolved = self._folder.resolve()
        has_moved = resolved != self._resolved_folder
        if listing is before and not has_moved:
            return None
        rescan = replace(self._rescan, listing=listing)
        group = self._group if listing.names == before.names else rescan.select(listing.names)
        if (
            group is None
            or (group.names == self._group.names and not has_moved)
            or _length(group) > MAX_FRAMES
        ):
            self._rescan = self._rescan if has_moved else rescan
            return None
        clip = copy.copy(self)
        clip._rescan, clip._decoded, clip.start_index = rescan, {}, 0
        clip._resolved_folder = resolved
        clip._index_files(group)
        return clip

    def files(self) -> Sequence[Path]:
        return [self._folder / name for name in self._group.names]

    def _index_files(self, group: FileGroup) -> None:
        if _length(group) > MAX_FRAMES:
            raise Error(
                f"{self._folder / group.title}: {_length(group):,} frames is past the limit of "
                f"{MAX_FRAMES:,}; move some to another folder"
            )
        self.name = group.title
        self._group = group
        self._missing: Sequence[int] = ()
        self._indices: Sequence[int] = range(len(group.names))  # of each file
        if _length(group) > len(group.names):
            self._indices = [number - group.numbers[0] for number in group.numbers]
            pairs = itertools.pairwise(self._indices)
            self._missing = tuple(gap for one, other in pairs for gap in range(one + 1, other))

    def _describe(self) -> ClipInfo:
        first_error = None
        for index, name in zip(self._indices, self._group.names, strict=True):
            identity = self.identity(index)
            try:
                frame, info = images.read(self._path(name), self._options, self._notify)
            except NoSuchLayer:
                raise  # Every other frame would fail the same way, much later.
            except FrameError as error:
                first_error = first_error or error
            else:
                self._described_index, self._decoded = index, {identity: frame}
                return info
        others = "; no other frame can be read either" if len(self._group.names) > 1 else ""
        # Damage is the one reason that comes with no way out of its own.
        is_damage = first_error and isinstance(first_error.__cause__, DecodeError)
        again = ", so copy or render them again" if others else "; copy or render it again"
        remedy = again if is_damage and ";" not in str(first_error) else ""
        raise FrameError(f"{first_error}{others}{remedy}") from first_error

    def _spread_frames(self) -> Iterator[Frame]:
        """The first that can be read, the middle one and the last."""
        yield from self._decoded.values()
        for index in {self.held(len(self) // 2), len(self) - 1} - {self._described_index}:
            with contextlib.suppress(FrameError):  # It is reported when it is played.
                yield self.read(index)

    def _notify(self, path: Path, notice: str) -> None:
        """Log a notice once for the clip, whichever threads meet it."""
        mine = object()
        if self._notices.setdefault(notice, mine) is mine:
            notices.warn(notice, path)

    def _check_layer(self, path: Path, info: ClipInfo) -> None:
        """A frame may call its beauty layer by another name, but no pass may stand in for it."""
        first, shown = self.info.layer, info.layer
        if not first or not shown or first == shown or info.format != self.info.format:
            return
        was_beauty, is_beauty = (beauty_rank(name) is not None for name in (first, shown))
        gone = first not in info.layers
        if gone and (shown in self.info.layers or (was_beauty and not is_beauty)):
            raise NoSuchLayer(
                f"{path}: it has no layer {first!r}, which the first frame shows; "
                "render it again, or choose another with --layer"
            )
        if not (gone and was_beauty and is_beauty):
            change = f"it shows the layer {shown!r}, and the first frame {first!r}"
            self._notify(path, f"{change}; choose one with --layer")

    def _position(self, index: int) -> int:
        """Which file shows at the index."""
        return max(bisect.bisect_right(self._indices, index) - 1, 0)

    def _path(self, name: str) -> Path:
        """In the folder that was opened: as the user wrote it, if that can lead nowhere else."""
        is_direct = self._folder.absolute() == self._resolved_folder
        return (self._folder if is_direct else self._resolved_folder) / name

    def _name_at(self, index: int) -> str:
        return self._group.names[self._position(index)]


def _length(group: FileGroup) -> int:
    span = group.numbers[-1] - group.numbers[0] + 1
    return len(group.names) if span > _SPARSEST * len(group.names) else span


def _gaps_notice(numbers: Sequence[int]) -> str:
    gaps = [(one + 1, other - 1) for one, other in itertools.pairwise(numbers) if other > one + 1]
    count = sum(last - first + 1 for first, last in gaps)
    if count == 1:
        return f"frame {gaps[0][0]} is missing, and holds the one before"
    named = [f"{a}" if a == b else f"{a} to {b}" for a, b in gaps]
    return f"{count:,} frames are missing, and hold the one before: {listed(named)}"
