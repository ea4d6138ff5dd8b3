"""The bar along the bottom: the timeline, a row of buttons, and the readout."""

from ...base.rectangle import Rectangle
from ...pipeline.compose.review import MODE
from ...playback import wording
from ...playback.commands.compare import CompareWith, SetCompareMode
from ...playback.commands.source import ShowLayer
from ...playback.session.placeholder import Placeholder
from ..toolkit import icons, theme
from ..toolkit.button_row import BUTTON_WIDTH, ButtonRow
from ..toolkit.kit import Kit, Option, Options
from ..toolkit.long_list import LongList
from . import menus, readout, status, volume
from .seeking import GoToField
from .timeline import Timeline, shots_height

_TIMELINE_HEIGHT = 26
_ROW_HEIGHT = 30
_STATUS_HEIGHT = 22
_VOLUME_WIDTH = 64
_ZOOM_WIDTH = 50
_CHOOSER_WIDTH = 170  # at most
_ROOM_FOR_TRANSPORT = 190
_LOOP_WIDTH = {"loop": 42, "once": 64, "ping-pong": 78}
_WIDTH_FOR_EVERY_BUTTON = 620
_WIDTH_FOR_VOLUME = 760
_WIDTH_FOR_NEXT_SOURCE = 860
_WIDTH_FOR_STATUS = 1100


