"""A source: something that the user named, found on disk but not yet opened."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ...base.errors import Error
from ...model.clip import Clip
from ...model.input_options import InputOptions
from .. import images
from .listing import Listing
from .numbering import Run, run_for, split_suffix
from .patterns import placeholders
from .sequence import SequenceClip, Watch

# These only pick files out of a folder. A file that is named outright may have any extension.
MOVIE_SUFFIXES = frozenset({
    ".av1", ".avi", ".h264", ".h265", ".hdrm", ".hevc", ".ivf", ".m2ts", ".m4v", ".mkv", ".mov",
    ".mp4", ".mpeg", ".mpg", ".mts", ".mxf", ".nut", ".ts", ".webm", ".y4m",
})  # fmt: skip
_PACKED_MOVIE = b"PK\x03\x04"  # It is a ZIP archive.
# MP4 and MOV, Matroska and WebM, AVI, MXF, and transport streams of both packet sizes
VIDEO_SIGNATURE = re.compile(
    rb"....(?:ftyp|moov|mdat|wide)|\x1a\x45\xdf\xa3|RIFF....AVI |\x06\x0e\x2b\x34"
    rb"|(?:G.{187}){3}|(?:....G.{187}){3}",
    re.DOTALL,
)


@dataclass(frozen=True)
class Source:
    """One entry of a playlist: a sequence, a picture or a movie."""

    folder: Path
    run: Run
    watch: Watch | None = None  # None if its files were named one by one
    start: str | None = None  # the name of the file that the window opens at
    title: str | None = None

    @property
    def name(self) -> str:
        return self.title or self.run.title

    @property
    def arguments(self) -> tuple[str, ...]:
        """The words that name exactly this clip on a command line."""
        now = self._grown()
        names = (now.run.title,) if now._title_is_exact() else now.run.names
        paths = (str(self.folder / name) for name in names)
        return tuple(f".{os.sep}{path}" if path.startswith("-") else path for path in paths)

    def open(self, options: InputOptions) -> Clip:
        path = self.folder / self.run.names[0]
        if len(self.run.names) == 1 and is_movie(path):
            return _open_movie(path, options)
        clip = SequenceClip(self.folder, self.run, options, watch=self.watch, start=self.start)
        clip.name = self.name
        return clip

    def _grown(self) -> "Source":
        """With the frames that a render in progress has added since."""
        run = self.watch.select(self.watch.listing.refreshed().names) if self.watch else None
        return replace(self, run=run or self.run)

    def _title_is_exact(self) -> bool:
        """Whether the title, as a pattern, finds these files and no others."""
        if len(self.run.names) == 1:
            return False
        try:
            names = Listing.of(self.folder).names
        except Error:
            return False
        runs = (run_for(pattern, names) for pattern in placeholders(self.run.title))
        found = next(filter(None, runs), None)
        if found is None or self.run.title in names:
            return False
        # A sequence that is being watched also means the frames that have come since.
        return found.names == self.run.names or bool(
            self.watch and set(found.names) >= set(self.run.names)
        )


def is_movie(path: Path) -> bool:
    """Going by the content. What nothing recognises is a damaged picture if it is named as one."""
    head = images.head_of(path)
    if images.recognise(head):
        return False
    named_as_picture = split_suffix(path.name)[1].lower() in images.suffixes()
    return not named_as_picture or bool(
        head.startswith(_PACKED_MOVIE) or VIDEO_SIGNATURE.match(head)
    )


def _open_movie(path: Path, options: InputOptions) -> Clip:
    head = images.head_of(path)
    if head.startswith(_PACKED_MOVIE) or (
        path.suffix.lower() == ".hdrm" and not VIDEO_SIGNATURE.match(head)
    ):
        from ..hdrm.clip import MovieClip

        return MovieClip(path, options)
    from ..video import VideoClip

    return VideoClip(path, options)
