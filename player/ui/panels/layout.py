"""Lays the panels out over the picture, and hands them the input that is theirs."""

import math
import time
from collections.abc import Collection

from slimgui import imgui

from ...base.notices import Notice
from ...base.rectangle import Rectangle
from ...playback.actions import ACTIONS
from ...playback.controller import Controller
from ...playback.view.stall import Stall
from ...playback.view.zoom import Point
from ..input.keymap import Keymap
from ..osd import Osd
from ..platform.window import Window
from ..toolkit import theme
from ..toolkit.imgui_renderer import ImguiRenderer
from ..toolkit.kit import Kit, close_popup_on_escape
from . import guides, histogram, library, metadata, probe, status
from .findings.marks import draw_rings
from .layouts.interface import Layout
from .layouts.review import ReviewLayout
from .layouts.watch import WatchLayout
from .notes.card import beside_card
from .notes.field import NoteField
from .scopes.cards import Scopes

_SHOWN_SECONDS = 2.0  # after the last input, before the controls start to fade
_FADE_SECONDS = 0.3
_TOOLTIP_SECONDS = 1.0  # after the last input, while a tooltip may be on its way
# Seconds between layouts.
_BUSY_INTERVAL = 0.05  # longer than a frame, so that a fade costs a movie no extra drawings
_UNTIMED_INTERVAL = 0.25  # A benchmark's frames come faster than anyone can read a counter.
_IDLE_INTERVAL = 0.25
_NOWHERE = (-3.4028234e38, -3.4028234e38)  # ImGui's word for a pointer outside the window
_EDITING_KEYS = {
    name: imgui.Key[f"KEY_{name.upper()}"]
    for name in ("home", "end", "backspace", "delete", "enter", "escape", "tab", *"acxyz")
} | {name: imgui.Key[f"KEY_{name.upper()}_ARROW"] for name in ("left", "right", "up", "down")}


