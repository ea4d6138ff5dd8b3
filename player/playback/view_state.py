"""How the frame is viewed: zoom, channel, wipe and open panels. None of it affects an export."""

import math
import time
from typing import Literal

from ..base.arrays import Size
from ..renderers.interface import Placement
from . import inspection
from .session import Session
from .wipe import Wipe
from .zoom import Point, Zoom, fraction_at

Aid = Literal["settings", "help", "histogram", "probe", "false_colour"]
Channel = Literal["red", "green", "blue", "luminance"] | None

CHANNELS: tuple[Channel, ...] = (None, "red", "green", "blue", "luminance")
_SETTINGS_WIDTH = 330  # points


class ViewState:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.zoom = Zoom()
        self.aids: set[Aid] = set()
        self.channel: Channel = None
        self.wipe: Wipe | None = None
        self.controls = "fading"
        self.focus_is_pinned = self.fullscreen = False
        # The front end keeps the rest up to date.
        self.has_panels = True
        self.size: Size = (1, 1)  # the window's, in pixels
        self.scale = 1.0  # pixels to a point
        self.pointer: Point | None = None  # in pixels; None outside the window
        self.last_input = time.monotonic()

    @property
    def viewport(self) -> Size:
        """The pixels left for the frame, from the left edge. The settings never cover it."""
        taken = round(_SETTINGS_WIDTH * self.scale) if "settings" in self.aids else 0
        return max(self.size[0] - taken, 1), self.size[1]

    @property
    def placement(self) -> Placement | None:
        prepared = self._session.player.prepared
        return self.zoom.placement(prepared.frame, self.viewport) if prepared else None

    def probe(self) -> inspection.ProbedPixel | None:
        """The pixel under the pointer, as its side of the wipe shows it."""
        prepared, renderer = self._session.player.prepared, self._session.renderer
        if not (prepared and renderer and self.pointer and (placement := self.placement)):
            return None
        x, y = self.pointer
        across, down = fraction_at((math.floor(x) + 0.5, math.floor(y) + 0.5), placement)
        if not (0 <= across < 1 and 0 <= down < 1):
            return None
        frame, tone_map = prepared.frame, prepared.tone_map
        if self.wipe and self.wipe.tone_map and x < self.wipe.column(self.viewport[0]):
            tone_map = self.wipe.tone_map
        column, row = int(across * frame.size[0]), int(down * frame.size[1])
        return inspection.probe(renderer, frame, tone_map, column, row)
