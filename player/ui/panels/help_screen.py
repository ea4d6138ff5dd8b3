"""The help screen, made from the actions and the keys that they have now."""

import contextlib
import itertools
from collections.abc import Iterator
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
    with card(kit, "help", room, _in_columns(kit.keymap, count), _COLUMN_WIDTHS[1], _PADDING):
        pass


@contextlib.contextmanager
def card(
    kit: Kit,
    name: str,
    room: Rectangle[float],
    columns: list[list[Section]],
    column_width: int,
    padding: int,
    foot: int = 0,
) -> Iterator[Rectangle[float]]:
    """Columns of keys, centred in the room. Gives the strip, `foot` high, that is left below."""
    height = (max(map(_lines, columns)) - 1) * theme.LINE + 2 * padding + foot
    width = min(len(columns) * column_width + 2 * padding, room.width)
    box = room.inset((room.width - width) // 2, max((room.height - height) // 2, 0))
    with kit.window(name, box, colour=theme.POPUP, rounding=2 * theme.ROUNDING):
        top = box.top + padding - imgui.get_scroll_y()
        step = (box.width - 2 * padding) // len(columns)
        for place, column in enumerate(columns):
            left = box.left + padding + place * step
            _draw_column(kit, column, Rectangle(left, top, left + step - 6, top + theme.LINE))
        imgui.dummy((1, height - 2 * imgui.get_style().window_padding[1]))
        kit.close_button("help", Rectangle(box.right - 38, top - 6, box.right - 14, top + 18))
        bottom = top + height - 2 * padding
        yield Rectangle(box.left + padding, bottom - foot, box.right - padding, bottom)


def sections(keymap: Keymap) -> list[Section]:
    """Opposite actions share a row, which shows the chief key of each."""
    found: list[Section] = []
    for heading, actions in GROUPS.items():
        rows = []
        for subject, alike in itertools.groupby(actions, lambda action: action.subject):
            bound = [action for action in alike if keymap.keys_for(action)]
            keys = _paired([keymap.keys_for(action)[0] for action in bound])
            ways = " or ".join(action.way for action in bound if action.way)
            if bound:
                rows.append((keys, capitalised(subject.format(ways))))
        found.append((heading, rows))
    return [*found, ("Mouse", list(_MOUSE.items()))]


def _paired(keys: list[str]) -> str:
    """Modifiers that all of them have are written once."""
    held = {each[: each.rfind("+", 0, -1) + 1] for each in keys}
    if len(held) == 1 and (shared := held.pop()):
        return shared + " ".join(each.removeprefix(shared) for each in keys)
    return "  ".join(keys)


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


def _draw_column(kit: Kit, column: list[Section], first_line: Rectangle[float]) -> None:
    tops = itertools.count(first_line.top, theme.LINE)
    lines = (first_line._replace(top=top, bottom=top + theme.LINE) for top in tops)
    for heading, rows in column:
        kit.text(heading, next(lines), theme.DIM)
        for keys, what in rows:
            line = next(lines)
            kit.text(keys, line._replace(right=line.left + _KEYS_WIDTH - 4), theme.ACCENT)
            kit.text(what, line._replace(left=line.left + _KEYS_WIDTH))
        next(lines)