class Panels:
    """It lays out afresh after each event, so a click is never judged by a stale layout."""

    def __init__(self, controller: Controller, window: Window, keymap: Keymap, osd: Osd) -> None:
        self._controller, self._view, self._window = controller, controller.view, window
        self._context = imgui.create_context()
        self._io = io = imgui.get_io()
        io.ini_filename = None
        io.backend_flags |= imgui.BackendFlags.RENDERER_HAS_TEXTURES
        io.config_input_trickle_event_queue = io.config_input_text_cursor_blink = False
        io.config_mac_osx_behaviors = False  # Cmd arrives as Ctrl already.
        self._kit = Kit(controller, keymap, osd)
        theme.apply(self._kit.fonts.size)
        self._renderer = ImguiRenderer(window.context)
        self._note_field = NoteField(self._kit, window.copy)
        self._layouts: dict[str, Layout] = {
            "review": ReviewLayout(self._kit, self._note_field),
            "watch": WatchLayout(self._kit, self._renderer.texture_of),
        }
        self._scopes = Scopes(self._kit, self._renderer.texture_of)
        self._stall, self._stalled = Stall(controller.session), ""  # as last laid out
        self._laid_out_at = self._last_frame_at = time.monotonic() - _IDLE_INTERVAL
        self._known: object = None  # of the clip and the session
        self._osd: list[Notice] = []  # as last laid out
        self._has_popup = self._has_greeted = False

    @property
    def _layout(self) -> Layout:
        return self._layouts[self._controller.session.layout]

    @property
    def wants_mouse(self) -> bool:
        return self._io.want_capture_mouse

    @property
    def cursor(self) -> str:
        return "text" if imgui.get_mouse_cursor() == imgui.MouseCursor.TEXT_INPUT else "arrow"

    @property
    def is_writing_note(self) -> bool:
        return self._note_field.is_open

    def wants_key(self, name: str) -> bool:
        is_typing = self._io.want_text_input or "go_to" in self._view.shown or self.is_writing_note
        return is_typing or (name == "escape" and self._has_popup)

    def move_pointer(self, pixels: Point | None) -> None:
        scale = self._view.scale
        if pixels:
            self._io.add_mouse_pos_event(pixels[0] / scale, pixels[1] / scale)
        elif not imgui.is_any_item_active():
            self._io.add_mouse_pos_event(*_NOWHERE)
        self._settle()

    def press_button(self, button: int, *, is_down: bool) -> None:
        if button < imgui.MouseButton.COUNT:
            self._io.add_mouse_button_event(button, is_down)
            self._settle()

    def scroll(self, up: float) -> None:
        self._io.add_mouse_wheel_event(0, up)
        self._settle()

    def type_text(self, text: str) -> None:
        self._reach_field()
        field = self._note_field
        self._io.add_input_characters_utf8(field.text_for(text) if field.has_keys else text)
        self._settle()

    def press_key(self, name: str, modifiers: Collection[str]) -> None:
        if self.is_writing_note:
            self._reach_field()
            if self._note_field.has_keys or not (self._has_popup or self._io.want_text_input):
                name, modifiers = self._note_field.key_for(name, modifiers)
        if name == "v" and "ctrl" in modifiers:
            self.type_text(self._window.paste())
        elif name in _EDITING_KEYS:
            self._tap(name, modifiers)
        elif not name:  # It has ended the note, and the next key is no longer the field's.
            self._settle()

    def wait_seconds(self) -> float:
        """How soon the panels may look different with no input and no new picture."""
        now, used = time.monotonic(), self._view.last_input
        is_animated = self._stalled or self._scopes.is_busy or 0 < self._opacity() < 1
        if is_animated or (self.wants_mouse and now - used < _TOOLTIP_SECONDS):
            interval = _BUSY_INTERVAL
        elif self._laid_out_at - max(used, self._last_frame_at) < _SHOWN_SECONDS + _FADE_SECONDS:
            interval = _IDLE_INTERVAL  # A fade is to come, or the timeline is yet to catch up.
        elif "open" in self._view.shown or (
            (export := self._controller.export) and export.is_running
        ):
            interval = _IDLE_INTERVAL  # A listing or an export's progress may come at any time.
        else:
            interval = math.inf
        return self._laid_out_at + interval - now

    def is_due(self, *, has_frame: bool) -> bool:
        """Whether to `update` with no input. Each new frame needs its own number and histogram."""
        player, state = self._kit.player, self._controller.session.state
        revisions = player.prefetcher.revision, player.adapted_levels.revision
        known = state, revisions, player.cuts(), player.clip.known_length(), player.check.results
        if has_frame or known != self._known:  # Then the timeline has to catch up.
            self._last_frame_at, self._known = time.monotonic(), known
        if has_frame:
            is_recent = self._last_frame_at - self._laid_out_at < _UNTIMED_INTERVAL
            if not (is_recent and player.options.untimed and player.transport.is_moving):
                return True
        if self._layout.has_news() or self._stall.word(time.monotonic()) != self._stalled:
            return True
        return self.wait_seconds() <= 0 or self._current_osd() != self._osd

    def update(self) -> bool:
        """Lay out for `paint`, and tell whether the panels look different."""
        self._osd = self._current_osd()
        if self.is_writing_note:
            self._reach_field()
        self.lay_out()
        if self._kit.fonts.load_wanted():
            self.lay_out()
        return self._renderer.take(imgui.get_draw_data(), self._kit.backdrops)

    def paint(self) -> None:
        self._renderer.paint(self._view.size, self._view.scale)

    def close(self) -> None:
        for layout in self._layouts.values():
            layout.close()
        self._scopes.close()
        self._renderer.close()
        imgui.destroy_context(self._context)

    def _current_osd(self) -> list[Notice]:
        """What is said at the start waits for a picture, which may take a while on a first run."""
        kit = self._kit
        if kit.player.prepared or kit.player.problem:
            kit.osd.show_early()
            if not self._has_greeted:
                self._greet()
        return kit.osd.current()

    def _greet(self) -> None:
        self._has_greeted, self._view.last_input = True, time.monotonic()  # The controls show too.
        if help_keys := self._kit.keymap.keys_for(ACTIONS["help"]):
            self._controller.say(f"press {help_keys[0]} for help, or right-click for the menu")

    def _reach_field(self) -> None:
        """A field that a key has just opened is yet to take the focus."""
        for _ in range(2):
            if not self._io.want_text_input:
                self._settle()
        if self._note_field.take_start():
            self._tap("end", ("ctrl",))

    def _tap(self, name: str, modifiers: Collection[str]) -> None:
        held = [imgui.Key[f"MOD_{each.upper()}"] for each in modifiers]
        for is_down in (True, False):
            for key in (*held, _EDITING_KEYS[name]):
                self._io.add_key_event(key, is_down)
            self._settle()

    def _settle(self) -> None:
        """ImGui learns of what the first layout opened or closed only in the next."""
        self.lay_out()
        self.lay_out()

    def lay_out(self) -> None:
        """Run the panels once, and carry out what they ask for."""
        view, io, now = self._view, self._io, time.monotonic()
        (width, height), scale = view.size, view.scale
        io.display_size = width / scale, height / scale
        io.display_framebuffer_scale = scale, scale
        io.delta_time, self._laid_out_at = max(now - self._laid_out_at, 1e-6), now
        imgui.new_frame()  # type: ignore[no-untyped-call]
        self._kit.begin_layout()
        is_hidden = view.controls == "hidden" and "go_to" not in view.shown
        is_hidden |= not (self._layout.holds_bar_room or self._opacity())
        view.bar_height = 0 if is_hidden else self._layout.bar_height(width / scale)
        self._draw_panels(Rectangle(0, 0, *io.display_size), view.viewport[0] / scale)
        self._has_popup = imgui.is_popup_open("", imgui.PopupFlags.ANY_POPUP)
        imgui.render()
        while self._kit.commands:
            self._controller.run(self._kit.commands.pop(0))

    def _draw_panels(self, window: Rectangle[float], viewport_width: float) -> None:
        kit, shown, opacity = self._kit, self._view.shown, self._opacity()
        layout, floor = self._layout, window.bottom - self._view.bar_height
        room = Rectangle(0, 0, viewport_width, floor).inset(theme.MARGIN, theme.MARGIN)
        uncovered = viewport_width, floor if opacity == 1 else window.bottom
        kit.canvas.push_clip_rect((0, 0), uncovered)
        guides.draw_focus_ring(kit, opacity)
        draw_rings(kit)
        room = guides.draw_sides(kit, room, self._view.viewport[1] / self._view.scale)
        probe.draw_region(kit)
        guides.draw_waiting(kit, room)
        self._stalled = self._stall.word(self._laid_out_at)
        if self._stalled:
            guides.draw_stall(kit, room, self._stalled, self._laid_out_at)
        kit.canvas.pop_clip_rect()
        low = guides.above_burn_in(kit, room)
        taken = histogram.draw(kit, low) if "histogram" in shown else None
        self._scopes.draw(low, taken)
        if "false_colour" in shown:
            guides.draw_legend(kit, low, taken)
        wants_menu = False
        if opacity:
            with kit.faded(opacity):
                room = layout.draw_heading(room, window.width)
                wants_menu = layout.draw_bar(window._replace(top=floor))
        below_notes = layout.draw_notes(room)
        status.draw_osd(kit, room if below_notes == room else beside_card(room))
        room = below_notes
        if "probe" in shown and not self.wants_mouse:
            probe.draw(kit, Rectangle(0, 0, viewport_width, floor))
        if "metadata" in shown:
            metadata.draw(kit, room)
        library.draw(kit, room)
        if "settings" in shown:
            layout.draw_settings(Rectangle(viewport_width, 0, window.right, floor))
        if "help" in shown:
            layout.draw_help(window)
        if wants_menu or imgui.is_mouse_clicked(imgui.MouseButton.RIGHT):
            imgui.open_popup("actions")
        if imgui.begin_popup("actions"):
            layout.draw_menu()
            close_popup_on_escape()
            imgui.end_popup()

    def _opacity(self) -> float:
        view = self._view
        if "go_to" in view.shown or view.bar_is_docked:
            return 1.0
        if view.controls == "hidden":
            return 0.0
        if not self._kit.player.transport.playing or self.wants_mouse:
            return 1.0
        fading_for = time.monotonic() - view.last_input - _SHOWN_SECONDS
        return min(max(1 - fading_for / _FADE_SECONDS, 0), 1)
