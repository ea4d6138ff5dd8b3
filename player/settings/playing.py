"""What a session plays, and how."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol, Self

from ..base.notation import SizeChoice, parse_size
from ..base.parameters import Choice, Notation, Number, Switch
from ..base.setting import Saved, group, setting
from ..model.clip import Clip
from ..model.input_options import InputOptions
from ..model.sound import SoundChoice
from ..pipeline.options import PipelineOptions

UI_SCALE = Number(
    "ui-scale", "auto", "The size of the window's text and controls. auto grows with the window.",
    low=0.75, high=4, step=0.25, words=("auto",), label="text size",
)  # fmt: skip
_SIZE = Notation("size", "The window's: WxH, or as 720p.", parse=parse_size)
_DEVICE = Notation(
    "audio-device", "The sound output, by a part of its name.", parse=str, default=""
)
_NOTES = Notation("notes", "Keep notes in this file, and not in your data folder.", parse=Path)
_SCREEN = Number(
    "screen", 1, "The monitor to open on. 1 is the primary one.", low=1, high=99, step=1, whole=True
)
_LAYOUT = Choice(
    "layout", "auto", "The window's controls. auto is watch for video, and review for the rest.",
    words=("auto", "watch", "review"),
)  # fmt: skip
_SPEED = Number("speed", 1.0, "How fast to play: 2 is twice as fast.", low=0.125, high=8, step=0.25)


class PlaylistItem(Protocol):
    """Whatever can be opened as a clip."""

    @property
    def name(self) -> str: ...

    @property
    def arguments(self) -> tuple[str, ...]:
        """The words that name this clip on a command line."""

    def open(self, input_options: InputOptions) -> Clip: ...


def _saved_switch(name: str, text: str) -> Any:
    return setting(Switch(name, False, text), saved=Saved.USER_FILE)


@dataclass(frozen=True, kw_only=True)
class PlayOptions(PipelineOptions):
    size: SizeChoice | None = setting(_SIZE, "SIZE", saved=Saved.USER_FILE)
    ui_scale: float | str = setting(UI_SCALE, "FACTOR", saved=Saved.USER_FILE)
    layout: str = setting(_LAYOUT, saved=Saved.USER_FILE)
    speed: float = setting(_SPEED, "FACTOR")
    notes: Path | None = setting(_NOTES, "FILE")
    fullscreen: bool = _saved_switch("fullscreen", "Start in full screen.")
    screen: int | None = setting(_SCREEN, "NUMBER", optional=True)
    paused: bool = _saved_switch("paused", "Start paused.")
    once: bool = _saved_switch("once", "Exit at the end, instead of looping.")
    single: bool = _saved_switch("single", "Open a numbered file alone, without its sequence.")
    mute: bool = _saved_switch("mute", "Start with the sound off.")
    no_ui: bool = _saved_switch("no-ui", "Draw nothing over the picture.")
    sound: SoundChoice = group(SoundChoice)
    audio_device: str = setting(_DEVICE, saved=Saved.USER_FILE)
    untimed: bool = setting(Switch("untimed", False, "Every frame, as fast as possible."))
    headless: bool = setting(Switch("headless", False, "Play off screen."))
    is_attended: bool = False  # A person has the window, and no program drives it.
    compiles_in_background: bool = False  # and meanwhile plays on estimates
    use_index: bool = True  # the statistics kept on disk
    compare: PlaylistItem | None = None  # B, found from the review's source

    def for_user(self) -> Self:
        """As a person plays, where a benchmark or a test takes the options as they are."""
        reading, is_seen = self.input_options.for_playing(), not self.headless
        return replace(self, input_options=reading, compiles_in_background=is_seen)

    def for_watching(self) -> Self:
        """Where no program is told a frame's number, a long film need not be scanned."""
        may_estimate = not (self.untimed or self.selection.frames)
        return replace(self, input_options=replace(self.input_options, may_estimate=may_estimate))

    def with_layer(self, layer: str | None) -> Self:
        return replace(self, input_options=replace(self.input_options, layer=layer))
