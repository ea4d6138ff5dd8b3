"""Keyboard and mouse: each event goes to the panels if they want it, or else to the picture."""

import math
import sys
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Literal

import glfw

from ..base.notices import reporting_errors
from ..base.parameters import Number
from ..playback.commands.look import MoveFocus, StepParameter
from ..playback.commands.notes import PinNote
from ..playback.commands.source import AddSources
from ..playback.commands.view import MoveWipe, Pan, Quit, SelectRegion, ToggleFullscreen
from ..playback.controller import Command, Controller
from ..playback.view.zoom import fraction_at
from .input import bindings, glide, keys
from .input.keymap import Keymap
from .platform.window import Window

if TYPE_CHECKING:
    from .panels.layout import Panels

_KEY_NAMES = {getattr(glfw, f"KEY_{name.upper()}"): name for name in keys.NAMED_KEYS} | {
    glfw.KEY_KP_ENTER: "enter"
}
_MODIFIER_BITS = {
    "ctrl": glfw.MOD_CONTROL | (glfw.MOD_SUPER if sys.platform == "darwin" else 0),
    "alt": glfw.MOD_ALT,
    "shift": glfw.MOD_SHIFT,
}
_US_SIGNS = "`1234567890-=[]\\;',./"  # GLFW's code for each of these keys is its ASCII code.
_US_SHIFTED = dict(zip(_US_SIGNS, '~!@#$%^&*()_+{}|:"<>?', strict=True))
_LAST_LATIN = "\u02ff"  # Greek, Cyrillic and the other scripts come after it.
_HOME_ROW = (glfw.KEY_A, glfw.KEY_S, glfw.KEY_D, glfw.KEY_F)
_WIPE_REACH = 16  # points either side of the line
_DOUBLE_CLICK_SECONDS = 0.3
_POINTER_SECONDS = 2.0  # How long a still pointer shows over a playing picture.


