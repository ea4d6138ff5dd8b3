"""The layout for tuning and inspecting: every tool is in view."""

from slimgui import imgui

from ....base.rectangle import Rectangle
from ...toolkit.kit import Kit
from .. import help_screen, menus, status
from ..bar import Bar
from ..notes.card import NotesCard
from ..notes.field import NoteField
from ..settings import SettingsPanel
from .interface import Layout


class ReviewLayout(Layout):
    def __init__(self, kit: Kit, note_field: NoteField) -> None:
        self._kit, self._bar, self._settings = kit, Bar(kit), SettingsPanel(kit)
        self._notes = NotesCard(kit, note_field)

    def bar_height(self, width: float) -> int:
        return self._bar.height(width)

    def draw_heading(self, room: Rectangle[float], width: float) -> Rectangle[float]:
        if self._kit.view.bar_is_docked or self._bar.holds_status(width):
            return room
        return status.draw_on_card(self._kit, room)

    def draw_bar(self, box: Rectangle[float]) -> bool:
        return self._bar.draw(box)

    def draw_notes(self, room: Rectangle[float]) -> Rectangle[float]:
        return self._notes.draw(room)

    def has_news(self) -> bool:
        return self._notes.has_news()

    def draw_settings(self, box: Rectangle[float]) -> None:
        self._settings.draw(box)

    def draw_help(self, window: Rectangle[float]) -> None:
        help_screen.draw(self._kit, window)

    def draw_menu(self) -> None:
        menus.draw_actions(self._kit)
        imgui.separator()
        menus.draw_item(self._kit, "layout", "Watch layout")
