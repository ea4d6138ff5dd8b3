"""What is drawn on the picture itself: the focus ring, the wipe, the legend and the probe."""

import itertools
import math

from slimgui import imgui

from ...playback import wording
from ...renderers.screen import FALSE_COLOURS, MARKS
from ...tonemapping.adaptation import AREA, FOCUS_X, FOCUS_Y, focus_sigma
from ..toolkit import icons, theme
from ..toolkit.kit import Box, Kit

_LEGEND_WIDTH = 310
_LINE = 19
_PROBE_LABEL_WIDTH = 64
_PROBE_COLUMN_WIDTH = 70
_PROBE_OFFSET = 16
_CHANNEL_COLOURS = (theme.rgb(1, 0.6, 0.55), theme.rgb(0.6, 0.9, 0.6), theme.rgb(0.6, 0.75, 1))


def draw_focus_ring(kit: Kit, opacity: float) -> None:
    """The disc of radius 2σ, which centre metering mostly looks at."""
    view, player = kit.view, kit.player
    if not (opacity and player.look.has_focus and (placement := view.placement)):
        return
    look, scale = player.look, view.scale
    x = (placement.left + look[FOCUS_X] * placement.width) / scale
    y = (placement.top + look[FOCUS_Y] * placement.height) / scale
    sigma = focus_sigma(look[AREA], placement.width / placement.height) * placement.height / scale
    with kit.faded(opacity):
        colour = theme.ACCENT if view.focus_is_pinned else theme.TEXT
        for ink, thickness in ((kit.ink(theme.SHADOW), 3.5), (kit.ink(colour), 1.5)):
            kit.canvas.add_circle((x, y), 2 * sigma, ink, 96, thickness)
            kit.canvas.add_circle((x, y), 2, ink, 12, thickness)


def draw_wipe(kit: Kit, room: Box, height: float) -> Box:
    """Its labels take the top of `room`. It gives back the rest."""
    view = kit.view
    if view.wipe is None:
        return room
    x = round(view.wipe.column(view.viewport[0]) / view.scale)
    kit.fill(Box(x - 1, 0, x + 2, height), theme.SHADOW)
    kit.fill(Box(x, 0, x + 1, height), theme.TEXT)
    kit.canvas.add_circle_filled((x + 0.5, height // 2), 13, theme.CARD)
    kit.icon(icons.GRIP, (x + 0.5, height // 2), theme.TEXT)
    look = kit.player.look
    sides = (
        (view.wipe.left_side(look)[1], room._replace(right=x - theme.MARGIN), 1),
        (wording.look_summary(look), room._replace(left=x + 1 + theme.MARGIN), 0),
    )
    for text, side, align in sides:
        if shown := kit.shortened(text, side.width - 2 * theme.MARGIN - 1)[0]:
            kit.label(shown, side, align=align)
    return room._replace(top=room.top + theme.ROW + 4)


def draw_legend(kit: Kit, room: Box, taken: Box | None) -> None:
    """False colour's key, at the bottom right of `room` or else above what is `taken` there."""
    left = max(room.right - _LEGEND_WIDTH, room.left)
    bottom = taken.top - theme.MARGIN if taken and taken.right > left else room.bottom
    card = Box(left, bottom - 80, room.right, bottom)
    kit.fill(card, theme.CARD, theme.ROUNDING)
    row = Box(card.left + 10, card.top + 2, card.right - 10, card.top + 2 + _LINE)
    kit.text("stops from the adapted average", row, theme.DIM)

    ramp = Box(row.left + 8, row.bottom + 2, row.right - 8, row.bottom + 12)
    step = ramp.width / (len(FALSE_COLOURS) - 1)
    knots = [(ramp.left + n * step, theme.rgb(*rgb)) for n, (_, rgb) in enumerate(FALSE_COLOURS)]
    for (left, first), (right, second) in itertools.pairwise(knots):
        kit.canvas.add_rect_filled_multi_color(
            (left, ramp.top), (right, ramp.bottom), first, second, second, first
        )
    for (x, _), (stops, _) in zip(knots, FALSE_COLOURS, strict=True):
        below = Box(x - 20, ramp.bottom, x + 20, ramp.bottom + _LINE)
        kit.text(f"{stops:+}" if stops else "0", below, align=0.5)

    row = row._replace(top=card.bottom - _LINE - 5, bottom=card.bottom - 5)
    for name, rgb in MARKS.items():
        middle = row.centre[1]
        kit.fill(Box(row.left, middle - 5, row.left + 10, middle + 5), theme.rgb(*rgb), 2)
        row = row._replace(left=kit.text(name, row._replace(left=row.left + 15)) + 12)


def draw_probe(kit: Kit, room: Box) -> None:
    """The values of the pixel under the pointer, on a card beside it."""
    view = kit.view
    if not (view.pointer and (pixel := view.probe())):
        return
    x, y = (each / view.scale for each in view.pointer)
    width, height = _PROBE_LABEL_WIDTH + 3 * _PROBE_COLUMN_WIDTH + 16, 3 * _LINE + 10
    left, top = _beside(x, width, room.right), _beside(y, height, room.bottom)
    card = Box(left, top, left + width, top + height)
    rows = {
        "source": [wording.quantity(each) for each in pixel.source],
        "display": [f"{each * 255:.0f}" for each in pixel.display],
    }
    with kit.drawing_on(imgui.get_foreground_draw_list()):
        kit.fill(card, theme.CARD, theme.ROUNDING)
        row = card.inset(theme.MARGIN, 5)._replace(bottom=top + 5 + _LINE)
        kit.text(f"{pixel.x}, {pixel.y}", row, theme.DIM)
        kit.text(f"{wording.quantity(pixel.nits)} cd/m²", row, align=1)
        for name, values in rows.items():
            row = row._replace(top=row.bottom, bottom=row.bottom + _LINE)
            kit.text(name, row, theme.DIM)
            for column, (value, colour) in enumerate(zip(values, _CHANNEL_COLOURS, strict=True)):
                right = row.right - (2 - column) * _PROBE_COLUMN_WIDTH
                kit.text(value, row._replace(right=right), colour, align=1)


def _beside(pointer: float, length: float, limit: float) -> int:
    """Where a card starts: after the pointer if it fits there, and else before it."""
    after = pointer + _PROBE_OFFSET
    start = after if after + length <= limit else pointer - _PROBE_OFFSET - length
    return max(math.floor(start), 0)
