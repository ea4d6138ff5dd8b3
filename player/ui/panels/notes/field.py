"""The field that a note is typed in."""

from collections.abc import Callable, Collection

from slimgui import imgui

from ....base.rectangle import Rectangle
from ....playback.commands.notes import FinishNote
from ....playback.session.notebook import Draft
from ...toolkit.kit import Kit

_FLAGS = imgui.InputTextFlags.WORD_WRAP | imgui.InputTextFlags.ALLOW_TAB_INPUT
_STAND_INS = range(0xA000, 0xA48D)  # the Yi syllables, which no interface font has
_PRIVATE = range(0xE000, 0xF900)


class StandIns:
    """ImGui's fields lose emoji and all else past U+FFFF, so other characters take their place."""

    def __init__(self) -> None:
        self._given: dict[str, str] = {}

    def encoded(self, text: str) -> str:
        return "".join(map(self._for, text))

    def decoded(self, text: str) -> str:
        return text.translate({ord(given): meant for meant, given in self._given.items()})

    def _for(self, character: str) -> str:
        if (code := ord(character)) < 0xFFFE and code not in _STAND_INS and code not in _PRIVATE:
            return character
        if character not in self._given and len(self._given) < len(_STAND_INS):
            self._given[character] = chr(_STAND_INS[len(self._given)])
        return self._given.get(character, "\ufffd")


class NoteField:
    """While there is a draft, it has every key."""

    def __init__(self, kit: Kit, copy: Callable[[str], None]) -> None:
        self._kit, self._copy = kit, copy
        self._stand_ins = StandIns()
        self._draft: Draft | None = None  # the one last drawn
        self._count = 0  # of drafts. ImGui keeps a field's text and history by its name.
        self._is_new = self._is_active = self._copies = False

    @property
    def is_open(self) -> bool:
        session = self._kit.controller.session
        return bool(session.notes.draft) and session.layout == "review"

    @property
    def has_keys(self) -> bool:
        """Not while a click has given them to another field."""
        return self.is_open and self._is_active

    def text_for(self, typed: str) -> str:
        """What to give ImGui, which would drop a pasted tab."""
        lines = typed.replace("\r\n", "\n").replace("\r", "\n")
        return self._stand_ins.encoded(lines.replace("\t", "    "))

    def key_for(self, name: str, modifiers: Collection[str]) -> tuple[str, Collection[str]]:
        """What to give ImGui. A key that ends the note is dealt with here, and gives none."""
        if name == "escape" or (name == "enter" and "shift" not in modifiers):
            self._kit.controller.run(FinishNote(keep=name == "enter"))
            return "", ()
        if name in ("c", "x") and "ctrl" in modifiers:
            imgui.set_clipboard_text("")
            self._copies = True
        return name, () if name == "enter" else modifiers

    def draw(self, draft: Draft, box: Rectangle[float]) -> None:
        if draft is not self._draft:
            self._draft, self._is_new, self._count = draft, True, self._count + 1
        imgui.set_cursor_screen_pos(box[:2])
        is_clicking = any(
            map(imgui.is_mouse_down, (imgui.MouseButton.LEFT, imgui.MouseButton.RIGHT))
        )
        has_popup = imgui.is_popup_open("", imgui.PopupFlags.ANY_POPUP)
        if not (imgui.is_any_item_active() or is_clicking or has_popup):
            imgui.set_keyboard_focus_here()
        self._kit.fonts.drawable(draft.text)  # which sends for the fonts that it needs
        name, shown = f"##note {self._count}", self._stand_ins.encoded(draft.text)
        is_changed, text = imgui.input_text_multiline(name, shown, (box.width, box.height), _FLAGS)
        self._is_active = imgui.is_item_active()
        if is_changed:
            draft.text = self._stand_ins.decoded(text)
        if self._copies:
            self._copies = False
            if copied := imgui.get_clipboard_text():
                self._copy(self._stand_ins.decoded(copied))

    def take_start(self) -> bool:
        """Whether it has just taken the keys for a new draft, with its caret at the start."""
        is_starting = self._is_new and self.has_keys
        self._is_new &= not is_starting
        return is_starting
