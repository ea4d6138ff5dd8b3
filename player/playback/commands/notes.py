"""Commands that write, change and visit notes."""

from collections.abc import Sequence

from ...base.errors import UsageError
from ...notes import places
from ...notes.note import checked, cleaned
from ...notes.places import PlacedNote
from ..controller import Command, Controller
from ..session.notebook import Draft
from ..view.zoom import Point, fraction_at

_ONLY_IN_REVIEW = "notes are in the review layout"


class AddNote(Command):
    """On the frame shown."""

    text: str

    def run(self, controller: Controller) -> None:
        controller.session.notes.save(_new_draft(controller, checked(self.text)))


class WriteNote(Command):
    def run(self, controller: Controller) -> str | None:
        return _open(controller, _new_draft(controller))


class EditNote(Command):
    note: PlacedNote | None = None  # None is the last on the frame shown.

    def run(self, controller: Controller) -> str | None:
        if not (placed := self.note or next(reversed(_on_screen(controller)), None)):
            return _lack(controller)
        player = controller.player
        draft = Draft(player.clip, player.displayed_index, placed.note.text, placed.pin, placed)
        return _open(controller, draft)


class PinNote(Command):
    """The draft, to a point of the window. One outside the picture, or None, takes the pin out."""

    point: Point | None

    def run(self, controller: Controller) -> str | None:
        if not (draft := controller.session.notes.draft):
            return None
        if self.point and not is_on_screen(draft, controller):
            return "the note is on another frame; go back to pin it"
        placed = self.point and controller.view.under(self.point)
        if not (self.point and placed):
            draft.pin = None
            return None
        x, y = (each // 1 + 0.5 for each in self.point)
        pin = fraction_at((x, y), placed.reference)
        draft.pin = pin if places.is_in_picture(pin) else None
        return None


class FinishNote(Command):
    keep: bool = True

    def run(self, controller: Controller) -> str | None:
        notes = controller.session.notes
        if not (draft := notes.draft):
            return None
        if self.keep and cleaned(draft.text):
            checked(draft.text)  # One that is too long stays open.
        notes.draft = None
        if not draft.is_changed:
            return None
        if not self.keep:
            notes.discarded.append(draft)
            return "not saved; Undo brings the text back"
        if draft.original and not cleaned(draft.text):
            return DeleteNote(draft.original).run(controller)
        notes.save(draft)
        return None


class DeleteNote(Command):
    note: PlacedNote | None = None  # None is the last on the frame shown.

    def run(self, controller: Controller) -> str:
        if not (placed := self.note or next(reversed(_on_screen(controller)), None)):
            return _lack(controller)
        notes, note = controller.session.notes, placed.note
        notes.save(deletion := note.revised("", None))
        notes.discarded.append(deletion.revised(note.text, note.pin))
        return "note deleted"


class RestoreNote(Command):
    """The last that was deleted, or left unsaved."""

    def run(self, controller: Controller) -> str | None:
        notes = controller.session.notes
        if controller.session.layout != "review":
            return _ONLY_IN_REVIEW
        if not notes.discarded:
            return "no note has been deleted"
        if isinstance(last := notes.discarded.pop(), Draft):
            return _open(controller, last)
        notes.save(last)
        return f"the note on frame {last.frame} is back"


class StepNote(Command):
    """It goes round from the last note to the first."""

    by: int

    def run(self, controller: Controller) -> str:
        player, transport = controller.player, controller.player.transport
        if controller.session.layout != "review":
            return _ONLY_IN_REVIEW
        noted = [at for at in controller.session.notes.on(player.clip) if at in transport.span]
        if not noted:
            return "there are no notes"
        ahead = [at for at in noted if (at - transport.index) * self.by > 0]
        index = (ahead or noted)[0 if self.by > 0 else -1]
        transport.pause()
        transport.seek(index)
        return f"frame with notes: {noted.index(index) + 1} of {len(noted)}"


def is_on_screen(draft: Draft, controller: Controller) -> bool:
    """A clip is replaced whenever more of its frames are rendered, so names are compared."""
    clip, index = controller.player.clip, controller.player.displayed_index
    return (draft.clip.name, draft.clip.number(draft.index)) == (clip.name, clip.number(index))


def _new_draft(controller: Controller, text: str = "") -> Draft:
    clip, index = controller.player.clip, controller.player.displayed_index
    places.check_takes_notes(clip, index)
    return Draft(clip, index, text)


def _open(controller: Controller, draft: Draft) -> str | None:
    """One that is open already is saved."""
    if controller.session.layout != "review":
        return _ONLY_IN_REVIEW
    if not controller.view.has_panels:
        raise UsageError('there is nowhere to type a note; send {"note": "text"} to --control')
    FinishNote().run(controller)
    player = controller.player
    if player.transport.playing:
        player.transport.pause()
        player.transport.seek(player.displayed_index)
    controller.session.notes.draft = draft
    return None


def _on_screen(controller: Controller) -> Sequence[PlacedNote]:
    session, player = controller.session, controller.player
    if session.layout != "review":
        return ()
    return session.notes.on(player.clip).get(player.displayed_index, ())


def _lack(controller: Controller) -> str:
    return "this frame has no note" if controller.session.layout == "review" else _ONLY_IN_REVIEW
