"""A sampled operator's samples: on its fitted curve, and where the picture gave them."""

import numpy as np
from slimgui import imgui

from ...base.arrays import Array, Floats
from ...base.rectangle import Rectangle
from ...pipeline.preparing import PreparedFrame
from ...playback.commands.view import ToggleSamples
from ...tonemapping import sampling
from ...tonemapping.look import SAMPLING
from ..toolkit import theme
from ..toolkit.kit import STILL, Kit

_DOT_PITCH = 6  # points along the curve's axis; the samples within one share a dot
_MOST_MARKS = 2048  # More would hide the picture. Any start of Halton's sequence is evenly spread.
_GRID = theme.grey(1, 0.5)
_SWITCH = "show on picture"


def dots(places: Floats, count: int) -> tuple[Floats, Floats]:
    """Gathers places from 0 to 1 into `count` cells: each full one's mean place, and its share."""
    places = places[(places >= 0) & (places < 1)]
    cells = (places * count).astype(np.intp)
    counts, sums = np.bincount(cells), np.bincount(cells, places)
    full = counts > 0
    return sums[full] / counts[full], counts[full] / counts.max(initial=1)


def draw_on_curve(kit: Kit, plot: Rectangle[float], places: Floats, curve: Floats) -> None:
    """`places` go from 0 to 1 across the plot. A larger dot stands for more samples."""
    across, shares = dots(places, max(int(plot.width // _DOT_PITCH), 1))
    heights = np.interp(across, np.linspace(0, 1, len(curve)), curve)
    xs, ys = plot.left + across * plot.width, plot.bottom - heights * plot.height
    for x, y, radius in np.column_stack([xs, ys, 1.3 + 1.4 * np.sqrt(shares)]).tolist():
        kit.canvas.add_circle_filled((x, y), radius, theme.TEXT, 8)


def draw_switch(kit: Kit, row: Rectangle[float], count: int) -> None:
    """The size of the pool, and the switch for `draw_on_picture`."""
    button = row._replace(left=row.right - kit.width_of(_SWITCH) - 2 * theme.MARGIN)
    kit.text(f"{count:,} samples", row._replace(right=button.left))
    is_on = kit.player.review.marks_samples
    with kit.window("samples", button, imgui.WindowFlags.NO_BACKGROUND | STILL):
        kit.fill(button, theme.ACCENT_WASH if is_on else theme.FIELD, theme.ROUNDING)
        if kit.button("mark samples", _SWITCH, button, lit=is_on):
            kit.send(ToggleSamples())
        kit.tooltip("Marks where each frame is sampled. The curve is fitted to the last few.")


def draw_on_picture(kit: Kit, prepared: PreparedFrame) -> None:
    view, (width, height) = kit.view, prepared.frame.size
    regions = sampling.regions(prepared.look, (width, height), prepared.stats.bars)
    scale = view.scale
    for side, at, (first, end) in view.placed():
        if side.frame is not prepared.frame or side.tone_map is not prepared.tone_map:
            continue
        zoom = np.array([at.width / width, at.height / height]) / scale
        starts = regions[:, :2] * zoom + np.array([at.left, at.top]) / scale
        boxes = np.hstack([starts, starts + regions[:, 2:] * zoom])
        right, bottom = min(end, view.clear_area.right) / scale, view.clear_area.bottom / scale
        kit.canvas.push_clip_rect((first / scale, 0), (right, bottom), True)
        (_draw_grid if prepared.look[SAMPLING] == "box" else _draw_marks)(kit, boxes)
        kit.canvas.pop_clip_rect()


def _draw_marks(kit: Kit, boxes: Array) -> None:
    """A dot at each one's centre, with a dark edge for bright pictures."""
    centres = (boxes[:_MOST_MARKS, :2] + boxes[:_MOST_MARKS, 2:]) // 2
    fill = kit.canvas.add_rect_filled
    for x, y in centres.tolist():
        fill((x - 2, y - 2), (x + 3, y + 3), theme.SHADOW)
        fill((x - 1, y - 1), (x + 2, y + 2), theme.TEXT)


def _draw_grid(kit: Kit, boxes: Array) -> None:
    xs, ys = (np.unique(np.round(boxes[:, axis::2])).tolist() for axis in (0, 1))
    for colour, offset in ((theme.SHADOW, 1), (_GRID, 0)):
        for x in xs:
            kit.fill(Rectangle(x + offset, ys[0], x + offset + 1, ys[-1]), colour)
        for y in ys:
            kit.fill(Rectangle(xs[0], y + offset, xs[-1], y + offset + 1), colour)
