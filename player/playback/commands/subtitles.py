"""Commands for the subtitle track, and its timing, size and position."""

from ...pipeline.compose.subtitle_choice import DELAY, POSITION, SIZE
from ..controller import Command, Controller
from ..wording import timing

_NO_TRACKS = "this source has no subtitles; put an SRT file beside it under the same name"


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
        subtitles.delay = DELAY.stepped(subtitles.delay, self.by) if self.by else 0.0
        return f"subtitles {timing(subtitles.delay)}"


class ShowForcedCaptions(Command):
    def run(self, controller: Controller) -> str:
        subtitles = controller.player.subtitles
        if not (captions := subtitles.forced_captions):
            return "only a disc's subtitles have forced captions inside them"
        subtitles.show(captions)
        return f"subtitles: {captions.info.label}"


class SetSubtitleSize(Command):
    factor: float

    def run(self, controller: Controller) -> str:
        size = min(max(round(self.factor, 2), SIZE.low), SIZE.high)
        controller.player.subtitles.size = size
        return f"subtitle size {size:.0%}"


class StepSubtitleSize(Command):
    by: int  # steps larger

    def run(self, controller: Controller) -> str:
        size = controller.player.subtitles.size
        return SetSubtitleSize(size + self.by * SIZE.step).run(controller)


class SetSubtitlePosition(Command):
    position: float  # 100 is the bottom

    def run(self, controller: Controller) -> str:
        position = min(max(round(self.position), POSITION.low), POSITION.high)
        controller.player.subtitles.position = position
        if position == POSITION.high:
            return "subtitles at the bottom"
        return f"subtitles raised by {POSITION.high - position:g}%"


class RaiseSubtitles(Command):
    by: int  # steps up

    def run(self, controller: Controller) -> str:
        position = controller.player.subtitles.position
        return SetSubtitlePosition(position - self.by * POSITION.step).run(controller)
