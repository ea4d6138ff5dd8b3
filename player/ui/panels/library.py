"""The panels for choosing what to watch, and the cards for resuming and exporting."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from slimgui import imgui

from ...base.addresses import scheme_of
from ...base.machine import expanded
from ...base.rectangle import Rectangle
from ...playback import wording
from ...playback.commands.library import Browse, OpenChosen, Resume
from ...playback.commands.source import OpenSource
from ...playback.controller import Command
from ...playback.session.library import FolderListing
from ..toolkit import icons, theme
from ..toolkit.kit import Kit, place_field
from ..toolkit.long_list import LongList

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
        _offer(kit, "export", text, "Cancel", corner)
    elif (seconds := library.resume_point) is not None:
        place = wording.clock_time(seconds, longest=seconds)
        _offer(kit, "resume", f"You stopped at {place}", "Resume", corner, Resume(declined=True))
    if "playlist" in kit.view.shown:
        _draw_playlist(kit, room)
    if "open" in kit.view.shown and library.listing:
        _draw_open(kit, room, library.listing)


def _draw_playlist(kit: Kit, room: Rectangle[float]) -> None:
    session = kit.controller.session
    playlist = session.playlist

    def entry(at: int) -> _ListItem:
        return _ListItem(
            playlist.label(at), OpenSource(at), at == playlist.index, session.has_failed(at)
        )

    entries = LongList(len(playlist.items), entry, playlist.index)
    height = min((entries.count + 1) * _LINE + 3 * _PADDING, room.height)
    card = Rectangle(
        max(room.right - _PLAYLIST_WIDTH, room.left), room.top, room.right, room.top + height
    )
    with _list_card(kit, "playlist", card, entries) as heading:
        kit.text("Playlist", heading, theme.DIM)


def _draw_open(kit: Kit, room: Rectangle[float], listing: FolderListing) -> None:
    across, down = (
        max(side - most, 0) // 2
        for side, most in zip((room.width, room.height), _OPEN_SIZE, strict=True)
    )
    with _list_card(kit, "open", room.inset(across, down), _entries(kit, listing)) as heading:
        button = heading._replace(left=heading.right - 120, right=heading.right - 6)
        place_field(heading._replace(right=button.left - 6))
        flags = imgui.InputTextFlags.ENTER_RETURNS_TRUE | imgui.InputTextFlags.AUTO_SELECT_ALL
        is_entered, typed = imgui.input_text(
            "##path", kit.fonts.drawable(str(listing.folder)), flags
        )
        kit.tooltip("Type a folder, a file, a pattern or an address, and press Enter.")
        if is_entered and scheme_of(typed.strip()):
            kit.send(OpenChosen((typed.strip(),)))
        elif is_entered:
            path = listing.folder / expanded(typed.strip())
            kit.send(Browse(path) if path.is_dir() else OpenChosen((str(path),)))
        if kit.text_button("play folder", "Play this folder", button):
            kit.send(OpenChosen((str(listing.folder),), replacing=True))


def _entries(kit: Kit, listing: FolderListing) -> LongList[_ListItem]:
    folder, folders, clips = listing.folder, listing.folders, listing.clips
    first = list(_first_entries(kit, listing))

    def entry(place: int) -> _ListItem:
        if place < len(first):
            return first[place]
        if (place := place - len(first)) < len(folders):
            return _ListItem(f"{folders[place]}/", Browse(folder / folders[place]))
        name = clips[place - len(folders)].name
        return _ListItem(name, OpenChosen((str(folder / name),)))

    return LongList(len(first) + len(folders) + len(clips), entry)


def _first_entries(kit: Kit, listing: FolderListing) -> Iterator[_ListItem]:
    if visits := kit.controller.library.visits[:_RECENT]:
        yield _ListItem("Recent")
        for visit in visits:
            shown = visit.path.partition("#")[0] if scheme_of(visit.path) else visit.path
            yield _ListItem("/".join(Path(shown).parts[-2:]), OpenChosen((visit.path,)))
    yield _ListItem(listing.problem or ("In this folder" if listing.is_complete else "Reading…"))
    if listing.folder.parent != listing.folder:
        yield _ListItem("../  (up one folder)", Browse(listing.folder.parent))


@contextlib.contextmanager
def _list_card(
    kit: Kit, name: str, card: Rectangle[float], entries: LongList[_ListItem]
) -> Iterator[Rectangle[float]]:
    """Yields its heading's line, for the caller to fill."""
    with kit.window(name, card, imgui.WindowFlags.NO_SCROLLBAR, theme.POPUP, theme.ROUNDING):
        inside = card.inset(_PADDING, _PADDING)
        line = inside._replace(bottom=inside.top + _LINE)
        kit.close_button(name, line._replace(left=line.right - _LINE))
        yield line._replace(right=line.right - _LINE)
        _draw_entries(kit, name, entries, inside._replace(top=line.bottom + _PADDING // 2))


def _draw_entries(
    kit: Kit, name: str, entries: LongList[_ListItem], body: Rectangle[float]
) -> None:
    imgui.set_cursor_screen_pos(body[:2])
    if imgui.begin_child(f"{name} entries", (body.width, max(body.height, 1))):
        top, width = body.top - imgui.get_scroll_y(), imgui.get_content_region_avail()[0]
        imgui.dummy((1, entries.count * _LINE))
        if imgui.is_window_appearing():
            imgui.set_scroll_y(max((entries.current + 0.5) * _LINE - body.height / 2, 0))
        with kit.drawing_on(imgui.get_window_draw_list()):
            for place in entries.in_view(_LINE):
                entry, y = entries.row(place), top + place * _LINE
                row = Rectangle(body.left, y, body.left + width, y + _LINE)
                if not entry.command:
                    kit.text(entry.text, row, theme.DIM)
                    continue
                # The second half of a double click would land in the folder that the first opened.
                if kit.button(f"{name} {place}", "", row) and not kit.is_double_click:
                    kit.send(entry.command)
                ink = theme.ACCENT if entry.is_current else theme.TEXT
                if entry.has_failed:
                    note = row._replace(left=row.right - kit.width_of(_FAILED) - 8)
                    kit.text(_FAILED, note, theme.WARNING)
                    row, ink = row._replace(right=note.left), theme.DIM
                kit.text(entry.text, row.inset(6, 0), ink)
    imgui.end_child()


def _offer(
    kit: Kit, name: str, text: str, answer: str, room: Rectangle[float], no: Command | None = None
) -> None:
    """A card at the right of `room`, with a button for the action `name` and a cross for `no`."""
    button_width, end = kit.width_of(answer) + 20, _LINE + 4 if no else 4
    card = room._replace(
        left=max(room.right - kit.width_of(text) - button_width - end - 24, room.left)
    )
    with kit.window(name, card, imgui.WindowFlags.NO_SCROLLBAR | imgui.WindowFlags.NO_BACKGROUND):
        kit.fill(card, theme.CARD, theme.ROUNDING)
        line = card.inset(4, 4)
        button = line._replace(left=card.right - end - button_width, right=card.right - end)
        kit.text(text, line._replace(left=line.left + 6, right=button.left - 6))
        if kit.text_button(f"{name} answer", answer, button):
            kit.perform(name)
        if no and kit.button(f"close {name}", icons.CLOSE, line._replace(left=button.right)):
            kit.send(no)
