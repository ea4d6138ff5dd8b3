"""Commands for the subtitle track and its timing."""

from ..controller import Command, Controller

_NO_TRACKS = "this source has no subtitles; put an SRT file beside it under the same name"
_DELAY_STEP = 0.1  # seconds


class ChooseSubtitles(Command):
    number: int  # from 1; 0 is none

    def run(self, controller: Controller) -> str:
        subtitles = controller.player.subtitles
        subtitles.show(track := [None, *subtitles.tracks][self.number])
        if track is None:
            return "subtitles off"
        return f"subtitles {self.number} of {len(subtitles.tracks)}: {track.info.label}"


class StepSubtitles(Command):
    by: int

    def run(self, controller: Controller) -> str:
        subtitles = controller.player.subtitles
        if not subtitles.tracks:
            return _NO_TRACKS
        number = (subtitles.number + self.by) % (len(subtitles.tracks) + 1)
        return ChooseSubtitles(number).run(controller)


class ShiftSubtitles(Command):
    by: int  # steps later; 0 puts them back

    def run(self, controller: Controller) -> str:
        subtitles = controller.player.subtitles
        if not subtitles.track:
            return "no subtitles are showing" if subtitles.tracks else _NO_TRACKS
        subtitles.delay = round(subtitles.delay + self.by * _DELAY_STEP, 3) if self.by else 0.0
        return f"subtitles {timing(subtitles.delay)}"


def timing(delay: float) -> str:
    return f"{abs(delay):g} s {'later' if delay > 0 else 'earlier'}" if delay else "on time"
