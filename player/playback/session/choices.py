"""The viewer's tracks, delays and volume: carried to the next source, and kept with a film."""

from collections.abc import Sequence
from typing import NamedTuple

from ...base.languages import same_language
from ...settings.playing import PlayOptions
from ..audio.sound import Sound
from ..engine.player import Player


class TrackKind(NamedTuple):
    """What finds a track's like in another file, whose tracks may be in another order."""

    number: int  # from 1. 0 is none.
    language: str | None = None
    title: str | None = None
    is_extra: bool = False  # a commentary, or forced subtitles

    def number_among(self, tracks: Sequence["TrackKind"]) -> int | None:
        if not self.number:
            return 0
        alike = [each for each in tracks if same_language(each.language, self.language)]
        if not self.language:  # Then only the title or the place says that it is the same.
            titled = [each for each in alike if self.title and each.title == self.title]
            alike = titled or [each for each in alike if each.number == self.number]
        best = min(alike, key=self._differences, default=None)
        return best.number if best else None

    def _differences(self, other: "TrackKind") -> tuple[bool, ...]:
        """The weightiest first. Tags of one language may differ in their region."""
        return (
            other.is_extra != self.is_extra,
            other.title != self.title,
            other.language != self.language,
            other.number != self.number,
        )


class Choices(NamedTuple):
    """None is nothing to restore."""

    audio: TrackKind | None = None
    sub: TrackKind | None = None
    audio_delay: float | None = None
    sub_delay: float | None = None
    volume: float | None = None  # in per cent

    @classmethod
    def of(cls, player: Player) -> "Choices":
        subtitles, choices = player.subtitles, cls()
        if subtitles.tracks:
            kind = [TrackKind(0), *_subtitle_kinds(player)][subtitles.number]
            choices = cls(sub=kind, sub_delay=subtitles.delay)
        if sound := player.audio:
            kind, volume = [TrackKind(0), *_sound_kinds(sound)][sound.number], sound.volume * 100
            return choices._replace(audio=kind, audio_delay=sound.delay, volume=round(volume, 2))
        return choices

    def unless_in(self, options: PlayOptions) -> "Choices":
        """A track that the command line names outweighs one that was stored."""
        return self._replace(
            audio=self.audio if options.sound.track is None else None,
            sub=self.sub if options.subtitles.track is None else None,
        )

    def apply_to(self, player: Player) -> None:
        """A track that has no like there leaves the player's own choice."""
        subtitles = player.subtitles
        number = self.sub.number_among(_subtitle_kinds(player)) if self.sub else None
        if number is not None and number != subtitles.number:  # Forced captions count as none.
            subtitles.show([None, *subtitles.tracks][number])
        if self.sub_delay is not None:
            subtitles.delay = self.sub_delay
        if not (sound := player.audio):
            return
        if self.audio and (number := self.audio.number_among(_sound_kinds(sound))) is not None:
            sound.track = number - 1 if number else None
        if self.audio_delay is not None:
            sound.delay = self.audio_delay
        if self.volume is not None:
            sound.volume = self.volume / 100
        sound.apply()


class CarryOver:
    """Hands each player what was chosen in those before, past any that lack the tracks."""

    def __init__(self) -> None:
        self._player: Player | None = None
        self._at_start = Choices()  # that player's, before the viewer changed any
        self._chosen = Choices()
        self._sound: Sound | None = None  # the last that there was

    def start(self, player: Player) -> None:
        if self._player:
            left, began, chosen = Choices.of(self._player), self._at_start, self._chosen
            self._chosen = Choices(
                chosen.audio if left.audio == began.audio else left.audio,
                chosen.sub if left.sub == began.sub else left.sub,
            )
            self._sound = self._player.audio or self._sound
            old, new = self._player.subtitles, player.subtitles
            new.size, new.position = old.size, old.position
        if (sound := player.audio) and (last := self._sound):
            sound.volume, sound.muted, sound.device = last.volume, last.muted, last.device
            sound.delay, sound.night = last.delay, last.night
        self._chosen.apply_to(player)
        self._player, self._at_start = player, Choices.of(player)


def _sound_kinds(sound: Sound) -> list[TrackKind]:
    numbered = enumerate(sound.infos, 1)
    return [TrackKind(at, each.language, each.title, each.is_commentary) for at, each in numbered]


def _subtitle_kinds(player: Player) -> list[TrackKind]:
    numbered = enumerate((each.info for each in player.subtitles.tracks), 1)
    return [TrackKind(at, each.language, each.title, each.is_forced) for at, each in numbered]
