"""The help screen, made from the actions and the keys that they have now."""

import itertools
from functools import cache

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.actions import GROUPS
from ...playback.wording import capitalised
from ..input.keymap import Keymap
from ..toolkit import theme
from ..toolkit.kit import Kit

Section = tuple[str, list[tuple[str, str]]]  # a heading, and rows of keys and what they do

_MOUSE = {
    "wheel": "Zoom, or volume in the watch layout",
    "drag": "Pan, move the wipe, or probe an area",
    "double click": "Full screen",
    "right click": "Menu of every action",
    "drop files": "Add them to the playlist",
}
_COLUMN_WIDTHS = (370, 390)  # the least and the most
_KEYS_WIDTH = 112
_PADDING = 14


def draw(kit: Kit, window: Rectangle[float]) -> None:
    room = window.inset(theme.MARGIN, theme.MARGIN)
    count = min(max(int((room.width - 2 * _PADDING) // _COLUMN_WIDTHS[0]), 1), 3)
    columns = _in_columns(kit.keymap, count)
    height = max(map(_lines, columns)) * theme.LINE - theme.LINE + 2 * _PADDING
    width = min(count * _COLUMN_WIDTHS[1] + 2 * _PADDING, room.width)
    card = room.inset((room.width - width) // 2, max((room.height - height) // 2, 0))
    with kit.window("help", card, colour=theme.POPUP, rounding=2 * theme.ROUNDING):
        top = card.top + _PADDING - imgui.get_scroll_y()
        step = (card.width - 2 * _PADDING) // count
        for place, column in enumerate(columns):
            left = card.left + _PADDING + place * step
            draw_column(kit, column, Rectangle(left, top, left + step - 6, top + theme.LINE))
        imgui.dummy((1, height - 2 * imgui.get_style().window_padding[1]))
        kit.close_button("help", Rectangle(card.right - 38, top - 6, card.right - 14, top + 18))


def sections(keymap: Keymap) -> list[Section]:
    """Opposite actions share a row, which shows the chief key of each."""
    found: list[Section] = []
    for heading, actions in GROUPS.items():
        rows = []
        for subject, alike in itertools.groupby(actions, lambda action: action.subject):
            bound = [action for action in alike if keymap.keys_for(action)]
            keys = "  ".join(keymap.keys_for(action)[0] for action in bound)
            ways = " or ".join(action.way for action in bound if action.way)
            if bound:
                rows.append((keys.replace("  Shift+", " "), capitalised(subject.format(ways))))
        found.append((heading, rows))
    return [*found, ("Mouse", list(_MOUSE.items()))]


@cache
def _in_columns(keymap: Keymap, count: int) -> list[list[Section]]:
    """Whole sections, in order, split so that the tallest column is as short as can be."""
    every = sections(keymap)
    splits = (
        [every[first:end] for first, end in itertools.pairwise((0, *cuts, len(every)))]
        for cuts in itertools.combinations(range(1, len(every)), count - 1)
    )
    return min(splits, key=lambda columns: max(map(_lines, columns)))


def _lines(column: list[Section]) -> int:
    return sum(len(rows) + 2 for _, rows in column)


def draw_column(kit: Kit, column: list[Section], first_line: Rectangle[float]) -> None:
    tops = itertools.count(first_line.top, theme.LINE)
    lines = (first_line._replace(top=top, bottom=top + theme.LINE) for top in tops)
    for heading, rows in column:
        kit.text(heading, next(lines), theme.DIM)
        for keys, what in rows:
            line = next(lines)
            kit.text(keys, line._replace(right=line.left + _KEYS_WIDTH - 4), theme.ACCENT)
            kit.text(what, line._replace(left=line.left + _KEYS_WIDTH))
        next(lines)
