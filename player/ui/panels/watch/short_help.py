"""The keys that a viewer needs, as they are bound now."""

from ....base.rectangle import Rectangle
from ....playback.actions import ACTIONS
from ....playback.commands.view import ShowInFull
from ...input.keymap import Keymap
from ...toolkit.kit import Kit
from ..help_screen import Section, card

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
    with card(kit, "short help", room, columns, _COLUMN_WIDTH, _PADDING, _FOOT) as foot:
        button = foot._replace(left=foot.right - 96, top=foot.bottom - 24)
        if kit.text_button("all keys", "All keys", button):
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
