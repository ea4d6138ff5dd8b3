"""Commands for the volume and the audio track."""

from ..controller import Command, Controller

_NO_AUDIO = "this source has no sound"
_VOLUME_STEP = 0.05


class SetVolume(Command):
    volume: float  # 0 to 1

    def run(self, controller: Controller) -> str:
        if not (audio := controller.player.audio):
            return _NO_AUDIO
        audio.volume, audio.muted = min(max(round(self.volume, 2), 0), 1), False
        return f"volume {audio.volume:.0%}"


class StepVolume(Command):
    by: int

    def run(self, controller: Controller) -> str:
        audio = controller.player.audio
        return SetVolume((audio.volume if audio else 0) + self.by * _VOLUME_STEP).run(controller)


class ToggleMute(Command):
    def run(self, controller: Controller) -> str:
        if not (audio := controller.player.audio):
            return _NO_AUDIO
        audio.muted ^= True
        return "muted" if audio.muted else f"volume {audio.volume:.0%}"


class ChooseAudioTrack(Command):
    track: int | None = None  # None takes the next.

    def run(self, controller: Controller) -> str:
        if not (audio := controller.player.audio):
            return _NO_AUDIO
        audio.track = (audio.track + 1) % len(audio.tracks) if self.track is None else self.track
        return f"sound track {audio.track + 1} of {len(audio.tracks)}: {audio.tracks[audio.track]}"
