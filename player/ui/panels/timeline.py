"""The timeline: the playhead, the light and its adapted level, and what is known of each frame."""

import time
from collections.abc import Collection

import numpy as np
from slimgui import imgui

from ...base.arrays import Array, Floats
from ...base.rectangle import Rectangle
from ...base.text import counted
from ...model.clip import Clip
from ...model.shots import chapter_title
from ...playback import wording
from ...playback.engine.player import Player
from ...tonemapping.adaptation import ADAPT
from ...tonemapping.look import Look
from ..toolkit import theme
from ..toolkit.kit import Kit, pointer_fraction
from .findings import marks as finding_marks
from .notes import marks as note_marks
from .seeking import Scrubber

Run = tuple[int, int]  # the first column, and the one after the last

_REFRESH_SECONDS = 0.2
_TRACK_HEIGHT = 3
_SHOTS_HEIGHT = 22
_LEAST_NAMED = 36  # points, of a shot
_SHOT = theme.rgb(1.0, 1.0, 1.0, 0.1)
_CURVE_POINTS = 200
_MOST_LEVELS = 20_000  # Of a longer clip, evenly spaced frames stand for the rest.
_LEAST_STOPS = 4.0  # The curve's height spans at least this, so a steady shot looks level.
_WINDOW_WASH = theme.rgb(1.0, 0.74, 0.35, 0.2)
_WIDE = 600  # points; a narrower timeline has the count alone


