"""Everything that a user can do, each declared once. Keys, buttons and help refer to these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .controller import Viewer


@dataclass(frozen=True)
class Action:
    """Neighbours with one subject share a line of the help screen."""

    name: str
    keys: tuple[str, ...]
    subject: str
    run: Callable[["Viewer"], object]
    way: str = ""  # which way it takes its subject, such as "up"
    repeats: bool = False  # while its key is held

    @property
    def help(self) -> str:
        return f"{self.subject}: {self.way}" if self.way else self.subject


def _one(name: str, keys: str, subject: str, run: Callable[["Viewer"], object]) -> Action:
    return Action(name, tuple(keys.split()), subject, run)


def _pair(
    stem: str, subject: str, run: Callable[["Viewer", int], object], **keys_by_way: str
) -> tuple[Action, ...]:
    """Two opposite actions. `run` gets +1 for the first way, and −1 for the second."""

    def action(way: str, sign: int) -> Action:
        keys = tuple(keys_by_way[way].split())
        return Action(f"{stem}_{way}", keys, subject, lambda v: run(v, sign), way, repeats=True)

    return tuple(map(action, keys_by_way, (1, -1)))


def _tune(name: str, letter: str) -> tuple[Action, ...]:
    return _pair(
        name, name.capitalize(), lambda v, by: v.tuning.step(name, by),
        up=letter, down=letter.upper(),
    )  # fmt: skip


def _cycle(
    stem: str, subject: str, letter: str, run: Callable[["Viewer", int], object]
) -> tuple[Action, ...]:
    return _pair(stem, subject, run, next=letter, previous=letter.upper())


def _jump(stem: str, subject: str, seconds: float, forward: str, back: str) -> tuple[Action, ...]:
    return _pair(
        stem, subject, lambda v, by: v.transport.jump(by * seconds), forward=forward, back=back
    )


GROUPS: dict[str, tuple[Action, ...]] = {
    "Look": (
        *_tune("exposure", "e"),
        *_tune("bias", "b"),
        *_tune("ldmax", "d"),
        *_tune("key", "k"),
        *_tune("white", "w"),
        *_tune("gamma", "g"),
        *_cycle("operator", "Operator", "t", lambda v, by: v.tuning.step_operator(by)),
        *_cycle("adapt", "Adaptation", "a", lambda v, by: v.tuning.step("adapt", by)),
        _one("metering", "m", "Next metering", lambda v: v.tuning.step("metering", 1)),
        _one("pin_focus", "M", "Pin or free the focus", lambda v: v.toggle_focus_pin()),
        _one("reset", "backspace", "Reset the look", lambda v: v.tuning.reset()),
        _one("undo", "ctrl+z", "Undo", lambda v: v.tuning.undo()),
        _one("redo", "ctrl+y ctrl+shift+z", "Redo", lambda v: v.tuning.redo()),
    ),
    "Playback": (
        _one("play", "space", "Play or pause", lambda v: v.transport.toggle()),
        *_pair(
            "frame", "Frame", lambda v, by: v.transport.step(by), forward="right .", back="left ,"
        ),
        *_jump("second", "Second", 1, "shift+right", "shift+left"),
        *_jump("ten_seconds", "Ten seconds", 10, "up", "down"),
        *_jump("minute", "Minute", 60, "page_up", "page_down"),
        _one("first_frame", "home", "First frame", lambda v: v.transport.seek(v.transport.first)),
        _one("last_frame", "end", "Last frame", lambda v: v.transport.seek(v.transport.last)),
        *_pair("speed", "Speed", lambda v, by: v.change_speed(by), up="]", down="["),
        _one("reverse", "r", "Reverse", lambda v: v.reverse()),
        _one("mark_in", "i", "Set or clear the in mark", lambda v: v.toggle_mark_in()),
        _one("mark_out", "o", "Set or clear the out mark", lambda v: v.toggle_mark_out()),
        _one("loop", "l", "Loop, once or ping-pong", lambda v: v.step_loop()),
    ),
    "Inspect": (
        _one("histogram", "h", "Histogram and tone curve", lambda v: v.toggle("histogram")),
        _one("false_colour", "x", "False colour", lambda v: v.toggle("false_colour")),
        _one("probe", "p", "Pixel probe", lambda v: v.toggle("probe")),
        *_cycle("channel", "Channel", "v", lambda v, by: v.step_channel(by)),
        _one("compare", "c", "Compare with the look as it is", lambda v: v.toggle_compare()),
        _one("compare_clipped", "C", "Compare with plain clipping", lambda v: v.compare_clipped()),
        _one("fit", "z", "Fit or 1:1", lambda v: v.toggle_fit()),
        *_pair("zoom", "Zoom", lambda v, by: v.zoom_by(by), **{"in": "+ =", "out": "-"}),
    ),
    "Source and sound": (
        *_cycle("source", "Source", "n", lambda v, by: v.step_source(by)),
        *_cycle("layer", "Layer", "y", lambda v, by: v.step_layer(by)),
        *_pair("volume", "Volume", lambda v, by: v.step_volume(by), up="0", down="9"),
        _one("mute", "u", "Mute", lambda v: v.toggle_mute()),
        _one("sound_track", "j", "Next sound track", lambda v: v.step_sound_track()),
    ),
    "Save": (
        _one("save_picture", "s", "Save the picture", lambda v: v.session.save_picture()),
        _one("save_frame", "S", "Save the HDR frame", lambda v: v.session.save_frame()),
        _one("save_preset", "ctrl+s", "Save the look as a preset", lambda v: v.save_preset()),
        _one("copy_command", "ctrl+c", "Copy the export command", lambda v: v.copy_command()),
    ),
    "Window": (
        _one("settings", "tab", "Settings", lambda v: v.toggle("settings")),
        _one("controls", "shift+tab", "Show or hide the controls", lambda v: v.step_controls()),
        _one("fullscreen", "f f11", "Full screen", lambda v: v.desktop.toggle_fullscreen()),
        _one("help", "? f1", "Help", lambda v: v.toggle("help")),
        _one("escape", "escape", "Go back, or quit", lambda v: v.escape()),
        _one("quit", "q", "Quit", lambda v: v.quit()),
    ),
}

ACTIONS = {action.name: action for group in GROUPS.values() for action in group}
