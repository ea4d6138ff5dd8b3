"""The watch layout's settings: picture, sound and subtitles, in a viewer's words."""

from slimgui import imgui

from ....base.rectangle import Rectangle
from ....pipeline.compose.subtitle_choice import POSITION
from ....playback import wording
from ....playback.audio.sound import Sound
from ....playback.commands.audio import ChooseAudioDevice
from ....playback.commands.subtitles import ChooseSubtitles
from ....playback.commands.transport import SetSpeed
from ....playback.commands.view import ShowInFull
from ....tonemapping.look import SATURATION, SHADOWS
from ....tonemapping.operators import EXPOSURE
from ...toolkit import icons, theme
from ...toolkit.form import RESET_WIDTH, Form, reset_box
from ...toolkit.kit import Kit, Option
from .. import volume
from ..parameter_rows import ParameterRows
from ..settings import draw_scaler, sound_tracks
from .menus import SPEEDS, speed_name

_PICTURE = {EXPOSURE: "brightness", SHADOWS: "dark scenes", SATURATION: "colour"}
_SPEEDS = [Option(speed_name(each), SetSpeed(each)) for each in SPEEDS]
_LABEL_WIDTH = 110
_VALUE_WIDTH = 52
_STEP_WIDTH = 30
_USUAL_DEVICE = "The system's"


class ShortSettings:
    def __init__(self, kit: Kit) -> None:
        self._kit, self._form = kit, Form(kit, _LABEL_WIDTH)
        self._rows = ParameterRows(self._form)

    def draw(self, box: Rectangle[float]) -> None:
        kit, player = self._kit, self._kit.player
        kit.tooltip_edge = box.left - 4
        with kit.docked("short settings", box, scrolls=True):
            self._draw_title()
            self._heading("Picture")
            for parameter, label in _PICTURE.items():
                if parameter in player.look.active_parameters():
                    self._rows.draw(parameter, label)
            draw_scaler(self._form, "sharpness")
            self._form.choose("speed", "", speed_name(player.transport.speed), _SPEEDS)
            if player.audio:
                self._draw_sound(player.audio)
            if player.subtitles.tracks:
                self._draw_subtitles()
            imgui.dummy((1, 1))
        kit.tooltip_edge = 0

    def _draw_title(self) -> None:
        button = self._form.title("Settings", "settings", 104)
        if self._kit.text_button("all settings", "All settings", button):
            self._kit.send(ShowInFull("settings"))

    def _heading(self, text: str) -> None:
        imgui.dummy((1, 4))
        row = self._form.row()
        start, y = self._kit.text(text, row) + theme.MARGIN, row.centre[1] // 1
        self._kit.fill(Rectangle(start, y, row.right - RESET_WIDTH, y + 1), theme.FIELD)

    def _draw_sound(self, audio: Sound) -> None:
        kit, form = self._kit, self._form
        self._heading("Sound")
        kit.dropdown("sound track", *sound_tracks(audio), self._row("track"))
        box = self._row("volume")
        slider = box._replace(right=box.right - _VALUE_WIDTH)
        volume.draw(kit, audio, slider, theme.ACCENT, "volume setting")
        kit.text(f"{audio.volume:.0%}", box, align=1)
        self._draw_timing("sound", audio.delay)
        about = "Brings loud and quiet together, so that speech is clear at a low volume."
        box = form.labelled("night sound", about, kit.keys_for("night_sound"))
        imgui.set_cursor_screen_pos(box[:2])
        if imgui.checkbox("##night_sound", audio.night)[0]:
            kit.perform("night_sound")
        if len(audio.devices) > 1 or audio.device:
            names = ("", *audio.devices)
            devices = (Option(name or _USUAL_DEVICE, ChooseAudioDevice(name)) for name in names)
            form.choose("output", "", audio.device or _USUAL_DEVICE, devices)

    def _draw_subtitles(self) -> None:
        kit, subtitles = self._kit, self._kit.player.subtitles
        self._heading("Subtitles")
        labels = ["Off", *(each.info.label for each in subtitles.tracks)]
        tracks = (Option(label, ChooseSubtitles(at)) for at, label in enumerate(labels))
        shown = subtitles.track.info.label if subtitles.track else labels[0]
        kit.dropdown("subtitle track", shown, tracks, self._row("track"))
        if subtitles.track:
            raised = POSITION.high - subtitles.position
            place = f"raised by {raised:g}%" if raised else "at the bottom"
            size = f"{subtitles.size:.0%}"
            self._draw_stepper("size", size, "subtitles_smaller", "subtitles_larger")
            self._draw_stepper("position", place, "subtitles_down", "subtitles_up")
            self._draw_timing("subtitles", subtitles.delay)

    def _row(self, label: str) -> Rectangle[float]:
        """For a label that comes under several headings."""
        row = self._form.row()
        self._kit.text(wording.capitalised(label), row, theme.DIM)
        return row._replace(left=row.left + _LABEL_WIDTH, right=row.right - RESET_WIDTH)

    def _draw_timing(self, stem: str, delay: float) -> None:
        box = self._draw_stepper(
            "timing", wording.timing(delay), f"{stem}_earlier", f"{stem}_later"
        )
        if delay:
            self._kit.action_button(f"{stem}_on_time", icons.RESET, reset_box(box))

    def _draw_stepper(self, label: str, value: str, less: str, more: str) -> Rectangle[float]:
        """A value between the buttons of two actions."""
        kit, box = self._kit, self._row(label)
        kit.fill(box, theme.FIELD, theme.ROUNDING)
        kit.text(value, box.inset(_STEP_WIDTH, 0), align=0.5)
        kit.action_button(less, icons.MINUS, box._replace(right=box.left + _STEP_WIDTH))
        kit.action_button(more, icons.PLUS, box._replace(left=box.right - _STEP_WIDTH))
        return box