class Overview:
    """The whole clip in `columns`. Each frame covers an equal share, and always at least one."""

    def __init__(self, player: Player, columns: int, adapting: Look | None) -> None:
        """`adapting` is the look whose adapted level to draw, if any."""
        self.player, self.clip, self.columns = player, player.clip, columns
        self.adapting = adapting
        self.length = player.clip.known_length()
        self.missing = runs(player.clip.missing(), self.length, columns)
        self.refresh()

    def refresh(self) -> None:
        self.refreshed_at = time.monotonic()
        player, length, columns = self.player, self.length, self.columns
        self.cached = runs(player.prefetcher.cached(), length, columns)
        self.damaged = runs(player.prefetcher.damaged(), length, columns)
        self.cuts = sorted({cut * columns // length for cut in player.cuts() if cut < length})
        levels = [player.prefetcher.levels()[:length]]
        if self.adapting:
            levels.append(player.adapted_levels.of(self.adapting)[:length])
        self.curves = curves(*levels)


def runs(indices: Collection[int], length: int, columns: int) -> list[Run]:
    """The columns that these frames cover."""
    if not indices:
        return []
    frames = np.fromiter(indices, np.int64, len(indices))
    frames = frames[frames < length]
    first = frames * columns // length
    end = np.maximum((frames + 1) * columns // length, first + 1)
    edges = np.bincount(first, minlength=columns + 1) - np.bincount(end, minlength=columns + 1)
    return _stretches(np.cumsum(edges) > 0)


def curves(*series: Floats) -> list[list[Floats]]:
    """Each series of levels in its known stretches: rows of time and height, each 0 to 1.

    They share one logarithmic scale.
    """
    stops = [_mean_stops(levels) for levels in series]
    every = np.concatenate(stops)
    if np.isnan(every).all():
        return [[] for _ in series]
    low, high = np.nanmin(every), np.nanmax(every)
    lines = []
    for each in stops:
        heights = 0.5 + (each - (low + high) / 2) / max(high - low, _LEAST_STOPS)
        rows = np.column_stack([(np.arange(len(each)) + 0.5) / len(each), heights])
        known = _stretches(~np.isnan(each))
        lines.append([rows[first:end] for first, end in known if end - first > 1])
    return lines


def _mean_stops(levels: Floats) -> Floats:
    """Over the frames of each point of a curve, or NaN where none is known."""
    points, lit = min(len(levels), _CURVE_POINTS), np.flatnonzero(levels > 0)
    lit = lit[:: len(lit) // _MOST_LEVELS + 1]
    point_of = lit * points // max(len(levels), 1)
    counts = np.bincount(point_of, minlength=points)
    sums = np.bincount(point_of, np.log2(levels[lit]), points)
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)


def shots_height(clip: Clip) -> int:
    """What a cut's strip of shots adds to the timeline."""
    return _SHOTS_HEIGHT if clip.shots() else 0


def shows_adaptation(look: Look, panels: Collection[str]) -> bool:
    """Someone who only watches a graded video is spared it."""
    is_studied = ADAPT in look.chosen or "histogram" in panels or "settings" in panels
    return look.uses_operator and (look.eotf == "linear" or is_studied)


def _stretches(mask: Array) -> list[Run]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


class Timeline:
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._overview: Overview | None = None
        self._scrubber = Scrubber(kit)

    def draw(self, box: Rectangle[float]) -> None:
        kit, shown = self._kit, self._kit.player.prepared
        if shown and not (kit.player.clip.shots() or shows_adaptation(shown.look, kit.view.shown)):
            shown = None
        if shown:
            box = self._draw_count(box, len(shown.window))
        overview = self._fresh_overview(max(int(box.width), 1), shown.look if shown else None)
        self._draw_shots(box)
        top = box.top + 4 + shots_height(kit.player.clip)
        plot = Rectangle(box.left, top, box.right, box.bottom - _TRACK_HEIGHT - 2)
        track = box._replace(top=box.bottom - _TRACK_HEIGHT)
        self._draw_marks(plot._replace(bottom=box.bottom), overview.length)
        if shown:
            window = runs(shown.window, overview.length, overview.columns)
            self._draw_runs(window, plot._replace(top=plot.top - 2, bottom=track.top), _WINDOW_WASH)
        self._draw_runs([(0, overview.columns)], track, theme.FAINT)
        self._draw_runs(overview.cached, track, theme.DIM)
        self._draw_runs(overview.missing, track, theme.WARNING)
        self._draw_runs(overview.damaged, track, theme.FAULT)
        self._draw_runs([(cut, cut + 1) for cut in overview.cuts], plot, theme.CUT)
        self._draw_chapters(track, overview.length)
        # The wider line still shows where the adapted level lies on it.
        pens = [(theme.CUT, 3.0), (theme.WARNING, 1.0)] if shown else [(theme.DIM, 1.0)]
        for lines, (colour, width) in zip(overview.curves, pens, strict=True):
            for line in lines:
                points = line * (plot.width, -plot.height) + (plot.left, plot.bottom)
                kit.canvas.add_polyline(
                    points.astype(np.float32), kit.ink(colour), imgui.DrawFlags.NONE, width
                )
        finding_marks.draw_ticks(kit, box, overview.length)
        note_marks.draw_flags(kit, box, overview.length)
        x = round(box.left + (kit.player.transport.index + 0.5) / overview.length * box.width)
        kit.fill(Rectangle(x - 1, plot.top - 1, x + 1, box.bottom), theme.ACCENT)
        kit.canvas.add_circle_filled((x, track.top + 1.5), 4.5, kit.ink(theme.ACCENT))
        if (index := self._scrubber.pointed(box, overview.length)) is not None:
            self._draw_hint(index, box)

    def _draw_count(self, box: Rectangle[float], count: int) -> Rectangle[float]:
        """It takes a steady share at the right of `box`, and gives the rest."""
        kit, words = self._kit, "adapts to " if box.width >= _WIDE else ""
        label = box._replace(left=box.right - kit.width_of(f"{words}000 frames") // 1 - 10)
        text = words + counted(count, "frame") if count else "no frames"
        kit.text(text, label._replace(top=box.top + 4), theme.WARNING, align=1)
        kit.region("adaptation window", label.inset(8, 0))
        kit.tooltip(
            "The picture is adapted to the shaded frames. The amber line is the level that it "
            "adapts to, and the grey line is each frame's own average."
        )
        return box._replace(right=label.left)

    def _fresh_overview(self, columns: int, adapting: Look | None) -> Overview:
        player, overview = self._kit.player, self._overview
        is_due = overview and time.monotonic() - overview.refreshed_at >= _REFRESH_SECONDS
        if (
            overview is None
            or (overview.player, overview.clip, overview.columns) != (player, player.clip, columns)
            or bool(overview.adapting) != bool(adapting)
            or (is_due and overview.length != player.clip.known_length())
        ):
            self._overview = overview = Overview(player, columns, adapting)
        elif is_due:
            overview.adapting = adapting
            overview.refresh()
        return overview

    def _draw_runs(self, spans: list[Run], box: Rectangle[float], colour: int) -> None:
        for first, end in spans:
            self._kit.fill(Rectangle(box.left + first, box.top, box.left + end, box.bottom), colour)

    def _draw_shots(self, box: Rectangle[float]) -> None:
        kit, clip = self._kit, self._kit.player.clip
        for indices, name in clip.shots():
            edges = indices.start, indices.stop
            left, right = (round(box.left + each / len(clip) * box.width) for each in edges)
            block = Rectangle(left, box.top + 4, max(right - 2, left + 1), box.top + _SHOTS_HEIGHT)
            is_shown = kit.player.displayed_index in indices
            kit.fill(block, theme.ACCENT_WASH if is_shown else _SHOT, 2)
            if block.width >= _LEAST_NAMED:
                kit.text(name, block.inset(5, 0), theme.TEXT if is_shown else theme.DIM)

    def _draw_chapters(self, track: Rectangle[float], length: int) -> None:
        for first, _ in self._kit.player.clip.chapters():
            x = round(track.left + min(first / length, 1) * track.width)
            self._kit.fill(Rectangle(x - 1, track.top - 3, x + 1, track.bottom + 1), theme.TEXT)

    def _draw_marks(self, box: Rectangle[float], length: int) -> None:
        """The range in play, if it is not the whole clip."""
        kit, transport = self._kit, self._kit.player.transport
        left, right = (
            round(box.left + min(index / length, 1) * box.width)
            for index in (transport.first, transport.last + 1)
        )
        if transport.is_marked or transport.last - transport.first + 1 < length:
            kit.fill(box._replace(left=left, right=right), theme.ACCENT_WASH)
        for x, mark in ((left, transport.mark_in), (right - 1, transport.mark_out)):
            if mark is not None:
                kit.fill(box._replace(left=x, right=x + 1), theme.ACCENT)

    def _draw_hint(self, index: int, box: Rectangle[float]) -> None:
        kit, player = self._kit, self._kit.player
        clip, (source, own) = player.clip, player.clip.origin(index)
        when = wording.timecode(clip.time(index), longest=clip.time(clip.known_length()))
        chapter = chapter_title(clip.chapters(), index)
        facts = [*filter(None, [chapter]), f"frame {source.label(own)}", when]
        if source.held(own) != own:
            facts.append("missing")
        elif index in player.prefetcher.damaged():
            facts.append("damaged")
        elif (record := player.record_at(index)) and (stats := record.stats) and stats.lit:
            facts.append(f"average {wording.quantity(stats.average * source.info.nits)} cd/m²")
        facts += finding_marks.hints(kit, index) + note_marks.hints(kit, index)
        above = box._replace(top=box.top - theme.ROW - 4)
        with kit.drawing_on(imgui.get_foreground_draw_list()):
            kit.label(wording.SEPARATOR.join(facts), above, align=pointer_fraction(box))
