"""Commands that change the look, or save it."""

import itertools
import math
import shlex
from dataclasses import replace
from pathlib import Path

from ...base import notices
from ...base.parameters import Choice, Number, Parameter, Switch, Text, Value
from ...base.setting import configured, settings_of
from ...pipeline.compose.review import COMPARE, Review
from ...settings import default_looks, presets
from ...settings.ignored import why_ignored
from ...tonemapping import operators
from ...tonemapping.adaptation import ADAPT, FOCUS_X, FOCUS_Y, method_named
from ...tonemapping.look import DISPLAY, GAMMA, OCIO, SHADOWS, VIEW
from ...tonemapping.source_defaults import KINDS
from .. import wording
from ..controller import Command, Controller, cycled
from ..look_editor import LookEditor


class SetParameter(Command):
    parameter: Parameter
    value: object = None  # None restores the default.

    def run(self, controller: Controller) -> None:
        look = controller.player.look.without(self.parameter)
        settings = {} if self.value is None else {self.parameter.name: self.value}
        controller.editor.adopt(look.changed(settings))


class SetLook(Command):
    settings: dict[str, object]  # by name: the operator, its look, and the review

    def run(self, controller: Controller) -> None:
        player, of_look = controller.player, dict(self.settings)
        keys = {row.key for row in settings_of(Review)} - {COMPARE.name}
        of_review = {key: of_look.pop(key) for key in keys & of_look.keys()}
        look = player.look.changed(of_look)
        # An argument of a user's operator wins.
        taken = {key: of_review.pop(key) for key in of_review.keys() & look.known_parameters()}
        review = configured(player.review, of_review | {COMPARE.name: player.tracks.b})
        controller.editor.adopt(look.changed(taken))
        player.review = replace(review, source=player.review.source)


class ChooseDisplay(Command):
    """The view stays if the display has it, and else becomes its first."""

    name: str

    def run(self, controller: Controller) -> None:
        from ...colour import ocio

        look = controller.player.look
        views = ocio.config(look[OCIO]).views(self.name)
        view = look[VIEW] if look[VIEW] in views else views[0]
        controller.editor.adopt(look.changed({DISPLAY.name: self.name, VIEW.name: view}))


class StepParameter(Command):
    name: str
    by: float  # presses. A held key moves a number by parts of one.

    def run(self, controller: Controller) -> str:
        editor, look = controller.editor, controller.player.look
        parameter, active = look.known_parameters()[self.name], look.active_parameters()
        if parameter is GAMMA and GAMMA not in active and SHADOWS in active:
            parameter = SHADOWS  # the other way to brighten what is dark
        if parameter not in active:
            return why_ignored(self.name, look)
        editor.adopt(look.changed({parameter.name: _stepped(editor, parameter, self.by)}))
        value = editor.look[parameter]
        answer = wording.setting(parameter, value)
        if isinstance(parameter, Number):
            controller.view.gauge = answer, parameter
        if parameter is ADAPT:
            return f"{answer}{wording.SEPARATOR}{method_named(value).summary}"
        return answer


class ChooseOperator(Command):
    operator: operators.Operator

    def run(self, controller: Controller) -> str | None:
        """It tells of any value in use that the operator's own has replaced."""
        _leave_view(controller)
        before = controller.player.look
        controller.editor.choose_operator(self.operator)
        look = controller.player.look
        shared = (each for each in look.operator.tunable if each in before.operator.tunable)
        own = [wording.setting(each, look[each]) for each in shared if look[each] != before[each]]
        return f"back to its own {' and '.join(own)}" if own else None


class StepOperator(Command):
    by: int

    def run(self, controller: Controller) -> str:
        every = {each.name: each for each in controller.editor.operators()}
        chosen = every[cycled(controller.player.look.operator.name, list(every), self.by)]
        restored = ChooseOperator(chosen).run(controller)
        parts = wording.operator_name(chosen), restored, chosen.summary
        return wording.SEPARATOR.join(filter(None, parts))


