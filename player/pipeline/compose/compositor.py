"""The one way from a prepared frame to all that is drawn, whatever the target."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...base.errors import Error
from ...base.rectangle import Rectangle
from ...kernels import background
from ...renderers.checkerboard import checkerboard
from ...renderers.composition import Composition, Pane
from ...renderers.interface import Renderer
from ...renderers.overlays import for_target
from ...tonemapping import data_view
from ...tonemapping.look import Look
from ...tonemapping.tone_map import ToneMap
from ..prefetch.frame_sets import TrackFrame, opaque
from ..preparing import FramePreparer, PreparedFrame
from ..track import Tracks
from .burn_in import burn_in
from .layout import Framing, lay_out, picture_area
from .mask import mask
from .review import Review
from .sides import Sides, sides_of
from .subtitles import Subtitles

_COMPONENTS = {"r": 0, "g": 1, "b": 2}


class Compositor:
    def __init__(
        self,
        preparer: FramePreparer,
        subtitles: Subtitles | None,
        on_error: Callable[[Error], None] | None = None,
    ) -> None:
        """Given `on_error`, it neither waits for B's tone map nor raises for it."""
        self._preparer, self._subtitles, self._on_error = preparer, subtitles, on_error
        self._last: tuple[PreparedFrame, tuple[float, str | None], Sides] | None = None

    def compose(
        self,
        prepared: PreparedFrame,
        tracks: Tracks,
        review: Review,
        framing: Framing,
        renderer: Renderer,
        *,
        wait: bool = True,
        index: int | None = None,
    ) -> Composition:
        """Without `wait`, subtitles not yet drawn are left out. `index` is the playhead."""
        sides, target = self.sides(prepared, tracks, review, renderer), tracks.a.look.target
        placed, whole = lay_out(sides, review, framing), Rectangle(0, 0, *framing.size)
        panes, overlays = [], []
        for each in placed:
            side, (left, right) = each.side, each.columns
            at = replace(each.placement(sides.a.frame), scaler=review.scaler_on(renderer))
            pane = Pane(side.frame, side.tone_map, at, each.columns)
            if review.channel == "a" and side is not sides.difference:
                as_data = data_view.linear_map(0.0, 1.0, target)
                pane = pane._replace(frame=side.alpha or opaque(side.frame), tone_map=as_data)
            elif review.channel and not framing.false_colour:
                pane = pane._replace(tone_map=_as_grey(side.tone_map, review.channel))
            if review.checkerboard and side.alpha and review.channel != "a":
                area = whole._replace(left=left, right=right)
                overlays.append(checkerboard(side.alpha, pane.placement, area, target))
            panes.append(pane)
        if review.mask:
            overlays += mask(placed, review.mask, whole)
        area = picture_area(placed).within(framing.clear or whole)
        if self._subtitles:
            picture = picture_area(placed).within(whole)
            overlays += self._subtitles.overlays(
                prepared.index, picture, target, wait=wait, clear=framing.clear or whole
            )
        if review.burn_in:
            is_shown = index is not None and self._preparer.showing(index) == prepared.index
            cards = burn_in(sides, placed, review, area, index if is_shown else None)
            overlays += (for_target(card, target) for card in cards)
        visible = tuple(each for each in overlays if each.pixels.size)
        middle = prepared.scene.average if framing.false_colour else None
        return Composition(framing.size, tuple(panes), visible, middle)

    def sides(
        self, prepared: PreparedFrame, tracks: Tracks, review: Review, renderer: Renderer
    ) -> Sides:
        """The last are kept, as for dragging a wipe, since B's tone map may be costly."""
        last, of_difference = self._last, (review.gain, review.channel)
        if last and last[:2] == (prepared, of_difference) and last[2].tracks == tracks:
            return last[2]

        def tone_map_for(b: TrackFrame, look: Look) -> ToneMap:
            beside = partial(self._preparer.tone_map_beside, prepared, b, renderer=renderer)
            if not self._on_error:
                return beside(look)
            try:
                with background.without_waiting():
                    return beside(look)
            except Error as error:
                self._on_error(error)
            usual = replace(look.without_own_adaptation(), chosen_operator=None)
            return prepared.reusable_tone_map or beside(usual)

        self._last = prepared, of_difference, sides_of(prepared, tracks, review, tone_map_for)
        return self._last[2]


def _as_grey(tone_map: ToneMap, channel: str) -> ToneMap:
    if channel == "luma":
        return replace(tone_map, saturation=0.0)
    return replace(tone_map, channel=_COMPONENTS.get(channel))
