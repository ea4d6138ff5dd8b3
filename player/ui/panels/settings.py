"""The settings panel, made from the declarations of the look's parameters."""

from collections.abc import Callable, Mapping, Sequence

from slimgui import imgui

from ...base.parameters import Choice, Number, Parameter, Switch
from ...playback import playlist, wording
from ...playback.actions import ACTIONS
from ...playback.commands.audio import ChooseAudioTrack
from ...playback.commands.look import ChooseOperator, LoadPreset, SavePreset, SetParameter
from ...playback.commands.source import OpenSource, ShowLayer
from ...playback.commands.view import ShowChannel
from ...playback.controller import Command
from ...playback.view_state import CHANNELS
from ...tonemapping import adaptation, data_view, presets
from ...tonemapping.look import DISPLAY_PARAMETERS, PATH_PARAMETERS
from ...tonemapping.source_defaults import KINDS
from ..toolkit import icons, theme
from ..toolkit.kit import Box, Kit
from .colour_menus import ColourMenus
from .spans import span_for

_LABEL_WIDTHS = (84, 130)  # the least and the most
_NO_OPERATOR = {"view": "none: a view is in use", "data": "none: the layer is data"}
_VALUE_WIDTH = 58
_RESET_WIDTH = 20
_HEIGHT = theme.ROW - 2


