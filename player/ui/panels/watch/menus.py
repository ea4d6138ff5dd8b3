"""The watch layout's menus: a short one for a right click, and those of sound and subtitles."""

import contextlib
from collections.abc import Callable, Iterator

from slimgui import imgui

from ....playback.commands.transport import Seek, SetSpeed
from ...toolkit.kit import Kit
from ..menus import draw_actions, draw_choice, draw_item, draw_sound, draw_subtitles

SPEEDS = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0)


def speed_name(speed: float) -> str:
    return "Normal" if speed == 1 else f"{speed:g}×"


def draw_main(kit: Kit) -> None:
    with roomy():
        _draw_items(kit)
    _submenu(kit, "More", draw_actions)


@contextlib.contextmanager
def roomy() -> Iterator[None]:
    """Lines far enough apart to be hit from a sofa."""
    imgui.push_style_var(imgui.StyleVar.ITEM_SPACING, (12, 8))
    yield
    imgui.pop_style_var()


def _draw_items(kit: Kit) -> None:
    player = kit.player
    draw_item(kit, "play", "Pause" if player.transport.playing else "Play")
    draw_item(kit, "fullscreen", "Leave full screen" if kit.view.fullscreen else "Full screen")
    imgui.separator()
    _submenu(kit, "Sound", draw_sound, is_offered=player.audio is not None)
    _submenu(kit, "Subtitles", draw_subtitles, is_offered=bool(player.subtitles.tracks))
    _submenu(kit, "Chapters", _draw_chapters, is_offered=bool(player.clip.chapters()))
    _submenu(kit, "Speed", _draw_speeds)
    imgui.separator()
    draw_item(kit, "open", "Open…")
    if kit.has_playlist:
        draw_item(kit, "playlist", "Playlist")
    draw_item(kit, "settings", "Settings")
    draw_item(kit, "help", "Help")
    draw_item(kit, "quit", "Quit")
    imgui.separator()
    draw_item(kit, "layout", "Review layout")


def _submenu(kit: Kit, name: str, draw: Callable[[Kit], None], *, is_offered: bool = True) -> None:
    if is_offered and imgui.begin_menu(name):
        draw(kit)
        imgui.end_menu()


def _draw_chapters(kit: Kit) -> None:
    chapters, index = kit.player.clip.chapters(), kit.player.transport.index
    current = sum(each.first <= index for each in chapters) - 1
    titles = [each.title for each in chapters]
    draw_choice(kit, "Chapters", titles, current, lambda at: Seek(chapters[at].first))


def _draw_speeds(kit: Kit) -> None:
    speed = kit.player.transport.speed
    current = SPEEDS.index(speed) if speed in SPEEDS else None
    draw_choice(kit, "Speed", [*map(speed_name, SPEEDS)], current, lambda at: SetSpeed(SPEEDS[at]))
