"""A source: something that the user named, found on disk but not yet opened."""

import functools
import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...base.addresses import masked
from ...base.errors import Error, log
from ...base.files import note_read
from ...model.clip import Clip
from ...model.input_options import InputOptions
from .. import images
from ..framing import framed
from ..video import kinds
from ..video.container.animations import is_animation
from .listing import Listing
from .numbering import FileGroup, group_for, split_suffix
from .patterns import Pattern, placeholders
from .ranges import FrameRanges, group_within, split_ranges
from .sequence import Rescan, SequenceClip

# These only pick files out of a folder. A file that is named outright may have any extension.
MOVIE_SUFFIXES = kinds.SUFFIXES | {".hdrm"}
_PACKED_MOVIE = b"PK\x03\x04"  # It is a ZIP archive.


@dataclass(frozen=True)
class Source:
    """One entry of a playlist: a sequence, an image or a movie."""

    folder: Path
    group: FileGroup
    rescan: Rescan | None = None  # None if its files were named one by one
    start: str | None = None  # the name of the file that the window opens at
    title: str | None = None
    ranges: FrameRanges | None = None  # the frames that its pattern named

    @property
    def name(self) -> str:
        return self.title or self.group.title

    @property
    def arguments(self) -> tuple[str, ...]:
        """The words that name exactly this clip on a command line."""
        # Include the frames that a render in progress has added since.
        grown = self.rescan.select(self.rescan.listing.refreshed().names) if self.rescan else None
        group = grown or self.group
        names = (group.title,) if self._title_is_exact(group) else group.names
        if self.ranges and group.pattern:
            names = (self.ranges.written_in(group.pattern),)
        paths = (str(self.folder / name) for name in names)
        return tuple(f".{os.sep}{path}" if path.startswith("-") else path for path in paths)

    def parts(self) -> Sequence["Source"]:
        """All that it reads. Only a cut has more than itself."""
        return (self,)

    def holds(self, path: Path) -> bool:
        """Whether the file is one of its own, or has joined its sequence since."""
        pattern = self.group.pattern if self.rescan else None
        is_named = path.name in self.group.names or (pattern and pattern.numbers_in([path.name]))
        return bool(is_named) and path.parent == self.folder

    def replacing(self, path: Path, new: "Source") -> "Source":
        """With another in place of the part that holds that file."""
        return new if self.holds(path) else self

    def open(self, options: InputOptions) -> Clip:
        return opened(self._open, options)

    def _open(self, options: InputOptions) -> Clip:
        path = self.folder / self.group.names[0]
        note_read(path)
        if len(self.group.names) == 1 and is_movie(path):
            clip = _open_movie(path, options)
        else:
            clip = SequenceClip(self.folder, self.group, options, self.rescan, self.start)
            clip.name = self.name
        log.debug("%s: opened as %s", self.folder / self.group.title, clip.info)
        return clip

    def _title_is_exact(self, group: FileGroup) -> bool:
        """Whether the group's title, as a pattern, matches its files and no others."""
        if len(group.names) == 1:
            return False
        try:
            names = Listing.of(self.folder).names
        except Error:
            return False
        groups = (group_for(pattern, names) for pattern in placeholders(group.title))
        found = next(filter(None, groups), None)
        if found is None or group.title in names:
            return False
        # A sequence that is rescanned also includes the frames that have arrived since.
        return set(found.names) >= set(group.names) if self.rescan else found.names == group.names


def names_of(sources: Sequence[Source]) -> list[str]:
    """Those that share a name go by their paths."""
    counts = Counter(each.name for each in sources)
    return [masked(s.name if counts[s.name] == 1 else str(s.folder / s.name)) for s in sources]


def fitting(listing: Listing, pattern: Pattern, ranges: FrameRanges | None = None) -> Source | None:
    select = functools.partial(group_within, pattern, ranges)
    group = select(listing.names)
    return Source(listing.folder, group, Rescan(listing, select), ranges=ranges) if group else None


def by_placeholder(listing: Listing, name: str) -> Source | None:
    """Digits before the placeholder are a part of the name if they can be, and else its frames."""
    patterns = placeholders(name)
    readings = [*((each, None) for each in patterns), *filter(None, map(split_ranges, patterns))]
    return next(filter(None, (fitting(listing, *each) for each in readings)), None)


def opened(open_stored: Callable[[InputOptions], Clip], options: InputOptions) -> Clip:
    """OpenColorIO is loaded only for those who ask for it."""

    def open_clip(options: InputOptions) -> Clip:
        return framed(open_stored(options), options)

    if options.ocio is None and not options.input_space:
        return open_clip(options)
    from ..input_space import open_in_space

    clip = open_in_space(open_clip, options)
    if clip.info.data and options.input_space:  # Data is in no colour space.
        clip.close()
        return open_clip(options)
    return clip


def is_movie(path: Path) -> bool:
    """Decided by content. An unrecognised file with an image extension is a damaged image."""
    head = images.head_of(path)
    if images.recognise(head):
        return head[4:8] == b"ftyp" and is_animation(path)
    named_as_image = split_suffix(path.name)[1].lower() in images.suffixes()
    return not named_as_image or bool(head.startswith(_PACKED_MOVIE) or kinds.SIGNATURE.match(head))


def _open_movie(path: Path, options: InputOptions) -> Clip:
    head = images.head_of(path)
    if head.startswith(_PACKED_MOVIE) or (
        path.suffix.lower() == ".hdrm" and not kinds.SIGNATURE.match(head)
    ):
        from ..hdrm.clip import MovieClip

        return MovieClip(path, options)
    from ..video.clip import VideoClip

    return VideoClip(path, options)
