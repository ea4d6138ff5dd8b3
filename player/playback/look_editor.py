"""Changes to the look, with undo, and each operator's memory of its own values."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..base.parameters import Choice, Number, Parameter, Switch, Value
from ..tonemapping import operators
from ..tonemapping.adaptation import FOCUS_X, FOCUS_Y
from ..tonemapping.look import Look
from ..tonemapping.operators import Operator
from . import wording
from .session import Session

_UNDO_STEPS = 500


@dataclass(frozen=True)
class _Snapshot:
    look: Look
    last_tuned: dict[str, Look]


class LookEditor:
    """Every change that the user makes to the look goes through here."""

    def __init__(self, session: Session, say: Callable[[str], None]) -> None:
        self._session, self._say = session, say
        self._last_tuned = {self.look.operator.name: self.look}  # by operator
        self._undo: deque[_Snapshot] = deque(maxlen=_UNDO_STEPS)
        self._redo: list[_Snapshot] = []
        self._gesture_has_changed = False
        self._own_operator: Operator | None = None

    @property
    def look(self) -> Look:
        return self._session.player.look

    def begin_gesture(self) -> None:
        """A key or button has gone down. All changes until the next one are undone together."""
        self._gesture_has_changed = False

    def number(self, parameter: Number) -> float:
        """The parameter's value, or else the number that its word stands for in this picture."""
        look, prepared = self.look, self._session.player.prepared
        operator, value = look.operator, look[parameter]
        if not isinstance(value, str):
            return float(value)
        if value == "inf":
            return math.inf
        if prepared and operator.automatic:
            keywords = operator.keywords(look.values(operator.tunable))
            meanings = operator.automatic(prepared.scene, **keywords)
            if parameter.name in meanings:
                return min(max(float(meanings[parameter.name]), parameter.low), parameter.high)
        return parameter.low if isinstance(parameter.default, str) else parameter.default

    def set(self, parameter: Parameter, given: object) -> None:
        self.adopt(self.look.changed({parameter.name: given}))

    def restore_default(self, parameter: Parameter) -> None:
        self.adopt(self.look.without(parameter))

    def step(self, name: str, presses: int) -> None:
        """Move a parameter as its key does, or say why that would change nothing."""
        look = self.look
        parameter = look.known_parameters()[name]
        if parameter not in look.active_parameters():
            self._say(_why_idle(name, look))
            return
        self.set(parameter, self._stepped(parameter, presses))
        self._say(wording.setting(parameter, self.look[parameter]))

    def operators(self) -> list[Operator]:
        """The built-in operators, and the user's own if one has been in use."""
        if self.look.operator.name not in operators.REGISTRY:
            self._own_operator = self.look.operator
        return [*operators.cycle(), *filter(None, [self._own_operator])]

    def step_operator(self, presses: int) -> None:
        every = self.operators()
        position = [each.name for each in every].index(self.look.operator.name)
        chosen = every[(position + presses) % len(every)]
        self.choose_operator(chosen)
        self._say(f"{wording.operator_name(chosen)}{wording.SEPARATOR}{chosen.summary}")

    def choose_operator(self, operator: Operator) -> None:
        """It gets the values that it was last tuned to. One never tuned takes those in use."""
        look = replace(self.look, chosen_operator=operator)
        if earlier := self._last_tuned.get(operator.name):
            look = _with_values_of(earlier, look, operator.tunable)
        self._change(look)

    def adopt(self, look: Look) -> None:
        self._change(look)
        self._last_tuned[look.operator.name] = look

    def move_focus(self, x: float, y: float) -> None:
        """The pointer moves it all the time, so this is not a change to undo."""
        self._show(self.look.changed({FOCUS_X.name: x, FOCUS_Y.name: y}))

    def reset(self) -> None:
        look = self._session.initial_look.for_source(self.look.eotf)
        self._change(self._with_latest_operator(look))
        self._last_tuned = {self.look.operator.name: self.look}
        self._say(f"reset to {wording.look_summary(self.look)}")

    def undo(self) -> None:
        if not self._undo:
            self._say("nothing to undo")
            return
        self._redo.append(self._snapshot())
        self._return_to(self._undo.pop())

    def redo(self) -> None:
        if not self._redo:
            self._say("nothing to redo")
            return
        self._undo.append(self._snapshot())
        self._return_to(self._redo.pop())

    def _stepped(self, parameter: Parameter, presses: int) -> Value:
        match parameter:
            case Number():
                number = self.number(parameter)
                if number == math.inf and presses > 0:
                    return "inf"
                return parameter.stepped(min(number, parameter.high), presses)
            case Choice():
                return parameter.stepped(self.look[parameter], presses)
            case Switch():
                return not self.look[parameter]

    def _change(self, look: Look) -> None:
        if look.settings() != self.look.settings() and not self._gesture_has_changed:
            self._undo.append(self._snapshot())
            self._redo.clear()
            self._gesture_has_changed = True
        self._show(look)

    def _show(self, look: Look) -> None:
        self.operators()  # Takes note of a user's operator before it goes out of use.
        self._session.player.look = look

    def _snapshot(self) -> _Snapshot:
        return _Snapshot(self.look, dict(self._last_tuned))

    def _return_to(self, snapshot: _Snapshot) -> None:
        look = self._with_latest_operator(snapshot.look).for_source(self.look.eotf)
        self._show(with_focus_of(self.look, look))
        self._last_tuned = snapshot.last_tuned
        self._say(wording.look_summary(self.look))

    def _with_latest_operator(self, look: Look) -> Look:
        """A user's file may have been reloaded since the look was made."""
        if look.chosen_operator is None:
            return look
        latest = {each.name: each for each in self.operators()}
        return replace(look, chosen_operator=latest.get(look.operator.name, look.operator))


def with_focus_of(donor: Look, look: Look) -> Look:
    return _with_values_of(donor, look, (FOCUS_X, FOCUS_Y))


def _with_values_of(donor: Look, look: Look, parameters: tuple[Parameter, ...]) -> Look:
    given = {each: value for each, value in donor.chosen.items() if each in parameters}
    return replace(look, chosen={**look.without(*parameters).chosen, **given})


def _why_idle(name: str, look: Look) -> str:
    if name == "gamma" and not look.operator.encoded:
        return f"the {look.transfer_name} transfer has no gamma; choose another in the settings"
    owners = [each.name for each in operators.cycle() if name in (p.name for p in each.tunable)]
    way_out = f"; it belongs to {', '.join(owners)}" if owners else ""
    return f"{wording.operator_name(look.operator)} has no {name}{way_out}"
