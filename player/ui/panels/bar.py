"""The bar along the bottom: the timeline, and a row of buttons."""

from ...playback import wording
from ...playback.commands.audio import SetVolume
from ..toolkit import icons, theme
from ..toolkit.kit import Box, Kit
from . import status
from .timeline import Timeline

_TIMELINE_HEIGHT = 26
_ROW_HEIGHT = 30
_BUTTON_WIDTH = 28
_VOLUME_WIDTH = 64
_LOOP_WIDTH = {"loop": 42, "once": 46, "ping-pong": 78}
_WIDTH_FOR_EVERY_BUTTON = 620
_WIDTH_FOR_VOLUME = 760
WIDTH_FOR_STATUS = 1100


class Bar:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._timeline = Timeline(kit)

    @property
    def height(self) -> int:
        return _ROW_HEIGHT + (_TIMELINE_HEIGHT if self._is_movie else 0)

    @property
    def _is_movie(self) -> bool:
        return self._kit.player.clip.known_length() > 1

    def draw(self, box: Box) -> bool:
        """Tells whether the menu's button was clicked."""
        kit = self._kit
        row = _ButtonRow(box._replace(top=box.bottom - _ROW_HEIGHT).inset(6, 3))
        with kit.docked("bar", box, scrolls=False):
            wants_menu = self._draw_view_buttons(row, roomy=box.width >= _WIDTH_FOR_EVERY_BUTTON)
            self._draw_audio(row, roomy=box.width >= _WIDTH_FOR_VOLUME)
            if self._is_movie:
                self._timeline.draw(Box(box.left + 12, box.top, box.right - 12, row.free.top - 2))
                self._draw_transport(row)
            else:
                width, height = kit.player.clip.info.size
                text = f"{width} × {height}"
                kit.text(text, row.left(kit.width_of(text) + 6), theme.DIM, align=1)
            if box.width >= WIDTH_FOR_STATUS:
                status.draw_in_bar(kit, row.free.inset(24, 0))
        return wants_menu

    def _draw_transport(self, row: "_ButtonRow") -> None:
        kit, transport = self._kit, self._kit.player.transport
        play = icons.PLAY if transport.direction > 0 else icons.PLAY_BACK
        kit.action_button("frame_back", icons.STEP_BACK, row.left())
        kit.action_button("play", icons.PAUSE if transport.playing else play, row.left())
        kit.action_button("frame_forward", icons.STEP, row.left())
        kit.action_button("loop", transport.loop, row.left(_LOOP_WIDTH[transport.loop]))

        clip, index = kit.player.clip, kit.player.displayed_index
        length, more = clip.known_length(), "" if clip.is_indexed() else "+"
        last, end = str(clip.number(length - 1)), clip.time(length)
        now, whole = (wording.timecode(t, longest=end) for t in (clip.time(index), end))
        for current, total in ((str(clip.number(index)), last), (now, whole)):
            # Room for the largest value keeps the text still as it counts.
            widest, tail = kit.width_of(total) + 12, f" / {total}{more}"
            if widest <= row.free.width:
                kit.text(current, row.left(widest), align=1)
            if (width := kit.width_of(tail) + 2) <= row.free.width:
                kit.text(tail, row.left(width), theme.DIM)

    def _draw_view_buttons(self, row: "_ButtonRow", *, roomy: bool) -> bool:
        kit, view = self._kit, self._kit.view
        wants_menu = kit.button("menu", icons.MORE, row.right())
        kit.tooltip("Every action", "right click")
        buttons: list[tuple[str, icons.Icon | str, bool]] = [
            ("help", icons.HELP, "help" in view.aids),
            ("settings", icons.SETTINGS, "settings" in view.aids),
            ("fullscreen", icons.FULLSCREEN, view.fullscreen),
            ("fit", "1:1", not view.zoom.fits),
            ("compare", icons.COMPARE, view.wipe is not None),
            ("probe", icons.PROBE, "probe" in view.aids),
            ("false_colour", icons.FALSE_COLOUR, "false_colour" in view.aids),
            ("histogram", icons.HISTOGRAM, "histogram" in view.aids),
        ]
        for action, face, is_lit in buttons if roomy else buttons[:2]:
            kit.action_button(action, face, row.right(), lit=is_lit)
        return wants_menu

    def _draw_audio(self, row: "_ButtonRow", *, roomy: bool) -> None:
        kit, audio = self._kit, self._kit.player.audio
        if audio is None:
            return
        if roomy:
            row.right(theme.MARGIN)
            colour = theme.DIM if audio.muted else theme.ICON
            moved = kit.slider("volume", audio.volume, row.right(_VOLUME_WIDTH), colour)
            if moved is not None:
                kit.send(SetVolume(moved))
        kit.action_button("mute", icons.MUTED if audio.muted else icons.SOUND, row.right())


class _ButtonRow:
    """Hands out boxes from either end."""

    def __init__(self, box: Box) -> None:
        self.free = box

    def left(self, width: float = _BUTTON_WIDTH) -> Box:
        left, top, right, bottom = self.free
        self.free = Box(left + width, top, right, bottom)
        return Box(left, top, left + width, bottom)

    def right(self, width: float = _BUTTON_WIDTH) -> Box:
        left, top, right, bottom = self.free
        self.free = Box(left, top, right - width, bottom)
        return Box(right - width, top, right, bottom)
