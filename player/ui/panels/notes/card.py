"""The card of the notes on the frame shown, and of the one being written."""

from collections.abc import Sequence

from slimgui import imgui

from ....base.rectangle import Rectangle
from ....notes.places import PlacedNote, is_in_picture
from ....playback.commands.notes import DeleteNote, EditNote, FinishNote, PinNote, is_on_screen
from ....playback.session.notebook import Draft
from ....playback.view.zoom import Point
from ...toolkit import icons, theme
from ...toolkit.kit import Kit
from . import marks
from .field import NoteField

_WIDTH = 320
_PADDING = 10
_INDENT = 26  # for a note's number
_FIELD_HEIGHT = 84
_DRAFT_HEIGHT = _FIELD_HEIGHT + 2 * theme.ROW + theme.LINE + 8
_GAP = 6
_PIN_ROOM = 24
_TALLEST = 0.6  # of the room, unless a note is being written
_UNSAVED = "Not in the notes file yet"


def beside_card(room: Rectangle[float]) -> Rectangle[float]:
    return room._replace(right=max(room.right - _WIDTH - 4, room.left + _WIDTH / 2))


def _clear_of(
    pins: Sequence[Point], card: Rectangle[float], room: Rectangle[float]
) -> Rectangle[float]:
    """The card, moved down as little as uncovers every pin, if there is room for that."""
    below = sorted(y for x, y in pins if x > card.left - _PIN_ROOM)
    for top in (card.top, *(y + _PIN_ROOM for y in below)):
        bottom = top + card.height
        if bottom <= room.bottom and not any(
            top < y + _PIN_ROOM < bottom + 2 * _PIN_ROOM for y in below
        ):
            return card._replace(top=top // 1, bottom=bottom // 1)
    return card


class NotesCard:
    """It shows only where there is something to read, and never during play."""

    def __init__(self, kit: Kit, field: NoteField) -> None:
        self._kit, self._field, self._notes = kit, field, kit.controller.session.notes
        self._revision = 0  # as last drawn
        self._discarded: tuple[int, object] = (0, None)  # how many, and where the last one was

    def has_news(self) -> bool:
        return self._notes.revision != self._revision

    def draw(self, room: Rectangle[float]) -> Rectangle[float]:
        """At the top right of `room`. It gives what is left below."""
        kit, player, draft = self._kit, self._kit.player, self._notes.draft
        self._revision, may_undo = self._notes.revision, self._may_undo()
        listed = self._notes.on(player.clip).get(player.displayed_index, ())
        if not draft and (player.transport.playing or kit.view.controls == "hidden"):
            return room
        edited = draft and draft.original and draft.original.note.id
        rows = [(number, each) for number, each in enumerate(listed, 1) if each.note.id != edited]
        pins = [at for number, each in rows for at in marks.draw_pin(kit, each.pin, number)]
        if draft and is_on_screen(draft, kit.controller):
            numbers = (number for number, each in enumerate(listed, 1) if each.note.id == edited)
            pins += marks.draw_pin(kit, draft.pin, next(numbers, len(listed) + 1))
        if not (rows or draft or may_undo):
            return room
        card = room._replace(left=max(room.right - _WIDTH, room.left))
        wrap = max(card.width - 2 * _PADDING - _INDENT - theme.ROW, 1)
        height = sum(self._height_of(each, wrap) + _GAP for _, each in rows) + 2 * _PADDING - _GAP
        height += _DRAFT_HEIGHT + _GAP if draft else 0
        height += (theme.ROW + _GAP) * (may_undo + bool(self._notes.problem))
        card = card._replace(
            bottom=card.top + min(height, room.height * (1 if draft else _TALLEST))
        )
        card = _clear_of(pins, card, room)
        with kit.window("notes", card, rounding=theme.ROUNDING):
            self._draw_contents(card, rows, wrap, may_undo=may_undo)
        return room._replace(top=card.bottom + 4)

    def _may_undo(self) -> bool:
        """The offer stays until the playhead moves. The key goes on working."""
        count, place = (
            len(self._notes.discarded),
            (self._kit.player, self._kit.player.transport.index),
        )
        if count != self._discarded[0]:
            self._discarded = count, place if count > self._discarded[0] else None
        elif place != self._discarded[1]:
            self._discarded = count, None
        return self._discarded[1] is not None and not self._notes.draft

    def _draw_contents(
        self,
        card: Rectangle[float],
        rows: Sequence[tuple[int, PlacedNote]],
        wrap: float,
        *,
        may_undo: bool,
    ) -> None:
        kit, top = self._kit, card.top + _PADDING - imgui.get_scroll_y()

        def take(height: float) -> Rectangle[float]:
            nonlocal top
            box = Rectangle(card.left + _PADDING, top, card.right - _PADDING, top + height)
            top = box.bottom + _GAP
            return box

        if draft := self._notes.draft:
            self._draw_draft(draft, take(_DRAFT_HEIGHT))
        for number, each in rows:
            self._draw_note(number, each, take(self._height_of(each, wrap)), wrap)
        if may_undo:
            if kit.text_button("restore note", "Undo", take(theme.ROW)):
                kit.perform("note_restore")
            kit.tooltip("Bring the note back", kit.keys_for("note_restore"))
        if problem := self._notes.problem:
            kit.text(_UNSAVED, row := take(theme.ROW), theme.WARNING)
            kit.region("unsaved notes", row)
            kit.tooltip(problem)

    def _draw_draft(self, draft: Draft, box: Rectangle[float]) -> None:
        kit, (own, at) = self._kit, draft.clip.origin(draft.index)
        shot = draft.clip.shot_at(draft.index)
        name = kit.player.tracks.a.label if own is kit.player.clip else own.name
        heading = box._replace(bottom=box.top + theme.ROW - 4)
        kit.text(f"{shot.name if shot else name}, frame {own.label(at)}", heading, marks.COLOUR)
        field = box._replace(top=box.top + theme.ROW, bottom=box.top + theme.ROW + _FIELD_HEIGHT)
        self._field.draw(draft, field)
        line = box._replace(top=field.bottom + 2, bottom=field.bottom + 2 + theme.LINE)
        kit.text("Enter saves. Shift+Enter starts a line.", line, theme.DIM)
        row = box._replace(top=box.bottom - theme.ROW)
        save, cancel = row._replace(left=row.right - 52), row._replace(left=row.right - 118)
        if kit.text_button("save note", "Save", save, theme.ACCENT_WASH):
            kit.send(FinishNote())
        if kit.text_button("cancel note", "Cancel", cancel._replace(right=save.left - 6)):
            kit.send(FinishNote(keep=False))
        if not draft.pin:
            kit.text("Click the picture to pin it", row._replace(right=cancel.left - 4), theme.DIM)
        elif kit.text_button("unpin note", "Unpin", row._replace(right=row.left + 60)):
            kit.send(PinNote(None))

    def _draw_note(
        self, number: int, placed: PlacedNote, box: Rectangle[float], wrap: float
    ) -> None:
        kit, note = self._kit, placed.note
        body = box._replace(right=box.right - theme.ROW)
        if kit.region(f"note {number}", body):
            kit.send(EditNote(placed))
        if imgui.is_item_hovered():
            kit.fill(body.inset(-3, -2), theme.FIELD, theme.ROUNDING)
        when = note.created[:16].replace("T", " ")
        kit.tooltip(", ".join(filter(None, (note.author, when))) or "A note", "Click to edit")
        marks.draw_badge(kit, (box.left + 9, box.top + 10), number)
        start = box.left + _INDENT, box.top + (20 - kit.fonts.size) // 2
        text = self._text_of(placed)
        kit.canvas.add_text(imgui.get_font(), kit.fonts.size, start, theme.TEXT, text, wrap)
        cross = Rectangle(box.right - 20, box.top, box.right, box.top + 20)
        if kit.button(f"delete note {number}", icons.CLOSE, cross):
            kit.send(DeleteNote(placed))
        kit.tooltip("Delete the note")

    def _height_of(self, placed: PlacedNote, wrap: float) -> float:
        height = imgui.calc_text_size(self._text_of(placed), wrap_width=wrap)[1]
        return height + 20 - self._kit.fonts.size

    def _text_of(self, placed: PlacedNote) -> str:
        text = "\n".join(map(self._kit.fonts.drawable, placed.note.text.split("\n")))
        is_cropped_off = placed.pin and not is_in_picture(placed.pin)
        return f"{text}\n(pinned outside the crop)" if is_cropped_off else text
