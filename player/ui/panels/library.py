"""The panels for choosing what to watch, and the cards for resuming and exporting."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback import wording
from ...playback.commands.library import Browse, OpenChosen, Resume
from ...playback.commands.source import OpenSource
from ...playback.controller import Command
from ...playback.session import playlist
from ...playback.session.library import FolderListing
from ..toolkit import icons, theme
from ..toolkit.kit import Kit

_OPEN_SIZE = (620, 480)
_PLAYLIST_WIDTH = 340
_LINE = 22
_PADDING = 10
_RECENT = 5
_FAILED = "would not open"


class _ListItem(NamedTuple):
    text: str
    command: Command | None = None  # A heading has none.
    is_current: bool = False
    has_failed: bool = False


def draw(kit: Kit, room: Rectangle[float]) -> None:
    corner = room._replace(top=room.bottom - theme.ROW - 8)
    library, export = kit.controller.library, kit.controller.export
    if export and export.is_running:
        text = f"Exporting {export.out.name}: {export.fraction:.0%}"
        if _offer(kit, "export", text, "Cancel", corner, closable=False):
            kit.perform("export")
    elif (seconds := library.resume_point) is not None:
        place = wording.timecode(seconds, longest=max(seconds, 60))
        if _offer(kit, "resume", f"You stopped at {place}", "Resume", corner, closable=True):
            kit.perform("resume")
    if "playlist" in kit.view.shown:
        _draw_playlist(kit, room)
    if "open" in kit.view.shown and library.listing:
        _draw_open(kit, room, library.listing)


def _draw_playlist(kit: Kit, room: Rectangle[float]) -> None:
    session = kit.controller.session
    entries = [
        _ListItem(
            label, OpenSource(index), index == session.playlist.index, session.has_failed(index)
        )
        for index, label in enumerate(playlist.labels(session.playlist.items))
    ]
    height = min((len(entries) + 1) * _LINE + 3 * _PADDING, room.height)
    card = Rectangle(
        max(room.right - _PLAYLIST_WIDTH, room.left), room.top, room.right, room.top + height
    )
    with _card(kit, "playlist", card) as heading:
        kit.text("Playlist", heading, theme.DIM)
        _draw_entries(kit, "playlist", entries, card, heading)


def _draw_open(kit: Kit, room: Rectangle[float], listing: FolderListing) -> None:
    across, down = (
        max(side - most, 0) // 2
        for side, most in zip((room.width, room.height), _OPEN_SIZE, strict=True)
    )
    card = room.inset(across, down)
    with _card(kit, "open", card) as heading:
        button = heading._replace(left=heading.right - 120, right=heading.right - 6)
        imgui.set_cursor_screen_pos(heading[:2])
        imgui.set_next_item_width(button.left - heading.left - 6)
        flags = imgui.InputTextFlags.ENTER_RETURNS_TRUE | imgui.InputTextFlags.AUTO_SELECT_ALL
        is_entered, typed = imgui.input_text(
            "##path", kit.fonts.drawable(str(listing.folder)), flags
        )
        kit.tooltip("Type a folder, a file or a pattern, and press Enter.")
        if is_entered:
            path = listing.folder / Path(typed.strip()).expanduser()
            kit.send(Browse(path) if path.is_dir() else OpenChosen((str(path),)))
        kit.fill(button, theme.FIELD, theme.ROUNDING)
        if kit.button("play folder", "Play this folder", button):
            kit.send(OpenChosen((str(listing.folder),), replacing=True))
        _draw_entries(kit, "open", list(_entries(kit, listing)), card, heading)


def _entries(kit: Kit, listing: FolderListing) -> Iterator[_ListItem]:
    folder = listing.folder
    if visits := kit.controller.library.visits[:_RECENT]:
        yield _ListItem("Recent")
        for visit in visits:
            yield _ListItem("/".join(Path(visit.path).parts[-2:]), OpenChosen((visit.path,)))
    yield _ListItem(listing.problem or ("In this folder" if listing.is_complete else "Reading…"))
    if folder.parent != folder:
        yield _ListItem("../  (up one folder)", Browse(folder.parent))
    yield from (_ListItem(f"{name}/", Browse(folder / name)) for name in listing.folders)
    yield from (
        _ListItem(clip.name, OpenChosen((str(folder / clip.name),))) for clip in listing.clips
    )


@contextlib.contextmanager
def _card(kit: Kit, action: str, card: Rectangle[float]) -> Iterator[Rectangle[float]]:
    """Yields its heading's line. The action of the same name closes it."""
    imgui.push_style_var(imgui.StyleVar.WINDOW_ROUNDING, theme.ROUNDING)
    imgui.push_style_color(imgui.Col.WINDOW_BG, theme.POPUP)
    with kit.window(action, card, imgui.WindowFlags.NO_SCROLLBAR):
        line = card.inset(_PADDING, _PADDING)._replace(bottom=card.top + _PADDING + _LINE)
        if kit.button(f"close {action}", icons.CLOSE, line._replace(left=line.right - _LINE)):
            kit.perform(action)
        yield line._replace(right=line.right - _LINE)
    imgui.pop_style_color()
    imgui.pop_style_var()


