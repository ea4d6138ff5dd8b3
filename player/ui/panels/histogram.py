"""The frame's histogram of log luminance, with the tone curve over it."""

import math

import numpy as np
from slimgui import imgui

from ...base.arrays import Floats
from ...base.rectangle import Rectangle
from ...model.stats import BINS_PER_STOP, Stats
from ...playback import wording
from ...playback.view import inspection
from ...tonemapping.scene import running_total
from ..toolkit import theme
from ..toolkit.kit import Kit
from . import samples

_WIDTHS = (280, 440)  # the least and the most
_LEAST_DECADES = 4
_BAR_WIDTH = 2
_LABEL_WIDTH = 44


def draw(kit: Kit, room: Rectangle[float]) -> Rectangle[float]:
    """It takes the bottom left of `room`, and gives the box that it took."""
    prepared, renderer = kit.player.prepared, kit.controller.session.renderer
    width = min(max(room.width * 0.3 // 1, _WIDTHS[0]), _WIDTHS[1], room.width)
    height = min(width * 0.42 // 1, room.height // 2)
    pool = prepared.tone_map.samples if prepared else None
    footer = 0 if pool is None else theme.ROW + 4
    card = Rectangle(room.left, room.bottom - height - footer, room.left + width, room.bottom)
    floor = card.bottom - footer
    plot = Rectangle(card.left + 10, card.top + theme.ROW, card.right - 10, floor - 20)
    if prepared is None or renderer is None or min(plot.width, plot.height) < 10:
        return card
    if pool is not None and kit.player.review.marks_samples:
        samples.draw_on_picture(kit, prepared)
    kit.fill(card, theme.CARD, theme.ROUNDING)
    if pool is not None:
        samples.draw_switch(kit, plot._replace(top=floor, bottom=card.bottom - 6), len(pool))
    heading = plot._replace(top=card.top, bottom=plot.top)
    stats, nits = prepared.stats, prepared.frame.nits
    if not stats.lit:
        kit.text("no light in this frame", heading, theme.DIM)
        return card

    # Whole decades of cd/m², so that the axis holds still from frame to frame.
    darkest = max(stats.minimum, stats.average * 1e-5)
    high = math.floor(math.log10(stats.peak * nits)) + 1
    low = min(math.floor(math.log10(darkest * nits)), high - _LEAST_DECADES)
    edges = np.logspace(low, high, int(plot.width // _BAR_WIDTH) + 1) / nits
    _draw_axis(kit, plot, low, high)
    _draw_bars(kit, plot, _heights(stats, edges))
    x = plot.left + plot.width * (math.log10(prepared.scene.average * nits) - low) / (high - low)
    is_adapted = kit.player.look.uses_operator
    if is_adapted and plot.left <= x <= plot.right:
        kit.fill(plot._replace(left=round(x), right=round(x) + 1), theme.WARNING)
    # Two looks have a curve each. Two sources share one, and B's histogram is an outline.
    sides = kit.view.sides
    if sides and (b := sides.other_source) and b.stats and b.stats.lit:
        _draw_line(kit, plot, _heights(b.stats, edges), theme.TEXT, 1.0)
    elif sides and sides.b and sides.tracks.compares_looks:
        held = inspection.grey_response(renderer, sides.b.tone_map, edges)
        _draw_line(kit, plot, held, theme.TEXT, 1.0)
    response = inspection.grey_response(renderer, prepared.tone_map, edges)
    _draw_line(kit, plot, response, theme.ACCENT, 2.0)
    if pool is not None and response is not None:
        places = (np.log10(pool, dtype=np.float64) + math.log10(nits) - low) / (high - low)
        samples.draw_on_curve(kit, plot, places, response)

    adapted, peak = (wording.quantity(y * nits, 3) for y in (prepared.scene.average, stats.peak))
    end = kit.text(f"adapted to {adapted}" if is_adapted else "", heading, theme.WARNING)
    rest = heading._replace(left=end + 6)
    texts = (f"peak {peak} cd/m²", f"peak {peak}", "")
    fitting = next(text for text in texts if not text or kit.width_of(text) <= rest.width)
    kit.text(fitting, rest, theme.DIM, align=1)
    return card


def _draw_line(
    kit: Kit, plot: Rectangle[float], heights: Floats | None, colour: int, width: float
) -> None:
    if heights is not None:
        across = np.linspace(plot.left, plot.right, len(heights))
        points = np.column_stack([across, plot.bottom - heights * plot.height]).astype(np.float32)
        kit.canvas.add_polyline(points, colour, imgui.DrawFlags.NONE, width)


def _heights(stats: Stats, edges: Floats) -> Floats:
    """From 0 to 1. They are square roots, since highlights that matter may be a few pixels."""
    own_edges = (stats.first_bin + np.arange(len(stats.histogram) + 1)) / BINS_PER_STOP
    fractions = np.diff(np.interp(np.log2(edges), own_edges, running_total(stats.histogram)))
    heights: Floats = np.sqrt(fractions / max(fractions.max(), 1e-12))
    return heights


def _draw_bars(kit: Kit, plot: Rectangle[float], heights: Floats) -> None:
    heights = np.ceil(heights * plot.height)
    step = plot.width / len(heights)
    for bar in np.flatnonzero(heights).tolist():
        left = plot.left + bar * step
        kit.fill(Rectangle(left, plot.bottom - heights[bar], left + step, plot.bottom), theme.CUT)


def _draw_axis(kit: Kit, plot: Rectangle[float], low: int, high: int) -> None:
    spacing = plot.width / (high - low)
    every = math.ceil(_LABEL_WIDTH / spacing)
    for decade in range(low, high + 1):
        if decade % every:
            continue
        x = round(plot.left + (decade - low) * spacing)
        kit.fill(plot._replace(left=x, right=x + 1), theme.FIELD)
        text = _power_of_ten(decade)
        half = kit.width_of(text) / 2 + 1
        x = min(max(x, round(plot.left + half - 5)), round(plot.right - half + 5))
        kit.text(
            text, Rectangle(x - half, plot.bottom, x + half, plot.bottom + 20), theme.DIM, align=0.5
        )


def _power_of_ten(exponent: int) -> str:
    if 3 <= exponent < 9:
        return f"{10 ** (exponent % 3)}{'kM'[exponent // 3 - 1]}"
    return f"{10.0**exponent:g}" if -2 <= exponent < 3 else f"1e{exponent}"
