"""The settings panel: the few controls that matter most, and the rest folded away."""

from collections.abc import Iterator, Sequence
from typing import get_args

from slimgui import imgui

from ...base.parameters import Parameter
from ...base.rectangle import Rectangle
from ...pipeline.compose.review import CHANNEL, CHANNEL_NAMES
from ...playback import wording
from ...playback.audio.sound import Sound
from ...playback.commands.audio import ChooseAudioTrack
from ...playback.commands.look import LoadPreset, SavePreset, SetLook
from ...playback.commands.source import OpenSource, ShowLayer
from ...playback.commands.view import CONTROLS, SetUiScale, ShowChannel, ShowControls
from ...renderers.composition import Scaler
from ...settings import presets
from ...settings.playing import UI_SCALE
from ...tonemapping import adaptation, data_view
from ...tonemapping.look import (
    COLOUR_PARAMETERS,
    DISPLAY_PARAMETERS,
    PATH_PARAMETERS,
    SATURATION,
    SHADOWS,
)
from ...tonemapping.source_defaults import KINDS
from ..toolkit import theme
from ..toolkit.form import Form
from ..toolkit.kit import Kit, Option, Options, place_field
from ..toolkit.long_list import LongList
from . import readout
from .colour_menus import ColourMenus
from .parameter_rows import ParameterRows

_NO_OPERATOR = {"view": "none: a view is in use", "data": "none: the layer is data"}
_OF_DISPLAY = [each for each in DISPLAY_PARAMETERS if each not in (SHADOWS, SATURATION)]
_CHANNELS = [
    Option(name, ShowChannel(channel)) for channel, name in [(None, "all"), *CHANNEL_NAMES.items()]
]
_SCALES: tuple[float | str, ...] = ("auto", 0.75, 1, 1.25, 1.5, 2, 3)
_UI_SCALES = [Option(wording.percentage(each), SetUiScale(each)) for each in _SCALES]
_CONTROLS = [Option(text, ShowControls(mode)) for mode, text in CONTROLS.items()]
_BUTTON_WIDTH = 58
_SCALERS = [Option(word, SetLook({"scaler": word})) for word in ("auto", *get_args(Scaler))]