class Bar:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._timeline = Timeline(kit)
        self._readout = readout.Readout(kit)
        self._choosers_width = 0.0  # in the last layout
        self._go_to = GoToField(kit)

    def height(self, width: float) -> int:
        """A narrow bar that is docked has a row for the status line, to keep it off the picture."""
        has_status_row = self._kit.view.bar_is_docked and not self.holds_status(width)
        height = _ROW_HEIGHT + self._timeline_height
        height += readout.HEIGHT if readout.is_shown(self._kit) else 0
        return height + _STATUS_HEIGHT if has_status_row else height

    @property
    def _is_movie(self) -> bool:
        return self._kit.player.clip.known_length() > 1

    @property
    def _timeline_height(self) -> int:
        return _TIMELINE_HEIGHT + shots_height(self._kit.player.clip) if self._is_movie else 0

    def holds_status(self, width: float) -> bool:
        """Whether a bar this wide has room for the status line beside its choosers."""
        return width - self._choosers_width >= _WIDTH_FOR_STATUS

    def draw(self, box: Rectangle[float]) -> bool:
        """Tells whether the menu's button was clicked."""
        kit = self._kit
        holds_status = self.holds_status(box.width)
        top = box.top + self._timeline_height
        row = ButtonRow(box._replace(top=top, bottom=top + _ROW_HEIGHT).inset(6, 3))
        kit.tooltip_floor = box.top - 4
        with kit.docked("bar", box, scrolls=False):
            wants_menu = self._draw_view_buttons(row, roomy=box.width >= _WIDTH_FOR_EVERY_BUTTON)
            self._draw_audio(row, roomy=box.width >= _WIDTH_FOR_VOLUME)
            end = row.free.right
            if menus.has_tracks(kit):
                menus.draw_tracks(kit, row.right())
            self._choosers_width = end - row.free.right
            if kit.has_playlist and box.width >= _WIDTH_FOR_NEXT_SOURCE:
                kit.action_button("source_previous", icons.PREVIOUS, row.left())
                kit.action_button("source_next", icons.NEXT, row.left())
                row.left(theme.MARGIN)
            self._draw_choosers(row)
            if "go_to" in kit.view.shown and not self._is_movie:
                kit.perform("go_to")  # There is nowhere to go.
            if self._is_movie:
                self._timeline.draw(
                    Rectangle(box.left + 12, box.top, box.right - 12, row.free.top - 2)
                )
                self._draw_transport(row)
            elif not isinstance(kit.controller.session.source, Placeholder):
                width, height = kit.player.clip.info.size
                text = f"{width} × {height}"
                kit.text(text, row.left(kit.width_of(text) + 6), theme.DIM, align=1)
            floor = box.bottom
            if readout.is_shown(kit):
                floor -= readout.HEIGHT
                self._readout.draw(box._replace(top=floor, bottom=box.bottom - 4).inset(12, 0))
            if holds_status:
                status.draw_in_bar(kit, row.free.inset(20, 0))
            elif kit.view.bar_is_docked:
                line = box._replace(top=row.free.bottom, bottom=floor - 3)
                status.draw_in_bar(kit, line.inset(12, 0))
        kit.tooltip_floor = 0
        return wants_menu

    def _draw_transport(self, row: ButtonRow) -> None:
        kit, transport = self._kit, self._kit.player.transport
        play = icons.PLAY if transport.direction > 0 else icons.PLAY_BACK
        kit.action_button("frame_back", icons.STEP_BACK, row.left())
        kit.action_button("play", icons.PAUSE if transport.playing else play, row.left())
        kit.action_button("frame_forward", icons.STEP, row.left())
        mode = wording.loop_mode(transport.loop, moves_on=bool(kit.controller.session.following))
        kit.action_button("loop", mode, row.left(_LOOP_WIDTH[transport.loop]))
        self._draw_position(row)

    def _draw_position(self, row: ButtonRow) -> None:
        """The time and the frame's number, and their limits where there is room."""
        kit, clip, index = self._kit, self._kit.player.clip, self._kit.player.displayed_index
        length, more = clip.known_length(), "" if clip.is_indexed() else "+"
        first, last, end = clip.number(0), clip.number(length - 1), clip.time(length)
        if "go_to" in kit.view.shown:
            self._go_to.draw(row, f"{first}–{clip.label(length - 1)}")
            return
        now, whole = (wording.timecode(t, longest=end) for t in (clip.time(index), end))
        is_video, number = clip.info.is_video, clip.label(index)
        span = "" if is_video else wording.frame_range(first, last, more)
        # A film goes by time and a sequence by frame. The highest ranks go first if need be.
        parts = [
            (now, theme.TEXT, 0 if is_video else 1),
            (f" / {whole}{more}", theme.DIM, 0 if is_video else 3),
            ("    frame ", theme.DIM, 1 if is_video else 0),
            (number, theme.TEXT, 1 if is_video else 0),
            (span, theme.DIM, 2),
        ]
        if clip.shots():  # The shot's own number comes first.
            source, own = clip.origin(index)
            of_cut = [
                ("    in the cut ", theme.DIM, 2),
                (number, theme.DIM, 2),
                (span, theme.DIM, 3),
            ]
            parts[3:] = [(source.label(own), theme.TEXT, 0), *of_cut]
        widths = [kit.steady_width_of(text) for text, _, _ in parts]
        spare = kit.width_of("0") * (len(f"{whole}{clip.label(length - 1)}") - len(now + number))
        start = row.left(theme.MARGIN)
        room = row.free.width - spare
        for (text, colour, rank), width in zip(parts, widths, strict=True):
            if sum(w for w, part in zip(widths, parts, strict=True) if part[2] <= rank) <= room:
                kit.text(text, row.left(width), colour)
        kit.action_button("go_to", "", start._replace(right=row.free.left + 4))
        row.left(spare)

    def _draw_choosers(self, row: ButtonRow) -> None:
        """Each shows only if there is something to choose."""
        kit, session, player = self._kit, self._kit.controller.session, self._kit.player
        if player.tracks.b:
            modes = (Option(mode, SetCompareMode(mode)) for mode in MODE.words)
            self._choose(row, "mode", player.review.mode, modes)
        if player.tracks.b or (kit.has_playlist and not player.clip.sequential):
            options = LongList(len(session.playlist.items), self._source_to_compare)
            b, read = player.tracks.b, player.prepared and player.prepared.frames.b
            shown = f"B: {b.label_at(read.index if read else 0)}" if b else "compare with"
            self._choose(row, "B", shown, options)
        if len(layers := player.clip.info.layers) > 1:
            shown = session.requested_layer or player.clip.info.layer or layers[0]
            self._choose(row, "layers", shown, (Option(each, ShowLayer(each)) for each in layers))

    def _source_to_compare(self, place: int) -> Option:
        """First nothing, and then each item but the one in play."""
        playlist = self._kit.controller.session.playlist
        if place == 0:
            return Option("nothing", CompareWith(None))
        index = place - 1 if place <= playlist.index else place
        return Option(f"B: {playlist.label(index)}", CompareWith(index))

    def _choose(self, row: ButtonRow, name: str, shown: str, options: Options) -> None:
        room = row.free.width - _ROOM_FOR_TRANSPORT
        width = min(max(self._kit.width_of(shown) + 28, _ZOOM_WIDTH), _CHOOSER_WIDTH, room)
        if width >= _ZOOM_WIDTH:
            row.right(4)
            self._kit.dropdown(name, shown, options, row.right(width).inset(0, 1))

    def _draw_view_buttons(self, row: ButtonRow, *, roomy: bool) -> bool:
        kit, view = self._kit, self._kit.view
        wants_menu = kit.button("menu", icons.MORE, row.right())
        kit.tooltip("Menu", "right click")
        buttons: list[tuple[str, icons.Icon | str, bool]] = [
            ("help", icons.HELP, "help" in view.shown),
            ("settings", icons.SETTINGS, "settings" in view.shown),
            ("open", icons.OPEN, "open" in view.shown),
            ("playlist", icons.PLAYLIST, "playlist" in view.shown),
            ("fullscreen", icons.FULLSCREEN, view.fullscreen),
            ("fit", self._zoom_text(), not view.zoom.fits),
            ("compare", icons.COMPARE, bool(view.tracks.b)),
            ("probe", icons.PROBE, "probe" in view.shown),
            ("false_colour", icons.FALSE_COLOUR, "false_colour" in view.shown),
            ("histogram", icons.HISTOGRAM, "histogram" in view.shown),
        ]
        for action, face, is_lit in buttons if roomy else buttons[:2]:
            if action != "playlist" or kit.has_playlist:
                box = row.right(_ZOOM_WIDTH if isinstance(face, str) else BUTTON_WIDTH)
                kit.action_button(action, face, box, lit=is_lit)
        return wants_menu

    def _zoom_text(self) -> str:
        view, prepared = self._kit.view, self._kit.player.prepared
        return f"{view.zoom.scale(prepared.frame, view.pane_size):.0%}" if prepared else ""

    def _draw_audio(self, row: ButtonRow, *, roomy: bool) -> None:
        kit, audio = self._kit, self._kit.player.audio
        if audio is None:
            return
        if roomy:
            row.right(theme.MARGIN)
            volume.draw(kit, audio, row.right(_VOLUME_WIDTH), theme.ICON)
        kit.action_button("mute", icons.MUTED if audio.muted else icons.SOUND, row.right())
