"""What is drawn on the picture itself: the focus ring, the wipe and the legend."""

import itertools
import math

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...pipeline.compose.burn_in import burn_in_top
from ...pipeline.compose.layout import picture_area
from ...playback.session.placeholder import Placeholder
from ...renderers.gl.false_colour import FALSE_COLOURS, MARKS
from ...tonemapping.adaptation import AREA, FOCUS_X, FOCUS_Y, focus_sigma
from ..toolkit import icons, theme
from ..toolkit.kit import Kit

_LEGEND_WIDTH = 310
_LEAST_WIDTH_TO_WRAP = 200
_TALLEST_CARD = 213  # the histogram's, with its row for samples


def draw_focus_ring(kit: Kit, opacity: float) -> None:
    """The disc of radius 2σ, which centre metering mostly looks at."""
    view, player = kit.view, kit.player
    if not (
        opacity and player.look.has_focus and player.prepared and (placement := view.placement)
    ):
        return
    look, scale, bars = player.look, view.scale, player.prepared.stats.bars
    across, down = bars.in_frame(look[FOCUS_X], look[FOCUS_Y])
    x = (placement.left + across * placement.width) / scale
    y = (placement.top + down * placement.height) / scale
    width, height = placement.width * bars.picture[0], placement.height * bars.picture[1]
    sigma = focus_sigma(look[AREA], width / height) * height / scale
    with kit.faded(opacity):
        colour = theme.ACCENT if view.focus_is_pinned else theme.TEXT
        for ink, thickness in ((kit.ink(theme.SHADOW), 3.5), (kit.ink(colour), 1.5)):
            kit.canvas.add_circle((x, y), 2 * sigma, ink, 96, thickness)
            kit.canvas.add_circle((x, y), 2, ink, 12, thickness)


def draw_sides(kit: Kit, room: Rectangle[float], height: float) -> Rectangle[float]:
    """The line between two pictures. Their labels take the top of `room`; it gives the rest."""
    view, placed, player = kit.view, kit.view.placed(), kit.player
    if not placed or not view.tracks.b:
        return room
    labels = [(placed[0].side.label, room, 0.5)]
    if len(placed) > 1:
        x = round(placed[0].columns[1] / view.scale)
        kit.fill(Rectangle(x - 1, 0, x + 2, height), theme.SHADOW)
        if view.wipe_column is not None:
            kit.fill(Rectangle(x, 0, x + 1, height), theme.TEXT)
            kit.canvas.add_circle_filled((x + 0.5, height // 2), 13, theme.CARD)
            kit.icon(icons.GRIP, (x + 0.5, height // 2), theme.TEXT)
        labels = [
            (placed[0].side.label, room._replace(right=x - theme.MARGIN), 1),
            (placed[1].side.label, room._replace(left=x + 1 + theme.MARGIN), 0),
        ]
    if player.tracks.b and player.review.burn_in:
        return room  # which names them already
    bottom = room.top + theme.ROW
    for text, side, align in labels:
        wraps = view.tracks.compares_looks and side.width >= _LEAST_WIDTH_TO_WRAP
        if shown := text if wraps else kit.shortened(text, side.width - 2 * theme.MARGIN - 1)[0]:
            bottom = max(bottom, kit.label(shown, side, align=align).bottom)
    return room._replace(top=bottom + 4)


def above_burn_in(kit: Kit, room: Rectangle[float]) -> Rectangle[float]:
    """The room for cards that stand at the bottom, where they would cover a burn-in."""
    view = kit.view
    if not (kit.player.review.burn_in and (placed := view.placed())):
        return room
    area = picture_area(placed).within(view.clear_area)
    if area.bottom / view.scale < room.bottom - _TALLEST_CARD:
        return room
    return room._replace(bottom=min(room.bottom, burn_in_top(area) // view.scale))


def draw_waiting(kit: Kit, room: Rectangle[float]) -> None:
    """What a player with no picture yet is waiting for."""
    if isinstance(source := kit.controller.session.source, Placeholder):
        kit.text(f"{source.name} …", room, theme.DIM, align=0.5)


def draw_stall(kit: Kit, room: Rectangle[float], word: str, now: float) -> None:
    """A turning ring and a word, in the middle of the picture."""
    (x, y), half = room.centre, max(kit.width_of(word) / 2 + 16, 48)
    card = Rectangle(x - half, y - 46, x + half, y + 46)
    kit.fill(card, theme.CARD, 3 * theme.ROUNDING)
    kit.canvas.add_circle((x, y - 12), 18, theme.FAINT, 32, 3)
    angles = (math.tau * (now % 1 + step / 40) for step in range(13))
    arc = [(x + 18 * math.cos(each), y - 12 + 18 * math.sin(each)) for each in angles]
    kit.canvas.add_polyline(arc, theme.ACCENT, imgui.DrawFlags.NONE, 3)
    kit.text(word, card._replace(top=y + 14, bottom=y + 38), align=0.5)


def draw_legend(kit: Kit, room: Rectangle[float], taken: Rectangle[float] | None) -> None:
    """False colour's key, at the bottom right of `room` or else above what is `taken` there."""
    left = max(room.right - _LEGEND_WIDTH, room.left)
    bottom = taken.top - theme.MARGIN if taken and taken.right > left else room.bottom
    card = Rectangle(left, bottom - 80, room.right, bottom)
    kit.fill(card, theme.CARD, theme.ROUNDING)
    row = Rectangle(card.left + 10, card.top + 2, card.right - 10, card.top + 2 + theme.LINE)
    kit.text("stops from the adapted average", row, theme.DIM)

    ramp = Rectangle(row.left + 8, row.bottom + 2, row.right - 8, row.bottom + 12)
    step = ramp.width / (len(FALSE_COLOURS) - 1)
    knots = [(ramp.left + n * step, theme.rgb(*rgb)) for n, (_, rgb) in enumerate(FALSE_COLOURS)]
    for (left, first), (right, second) in itertools.pairwise(knots):
        kit.canvas.add_rect_filled_multi_color(
            (left, ramp.top), (right, ramp.bottom), first, second, second, first
        )
    for (x, _), (stops, _) in zip(knots, FALSE_COLOURS, strict=True):
        below = Rectangle(x - 20, ramp.bottom, x + 20, ramp.bottom + theme.LINE)
        kit.text(f"{stops:+}" if stops else "0", below, align=0.5)

    row = row._replace(top=card.bottom - theme.LINE - 5, bottom=card.bottom - 5)
    for name, rgb in MARKS.items():
        middle = row.centre[1]
        kit.fill(Rectangle(row.left, middle - 5, row.left + 10, middle + 5), theme.rgb(*rgb), 2)
        row = row._replace(left=kit.text(name, row._replace(left=row.left + 15)) + 12)
