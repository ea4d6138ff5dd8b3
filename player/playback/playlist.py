"""What a playlist holds, and how an item becomes a player."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .. import sources
from ..base.errors import Error, reporting_errors
from ..model.clip import Clip
from ..model.input_options import InputOptions
from ..tonemapping.look import Look
from .counter import FrameCounter
from .options import PlayOptions
from .player import Player


class PlaylistItem(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def arguments(self) -> tuple[str, ...]:
        """The words that name this clip on a command line."""

    def open(self, input_options: InputOptions) -> Clip: ...


@dataclass(frozen=True)
class BorrowedClip:
    """A clip that a program has opened, and that is the program's to close."""

    clip: Clip

    @property
    def name(self) -> str:
        return self.clip.name

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(str(path.absolute()) for path in self.clip.files()) or ("SOURCE",)

    def open(self, input_options: InputOptions) -> Clip:
        return self.clip


def find(paths: Sequence[str | Path]) -> Sequence[PlaylistItem]:
    """The sources that these paths name. One that names none gets a notice, and is skipped."""
    with contextlib.suppress(Error):
        return sources.find(paths, whole_sequence=True)
    good = []
    for path in paths:
        with reporting_errors():
            sources.find([path], whole_sequence=False)
            good.append(path)
    return sources.find(good, whole_sequence=True) if good else []


def open_player(
    item: PlaylistItem, look: Look, options: PlayOptions, counter: FrameCounter
) -> Player:
    """Decodes a frame, so it is not for the thread that draws."""
    with contextlib.ExitStack() as owned:
        clip, audio = item.open(options.input_options), None
        if not isinstance(item, BorrowedClip):
            owned.enter_context(clip)
        audio_file = options.audio or clip.audio_file()
        if audio_file and not (options.headless or options.untimed):
            from .audio.output import AudioOutput

            audio = owned.enter_context(contextlib.closing(AudioOutput(audio_file)))
        player = Player(clip, look, options, counter)
        player.audio, player.owned = audio, owned.pop_all()
        return player
