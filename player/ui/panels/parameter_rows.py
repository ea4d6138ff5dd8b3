"""A parameter's row in the settings, made from its declaration."""

import math
from dataclasses import dataclass

from slimgui import imgui

from ...base.parameters import Choice, Number, Parameter, Switch
from ...base.rectangle import Rectangle
from ...playback import wording
from ...playback.actions import ACTIONS
from ...playback.commands.look import SetParameter
from ...tonemapping import adaptation, data_view
from ...tonemapping.operators import EXPOSURE, LDMAX
from ..toolkit import icons, theme
from ..toolkit.form import Form, reset_box
from ..toolkit.kit import Option, place_field
from . import readout

_VALUE_WIDTH = 88
_MOST_STEPS = 1000  # A range of more steps than this is too wide to drag along.
_MOST_STOPS = 16
_POSITIONS = 100  # A slider stops at no fewer round values than this.


@dataclass(frozen=True)
class Span:
    """The part of a parameter's range that its slider covers. Typing reaches the rest."""

    low: float
    high: float
    logarithmic: bool = False
    whole: bool = False

    def fraction_of(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def value_at(self, fraction: float) -> float:
        """A round value, since a pointer means no more than that."""
        if self.logarithmic:
            value = float(f"{self.low * (self.high / self.low) ** fraction:.2g}")
        else:
            decimals = -math.floor(math.log10((self.high - self.low) / _POSITIONS))
            value = round(self.low + fraction * (self.high - self.low), decimals) + 0.0  # never −0
        return min(max(round(value) if self.whole else value, self.low), self.high)


_CHOSEN = {EXPOSURE: Span(-8, 8), LDMAX: Span(10, 1000, logarithmic=True)}


def span_for(parameter: Number, data_range: tuple[float, float] | None = None) -> Span:
    if data_range and parameter in data_view.PARAMETERS:
        margin = (data_range[1] - data_range[0]) / 2
        return Span(data_range[0] - margin, data_range[1] + margin)
    if parameter in _CHOSEN:
        return _CHOSEN[parameter]
    low, high, default = parameter.low, parameter.high, parameter.default
    if parameter.logarithmic:
        if not isinstance(default, str):
            low = max(low, default / 2 ** (_MOST_STOPS / 2))
        high = min(high, low * 2**_MOST_STOPS)
    elif high - low > _MOST_STEPS * parameter.step and not isinstance(default, str):
        ends = (0, 3 * default) if default else (-10 * parameter.step, 10 * parameter.step)
        low, high = max(low, min(ends)), min(high, max(ends))
    return Span(low, high, parameter.logarithmic, parameter.whole)


class ParameterRows:
    def __init__(self, form: Form) -> None:
        self._form, self._kit = form, form.kit
        self._typed = ""  # in the field that is being edited

    def draw(self, parameter: Parameter, label: str = "") -> None:
        kit, look, name = self._kit, self._kit.player.look, parameter.name
        box = self._form.labelled(label or parameter.label, parameter.help, self.footnote(name))
        match parameter:
            case Number():
                self._draw_slider(parameter, box._replace(right=box.right - _VALUE_WIDTH - 4))
                self._draw_field(parameter, box._replace(left=box.right - _VALUE_WIDTH))
            case Choice():
                self._draw_choice(parameter, box)
            case Switch():
                imgui.set_cursor_screen_pos(box[:2])
                if imgui.checkbox(f"##{name}", look[parameter])[0]:
                    kit.send(SetParameter(parameter, not look[parameter]))
                kit.tooltip(parameter.help)
        if look[parameter] != (default := look.default(parameter)):
            if kit.button(f"{name} reset", icons.RESET, reset_box(box)):
                kit.send(SetParameter(parameter))
            kit.tooltip(f"Back to {parameter.show(default)}")
        if isinstance(parameter, Number) and parameter.words:
            self._draw_words(parameter)

    def footnote(self, name: str) -> str:
        """The parameter's name for flags and files, and the keys that step it, if any do."""
        actions = (name + ending for ending in ("", "_up", "_down", "_next", "_previous"))
        keys = "  ".join(self._kit.keys_for(each) for each in actions if each in ACTIONS).strip()
        return wording.SEPARATOR.join(filter(None, [keys and f"Keys: {keys}", f"--set {name}=…"]))

    def _draw_choice(self, parameter: Choice, box: Rectangle[float]) -> None:
        kit = self._kit
        plain = (Option(word, SetParameter(parameter, word)) for word in parameter.words)
        options = readout.adaptation_options(kit) if parameter is adaptation.ADAPT else plain
        kit.dropdown(parameter.name, parameter.show(kit.player.look[parameter]), options, box)
        kit.tooltip(parameter.help)

    def _draw_slider(self, parameter: Number, box: Rectangle[float]) -> None:
        kit, editor = self._kit, self._kit.controller.editor
        span, value = span_for(parameter, editor.look.data_range), editor.look[parameter]
        colour = theme.DIM if isinstance(value, str) else theme.ACCENT
        moved = kit.slider(parameter.name, span.fraction_of(editor.number(parameter)), box, colour)
        if imgui.is_item_hovered() and moved is None:
            kit.tooltip(parameter.help, self.footnote(parameter.name))
        if moved is not None and span.value_at(moved) != value:
            kit.send(SetParameter(parameter, span.value_at(moved)))

    def _draw_field(self, parameter: Number, box: Rectangle[float]) -> None:
        kit, editor, unit = self._kit, self._kit.controller.editor, parameter.unit
        place_field(box)
        shown = parameter.show(editor.number(parameter)).removesuffix(unit).strip()
        is_word = isinstance(editor.look[parameter], str)
        imgui.push_style_color(imgui.Col.TEXT, theme.DIM if is_word else theme.TEXT)
        is_edited, text = imgui.input_text(
            f"##{parameter.name} value", shown, imgui.InputTextFlags.AUTO_SELECT_ALL
        )
        imgui.pop_style_color()
        if is_edited:
            self._typed = text
        if imgui.is_item_deactivated_after_edit() and self._typed != shown:
            kit.send(SetParameter(parameter, self._typed.strip().removesuffix(unit)))
        if unit and not imgui.is_item_active() and kit.width_of(shown + unit) < box.width - 11:
            kit.text(unit, box.inset(4, 0), theme.DIM, align=1)
        kit.tooltip(f"Type {parameter.allowed}.")

    def _draw_words(self, parameter: Number) -> None:
        """Buttons for the words that may stand in for the number, such as "auto"."""
        kit, room = self._kit, self._form.labelled("")
        for word in parameter.words:
            box = room._replace(right=room.left + kit.width_of(word) + 12)
            fill = theme.ACCENT_WASH if kit.player.look[parameter] == word else theme.FIELD
            if kit.text_button(f"{parameter.name} {word}", word, box, fill):
                kit.send(SetParameter(parameter, word))
            room = room._replace(left=box.right + 4)
