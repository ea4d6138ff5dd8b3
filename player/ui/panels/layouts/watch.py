"""The layout for watching a film: little is in view, and the rest is one click away."""

from collections.abc import Callable

from ....base.arrays import Bytes
from ....base.rectangle import Rectangle
from ...toolkit.kit import Kit
from .. import help_screen
from ..settings import SettingsPanel
from ..watch import bar, menus, short_help
from ..watch.seek_bar import SeekBar
from ..watch.settings import ShortSettings
from .interface import Layout


class WatchLayout(Layout):
    holds_bar_room = False

    def __init__(self, kit: Kit, texture_of: Callable[[Bytes], int]) -> None:
        self._kit, self._seek_bar = kit, SeekBar(kit, texture_of)
        self._bar = bar.WatchBar(kit, self._seek_bar)
        self._short_settings, self._all_settings = ShortSettings(kit), SettingsPanel(kit)

    def bar_height(self, width: float) -> int:
        return bar.HEIGHT

    def draw_heading(self, room: Rectangle[float], width: float) -> Rectangle[float]:
        return room

    def draw_bar(self, box: Rectangle[float]) -> bool:
        return self._bar.draw(box)

    def draw_settings(self, box: Rectangle[float]) -> None:
        in_full = "settings" in self._kit.view.in_full
        (self._all_settings if in_full else self._short_settings).draw(box)

    def draw_help(self, window: Rectangle[float]) -> None:
        (help_screen if "help" in self._kit.view.in_full else short_help).draw(self._kit, window)

    def draw_menu(self) -> None:
        menus.draw_main(self._kit)

    def has_news(self) -> bool:
        return self._seek_bar.has_news()

    def close(self) -> None:
        self._seek_bar.close()