class SettingsPanel:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._colour_menus = ColourMenus(kit)
        self._typed = ""  # in the field that is being edited
        self._preset_name = ""
        self._label_width = 0.0

    def draw(self, box: Box) -> None:
        look = self._kit.player.look
        active = look.active_parameters()
        widest = max(self._kit.width_of(parameter.name) for parameter in active)
        self._label_width = min(max(widest + 10, _LABEL_WIDTHS[0]), _LABEL_WIDTHS[1])
        sections: Mapping[str, Sequence[Parameter]] = {
            "Adaptation": adaptation.PARAMETERS,
            "Display": (*DISPLAY_PARAMETERS, *PATH_PARAMETERS),
        }
        self._kit.tooltip_edge = box.left - 4
        with self._kit.docked("settings", box, scrolls=True):
            self._heading("Tone")
            self._draw_operator()
            for parameter in (*look.operator.tunable, *data_view.PARAMETERS):
                if parameter in active:
                    self._draw_parameter(parameter)
            for heading, parameters in sections.items():
                if shown := [each for each in active if each in parameters]:
                    self._heading(heading)
                for parameter in shown:
                    self._draw_parameter(parameter)
            self._heading("Colour management")
            self._colour_menus.draw(self._labelled)
            self._heading("Source")
            self._draw_source()
            self._heading("Presets")
            self._draw_presets()
        self._kit.tooltip_edge = 0

    def _next_row(self) -> Box:
        left, top = imgui.get_cursor_screen_pos()
        row = Box(left, top, left + imgui.get_content_region_avail()[0], top + _HEIGHT)
        imgui.dummy((row.width, row.height))
        return row

    def _heading(self, text: str) -> None:
        row = self._next_row()
        end, middle = self._kit.text(text, row), row.centre[1]
        self._kit.fill(Box(end + theme.MARGIN, middle + 1, row.right, middle + 2), theme.FAINT)

    def _labelled(self, text: str, about: str, footnote: str = "") -> Box:
        """Start a row, and give the room for its control."""
        row = self._next_row()
        label = row._replace(right=row.left + self._label_width - 4)
        self._kit.region(f"{text} label", label)
        self._kit.tooltip(about, footnote)
        self._kit.text(text, label, theme.DIM)
        return row._replace(left=row.left + self._label_width, right=row.right - _RESET_WIDTH)

    def _choose(
        self,
        name: str,
        about: str,
        shown: str,
        texts: Sequence[str],
        pick: Callable[[int], Command],
    ) -> None:
        box = self._labelled(name, about)
        picked = self._kit.dropdown(name, shown, lambda: [(text, "") for text in texts], box)
        if picked is not None:
            self._kit.send(pick(picked))

    def _draw_operator(self) -> None:
        kit, editor = self._kit, self._kit.controller.editor
        current, every = editor.look.operator, editor.operators()
        box = self._labelled("operator", current.summary, self._keys_for("operator"))
        picked = kit.dropdown(
            "operator",
            _NO_OPERATOR.get(editor.look.path) or wording.operator_name(current),
            lambda: [(wording.operator_name(each), each.summary) for each in every],
            box,
        )
        if picked is not None:
            kit.send(ChooseOperator(every[picked]))

    def _draw_parameter(self, parameter: Parameter) -> None:
        kit, editor = self._kit, self._kit.controller.editor
        look, name = editor.look, parameter.name
        box = self._labelled(name, parameter.help, self._footnote(parameter))
        match parameter:
            case Number():
                self._draw_number(parameter, box)
            case Choice():
                self._draw_choice(parameter, box)
            case Switch():
                imgui.set_cursor_screen_pos(box[:2])
                if imgui.checkbox(f"##{name}", look[parameter])[0]:
                    kit.send(SetParameter(parameter, not look[parameter]))
                kit.tooltip(parameter.help)
        if look[parameter] != (default := look.default(parameter)):
            corner = box._replace(left=box.right + 1, right=box.right + _RESET_WIDTH + 3)
            if kit.button(f"{name} reset", icons.RESET, corner):
                kit.send(SetParameter(parameter))
            kit.tooltip(f"Back to {parameter.show(default)}")
        if isinstance(parameter, Number) and parameter.words:
            self._draw_words(parameter)

    def _draw_choice(self, parameter: Choice, box: Box) -> None:
        kit, editor = self._kit, self._kit.controller.editor
        about = adaptation.SUMMARIES if parameter in adaptation.PARAMETERS else {}
        choices = [(word, about.get(word, "")) for word in parameter.words]
        picked = kit.dropdown(parameter.name, editor.look[parameter], lambda: choices, box)
        kit.tooltip(parameter.help)
        if picked is not None:
            kit.send(SetParameter(parameter, parameter.words[picked]))

    def _draw_number(self, parameter: Number, box: Box) -> None:
        kit, editor = self._kit, self._kit.controller.editor
        span, number = span_for(parameter, editor.look.data_range), editor.number(parameter)
        is_word = isinstance(editor.look[parameter], str)
        track = box._replace(right=box.right - _VALUE_WIDTH - 4)
        colour = theme.DIM if is_word else theme.ACCENT
        moved = kit.slider(parameter.name, span.fraction_of(number), track, colour)
        if imgui.is_item_hovered() and moved is None:
            kit.tooltip(parameter.help, self._footnote(parameter))
        if moved is not None and span.value_at(moved) != editor.look[parameter]:
            kit.send(SetParameter(parameter, span.value_at(moved)))

        imgui.set_cursor_screen_pos((box.right - _VALUE_WIDTH, box.top))
        imgui.set_next_item_width(_VALUE_WIDTH)
        shown = parameter.show(number).removesuffix(parameter.unit).strip()
        imgui.push_style_color(imgui.Col.TEXT, theme.DIM if is_word else theme.TEXT)
        is_edited, text = imgui.input_text(
            f"##{parameter.name} value", shown, imgui.InputTextFlags.AUTO_SELECT_ALL
        )
        imgui.pop_style_color()
        if is_edited:
            self._typed = text
        if imgui.is_item_deactivated_after_edit() and self._typed != shown:
            kit.send(SetParameter(parameter, self._typed))
        kit.tooltip(f"Type {parameter.allowed}.")

    def _draw_words(self, parameter: Number) -> None:
        """Buttons for the words that may stand in for the number, such as "auto"."""
        kit, editor = self._kit, self._kit.controller.editor
        row = self._next_row()
        left = row.left + self._label_width
        for word in parameter.words:
            box = row._replace(left=left, right=left + kit.width_of(word) + 12)
            is_chosen = editor.look[parameter] == word
            kit.fill(box, theme.ACCENT_WASH if is_chosen else theme.FIELD, theme.ROUNDING)
            if kit.button(f"{parameter.name} {word}", word, box):
                kit.send(SetParameter(parameter, word))
            left = box.right + 4

    def _draw_source(self) -> None:
        session, player = self._kit.controller.session, self._kit.player
        info, audio = player.clip.info, player.audio
        if len(session.sources) > 1:
            names = playlist.labels(session.sources)
            shown = names[session.source_index]
            self._choose("source", "The playlist.", shown, names, OpenSource)
        if len(layers := info.layers) > 1:
            about, shown = "The part or layer of the file.", info.layer or layers[0]
            self._choose("layer", about, shown, layers, lambda n: ShowLayer(layers[n]))
        if audio and len(audio.tracks) > 1:
            shown = audio.tracks[audio.track]
            self._choose("sound", "The sound track.", shown, audio.tracks, ChooseAudioTrack)
        self._choose(
            "channel",
            "Shows one channel as grey.",
            self._kit.view.channel or "all",
            [channel or "all" for channel in CHANNELS],
            lambda position: ShowChannel(CHANNELS[position]),
        )

    def _draw_presets(self) -> None:
        kit = self._kit
        box = self._labelled("load", "Your saved looks. The one named last is saved on exit.")
        names: list[str] = []

        def choices() -> list[tuple[str, str]]:
            names.extend(presets.names())  # It reads the disk, so only while the list is open.
            return [(name, "") for name in names] or [("none saved yet", "")]

        if (picked := kit.dropdown("preset", "choose…", choices, box)) is not None and names:
            kit.send(LoadPreset(names[picked]))

        box = self._labelled(
            "save as", "A name or a file, for --preset.", kit.keys_for("save_preset")
        )
        imgui.set_cursor_screen_pos(box[:2])
        imgui.set_next_item_width(box.width - _VALUE_WIDTH - 4)
        _, self._preset_name = imgui.input_text_with_hint("##name", "name", self._preset_name)
        is_entered = imgui.is_item_deactivated() and imgui.is_key_pressed(imgui.Key.KEY_ENTER)
        button = box._replace(left=box.right - _VALUE_WIDTH)
        kit.fill(button, theme.FIELD, theme.ROUNDING)
        if kit.button("save", "Save", button) or is_entered:
            kit.send(SavePreset(self._preset_name.strip()))

        row = self._next_row()
        reset = row._replace(right=row.left + _LABEL_WIDTHS[0])
        copy = row._replace(left=reset.right + 4, right=row.right - _RESET_WIDTH)
        default = self._next_row()._replace(right=copy.right)
        for action, text, box in (
            ("reset", "Reset", reset),
            ("copy_command", "Copy export command", copy),
            ("make_default", f"Make default for {KINDS[kit.player.look.kind]}", default),
        ):
            kit.fill(box, theme.FIELD, theme.ROUNDING)
            kit.action_button(action, text, box)

    def _footnote(self, parameter: Parameter) -> str:
        unit = f"in {parameter.unit}" if isinstance(parameter, Number) and parameter.unit else ""
        return wording.SEPARATOR.join(filter(None, [unit, self._keys_for(parameter.name)]))

    def _keys_for(self, name: str) -> str:
        """The keys that step the parameter of this name, if any do."""
        names = (name + ending for ending in ("", "_up", "_down", "_next", "_previous"))
        keys = [self._kit.keys_for(each) for each in names if each in ACTIONS]
        return f"keys  {'  '.join(keys)}" if keys else ""
