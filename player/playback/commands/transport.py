"""Commands that move the playhead."""

import bisect
import re
from typing import Literal

from ...base.errors import UsageError
from ...base.notation import parse_time
from ...model.clip import TIME_ROUNDING, Clip
from ..controller import Command, Controller, cycled
from ..engine.transport import LOOP_MODES
from ..wording import loop_mode, timecode

SKIP_SECONDS = 5
_JUST_BEGUN = 2.0  # seconds into a chapter within which going back means the one before


class Play(Command):
    on: bool | None = None  # None toggles.

    def run(self, controller: Controller) -> None:
        transport = controller.player.transport
        should_play = not transport.playing if self.on is None else self.on
        (transport.play if should_play else transport.pause)()


class Seek(Command):
    to: int | Literal["first", "last"]  # an index, or an end of the range in play

    def run(self, controller: Controller) -> None:
        transport = controller.player.transport
        transport.seek(self.to if isinstance(self.to, int) else getattr(transport, self.to))


class GoToFrame(Command):
    number: int | str  # the source's own, or as it was typed: that, or a time with a colon

    def run(self, controller: Controller) -> None:
        transport, clip = controller.player.transport, controller.player.clip
        span, typed = transport.span, str(self.number).strip().replace("−", "-")
        if ":" in typed:
            transport.seek(_first_from(typed, clip, span))
            return
        if not re.fullmatch(r"[+-]?[0-9]{1,30}", typed):
            raise UsageError(
                f"{typed!r} is not a frame number; give one such as {clip.number(span[0])}, "
                "or a time such as 1:10"
            )
        first, last = clip.number(span[0]), clip.number(span[-1])
        if not first <= int(typed) <= last:
            more = "" if clip.is_indexed() else " so far"
            raise UsageError(
                f"{clip.name}: there is no frame {typed}; choose from {first}-{last}{more}"
            )
        transport.seek(span[bisect.bisect_left(span, int(typed), key=clip.number)])


def _first_from(typed: str, clip: Clip, span: range) -> int:
    """The frame that --start would begin with."""
    seconds = parse_time("the time", typed)
    start, end = clip.time(span[0]), clip.time(span[-1] + 1)
    if not int(start) <= seconds <= end + TIME_ROUNDING:  # The bar may show only whole seconds.
        limits = " to ".join(timecode(each, longest=end) for each in (start, end))
        more = "" if clip.is_indexed() else " so far"
        raise UsageError(f"{clip.name}: there is no frame at {typed}; choose from {limits}{more}")
    place = bisect.bisect_left(span, seconds - TIME_ROUNDING, key=clip.time)
    return span[min(place, len(span) - 1)]


class StepFrame(Command):
    by: int

    def run(self, controller: Controller) -> None:
        controller.player.transport.step(self.by)


class Jump(Command):
    seconds: float

    def run(self, controller: Controller) -> None:
        controller.player.transport.jump(self.seconds)


class Skip(Command):
    """A frame is too small a step to see in a video that is playing."""

    by: int

    def run(self, controller: Controller) -> None:
        player = controller.player
        is_watching = player.transport.playing and player.clip.info.is_video
        (Jump(self.by * SKIP_SECONDS) if is_watching else StepFrame(self.by)).run(controller)


class StepChapter(Command):
    by: int  # 1 or −1

    def run(self, controller: Controller) -> str:
        clip, transport = controller.player.clip, controller.player.transport
        if not (chapters := clip.chapters()):
            return "this source has no chapters"
        if self.by > 0:
            found = [
                each for each in chapters if transport.index < each.first <= transport.span[-1]
            ]
        elif shot := clip.shot_at(transport.index):  # Shots may be shorter than a key press.
            since = clip.time(transport.index) - clip.time(shot.indices.start)
            edge = (
                shot.indices.start if transport.playing and since < _JUST_BEGUN else transport.index
            )
            found = [each for each in chapters[::-1] if each.first < edge] or [chapters[0]]
        else:
            before = clip.time(transport.index) - _JUST_BEGUN
            found = [each for each in chapters[::-1] if clip.time(each.first) < before]
            found = found or [each for each in chapters[:1] if each.first <= transport.index]
        if not found:
            kind = "shot" if clip.shots() else "chapter"
            return f"there is no {'later' if self.by > 0 else 'earlier'} {kind}"
        transport.seek(found[0].first)
        return found[0].title


class StepSpeed(Command):
    by: int

    def run(self, controller: Controller) -> str:
        controller.player.transport.change_speed(self.by)
        return f"speed {controller.player.transport.speed:g}×"


class SetSpeed(Command):
    speed: float

    def run(self, controller: Controller) -> str:
        controller.player.transport.speed = self.speed
        return f"speed {self.speed:g}×"


class Reverse(Command):
    def run(self, controller: Controller) -> str:
        controller.player.transport.reverse()
        return f"direction: {'forward' if controller.player.transport.direction > 0 else 'reverse'}"


class StepLoopMode(Command):
    def run(self, controller: Controller) -> str:
        transport = controller.player.transport
        transport.loop = cycled(transport.loop, LOOP_MODES)
        return loop_mode(transport.loop, moves_on=bool(controller.session.following))


class ToggleMark(Command):
    end: Literal["in", "out"]

    def run(self, controller: Controller) -> str:
        transport = controller.player.transport
        (transport.toggle_mark_in if self.end == "in" else transport.toggle_mark_out)()
        mark = transport.mark_in if self.end == "in" else transport.mark_out
        place = "cleared" if mark is None else f"at frame {transport.clip.label(mark)}"
        return f"{self.end} mark {place}"
