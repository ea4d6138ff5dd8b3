"""A clip of picture files: one, or a numbered sequence with gaps, perhaps still growing."""

import bisect
import copy
import itertools
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...base.errors import Error, FrameError, log
from ...model.clip import Clip, ClipInfo
from ...model.frame import Frame
from ...model.input_options import InputOptions
from .. import images
from ..images.image import NoSuchLayer
from ..limits import MAX_FRAMES
from .listing import Listing
from .numbering import Run

_SPARSEST = 100  # With under one file to this many numbers, they are dates and not frames.
_GAPS_NAMED = 8


@dataclass(frozen=True)
class Watch:
    """How to find a sequence again once its folder has changed."""

    listing: Listing
    select: Callable[[Collection[str]], Run | None]


class SequenceClip(Clip):
    """Each file is read by its own header. A missing number holds the picture before it."""

    def __init__(
        self,
        folder: Path,
        run: Run,
        options: InputOptions,
        *,
        watch: Watch | None = None,
        start: str | None = None,  # the name of the file that the window opens at
    ) -> None:
        self._folder = folder
        self._resolved_folder = folder.resolve()
        self._options = options
        self._watch = watch
        # The frame that was decoded for the description, kept until it is first asked for.
        self._decoded: dict[str | None, Frame] = {}
        self._lay_out(run)
        self.info = self._describe()
        if start and start in run.names:
            self.start_index = self._indices[run.names.index(start)]
        if self._missing:
            log.warning("%s: %s", self.name, _gaps_notice(run.numbers))

    def __len__(self) -> int:
        return self._indices[-1] + 1

    def read(self, index: int) -> Frame:
        if self._decoded and index == self._described_index:
            decoded, self._decoded = self._decoded, {}
            if frame := decoded.get(self.identity(index)):
                return frame
        return images.read(self._folder / self._name_at(index), self._options)[0]

    def number(self, index: int) -> int:
        position = self._position(index)
        return self._run.numbers[position] + index - self._indices[position]

    def missing(self) -> Sequence[int]:
        return self._missing

    def held(self, index: int) -> int:
        return self._indices[self._position(index)] if self._missing else index

    def identity(self, index: int) -> str | None:
        path = self._resolved_folder / self._name_at(index)
        try:
            status = path.stat()
        except OSError:
            return None
        # The time of the last change of status also moves when a copy keeps its source's time.
        file = str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns
        options = self._options
        return ascii((*file, options.layer, options.input_transfer, options.input_primaries))

    def relisted(self) -> "SequenceClip | None":
        if not self._watch:
            return None
        before, listing = self._watch.listing, self._watch.listing.refreshed()
        if listing is before:
            return None
        watch = replace(self._watch, listing=listing)
        run = None if listing.names == before.names else watch.select(listing.names)
        if run is None or run.names == self._run.names or _length(run) > MAX_FRAMES:
            self._watch = watch
            return None
        clip = copy.copy(self)
        clip._watch, clip._decoded, clip.start_index = watch, {}, 0
        clip._lay_out(run)
        return clip

    def files(self) -> Sequence[Path]:
        return [self._folder / name for name in self._run.names]

    def _lay_out(self, run: Run) -> None:
        if _length(run) > MAX_FRAMES:
            raise Error(
                f"{self._folder / run.title}: {_length(run):,} frames is past the limit of "
                f"{MAX_FRAMES:,}; move some to another folder"
            )
        self.name = run.title
        self._run = run
        self._missing: Sequence[int] = ()
        self._indices: Sequence[int] = range(len(run.names))  # of each file
        if _length(run) > len(run.names):
            self._indices = [number - run.numbers[0] for number in run.numbers]
            pairs = itertools.pairwise(self._indices)
            self._missing = tuple(gap for one, other in pairs for gap in range(one + 1, other))

    def _describe(self) -> ClipInfo:
        first_error = None
        for index, name in zip(self._indices, self._run.names, strict=True):
            identity = self.identity(index)
            try:
                frame, info = images.read(self._folder / name, self._options)
            except NoSuchLayer:
                raise  # Reading every other frame would only say the same, much later.
            except FrameError as error:
                first_error = first_error or error
            else:
                self._described_index, self._decoded = index, {identity: frame}
                return info
        others = "; no other frame can be read either" if len(self._run.names) > 1 else ""
        raise FrameError(f"{first_error}{others}") from first_error

    def _position(self, index: int) -> int:
        """Which file shows at the index."""
        return max(bisect.bisect_right(self._indices, index) - 1, 0)

    def _name_at(self, index: int) -> str:
        return self._run.names[self._position(index)]


def _length(run: Run) -> int:
    span = run.numbers[-1] - run.numbers[0] + 1
    return len(run.names) if span > _SPARSEST * len(run.names) else span


def _gaps_notice(numbers: Sequence[int]) -> str:
    gaps = [(one + 1, other - 1) for one, other in itertools.pairwise(numbers) if other > one + 1]
    count = sum(last - first + 1 for first, last in gaps)
    if count == 1:
        return f"frame {gaps[0][0]} is missing, and holds the one before"
    named = [f"{a}" if a == b else f"{a} to {b}" for a, b in gaps[:_GAPS_NAMED]]
    more = ", …" if len(gaps) > _GAPS_NAMED else ""
    return f"{count:,} frames are missing, and hold the one before: {', '.join(named)}{more}"