class SettingsPanel:
    def __init__(self, kit: Kit) -> None:
        self._kit, self._form = kit, Form(kit)
        self._rows, self._colour_menus = ParameterRows(self._form), ColourMenus(self._form)
        self._preset_name = ""

    def draw(self, box: Rectangle[float]) -> None:
        kit, form, look = self._kit, self._form, self._kit.player.look
        known = look.known_parameters()
        own = [each for each in look.operator.parameters if each.name not in readout.CHIEF]
        chief = [each for each in own if not each.advanced]
        adapting = [p for p in look.own_adaptation_parameters if p.name not in readout.CHIEF]
        kit.tooltip_edge = box.left - 4
        with kit.docked("settings", box, scrolls=True):
            self._draw_title()
            self._draw_active([known[name] for name in readout.CHIEF])
            self._draw_operator()
            self._draw_active([*chief, *data_view.PARAMETERS, SHADOWS, SATURATION])
            imgui.dummy((1, 2))
            method, *others = adaptation.PARAMETERS
            self._section("Adaptation", [method, *adapting, *others])
            self._section("Display", _OF_DISPLAY)
            self._section("Advanced", [*(each for each in own if each.advanced), *PATH_PARAMETERS])
            is_managed = any(look[each] for each in COLOUR_PARAMETERS)
            form.section("Colour management", self._colour_menus.draw, is_changed=is_managed)
            form.section("Source", self._draw_source, is_changed=bool(kit.player.review.channel))
            form.section("Presets", self._draw_presets)
            form.section("Window", self._draw_window)
        kit.tooltip_edge = 0

    def _active(self, parameters: Sequence[Parameter]) -> list[Parameter]:
        active = self._kit.player.look.active_parameters()
        return [each for each in parameters if each in active]

    def _draw_active(self, parameters: Sequence[Parameter]) -> None:
        for parameter in self._active(parameters):
            self._rows.draw(parameter)

    def _section(self, heading: str, parameters: Sequence[Parameter]) -> None:
        look = self._kit.player.look
        if shown := self._active(parameters):
            is_changed = any(look[each] != look.default(each) for each in shown)
            self._form.section(heading, lambda: self._draw_active(shown), is_changed=is_changed)

    def _draw_title(self) -> None:
        reset = self._form.title("Settings", "settings", _BUTTON_WIDTH)
        self._kit.fill(reset, theme.FIELD, theme.ROUNDING)
        self._kit.action_button("reset", "Reset", reset)

    def _draw_operator(self) -> None:
        kit, editor = self._kit, self._kit.controller.editor
        current = editor.look.operator
        about = f"The tone mapping method. {wording.operator_name(current)}: {current.summary}"
        kit.dropdown(
            "operator",
            _NO_OPERATOR.get(editor.look.path) or wording.operator_name(current),
            readout.operator_options(kit),
            self._form.labelled("operator", about, self._rows.footnote("operator")),
        )

    def _draw_source(self) -> None:
        session, player, choose = self._kit.controller.session, self._kit.player, self._form.choose
        info, audio = player.clip.info, player.audio
        if self._kit.has_playlist:
            label, count, own = (
                session.playlist.label,
                len(session.playlist.items),
                session.playlist.index,
            )
            sources = LongList(count, lambda at: Option(label(at), OpenSource(at)), own)
            choose("source", "The playlist.", label(own), sources)
        if len(layers := info.layers) > 1:
            about, shown = "The part or layer of the file.", info.layer or layers[0]
            choose("layer", about, shown, (Option(each, ShowLayer(each)) for each in layers))
        if audio and len(audio.tracks) > 1:
            choose("sound", "The sound track.", *sound_tracks(audio))
        shown = CHANNEL_NAMES.get(player.review.channel or "", "all")
        choose("channel", CHANNEL.help, shown, _CHANNELS)

    def _draw_presets(self) -> None:
        kit, form = self._kit, self._form
        box = form.labelled(
            "load", "Your looks, and the papers'. The one named last is saved on exit."
        )
        kit.dropdown("preset", "choose…", _saved_presets(), box)
        box = form.labelled(
            "save as", "A name or a file, for --preset.", kit.keys_for("save_preset")
        )
        button = box._replace(left=box.right - _BUTTON_WIDTH)
        place_field(box._replace(right=button.left - 4))
        _, self._preset_name = imgui.input_text_with_hint("##name", "name", self._preset_name)
        is_entered = imgui.is_item_deactivated() and imgui.is_key_pressed(imgui.Key.KEY_ENTER)
        if kit.text_button("save", "Save", button) or is_entered:
            kit.send(SavePreset(self._preset_name.strip()))
        form.action("make_default", f"Make default for {KINDS[kit.player.look.kind]}")
        form.action("copy_command", "Copy export command")

    def _draw_window(self) -> None:
        view, choose = self._kit.view, self._form.choose
        choose(UI_SCALE.label, UI_SCALE.help, wording.percentage(view.ui_scale), _UI_SCALES)
        draw_scaler(self._form, "scaler")
        about = "When the timeline and the buttons show."
        choose("controls", about, CONTROLS[view.controls], _CONTROLS)


def sound_tracks(audio: Sound) -> tuple[str, Options]:
    """The one that plays, and the choices."""
    tracks = (Option(name, ChooseAudioTrack(at)) for at, name in enumerate(audio.tracks))
    return ("Off", *audio.tracks)[audio.number], tracks


def draw_scaler(form: Form, label: str) -> None:
    form.choose(label, "How the picture is resized.", form.kit.player.review.scaler, _SCALERS)


def _saved_presets() -> Iterator[Option]:
    """It reads the disk, so only while the list is open."""
    for name in presets.names():
        yield Option(name, LoadPreset(name))
