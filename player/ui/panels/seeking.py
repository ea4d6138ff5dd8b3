"""The two ways of choosing a place that every bar has: scrubbing, and typing it."""

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.commands.transport import GoToFrame, Play, Seek
from ..toolkit.button_row import ButtonRow
from ..toolkit.kit import Kit, place_field, pointer_fraction

_FIELD_WIDTH = 96
_FIELD_HEIGHT = 24


class Scrubber:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._was_playing = False  # before the scrub that is going on

    def pointed(self, box: Rectangle[float], length: int) -> int | None:
        """Make `box` a timeline of that many frames, and give the index under the pointer."""
        kit, transport = self._kit, self._kit.player.transport
        kit.region("timeline", box.inset(-6, 0)._replace(bottom=box.bottom + 2))
        if imgui.is_item_activated():
            self._was_playing = transport.playing
            kit.send(Play(on=False))
        # A scrub to the end of a clip that plays once should stay there, not start it again.
        end = transport.last if transport.direction > 0 else transport.first
        may_resume = transport.loop != "once" or transport.index != end
        if imgui.is_item_deactivated() and self._was_playing and may_resume:
            kit.send(Play(on=True))
        if not (imgui.is_item_active() or imgui.is_item_hovered()):
            return None
        index = min(int(pointer_fraction(box) * length), length - 1)
        if imgui.is_item_active() and index != transport.index:
            kit.send(Seek(index))
        return index


class GoToField:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._typed: str | None = None  # while it is open

    def draw(self, row: ButtonRow, hint: str) -> None:
        kit, is_new, box = self._kit, self._typed is None, row.left(_FIELD_WIDTH)
        top = box.top + (box.height - _FIELD_HEIGHT) // 2 + 1
        place_field(Rectangle(box.left + 4, top, box.right + 4, box.bottom))
        if is_new:
            imgui.set_keyboard_focus_here()
        _, self._typed = imgui.input_text_with_hint("##frame", hint, self._typed or "")
        if imgui.is_item_deactivated():
            if self._typed.strip() and imgui.is_key_pressed(imgui.Key.KEY_ENTER):
                kit.send(GoToFrame(self._typed))
            kit.perform("go_to")
            self._typed = None
