"""Changes to the look, with undo, and each operator's memory of its own values."""

import math
from collections import deque
from dataclasses import replace

from ..base.parameters import Number, Parameter
from ..tonemapping import data_view, exposure, operators
from ..tonemapping.adaptation import ADAPT, FOCUS_X, FOCUS_Y, OwnAdaptation, fixed
from ..tonemapping.look import Look
from ..tonemapping.operators import Operator
from .session.session import Session

_UNDO_STEPS = 500

_Snapshot = tuple[Look, dict[str, Look]]  # the look, and each operator's as it was last tuned


class LookEditor:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._last_tuned = {self.look.operator.name: self.look}  # by operator
        self._undo: deque[_Snapshot] = deque(maxlen=_UNDO_STEPS)
        self._redo: deque[_Snapshot] = deque()
        self._gesture_has_changed = False
        self._own_operator: Operator | None = None
        self._own_adaptation: OwnAdaptation | None = None
        self._unlocked = Look()  # the look before its adaptation was locked

    @property
    def look(self) -> Look:
        return self._session.player.look

    def begin_gesture(self) -> None:
        """A key or button has gone down. All changes until the next one are undone together."""
        self._gesture_has_changed = False

    def number(self, parameter: Number) -> float:
        """The parameter's value, or else the number that its word stands for in this scene."""
        look, prepared = self.look, self._session.player.prepared
        operator, value = look.operator, look[parameter]
        if not isinstance(value, str):
            return float(value)
        if value == "inf":
            return math.inf
        if look.data_range and parameter in data_view.PARAMETERS:
            return look.data_range[parameter is data_view.DATA_MAX]
        if prepared and operator.automatic:
            keywords = operator.keywords(look.values(operator.tunable))
            meanings = operator.automatic(prepared.scene, **keywords)
            if parameter.name in meanings:
                return min(max(float(meanings[parameter.name]), parameter.low), parameter.high)
        return parameter.low if isinstance(parameter.default, str) else parameter.default

    def operators(self) -> list[Operator]:
        """The built-in operators, and the user's own if one has been in use."""
        if self.look.operator.name not in operators.REGISTRY:
            self._own_operator = self.look.operator
        return [*operators.cycle(), *filter(None, [self._own_operator])]

    def adaptations(self) -> list[str]:
        """The built-in adaptations, and the user's own if one has been in use."""
        self._own_adaptation = self.look.own_adaptation or self._own_adaptation
        return [*ADAPT.words, *filter(None, [self._own_adaptation])]

    def choose_operator(self, operator: Operator) -> None:
        """It gets the values that it was last tuned to. One never tuned takes those in use."""
        look = self.look.with_operator(operator)
        if earlier := self._last_tuned.get(operator.name):
            look = _with_values_of(earlier, look, operator.tunable)
        self._change(look)

    def adopt(self, look: Look) -> None:
        self._change(look)
        self._last_tuned[look.operator.name] = look

    def toggle_lock(self) -> None:
        """Fix the adaptation as it is on screen, or go back to the one before."""
        look, prepared = self.look, self._session.player.prepared
        if look[ADAPT] == fixed.METHOD.name:
            unlocked = self._with_latest_code(self._unlocked)
            self.adopt(_with_values_of(unlocked, look, (ADAPT, *fixed.METHOD.parameters)))
        elif prepared and prepared.stats.lit:
            self._unlocked = look
            self.adopt(exposure.locked(look, prepared.scene))

    def reset(self) -> None:
        self._change(self._with_latest_code(self._session.initial_look))
        self._last_tuned = {self.look.operator.name: self.look}

    def undo(self, *, redo: bool = False) -> bool:
        """Returns False if there is no step to take."""
        source, target = (self._redo, self._undo) if redo else (self._undo, self._redo)
        if not source:
            return False
        target.append((self.look, dict(self._last_tuned)))
        look, self._last_tuned = source.pop()
        self._show(with_focus_of(self.look, self._with_latest_code(look)))
        return True

    def _change(self, look: Look) -> None:
        before = self.look
        self._show(look)
        is_same = (self.look.settings(), self.look.target) == (before.settings(), before.target)
        if not (is_same or self._gesture_has_changed):
            self._undo.append((before, dict(self._last_tuned)))
            self._redo.clear()
            self._gesture_has_changed = True

    def _show(self, look: Look) -> None:
        self.operators()  # Remembers a user's operator before it goes out of use.
        self.adaptations()
        self._session.player.look = look

    def _with_latest_code(self, look: Look) -> Look:
        """A user's file may have been reloaded since the look was made."""
        if look.own_adaptation and str(own := self.adaptations()[-1]) == str(look.own_adaptation):
            look = replace(look, chosen={**look.chosen, ADAPT: own})
        if look.chosen_operator is None:
            return look
        latest = {each.name: each for each in self.operators()}
        return replace(look, chosen_operator=latest.get(look.operator.name, look.operator))


def with_focus_of(donor: Look, look: Look) -> Look:
    return _with_values_of(donor, look, (FOCUS_X, FOCUS_Y))


def _with_values_of(donor: Look, look: Look, parameters: tuple[Parameter, ...]) -> Look:
    given = {each: value for each, value in donor.chosen.items() if each in parameters}
    return replace(look, chosen={**look.without(*parameters).chosen, **given})
