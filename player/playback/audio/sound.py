"""A clip's sound as the user has set it, whether or not there is a device to play it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.sound import SoundChoice, SoundInfo, default_first, gain_for

if TYPE_CHECKING:
    from .output import AudioOutput

_SPEEDS = 0.5, 2.0  # Beyond these, stretched sound is no use.


class Sound:
    """The clock's audio. A change carries on from the same moment, and nothing blocks."""

    def __init__(
        self, infos: Sequence[SoundInfo], choice: SoundChoice, output: "AudioOutput | None" = None
    ) -> None:
        """With no `output` it only holds the settings, as it does off screen."""
        self.infos, self.tracks = infos, tuple(each.label for each in infos)
        self._file: Path | None = choice.file
        self._output = output
        self._default = next(iter(default_first(infos)), 0)
        self.track: int | None = None if choice.track == 0 else self._default  # into `tracks`
        self.delay = choice.delay  # seconds later
        self.night = choice.night
        self.volume = choice.volume / 100  # from 0 to 2
        self.muted = False
        self.device = ""  # a name or a part of one. Empty is the system's default.

    @property
    def number(self) -> int:
        """Of the track, from 1. 0 is none."""
        return 0 if self.track is None else self.track + 1

    @property
    def devices(self) -> Sequence[str]:
        """The names of the outputs that were last seen."""
        return self._output.devices if self._output else ()

    def apply(self) -> None:
        """Make what has been set heard."""
        if output := self._output:
            output.gain = 0.0 if self.muted else gain_for(self.volume)
            output.choose(self.track, self.delay, night=self.night, device=self.device)

    def as_choice(self) -> SoundChoice:
        """The one that exports what is heard. The volume is the room's, and is left out."""
        choice = SoundChoice(delay=self.delay, night=self.night)
        if self.track is None:
            return SoundChoice(0)
        if self._file:
            return replace(choice, track=self._file.absolute())
        return choice if self.track == self._default else replace(choice, track=self.number)

    def can_play(self, speed: float) -> bool:
        return bool(self._output and self.number) and _SPEEDS[0] <= speed <= _SPEEDS[1]

    def play(self, seconds: float, speed: float) -> None:
        if self._output:
            self._output.play(seconds, speed)

    def pause(self) -> None:
        if self._output:
            self._output.pause()

    def position(self) -> float | None:
        return self._output.position() if self._output else None
