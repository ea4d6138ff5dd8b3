"""What a person's keys and wheel do differently in each layout. Programs name actions directly."""

from ...playback.actions import Action
from ...playback.commands.audio import StepVolume
from ...playback.commands.transport import SKIP_SECONDS, Jump
from ...playback.commands.view import ZoomBy
from ...playback.controller import Command

_OWN_COMMANDS: dict[str, dict[str, Command]] = {
    "watch": {"skip_forward": Jump(SKIP_SECONDS), "skip_back": Jump(-SKIP_SECONDS)},
    "review": {},
}


def command_for(action: Action, layout: str) -> Command:
    return _OWN_COMMANDS[layout].get(action.name, action.command)


class Wheel:
    def __init__(self) -> None:
        self._notches = 0.0  # A touchpad turns by parts of one.

    def turn(self, up: float, layout: str, *, zooms: bool) -> Command | None:
        """With `zooms`, it does so in either layout."""
        if zooms or layout == "review":
            return ZoomBy(up) if up else None
        whole = int(turned := self._notches + up)
        self._notches = turned - whole
        return StepVolume(whole) if whole else None
