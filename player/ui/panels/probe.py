"""The probe's card beside the pointer, and the rectangle that it sums up."""

import itertools
import math

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.view import probe_table
from ...playback.view.probe_table import ProbeRow
from ..toolkit import theme
from ..toolkit.kit import Kit

_GAP = 14  # between columns
_LEAST_COLUMN = 70  # so that the card holds still over ordinary values
_OFFSET = 16  # from the pointer
_COLOURS = (theme.rgb(1, 0.6, 0.55), theme.rgb(0.6, 0.9, 0.6), theme.rgb(0.6, 0.75, 1), theme.TEXT)


def draw(kit: Kit, room: Rectangle[float]) -> None:
    view, renderer = kit.view, kit.controller.session.renderer
    if not (view.pointer and renderer and (sides := view.sides)):
        return
    if view.region:
        rows = probe_table.of_region(sides, view.region)
    else:
        pointed = view.pointed_pixel()
        rows = probe_table.of_pixel(renderer, sides, *pointed) if pointed else []
    if rows:
        with kit.drawing_on(imgui.get_foreground_draw_list()):
            _draw_card(kit, rows, room, *(each / view.scale for each in view.pointer))


def draw_region(kit: Kit) -> None:
    view = kit.view
    if not (view.region and (sides := view.sides)):
        return
    (width, height), (left, top, right, bottom) = sides.a.frame.size, view.region
    for _, at, columns in view.placed():
        xs = [at.left + x * at.width / width for x in (left, right)]
        ys = [at.top + y * at.height / height for y in (top, bottom)]
        start, end = ((x / view.scale, y / view.scale) for x, y in zip(xs, ys, strict=True))
        first, last = (each / view.scale for each in columns)
        kit.canvas.push_clip_rect((first, 0), (last, view.size[1] / view.scale), True)
        for colour, thickness in ((theme.SHADOW, 3.0), (theme.ACCENT, 1.0)):
            kit.canvas.add_rect(start, end, colour, thickness=thickness)
        kit.canvas.pop_clip_rect()


def _draw_card(kit: Kit, rows: list[ProbeRow], room: Rectangle[float], x: float, y: float) -> None:
    """Each column is as wide as its widest value."""
    columns = itertools.zip_longest(*(row.cells for row in rows), fillvalue="")
    widths = [max(_LEAST_COLUMN, *(kit.width_of(cell) + _GAP for cell in each)) for each in columns]
    labels = max(kit.width_of(row.label) for row in rows if row.cells)
    headings = (kit.width_of(row.label) + _GAP + kit.width_of(row.note) for row in rows)
    width = math.ceil(max(labels + sum(widths), *headings)) + 2 * theme.MARGIN + 1
    height = len(rows) * theme.LINE + 10
    left, top = _beside(x, width, room.right), _beside(y, height, room.bottom)
    card = Rectangle[float](left, top, left + width, top + height)
    kit.fill(card, theme.CARD, theme.ROUNDING)
    line = card.inset(theme.MARGIN, 5)._replace(bottom=top + 5 + theme.LINE)
    for row in rows:
        kit.text(row.label, line, theme.DIM if row.cells else theme.TEXT)
        if row.note:
            kit.text(row.note, line, align=1)
        for place, cell in enumerate(row.cells):
            right = line.right - sum(widths[place + 1 :])
            colour = _COLOURS[place] if len(row.cells) > 2 else theme.TEXT
            kit.text(cell, line._replace(right=right), colour, align=1)
        line = line._replace(top=line.bottom, bottom=line.bottom + theme.LINE)


def _beside(pointer: float, length: float, limit: float) -> int:
    """Where a card starts: after the pointer if it fits there, and else before it."""
    after = pointer + _OFFSET
    start = after if after + length <= limit else pointer - _OFFSET - length
    return max(math.floor(start), 0)
