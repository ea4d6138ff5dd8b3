"""The subtitles' settings, and the track that they choose."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Final, Literal

from ...base.errors import UsageError
from ...base.languages import in_first_language, parse_languages
from ...base.notation import parse_track
from ...base.parameters import Notation, Number
from ...base.setting import Saved, setting
from ...model.subtitles import SubtitleTrack

FORCED: Final = "forced"
DELAY = Number(
    "sub-delay", 0.0, "Show the subtitles this many seconds later.",
    low=-86_400, high=86_400, step=0.1, unit="s",
)  # fmt: skip
SIZE = Number("sub-size", 1.0, "Enlarge the subtitles by this factor.", low=0.25, high=4, step=0.1)
POSITION = Number(
    "sub-position", 100.0, "How far down the subtitles are: 100 is the bottom.",
    low=0, high=100, step=2,
)  # fmt: skip
_LANGUAGES = Notation(
    "sub-language", "Take the subtitles in the first of these languages that there is, as fr,en.",
    parse=parse_languages, write=",".join, default=(),
)  # fmt: skip


def _parse_track(given: object) -> Path | int | Literal["forced"]:
    is_word = given == FORCED and not Path(FORCED).is_file()
    return FORCED if is_word else parse_track("subtitle", given)


_TRACK = Notation(
    "sub", "Subtitles to show or burn in: a file, a track counted from 1, or forced.",
    parse=_parse_track, write=lambda track: str(track or "none"),
)  # fmt: skip


@dataclass(frozen=True)
class SubtitleChoice:
    # 0 is none. None is open.
    track: Path | int | Literal["forced"] | None = setting(_TRACK, "FILE|NUMBER|none")
    delay: float = setting(DELAY, "SECONDS")
    languages: tuple[str, ...] = setting(_LANGUAGES, "LIST", saved=Saved.PLAYING)
    size: float = setting(SIZE, "FACTOR", saved=Saved.PLAYING)
    position: float = setting(POSITION, "0..100", saved=Saved.PLAYING)

    @property
    def asks_for_a_track(self) -> bool:
        return bool(self.languages if self.track is None else self.track)

    def check_for(self, sources: int) -> None:
        if isinstance(self.track, Path) and sources > 1:
            raise UsageError(
                f"{self.track}: one subtitle file cannot go with {sources} sources; "
                "name one, or put a file beside each under its name"
            )

    def by_language(self, tracks: Sequence[SubtitleTrack]) -> SubtitleTrack | None:
        """One with all the dialogue comes before one that is forced, or has only signs."""
        found = in_first_language(self.languages, [each.info.language for each in tracks])
        return min((tracks[at] for at in found), key=_is_partial, default=None)


def automatic_track(tracks: Sequence[SubtitleTrack]) -> SubtitleTrack | None:
    """Someone put a file beside the movie on purpose, so that comes first."""
    for flag in ("is_external", "is_default", "is_forced"):
        if found := next((each for each in tracks if getattr(each.info, flag)), None):
            return found
    return None


def _is_partial(track: SubtitleTrack) -> bool:
    title = (track.info.title or "").lower()
    return track.info.is_forced or bool(re.match(r"signs\b|.*\bforced\b", title))
