"""What a playlist holds, and how an item becomes a player."""

import contextlib
import functools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from ... import sources
from ...base import notices
from ...base.errors import Error
from ...base.notices import reporting_errors
from ...model.clip import Clip
from ...model.input_options import InputOptions
from ...pipeline.track import Track
from ...settings.playing import PlayOptions
from ...sources.discovery.search import find_one
from ...sources.live import LiveImage
from ...tonemapping.look import Look
from ..engine.counter import FrameCounter
from ..engine.player import Player
from .placeholder import Placeholder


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


@dataclass(frozen=True)
class NamedSource:
    """A path or a pattern that is looked up only when it is opened."""

    name: str
    whole_sequence: bool = True  # if it names one numbered file

    @property
    def arguments(self) -> tuple[str, ...]:
        return self._source.arguments

    def open(self, input_options: InputOptions) -> Clip:
        return self._source.open(input_options)

    @functools.cached_property
    def _source(self) -> sources.Source:
        return find_one([self.name], whole_sequence=self.whole_sequence)


def find(paths: Sequence[str | Path]) -> Sequence[PlaylistItem]:
    """The sources that these paths name. Of several, one that names none only gets a notice."""
    try:
        return sources.find(paths, whole_sequence=True)
    except Error:
        if len(paths) == 1:
            raise
    good = []
    for path in paths:
        with reporting_errors():
            sources.find([path], whole_sequence=False)
            good.append(path)
    return sources.find(good, whole_sequence=True) if good else []


def path_of(item: PlaylistItem) -> str:
    """Its name, with its folder as that was typed."""
    if isinstance(item, sources.Source) and not item.title:
        return str(item.folder / item.name)
    return item.name


def labels(items: Sequence[PlaylistItem]) -> list[str]:
    """Their names. Those that share one, as versions of a shot do, have their folders too."""
    counts = Counter(item.name for item in items)
    paths = (Path(path_of(item)) if counts[item.name] > 1 else None for item in items)
    return [
        "/".join(path.parts[-2:]) if path else item.name
        for item, path in zip(items, paths, strict=True)
    ]


def open_player(
    item: PlaylistItem,
    look: Look,
    options: PlayOptions,
    counter: FrameCounter,
    *,
    must_compare: bool,
    relist: bool = False,
) -> Player:
    """Decodes a frame, so it is not for the thread that draws.

    With `relist` it takes in the frames that have arrived since the item was found.
    """
    if isinstance(item, Placeholder):
        return Player(
            item.open(options.input_options), look, replace(options, frames=None), counter
        )
    if isinstance(item, LiveImage) or isinstance(options.compare, LiveImage):
        options = replace(options, use_index=False)
    with contextlib.ExitStack() as owned:

        def opened(each: PlaylistItem) -> Clip:
            clip = each.open(options.input_options)
            if not isinstance(each, BorrowedClip):
                owned.enter_context(clip)
            newer = clip.relisted() if relist else None
            return clip if newer is None else newer

        clip, track, audio = opened(item), None, None
        try:
            track = Track.beside(clip, opened(options.compare)) if options.compare else None
        except Error as error:
            if must_compare:
                raise
            notices.warn(f"{error}; so {clip.name} is shown alone")
        audio_file = options.audio or clip.audio_file()
        if audio_file and not (options.headless or options.untimed):
            from ..audio.output import AudioOutput

            origin = 0.0 if options.audio else clip.source_time(0)
            audio = owned.enter_context(contextlib.closing(AudioOutput(audio_file, origin)))
        player = Player(clip, look, options, counter, track=track)
        player.audio, player.owned = audio, owned.pop_all()
        with reporting_errors():
            player.subtitles.show_chosen(automatic=True)
        return player
