"""How the window shows the frame: zoom, the wipe between looks, and open panels."""

import math
import time
from dataclasses import dataclass, replace
from typing import Literal

from ...base.arrays import Size
from ...base.parameters import Number
from ...base.rectangle import Rectangle
from ...pipeline.compose.layout import Framing, PlacedSide, lay_out, mode_of, pane_size
from ...pipeline.compose.review import CHANNEL_NAMES
from ...pipeline.compose.sides import Side, Sides
from ...pipeline.track import Track, Tracks
from ...renderers.composition import Composition, Placement
from ...settings.playing import UI_SCALE
from ...tonemapping.describing import SEPARATOR, differences, look_summary
from ...tonemapping.look import Look
from ..look_editor import with_focus_of
from ..session.session import Session
from .zoom import Point, Zoom, fraction_at

Panel = Literal[
    "settings",
    "help",
    "histogram",
    "waveform",
    "vectorscope",
    "probe",
    "false_colour",
    "metadata",
    "go_to",
    "open",
    "playlist",
]
CHANNELS = (None, *CHANNEL_NAMES)

_SETTINGS_WIDTH = 384  # points
_USUAL_AREA = 1280 * 720  # of the window, in points
_ROOM_FOR_CONTROLS = (640, 360)  # in points


@dataclass(frozen=True)
class Wipe:
    held: Look | None  # the look when comparing began; None keeps to plain clipping

    def tracks(self, a: Track) -> Tracks:
        """B has the held look, or plain clipping while the two are alike."""
        label, b = self._label_and_other(a)
        return Tracks(replace(a, label=label), b, compares_looks=True)

    def _label_and_other(self, a: Track) -> tuple[str, Track]:
        look = a.look
        if self.held:
            held = with_focus_of(look, Track.of(a.clip, self.held).look)
            if held.operator.name == look.operator.name and held.operator != look.operator:
                before = _label(held, look, "before the edit")
                return _label(look, held, "after the edit"), Track(a.clip, held, before)
            if held.settings() != look.settings():
                return _label(look, held), Track(a.clip, held, _label(held, look))
        plain = Look(eotf=look.eotf, target=look.target)
        clipped = plain.changed({"operator": "linear", "gamut": "clip"})
        return look_summary(look), Track(a.clip, clipped, "no tone mapping")


def _label(look: Look, other: Look, *first: str) -> str:
    return SEPARATOR.join([*first, *differences(look, other)]) or look_summary(look)


