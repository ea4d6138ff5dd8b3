"""Commands that move the playhead."""

from typing import Literal

from ..controller import Command, Controller, cycled
from ..transport import LOOP_MODES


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


class StepFrame(Command):
    by: int

    def run(self, controller: Controller) -> None:
        controller.player.transport.step(self.by)


class Jump(Command):
    seconds: float

    def run(self, controller: Controller) -> None:
        controller.player.transport.jump(self.seconds)


class StepSpeed(Command):
    by: int

    def run(self, controller: Controller) -> str:
        controller.player.transport.change_speed(self.by)
        return f"speed {controller.player.transport.speed:g}×"


class Reverse(Command):
    def run(self, controller: Controller) -> str:
        controller.player.transport.reverse()
        return "forward" if controller.player.transport.direction > 0 else "reverse"


class StepLoopMode(Command):
    def run(self, controller: Controller) -> str:
        transport = controller.player.transport
        transport.loop = cycled(transport.loop, LOOP_MODES)
        return transport.loop


class ToggleMark(Command):
    end: Literal["in", "out"]

    def run(self, controller: Controller) -> str:
        transport = controller.player.transport
        (transport.toggle_mark_in if self.end == "in" else transport.toggle_mark_out)()
        mark = transport.mark_in if self.end == "in" else transport.mark_out
        place = "cleared" if mark is None else f"at frame {transport.clip.number(mark)}"
        return f"{self.end} mark {place}"