class InputHandler:
    """The callbacks only queue their events: glfw allows little inside one."""

    def __init__(
        self, controller: Controller, window: Window, keymap: Keymap, panels: "Panels | None"
    ) -> None:
        self._controller, self._view, self._run = controller, controller.view, controller.run
        self._window, self._keymap, self._panels = window, keymap, panels
        self._events: deque[partial[None]] = deque()
        self._key_is_held = False
        self._glide: glide.Glide | None = None
        self._has_alt_gr = self._has_ctrl = False
        self._wheel = bindings.Wheel()
        self._plain_key: tuple[int, bool] | None = None  # the last pressed, and if with Shift
        self._dragging: Literal["wipe", "picture", "region", "pin"] | None = None
        self._pressed_at = 0.0, 0.0
        self._last_click = 0.0
        self._has_moved = False
        self._geometry = self._view.size, self._view.scale
        handle = window.handle
        # A window that opens under the pointer is told of it, but that is no move by the user.
        self._position = window.to_pixels(*glfw.get_cursor_pos(handle))
        glfw.set_key_callback(handle, self._queued(self._on_key))
        glfw.set_char_callback(handle, self._queued(self._on_character))
        glfw.set_cursor_pos_callback(handle, self._queued(self._on_move))
        glfw.set_cursor_enter_callback(handle, self._queued(self._on_crossing))
        glfw.set_mouse_button_callback(handle, self._queued(self._on_button))
        glfw.set_scroll_callback(handle, self._queued(self._on_scroll))
        glfw.set_drop_callback(handle, self._queued(lambda paths: self._run(AddSources(paths))))
        glfw.set_window_close_callback(handle, self._queued(lambda: self._run(Quit())))

    def dispatch(self) -> bool:
        """Act on the events that have come, and tell whether there were any."""
        if (geometry := (self._view.size, self._view.scale)) != self._geometry:
            self._geometry = geometry
            self._events.append(partial(self._find_pointer))
        if not (self._events or self._glide):
            return False
        while self._events:
            self._view.last_input = time.monotonic()  # The last event may have taken seconds.
            with reporting_errors():
                self._events.popleft()()
        self._finish_move()
        if self._glide and (step := self._glide.advance(time.monotonic())):
            self._view.last_input = time.monotonic()
            with reporting_errors():
                self._run(step)
        return True

    def wait_seconds(self) -> float:
        """How soon to `dispatch` again, even if no event comes."""
        return glide.INTERVAL if self._glide else math.inf

    def cursor(self) -> str:
        """The shape that the pointer should have."""
        view, player = self._view, self._controller.player
        if self._panels and self._panels.wants_mouse:
            return self._panels.cursor
        if self._panels and self._panels.is_writing_note:
            return "crosshair"
        if self._dragging == "wipe" or self._is_near_wipe():
            return "sideways"
        if "probe" in view.shown:
            return "crosshair"
        is_still = time.monotonic() - view.last_input > _POINTER_SECONDS
        return "none" if is_still and player.transport.playing else "arrow"

    def _queued(self, handler: Callable[..., None]) -> Callable[..., None]:
        return lambda _window, *details: self._events.append(partial(handler, *details))

    def _on_key(self, key: int, scancode: int, action: int, bits: int) -> None:
        if action != glfw.REPEAT:  # glfw also releases every key when the focus goes.
            self._end_glide()
        if key == glfw.KEY_RIGHT_ALT:
            self._has_alt_gr = action != glfw.RELEASE
        if key in (glfw.KEY_LEFT_CONTROL, glfw.KEY_RIGHT_CONTROL):
            self._has_ctrl = action != glfw.RELEASE
        if action == glfw.RELEASE:
            return
        modifiers = {name for name, bit in _MODIFIER_BITS.items() if bits & bit}
        if self._has_alt_gr and {"ctrl", "alt"} <= modifiers:  # as Windows reports AltGr
            modifiers -= {"ctrl", "alt"}
        name, is_chord = _KEY_NAMES.get(key), bool(modifiers - {"shift"})
        if name is None and is_chord:
            name = _stand_in(key) or _own_character(key, scancode) or None
        self._key_is_held = action == glfw.REPEAT
        # AltGr, and Option on macOS, make a chord that also types a sign such as €.
        is_plain = not (is_chord or self._has_alt_gr)
        self._plain_key = (key, "shift" in modifiers) if is_plain else None
        if name is None:
            return  # It comes again as a character, by the user's own keyboard layout.
        if self._panels and self._panels.wants_key(name):
            self._panels.press_key(name, modifiers)
        else:
            self._perform(keys.chord(name, modifiers))

    def _on_character(self, code_point: int) -> None:
        typed = chr(code_point)
        if self._panels and self._panels.wants_key(typed):
            self._panels.type_text(typed)
        elif self._plain_key and not self._keymap.action_for(typed):
            key, shift = self._plain_key
            self._perform(_stand_in(key, typed, shift=shift) or typed)
        else:
            self._perform(typed)

    def _perform(self, key: str) -> None:
        action = self._keymap.action_for(key)
        if action is None or (self._key_is_held and not action.way):
            return
        if not self._key_is_held:
            self._controller.editor.begin_gesture()
        elif step := self._smooth_step(action.command):
            # It starts at the first repeat, so the system's own delay tells a hold from a press.
            self._glide = self._glide or glide.Glide(step, time.monotonic())
            return
        self._run(bindings.command_for(action, self._controller.session.layout))
        if self._panels and not self._key_is_held:
            self._panels.lay_out()  # A panel that has just opened finds its size only in the next.

    def _smooth_step(self, command: Command) -> StepParameter | None:
        """The command, if it steps a number that can take parts of a step."""
        if not isinstance(command, StepParameter):
            return None
        parameter = self._controller.player.look.known_parameters()[command.name]
        return command if isinstance(parameter, Number) and not parameter.whole else None

    def _end_glide(self) -> None:
        ended, self._glide = self._glide, None
        if ended and (step := ended.land()):
            self._run(step)

    def _on_crossing(self, has_entered: int) -> None:
        if not has_entered:
            self._view.pointer = None
            self._has_moved = True

    def _find_pointer(self) -> None:
        """No move is reported when the window changes under a pointer that is still."""
        if self._view.pointer:
            self._on_move(*glfw.get_cursor_pos(self._window.handle))
            self._has_moved = True

    def _on_move(self, x: float, y: float) -> None:
        before, self._position = self._position, self._window.to_pixels(x, y)
        self._view.pointer = self._position
        self._has_moved |= self._position != before
        if self._dragging == "wipe":
            self._move_wipe()
        elif self._dragging == "picture":
            self._run(Pan((self._position[0] - before[0], self._position[1] - before[1])))
        if self._position != before:
            self._last_click = 0

    def _finish_move(self) -> None:
        """The costly part of a move, done once for a whole run of them."""
        if not self._has_moved:
            return
        self._has_moved, pointer = False, self._view.pointer
        if self._panels:
            self._panels.move_pointer(pointer)
        if self._dragging == "region":
            self._run(SelectRegion(self._pressed_at, self._position))
        elif self._dragging == "pin":
            self._run(PinNote(self._position))
        is_free = not (self._dragging or (self._panels and self._panels.wants_mouse))
        if is_free and pointer and (placed := self._view.under(pointer)):
            x, y = (round(min(max(at, 0), 1), 3) for at in fraction_at(pointer, placed.reference))
            self._run(MoveFocus(x, y))

    def _on_button(self, button: int, action: int, _bits: int) -> None:
        view, is_down = self._view, action == glfw.PRESS
        if is_down:
            view.pointer, self._has_moved = self._position, True
        self._finish_move()
        if is_down:
            self._controller.editor.begin_gesture()
        is_for_panels = self._panels is not None and self._panels.wants_mouse
        if self._panels:
            self._panels.press_button(button, is_down=is_down)
        self._dragging = None
        if is_down and not is_for_panels and button != glfw.MOUSE_BUTTON_RIGHT:
            self._press_on_picture(is_left=button == glfw.MOUSE_BUTTON_LEFT)

    def _press_on_picture(self, *, is_left: bool) -> None:
        view, now = self._view, time.monotonic()
        if is_left and self._panels and self._panels.is_writing_note:
            self._dragging = "pin"
            self._run(PinNote(self._position))
            return
        if is_left and now - self._last_click < _DOUBLE_CLICK_SECONDS:
            self._last_click = 0
            self._run(ToggleFullscreen())
            return
        self._last_click, self._pressed_at = now, self._position
        if is_left and "probe" in view.shown and not self._is_near_wipe():
            self._dragging = "region"
            self._run(SelectRegion(self._position, self._position))
        elif is_left and view.wipe_column is not None and (view.zoom.fits or self._is_near_wipe()):
            self._dragging = "wipe"
            self._move_wipe()
        else:
            self._dragging = "picture"

    def _on_scroll(self, _across: float, up: float) -> None:
        self._finish_move()
        if self._panels and self._panels.wants_mouse:
            self._panels.scroll(up)
        elif command := self._wheel.turn(up, self._controller.session.layout, zooms=self._has_ctrl):
            self._run(command)

    def _is_near_wipe(self) -> bool:
        view = self._view
        column = math.inf if view.wipe_column is None else view.wipe_column
        return abs(self._position[0] - column) <= _WIPE_REACH * view.scale

    def _move_wipe(self) -> None:
        self._run(MoveWipe(self._position[0] / self._view.viewport[0]))


def _stand_in(key: int, typed: str = "", *, shift: bool = False) -> str | None:
    """What the key types on a US keyboard, if the layout has no Latin letters. Otherwise None."""
    is_letter = glfw.KEY_A <= key <= glfw.KEY_Z
    if not (is_letter or (0 < key < 128 and chr(key) in _US_SIGNS)):
        return None
    # What was typed counts first: just after a switch of layout, the keys' names may be stale.
    is_latin = typed <= _LAST_LATIN and any(_own_character(each).isascii() for each in _HOME_ROW)
    # A Latin layout may still have a letter of its own in place of one, as Turkish has ı.
    if is_latin and (not is_letter or _own_character(key).isascii()):
        return None
    return _US_SHIFTED.get(chr(key), chr(key)) if shift else chr(key).lower()


def _own_character(key: int, scancode: int = 0) -> str:
    """What the key types with no modifier, or "" if nothing."""
    return str(glfw.get_key_name(key, scancode) or "").lower()
