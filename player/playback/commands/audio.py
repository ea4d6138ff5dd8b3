"""Commands for the volume, the audio track, its timing and the device."""

from abc import abstractmethod

from ...model.sound import DELAY, VOLUME
from ..audio.sound import Sound
from ..controller import Command, Controller
from ..wording import timing

MOST_VOLUME = VOLUME.high / 100


class _SoundCommand(Command):
    def run(self, controller: Controller) -> str:
        if not (audio := controller.player.audio):
            return "this source has no sound"
        message = self.change(audio)
        audio.apply()
        return message

    @abstractmethod
    def change(self, audio: Sound) -> str:
        """Returns the message."""


class SetVolume(_SoundCommand):
    volume: float  # 0 to `MOST_VOLUME`; 1 is the track's own

    def change(self, audio: Sound) -> str:
        audio.volume, audio.muted = min(max(round(self.volume, 2), 0), MOST_VOLUME), False
        return f"volume {audio.volume:.0%}"


class StepVolume(_SoundCommand):
    by: int

    def change(self, audio: Sound) -> str:
        return SetVolume(audio.volume + self.by * VOLUME.step / 100).change(audio)


class ToggleMute(_SoundCommand):
    def change(self, audio: Sound) -> str:
        audio.muted ^= True
        return "muted" if audio.muted else f"volume {audio.volume:.0%}"


class ChooseAudioTrack(_SoundCommand):
    track: int | None = None  # an index. None takes the next.

    def change(self, audio: Sound) -> str:
        audio.track = track = audio.number % len(audio.tracks) if self.track is None else self.track
        return f"sound track {audio.number} of {len(audio.tracks)}: {audio.tracks[track]}"


class ShiftSound(_SoundCommand):
    by: int  # steps later; 0 puts it back

    def change(self, audio: Sound) -> str:
        audio.delay = DELAY.stepped(audio.delay, self.by) if self.by else 0.0
        return f"sound {timing(audio.delay)}"


class ToggleNightSound(_SoundCommand):
    def change(self, audio: Sound) -> str:
        audio.night ^= True
        return f"night sound {'on' if audio.night else 'off'}"


class ChooseAudioDevice(_SoundCommand):
    name: str  # one of `Sound.devices`. Empty is the system's default.

    def change(self, audio: Sound) -> str:
        audio.device = self.name
        return f"sound on {self.name or 'the default device'}"
