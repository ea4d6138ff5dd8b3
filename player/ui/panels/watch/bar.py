"""The watch layout's bar: a timeline and one row of buttons, on a shade over the picture."""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import PurePath

from slimgui import imgui

from ....base.rectangle import Rectangle
from ....model.shots import chapter_title
from ....pipeline.compose.review import CHANNEL_NAMES
from ....playback import wording
from ...toolkit import icons, theme
from ...toolkit.button_row import ButtonRow
from ...toolkit.kit import DOCKED, STILL, Kit, close_popup_on_escape
from .. import menus, volume
from ..seeking import GoToField
from .menus import roomy
from .seek_bar import SeekBar

HEIGHT = 62

_TIMELINE_HEIGHT = 20
_BUTTON_WIDTH = 36
_VOLUME_WIDTH = 84
_WIDTH_FOR_NEXT_SOURCE = 560
_WIDTH_FOR_VOLUME = 600
_WIDTH_FOR_EVERY_BUTTON = 440
_LEAST_FOR_TITLE = 70
# The shade's opacity at heights above the bar's top. It makes white text hold on a white picture,
# and leaves the subtitles above it bright.
_SHADE = ((34, 0.0), (20, 0.07), (7, 0.36), (-8, 0.68), (-HEIGHT, 0.86))


