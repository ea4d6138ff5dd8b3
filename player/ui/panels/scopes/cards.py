"""The scopes' cards. The window is sampled as it is drawn, and a worker makes the traces."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from ....base.arrays import Bytes
from ....base.rectangle import Rectangle
from ....pipeline.compose.mask import opening
from ....playback.view.traces import Scale, traces
from ....renderers.window import WindowRenderer
from ...toolkit import theme
from ...toolkit.kit import Kit
from . import graticules

_SIDES = (120, 240)  # the least and the most, of a plot's height
_WAVEFORM_SHAPE = 1.7
_PADDING = 10
_INTERVAL = 0.04  # seconds between traces, at least


class Scopes:
    def __init__(self, kit: Kit, texture_of: Callable[[Bytes], int]) -> None:
        self._kit, self._texture_of = kit, texture_of
        self._worker = ThreadPoolExecutor(1, "hdrplay-scopes")  # Its thread starts when needed.
        self._job: Future[Bytes] | None = None
        self._started = 0.0
        self._codes: Bytes | None = None  # the latest samples, and the scale they were traced at
        self._scale: Scale | None = None
        self._traces: Bytes | None = None

    @property
    def is_busy(self) -> bool:
        """Whether newer traces are on their way."""
        renderer = self._kit.controller.session.renderer
        is_grabbing = isinstance(renderer, WindowRenderer) and renderer.grabber.is_pending
        return is_grabbing or self._job is not None

    def draw(self, room: Rectangle[float], taken: Rectangle[float] | None) -> None:
        """At the bottom right of `room`, or else above what is `taken` there."""
        kit, session = self._kit, self._kit.controller.session
        if not isinstance(renderer := session.renderer, WindowRenderer):
            return
        is_hidden = session.layout != "review" or "false_colour" in kit.view.shown
        cards = {} if is_hidden else self._cards(room, taken)
        areas = self._areas() if cards else ()
        renderer.grabber.watch(areas)
        if not areas:
            self._job = self._codes = self._traces = None
        if not cards:
            return
        target, side = kit.player.look.target, _plot(next(iter(cards.values()))).height
        pixels = round(side * kit.view.scale)
        self._follow(renderer, Scale(pixels, target, "waveform" in cards, "vectorscope" in cards))
        for name, card in cards.items():
            plot, is_waveform = _plot(card), name == "waveform"
            plot = plot._replace(left=plot.left + graticules.LABEL_WIDTH * is_waveform)
            kit.fill(card, theme.grey(0), theme.ROUNDING)
            self._draw_trace(plot, is_waveform)
            heading = Rectangle(card.left + _PADDING, card.top, plot.right, card.top + theme.ROW)
            kit.text(name, heading, theme.DIM)
            if is_waveform:
                kit.text(graticules.waveform_heading(target), heading, theme.DIM, align=1)
                graticules.draw_waveform(kit, plot, target)
            else:
                graticules.draw_vectorscope(kit, plot, target)

    def close(self) -> None:
        self._worker.shutdown()

    def _cards(
        self, room: Rectangle[float], taken: Rectangle[float] | None
    ) -> dict[str, Rectangle[float]]:
        shapes = {"vectorscope": 1.0, "waveform": _WAVEFORM_SHAPE}
        shapes = {name: shape for name, shape in shapes.items() if name in self._kit.view.shown}
        if not shapes:
            return {}
        side = min(max(room.width * 0.14, _SIDES[0]), _SIDES[1])
        side = min(side, (room.width - 6 * _PADDING) / sum(shapes.values())) // 1
        widths = {name: shape * side // 1 + 2 * _PADDING for name, shape in shapes.items()}
        left = room.right - sum(widths.values()) - theme.MARGIN * len(widths)
        bottom = taken.top - theme.MARGIN if taken and taken.right > left else room.bottom
        top, right, cards = bottom - side - theme.ROW - 6 - _PADDING, room.right, {}
        for name, width in widths.items():
            cards[name] = Rectangle(right - width, top, right, bottom)
            right -= width + theme.MARGIN
        return cards if side >= _SIDES[0] / 2 else {}

    def _areas(self) -> tuple[Rectangle[int], ...]:
        """What shows of each picture, without the mask and the black around it."""
        view, ratio = self._kit.view, self._kit.player.review.mask
        if not (sides := view.sides):
            return ()
        areas = (
            opening(each.reference.area, ratio)
            .within(each.placement(sides.a.frame).area)
            .within(Rectangle(each.columns[0], 0, each.columns[1], view.size[1]))
            .within(Rectangle(0, 0, *view.viewport))
            for each in view.placed()
        )
        return tuple(area for area in areas if not area.is_empty)

    def _follow(self, renderer: WindowRenderer, scale: Scale) -> None:
        if self._job and self._job.done():
            self._traces, self._job = self._job.result(), None
        if self._job or (scale == self._scale and time.monotonic() < self._started + _INTERVAL):
            return
        fresh = renderer.grabber.collect()
        self._codes = self._codes if fresh is None else fresh
        if self._codes is not None and (fresh is not None or scale != self._scale):
            self._job = self._worker.submit(traces, self._codes, scale)
            self._scale, self._started = scale, time.monotonic()

    def _draw_trace(self, plot: Rectangle[float], is_waveform: bool) -> None:
        if self._traces is None:
            return
        side, width = self._traces.shape[:2]
        # Half a pixel in, so that the filter does not mix the two.
        ends = (0.5, width - side - 0.5) if is_waveform else (width - side, width)
        first, last = (each / width for each in ends)
        texture = self._texture_of(self._traces)
        self._kit.canvas.add_image(texture, plot[:2], plot[2:], (first, 0), (last, 1))


def _plot(card: Rectangle[float]) -> Rectangle[float]:
    return card.inset(_PADDING, _PADDING)._replace(top=card.top + theme.ROW + 6)