class ViewState:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.zoom = Zoom()
        self.shown: set[Panel] = set()
        self.in_full: set[Panel] = set()  # of those that the watch layout opens in short
        self.wipe: Wipe | None = None
        self._wiped: tuple[tuple[Tracks, Wipe], Tracks] | None = None
        self.region: Rectangle[int] | None = None  # that the probe sums up, in A's pixels
        self.gauge: tuple[str, Number] | None = None  # a tuning key's answer, and what it moved
        self.controls = "fading"
        self.ui_scale = UI_SCALE.default
        self.focus_is_pinned = self.fullscreen = False
        # The front end keeps the rest up to date.
        self.has_panels = True
        self.size: Size = (1, 1)  # the window's, in pixels
        self.system_scale = 1.0  # the screen's own pixels to a point
        self.bar_height = 0  # in points; 0 while it is hidden
        self.pointer: Point | None = None  # in pixels; None outside the window
        self.last_input = time.monotonic()

    @property
    def scale(self) -> float:
        """Pixels to a point. It is less than was asked if the controls would not fit.

        What depends on the window goes in steps, since each new scale rasterises the font again.
        """
        step, system = UI_SCALE.step, self.system_scale
        if isinstance(self.ui_scale, str):
            growth = math.sqrt(math.prod(self.size) / _USUAL_AREA)
            asked = max(round(growth / step) * step, system, 1)
        else:
            asked = self.ui_scale * system
        fitting = min(side / room for side, room in zip(self.size, _ROOM_FOR_CONTROLS, strict=True))
        return min(asked, max(fitting // step * step, 1))

    @property
    def bar_is_docked(self) -> bool:
        """Whether it stays in view, and so has room of its own below the frame."""
        return self.controls == "pinned" or (self.controls == "fading" and "settings" in self.shown)

    @property
    def settings_width(self) -> int:
        """In pixels; 0 while the settings are closed."""
        return round(_SETTINGS_WIDTH * self.scale) if "settings" in self.shown else 0

    @property
    def clear_area(self) -> Rectangle[int]:
        """The pixels that neither the settings nor the bar will cover."""
        width = self.size[0] - self.settings_width
        height = self.size[1] - round(self.bar_height * self.scale)
        return Rectangle(0, 0, max(width, 1), max(height, 1))

    @property
    def viewport(self) -> Size:
        """The pixels left for the frame, from the top left. Only a bar that fades covers any."""
        clear = self.clear_area
        return clear.width, clear.height if self.bar_is_docked else self.size[1]

    @property
    def pane_size(self) -> Size:
        """The part of the viewport that one picture is zoomed and panned in."""
        player = self._session.player
        return pane_size(self.viewport, mode_of(player.tracks, player.review))

    @property
    def placement(self) -> Placement | None:
        prepared = self._session.player.prepared
        return self.zoom.placement(prepared.frame, self.pane_size) if prepared else None

    @property
    def wipe_column(self) -> int | None:
        """Of the wipe between two looks or two sources."""
        review = self._session.player.review
        is_wiping = mode_of(self.tracks, review) == "wipe"
        return round(review.wipe * self.viewport[0]) if is_wiping else None

    @property
    def tracks(self) -> Tracks:
        tracks = self._session.player.tracks
        if tracks.b or not self.wipe:
            return tracks
        if self._wiped is None or self._wiped[0] != (tracks, self.wipe):  # Panels ask often.
            self._wiped = (tracks, self.wipe), self.wipe.tracks(tracks.a)
        return self._wiped[1]

    @property
    def framing(self) -> Framing:
        is_false_colour = "false_colour" in self.shown
        return Framing(self.size, self.viewport, self.placement, self.clear_area, is_false_colour)

    @property
    def sides(self) -> Sides | None:
        session = self._session
        return session.player.sides(session.renderer, self.tracks) if session.renderer else None

    def composition(self) -> Composition | None:
        """All that the window shows, but for the panels."""
        player, renderer = self._session.player, self._session.renderer
        return player.compose(self.framing, renderer, self.tracks) if renderer else None

    def placed(self) -> list[PlacedSide]:
        """What the window shows, from left to right."""
        sides = self.sides
        return lay_out(sides, self._session.player.review, self.framing) if sides else []

    def under(self, point: Point) -> PlacedSide | None:
        placed = self.placed()
        return next((p for p in placed if point[0] < p.columns[1]), placed[-1] if placed else None)

    def pointed_pixel(self) -> tuple[Side, int, int] | None:
        """The side under the pointer, and the column and row of A's pixel there."""
        if not (self.pointer and (sides := self.sides) and (placed := self.under(self.pointer))):
            return None
        (width, height), (x, y) = sides.a.frame.size, self._pixel(self.pointer, placed, sides)
        return (placed.side, x, y) if 0 <= x < width and 0 <= y < height else None

    def select(self, start: Point, end: Point) -> None:
        """A click with no drag selects nothing."""
        self.region = None
        if start != end and (sides := self.sides) and (placed := self.under(start)):
            xs, ys = zip(*(self._pixel(each, placed, sides) for each in (start, end)), strict=True)
            box = Rectangle(min(xs), min(ys), max(xs) + 1, max(ys) + 1)
            box = box.within(Rectangle(0, 0, *sides.a.frame.size))
            self.region = None if box.is_empty else box

    @staticmethod
    def _pixel(point: Point, placed: PlacedSide, sides: Sides) -> tuple[int, int]:
        x, y = (math.floor(each) + 0.5 for each in point)
        (across, down), (width, height) = fraction_at((x, y), placed.reference), sides.a.frame.size
        return math.floor(across * width), math.floor(down * height)
