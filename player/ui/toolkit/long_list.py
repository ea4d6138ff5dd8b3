"""A list of thousands of rows, of which only those in view are ever made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from slimgui import imgui

Row = TypeVar("Row")


@dataclass(frozen=True)
class LongList(Generic[Row]):
    count: int
    row: Callable[[int], Row]
    current: int = 0  # It is in view when the list opens.

    def in_view(self, pitch: float) -> range:
        """Of the window being drawn, which scrolls, with rows this far apart."""
        first = int(imgui.get_scroll_y() // pitch)
        return range(self.count)[
            max(first - 1, 0) : first + int(imgui.get_window_height() // pitch) + 2
        ]