class ResetLook(Command):
    def run(self, controller: Controller) -> str:
        controller.editor.reset()
        return f"reset to {wording.look_summary(controller.player.look)}"


class Undo(Command):
    redo: bool = False

    def run(self, controller: Controller) -> str:
        if controller.editor.undo(redo=self.redo):
            look = wording.look_summary(controller.player.look)
            return f"{'redone' if self.redo else 'undone'}: now {look}"
        return f"nothing to {'redo' if self.redo else 'undo'}"


class ToggleLock(Command):
    def run(self, controller: Controller) -> str:
        if ADAPT not in controller.player.look.active_parameters():
            return "this picture does not adapt, so there is nothing to lock"
        before = controller.player.look
        controller.editor.toggle_lock()
        if controller.player.look == before:
            return "this frame has no light to lock to"
        if (method := controller.player.look[ADAPT]) == "fixed":
            return "auto exposure locked: a brighter frame or source now looks brighter"
        return f"auto exposure unlocked: adaptation {ADAPT.show(method)}"


class MoveFocus(Command):
    """The pointer moves it all the time, so it is not a change to undo."""

    x: float
    y: float

    def run(self, controller: Controller) -> None:
        player = controller.player
        if player.look.has_focus and not controller.view.focus_is_pinned:
            shown = player.prepared
            x, y = shown.stats.bars.in_picture(self.x, self.y) if shown else (self.x, self.y)
            player.look = player.look.changed({FOCUS_X.name: x, FOCUS_Y.name: y})


class PinFocus(Command):
    def run(self, controller: Controller) -> str:
        if not controller.player.look.has_focus:
            return "there is no spot to pin until metering is set to center"
        controller.view.focus_is_pinned ^= True
        is_pinned = controller.view.focus_is_pinned
        return f"the metering spot {'is pinned' if is_pinned else 'follows the pointer'}"


class LoadPreset(Command):
    name: str

    def run(self, controller: Controller) -> str:
        controller.editor.adopt(presets.load(self.name, controller.player.look))
        return f"{self.name}: {wording.look_summary(controller.player.look)}"


class SavePreset(Command):
    name: str = ""  # With none, it takes the first of look-1, look-2… that is free.

    def run(self, controller: Controller) -> str | None:
        look, taken = controller.player.look, presets.names()
        numbered = (f"look-{count}" for count in itertools.count(1))
        name = self.name or next(each for each in numbered if each not in taken)
        is_confirmed, controller.preset_to_replace = name == controller.preset_to_replace, ""
        if (name in taken or Path(name).is_file()) and not is_confirmed:
            controller.preset_to_replace = name
            return f"{name} exists already; save again to replace it"
        path = presets.save(look, name, overwrite=is_confirmed)
        own = ["--operator", look.operator.name] if look.operator.file else []
        own += ["--adapt", look[ADAPT]] if look.own_adaptation else []
        notices.inform(f"saved {path}; use it with {shlex.join(['--preset', name, *own])}")
        return None


class MakeDefault(Command):
    def run(self, controller: Controller) -> str:
        look = controller.player.look = default_looks.save(controller.player.look)
        return f"{KINDS[look.kind]} now open with {wording.look_summary(look)}"


def _leave_view(controller: Controller) -> None:
    if controller.player.look[VIEW]:
        SetParameter(VIEW).run(controller)


def _stepped(editor: LookEditor, parameter: Parameter, presses: float) -> Value:
    match parameter:
        case Number():
            number = editor.number(parameter)
            if number == math.inf and presses > 0:
                return "inf"
            return parameter.stepped(min(number, parameter.high), presses)
        case Choice() if parameter is ADAPT:
            return cycled(editor.look[ADAPT], editor.adaptations(), round(presses))
        case Choice():
            return parameter.stepped(editor.look[parameter], round(presses))
        case Switch():
            return not editor.look[parameter]
        case Text():
            return str(editor.look[parameter])
