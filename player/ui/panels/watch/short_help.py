"""The keys that a viewer needs, as they are bound now."""

from slimgui import imgui

from ....base.rectangle import Rectangle
from ....playback.actions import ACTIONS
from ....playback.commands.view import ShowInFull
from ...input.keymap import Keymap
from ...toolkit import theme
from ...toolkit.kit import Kit
from ..help_screen import Section, draw_column

# Each row's words, and its actions.
_SECTIONS = {
    "Watching": {
        "Play or pause": "play",
        "Back or on 5 seconds": "skip_back skip_forward",
        "Back or on 10 seconds": "ten_seconds_back ten_seconds_forward",
        "Back or on a minute": "minute_back minute_forward",
        "Chapters": "chapter_previous chapter_next",
        "Next or previous video": "source_next source_previous",
        "Slower or faster": "speed_down speed_up",
        "Full screen": "fullscreen",
        "Open": "open",
        "Review layout": "layout",
        "Quit": "quit",
    },
    "Sound and picture": {
        "Volume, or the wheel": "volume_down volume_up",
        "Mute": "mute",
        "Next sound track": "sound_track",
        "Night sound": "night_sound",
        "Next subtitles": "subtitle_track",
        "Sound timing": "sound_earlier sound_later",
        "Subtitle timing": "subtitles_earlier subtitles_later",
        "Brighter or darker": "exposure_up exposure_down",
        "Save a picture": "save_picture",
        "Settings": "settings",
    },
}
_COLUMN_WIDTH = 310
_PADDING = 16
_FOOT = 34


def draw(kit: Kit, window: Rectangle[float]) -> None:
    room, every = window.inset(4, 4), sections(kit.keymap)
    is_wide = room.width >= len(every) * (_COLUMN_WIDTH - 20) + 2 * _PADDING
    columns = [[each] for each in every] if is_wide else [every]
    lines = max(sum(len(rows) + 2 for _, rows in column) for column in columns) - 1
    height = lines * theme.LINE + 2 * _PADDING + _FOOT
    width = min(len(columns) * _COLUMN_WIDTH + 2 * _PADDING, room.width)
    card = room.inset((room.width - width) // 2, max((room.height - height) // 2, 0))
    with kit.window("short help", card, colour=theme.POPUP, rounding=2 * theme.ROUNDING):
        top = card.top + _PADDING - imgui.get_scroll_y()
        step = (card.width - 2 * _PADDING) // len(columns)
        imgui.dummy((1, height - 2 * imgui.get_style().window_padding[1]))
        for place, column in enumerate(columns):
            left = card.left + _PADDING + place * step
            draw_column(kit, column, Rectangle(left, top, left + step - 6, top + theme.LINE))
        kit.close_button("help", Rectangle(card.right - 38, top - 6, card.right - 14, top + 18))
        right, bottom = card.right - _PADDING, top + height - 2 * _PADDING
        if kit.text_button(
            "all keys", "All keys", Rectangle(right - 96, bottom - 24, right, bottom)
        ):
            kit.send(ShowInFull("help"))


def sections(keymap: Keymap) -> list[Section]:
    """A row whose actions have no keys is left out."""

    def keys(actions: str) -> str:
        chief = (key for name in actions.split() for key in keymap.keys_for(ACTIONS[name])[:1])
        return "  ".join(chief).replace("  Ctrl+", " ")

    return [
        (heading, [(keys(actions), words) for words, actions in rows.items() if keys(actions)])
        for heading, rows in _SECTIONS.items()
    ]