class WatchBar:
    def __init__(self, kit: Kit, seek_bar: SeekBar) -> None:
        self._kit, self._seek_bar, self._go_to = kit, seek_bar, GoToField(kit)

    def draw(self, box: Rectangle[float]) -> bool:
        """Tells whether the menu's button was clicked."""
        kit, is_movie = self._kit, self._kit.player.clip.known_length() > 1
        row = ButtonRow(box._replace(top=box.top + _TIMELINE_HEIGHT - 2).inset(8, 4))
        kit.tooltip_floor = box.top - 4
        with self._backed(box):
            wants_menu = self._draw_right(row, box)
            self._draw_transport(row, box.width)
            self._draw_volume(row, box.width)
            if is_movie:
                self._seek_bar.draw(box._replace(bottom=box.top + _TIMELINE_HEIGHT).inset(18, 0))
                self._draw_time(row)
            elif "go_to" in kit.view.shown:
                kit.perform("go_to")  # There is nowhere to go.
            self._draw_title(row.free.inset(14, 0))
        kit.tooltip_floor = 0
        return wants_menu

    @contextlib.contextmanager
    def _backed(self, box: Rectangle[float]) -> Iterator[None]:
        kit = self._kit
        if kit.view.bar_is_docked:
            with kit.docked("bar", box, scrolls=False):
                yield
            return
        for ends in itertools.pairwise(_SHADE):
            (top, above), (bottom, below) = (
                (box.top - height, kit.ink(theme.grey(0, opacity))) for height, opacity in ends
            )
            kit.canvas.add_rect_filled_multi_color(
                (box.left, top), (box.right, bottom), above, above, below, below
            )
        with kit.window("bar", box, DOCKED | STILL):
            yield

    def _button(self, action: str, icon: icons.Icon, box: Rectangle[float], about: str) -> None:
        self._kit.action_button(action, _large(icon), box, about=about)

    def _draw_transport(self, row: ButtonRow, width: float) -> None:
        kit, transport = self._kit, self._kit.player.transport
        if transport.playing:
            icon, about = icons.PAUSE, "Pause"
        elif transport.ended:
            icon, about = icons.RESET, "Play again"
        else:
            icon, about = icons.PLAY if transport.direction > 0 else icons.PLAY_BACK, "Play"
        self._button("play", icon, row.left(_BUTTON_WIDTH), about)
        if kit.has_playlist and width >= _WIDTH_FOR_NEXT_SOURCE:
            self._button("source_previous", icons.PREVIOUS, row.left(_BUTTON_WIDTH), "Previous")
            self._button("source_next", icons.NEXT, row.left(_BUTTON_WIDTH), "Next")

    def _draw_volume(self, row: ButtonRow, width: float) -> None:
        kit, audio = self._kit, self._kit.player.audio
        if audio is None:
            return
        icon, about = (icons.MUTED, "Unmute") if audio.muted else (icons.SOUND, "Mute")
        self._button("mute", icon, row.left(_BUTTON_WIDTH), about)
        if width >= _WIDTH_FOR_VOLUME:
            volume.draw(kit, audio, row.left(_VOLUME_WIDTH), theme.TEXT)

    def _draw_time(self, row: ButtonRow) -> None:
        kit, clip = self._kit, self._kit.player.clip
        end, start = clip.time(clip.known_length()), row.left(10)
        now, whole = (
            wording.clock_time(each, longest=end)
            for each in (end if kit.player.transport.ended else kit.player.transport.seconds, end)
        )
        if "go_to" in kit.view.shown:
            self._go_to.draw(row, now)
            return
        for text, colour in (
            (now, theme.TEXT),
            (f" / {whole}{'' if clip.is_indexed() else '+'}", theme.DIM),
        ):
            if (width := kit.steady_width_of(text)) <= row.free.width:
                kit.text(text, row.left(width), colour)
        box = start._replace(left=start.left + 4, right=row.free.left + 6)
        kit.action_button("go_to", "", box, about="Go to a time")

    def _draw_title(self, room: Rectangle[float]) -> None:
        """Before it goes anything unusual that a key has set, and after it the chapter."""
        kit, player = self._kit, self._kit.player
        clip, transport, channel = player.clip, player.transport, player.review.channel
        rate = transport.speed * transport.direction
        for mark in (rate != 1 and f"{rate:g}×", channel and f"{CHANNEL_NAMES[channel]} only"):
            if mark and kit.width_of(mark) <= room.width:
                room = room._replace(left=kit.text(mark, room, theme.ACCENT) + 14)
        if room.width < _LEAST_FOR_TITLE:
            return
        title = PurePath(clip.name).stem if clip.info.is_video else clip.name
        room = room._replace(left=kit.text(title, room))
        begun = chapter_title(clip.chapters(), transport.index)
        if begun and kit.width_of(chapter := wording.SEPARATOR + begun) <= room.width:
            kit.text(chapter, room, theme.DIM)

    def _draw_right(self, row: ButtonRow, bar: Rectangle[float]) -> bool:
        kit, player = self._kit, self._kit.player
        about = "Leave full screen" if kit.view.fullscreen else "Full screen"
        self._button("fullscreen", icons.FULLSCREEN, row.right(_BUTTON_WIDTH), about)
        wants_menu = kit.button("menu", _large(icons.MORE), row.right(_BUTTON_WIDTH))
        kit.tooltip("Menu", "right click")
        if bar.width < _WIDTH_FOR_EVERY_BUTTON:
            return wants_menu
        self._button("settings", icons.SETTINGS, row.right(_BUTTON_WIDTH), "Settings")
        if player.subtitles.tracks:
            box, is_on = row.right(_BUTTON_WIDTH), player.subtitles.track is not None
            self._chooser("subtitles", icons.SUBTITLES, box, bar, menus.draw_subtitles, lit=is_on)
        if player.audio:
            self._chooser("sound", icons.VOICE, row.right(_BUTTON_WIDTH), bar, menus.draw_sound)
        return wants_menu

    def _chooser(
        self,
        name: str,
        icon: icons.Icon,
        box: Rectangle[float],
        bar: Rectangle[float],
        draw_items: Callable[[Kit], None],
        *,
        lit: bool = False,
    ) -> None:
        """A button, and the menu that it opens above the bar."""
        kit = self._kit
        if kit.button(name, _large(icon), box, lit=lit):
            imgui.open_popup(name)
        kit.tooltip(wording.capitalised(name))
        if not imgui.is_popup_open(name):
            return
        imgui.set_next_window_pos((bar.right - 12, bar.top - 2), pivot=(1, 1))
        imgui.set_next_window_size_constraints((200, 0), (bar.width - 24, bar.top - 8))
        if imgui.begin_popup(name):
            with roomy():
                draw_items(kit)
            close_popup_on_escape()
            imgui.end_popup()


@cache
def _large(icon: icons.Icon) -> icons.Icon:
    return icon.enlarged(1.25)
