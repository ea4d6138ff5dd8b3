"""The names of an export's files: `{name}` stands for the source, and `####` for the frame."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import UsageError, hint
from ..sources.discovery.numbering import split_suffix
from ..sources.discovery.patterns import Pattern, placeholders
from . import images, lut_files
from .video.codecs import CONTAINERS

NAME = "{name}"


@dataclass(frozen=True)
class OutputName:
    """One image or LUT, a numbered sequence of them, or a video."""

    path: Path
    pattern: Pattern | None = None  # of the file's name, if it is a sequence
    folder: Path = Path()  # the start of the path, if it is to be taken as typed

    @classmethod
    def parse(cls, path: Path, example: str = "frame.####.png") -> "OutputName":
        """`example` is the name to advise if the path is only a folder."""
        suffix = path.suffix.lower()
        if suffix not in (known := (*images.SUFFIXES, *CONTAINERS, *lut_files.SUFFIXES)):
            remedy = {
                "": f"name a pattern, such as {path / example}",
                ".hdrm": "use hdrplay pack for that",
            }.get(suffix) or hint(suffix, known)
            raise UsageError(f"{path}: its extension names no format; {remedy}")
        patterns = [] if suffix in CONTAINERS else placeholders(path.name)
        return cls(path, patterns[0] if patterns and not patterns[0].could_be_text else None)

    @property
    def is_video(self) -> bool:
        return self.path.suffix.lower() in CONTAINERS

    @property
    def is_lut(self) -> bool:
        return self.path.suffix.lower() in lut_files.SUFFIXES

    @property
    def takes_name(self) -> bool:
        return NAME in self._template

    @property
    def unknown_tokens(self) -> list[str]:
        """Such as {shot}, which stay as they are."""
        return [each for each in re.findall(r"\{\w+\}", self._template) if each != NAME]

    def for_source(self, name: str) -> "OutputName":
        """The pattern is already known, so a # in the source's name stays a #."""
        pattern = self.pattern and self.pattern._replace(
            before=self.pattern.before.replace(NAME, name),
            after=self.pattern.after.replace(NAME, name),
        )
        return OutputName(self.folder / self._template.replace(NAME, name), pattern, self.folder)

    def inside(self, folder: Path) -> "OutputName":
        if self.path.anchor:
            raise UsageError(f"{self.path}: it cannot go into {folder}; give a relative name")
        return OutputName(folder / self.path, self.pattern, folder)

    def for_frame(self, number: int) -> Path:
        return self.path.with_name(self.pattern.name_for(number)) if self.pattern else self.path

    @property
    def _template(self) -> str:
        return str(Path(*self.path.parts[len(self.folder.parts) :]))


def source_name(title: str, folder: Path, *, is_sequence: bool) -> str:
    """What `{name}` stands for: "film" for film.mkv, and "shot" for shot.####.exr.

    Frames that have only numbers take their folder's name.
    """
    stem = split_suffix(title)[0]
    if is_sequence and (patterns := placeholders(stem)):
        stem = patterns[0].stem() or folder.resolve().name
    return stem if stem.strip(".") else title  # ".." would lead to another folder.


def with_folders(name: str, folders: Sequence[str]) -> str:
    """Such as "v1_beauty". A last folder that only repeats the name is left out."""
    kept = folders[:-1] if folders and folders[-1] == name else folders
    words = (re.sub(r"[:/\\]", "", each) for each in kept)  # A root or a drive has those.
    return "_".join([*filter(None, words), name])