def _draw_entries(
    kit: Kit,
    name: str,
    entries: Sequence[_ListItem],
    card: Rectangle[float],
    heading: Rectangle[float],
) -> None:
    """Only those in view are drawn, since a folder may hold thousands."""
    body = card.inset(_PADDING, _PADDING)._replace(top=heading.bottom + _PADDING // 2)
    imgui.set_cursor_screen_pos(body[:2])
    if imgui.begin_child(f"{name} entries", (body.width, max(body.height, 1))):
        top, width = body.top - imgui.get_scroll_y(), imgui.get_content_region_avail()[0]
        first = max(int((body.top - top) // _LINE), 0)
        imgui.dummy((1, len(entries) * _LINE))
        with kit.drawing_on(imgui.get_window_draw_list()):
            for place, entry in enumerate(entries[first:][: int(body.height // _LINE) + 2], first):
                row = Rectangle(
                    body.left, top + place * _LINE, body.left + width, top + (place + 1) * _LINE
                )
                # The second half of a double click would land in the folder that the first opened.
                is_clicked = entry.command and kit.button(f"{name} {place}", "", row)
                if entry.command and is_clicked and not kit.is_double_click:
                    kit.send(entry.command)
                ink = theme.ACCENT if entry.is_current else theme.TEXT
                if entry.has_failed:
                    note = row._replace(left=row.right - kit.width_of(_FAILED) - 8)
                    kit.text(_FAILED, note, theme.WARNING)
                    row, ink = row._replace(right=note.left), theme.DIM
                kit.text(
                    entry.text,
                    row.inset(6, 0) if entry.command else row,
                    ink if entry.command else theme.DIM,
                )
    imgui.end_child()


def _offer(
    kit: Kit, name: str, text: str, answer: str, room: Rectangle[float], *, closable: bool
) -> bool:
    """A card at the right of `room`. Tells whether its button was clicked."""
    button_width, end = kit.width_of(answer) + 20, _LINE * closable + 4
    card = room._replace(
        left=max(room.right - kit.width_of(text) - button_width - end - 24, room.left)
    )
    with kit.window(name, card, imgui.WindowFlags.NO_SCROLLBAR | imgui.WindowFlags.NO_BACKGROUND):
        kit.fill(card, theme.CARD, theme.ROUNDING)
        line = card.inset(4, 4)
        button = line._replace(left=card.right - end - button_width, right=card.right - end)
        kit.text(text, line._replace(left=line.left + 6, right=button.left - 6))
        kit.fill(button, theme.FIELD, theme.ROUNDING)
        if closable and kit.button(f"close {name}", icons.CLOSE, line._replace(left=button.right)):
            kit.send(Resume(declined=True))
        return kit.button(f"{name} answer", answer, button)
