"""Sound tracks, and what the user asks of them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..base.errors import Error
from ..base.languages import in_first_language, parse_languages
from ..base.notation import parse_track
from ..base.parameters import Notation, Number, Switch
from ..base.setting import Saved, option, setting
from .clip import Clip
from .shots import SoundPiece

DELAY = Number(
    "audio-delay", 0.0, "Play the sound this many seconds later.",
    low=-3600, high=3600, step=0.05, unit="s",
)  # fmt: skip
VOLUME = Number("volume", 100.0, "Loudness, in per cent.", low=0, high=200, step=5, unit="%")


def _parse_track(given: object) -> Path | int:
    """A file that exists wins over a number or none, as it did before those were taken."""
    is_file = isinstance(given, str) and os.path.isfile(given)  # noqa: PTH113 (never raises)
    return Path(str(given)) if is_file else parse_track("sound", given)


_TRACK = Notation(
    "audio", "The sound: a file to go with the frames, or a track counted from 1.",
    parse=_parse_track, write=lambda track: str(track or "none"),
)  # fmt: skip
_LANGUAGES = Notation(
    "audio-language", "Take the track in the first of these languages, as fr,en.",
    parse=parse_languages, write=",".join, default=(),
)  # fmt: skip
_NIGHT = Switch("night-sound", False, "Bring loud and quiet sound closer together.")


class SoundInfo(NamedTuple):
    """Of one track."""

    label: str
    language: str | None = None  # an ISO 639 code
    title: str | None = None
    is_commentary: bool = False  # or a description of the picture
    is_default: bool = False


def default_first(tracks: Sequence[SoundInfo]) -> list[int]:
    """Their indices. Tracks are numbered in the file's order, and preferred in this one."""
    return sorted(range(len(tracks)), key=lambda index: not tracks[index].is_default)


@dataclass(frozen=True)
class CutSound:
    """It stands where a file would. Each piece gives its default track, or one by language."""

    name: str
    pieces: Sequence[SoundPiece]
    languages: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class SoundChoice:
    track: Path | int | None = setting(_TRACK, "FILE|NUMBER|none")  # 0 is none. None is open.
    languages: tuple[str, ...] = setting(_LANGUAGES, "LIST", saved=Saved.PLAYING)
    delay: float = setting(DELAY, "SECONDS", saved=Saved.PLAYING)
    volume: float = setting(VOLUME, "PERCENT", saved=Saved.PLAYING)
    night: bool = setting(_NIGHT, saved=Saved.PLAYING)

    @property
    def file(self) -> Path | None:
        return self.track if isinstance(self.track, Path) else None

    def source_for(self, clip: Clip) -> Path | CutSound | None:
        if pieces := () if self.file else clip.sound_pieces():
            return CutSound(clip.name, pieces, self.languages)
        return self.file or clip.audio_file()

    def file_for(self, clip: Clip) -> Path | CutSound | None:
        """What an export reads. Raises Error if there is none, and a track is named."""
        if not isinstance(path := self.source_for(clip), Path):
            self.index_in([*map(SoundInfo, clip.info.audio_tracks)] if path else (), clip.name)
        return None if self.track == 0 else path

    def index_in(self, tracks: Sequence[SoundInfo], source: str | Path) -> int | None:
        """Of the track that its number or its languages ask for, or None if they name none."""
        if not (isinstance(self.track, int) and self.track):
            order = default_first(tracks)
            languages = [tracks[index].language for index in order]
            found = (order[at] for at in in_first_language(self.languages, languages))
            return min(found, key=lambda index: tracks[index].is_commentary, default=None)
        if self.track > len(tracks):
            labels = ", ".join(f"{at} ({each.label})" for at, each in enumerate(tracks, 1))
            remedy = f"choose from {labels}" if tracks else f"give {option('audio')} a file"
            raise Error(f"it has no sound track {self.track}; {remedy}", source=source)
        return self.track - 1

    def index_or_default(self, tracks: Sequence[SoundInfo], source: str | Path) -> int:
        index = self.index_in(tracks, source)
        return default_first(tracks)[0] if index is None else index


def gain_for(volume: float) -> float:
    """A volume of 1 is the track's own. Squaring makes equal steps sound about equal."""
    return volume**2
