"""What the probe says, as rows of text: of the pixel under the pointer, or of a rectangle."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...base.rectangle import Rectangle
from ...pipeline.compose.sides import Side, Sides
from ...pipeline.track import matching_pixels
from ...renderers.interface import Renderer
from ..wording import quantity
from . import inspection
from .inspection import ProbedPixel

_FILE_DIGITS = 5  # enough for a half float, or a 16-bit code


class ProbeRow(NamedTuple):
    label: str
    cells: tuple[str, ...] = ()  # one for each channel
    note: str = ""  # at the right, in a row with no cells


def of_pixel(renderer: Renderer, sides: Sides, pointed: Side, x: int, y: int) -> list[ProbeRow]:
    """`x` and `y` are A's. With one source, `pointed` is the side of the wipe that they are on."""
    if sides.b is None or sides.tracks.compares_looks:
        pixel = inspection.probe(renderer, pointed.frame, pointed.tone_map, x, y)
        return list(_pixel_rows("", pointed, pixel))
    a = inspection.probe(renderer, sides.a.frame, sides.a.tone_map, x, y)
    rows = list(_pixel_rows("A  ", sides.a, a))
    if box := _in_b(sides.a, sides.b, Rectangle(x, y, x + 1, y + 1)):
        b = inspection.probe(renderer, sides.b.frame, sides.b.tone_map, box.left, box.top)
        with np.errstate(invalid="ignore"):
            change = b.source - a.source
        if (info := sides.a.info).data and info.channels:  # Data has only its own channels.
            change = change[[at for at, name in enumerate(info.channels) if name]]
        rows += [*_pixel_rows("B  ", sides.b, b), ProbeRow("B − A", _cells(change))]
    return rows


def of_region(sides: Sides, box: Rectangle[int]) -> list[ProbeRow]:
    """`box` is in A's pixels."""
    box = box.within(Rectangle(0, 0, *sides.a.frame.size))
    if box.is_empty:
        return []
    rows = list(_region_rows("A  " if sides.other_source else "", sides.a, box))
    if (b := sides.other_source) and (other := _in_b(sides.a, b, box)):
        rows += _region_rows("B  ", b, other)
    return rows


def _pixel_rows(name: str, side: Side, pixel: ProbedPixel) -> Iterator[ProbeRow]:
    info, place = side.info, f"{name}{pixel.x}, {pixel.y}"
    yield ProbeRow(place, note="" if info.data else f"{quantity(pixel.nits)} cd/m²")
    own = [(each, value) for each, value in zip(info.channels, pixel.stored, strict=False) if each]
    if info.alpha and side.alpha and side.alpha.size == side.frame.size:
        at = slice(pixel.y, pixel.y + 1), slice(pixel.x, pixel.x + 1)
        own.append((info.alpha, side.alpha.region(*at)[0, 0, 0]))
    if own:
        prefix, dot, _ = own[0][0].rpartition(".")
        yield ProbeRow(prefix, tuple(each.removeprefix(prefix + dot) for each, _ in own))
        yield ProbeRow("file", tuple(quantity(value, _FILE_DIGITS) for _, value in own))
    shown = pixel.display[:1] if info.data and len(own) == 1 else pixel.display
    if not (own and info.data):  # Data is not converted.
        yield ProbeRow("source", _cells(pixel.source))
    yield ProbeRow("display", tuple(f"{each * 255:.0f}" for each in shown))


def _region_rows(name: str, side: Side, box: Rectangle[int]) -> Iterator[ProbeRow]:
    region = inspection.probe_region(side.frame, box)
    faulty = f"without {region.faulty:,} NaN or Inf" if region.faulty else ""
    yield ProbeRow(f"{name}{box.width} × {box.height} at {box.left}, {box.top}", note=faulty)
    info, names = side.info, ("R", "G", "B", "cd/m²")
    heads = tuple(each.rpartition(".")[2] for each in info.channels if each) if info.data else names
    yield ProbeRow("", heads)
    for label, values in zip(("minimum", "mean", "maximum"), region.rows, strict=True):
        yield ProbeRow(label, _cells(values[: len(heads)]))


def _in_b(a: Side, b: Side, box: Rectangle[int]) -> Rectangle[int] | None:
    columns, rows = matching_pixels(a.frame, b.frame)
    columns, rows = columns[box.left : box.right], rows[box.top : box.bottom]
    xs, ys = columns[columns >= 0].tolist(), rows[rows >= 0].tolist()
    return Rectangle(xs[0], ys[0], xs[-1] + 1, ys[-1] + 1) if xs and ys else None


def _cells(values: Iterable[float]) -> tuple[str, ...]:
    return tuple(quantity(each) for each in values)
