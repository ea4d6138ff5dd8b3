"""The contact sheet: each row's picture, side by side, over its labels."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Array, Bytes, Size, fitted_size
from ..pipeline.compose.burn_in import lettered
from .tables import Rows, as_word, with_short_names

_LONGER_SIDE = 640  # pixels, of a tile
_NARROWEST = 480  # pixels of room for the labels, under an upright picture too
_MOST_COLUMNS, _MOST_SWEPT_COLUMNS = 4, 6
_FONT_SIZE, _GAP = 22, 12  # pixels
_LINE = _FONT_SIZE * 3 // 2
_BACKGROUND, _DIM, _BRIGHT = 32, 170, 240  # greys

_Cell = tuple[Mapping[str, Any], Array | None]


def tile_size(shape: Size) -> Size:
    return fitted_size(shape, (_LONGER_SIDE, _LONGER_SIDE))


def contact_sheet(rows: Rows, tiles: Sequence[Array | None]) -> Bytes:
    """(H, W, 3) codes. Each source starts a line, under its name."""
    strips: list[Bytes] = []
    cells = zip(with_short_names(rows), tiles, strict=True)
    for source, group in itertools.groupby(cells, key=lambda cell: cell[0]["source"]):
        own = list(group)
        drawn = [(row, tile) for row, tile in own if tile is not None]
        width = max([_NARROWEST, *(tile.shape[1] for _, tile in drawn)])
        lines = [_side_by_side(line, width) for line in _lines(own)]
        if drawn and drawn[0][0]["source_frames"] > 1:
            source = f"{source}, frame {drawn[0][0]['sheet_frame']}"
        strips += [_text(source, max(line.shape[1] for line in lines), _BRIGHT), *lines]
    width = max(strip.shape[1] for strip in strips)
    whole = np.vstack([_padded(strip, (width, len(strip))) for strip in strips])
    return np.pad(whole, ((_GAP, 0), (_GAP, 0), (0, 0)), constant_values=_BACKGROUND)


def _lines(cells: list[_Cell]) -> list[list[_Cell]]:
    """The last sweep runs across, and the others and the operators down. Long lines wrap evenly."""

    def outer(cell: _Cell) -> tuple[object, ...]:
        return cell[0]["operator"], *[*cell[0]["sweep"].values()][:-1]

    series = [list(group) for _, group in itertools.groupby(cells, key=outer)]
    most = _MOST_SWEPT_COLUMNS
    if len(series) in (1, len(cells)):
        series, most = [cells], _MOST_COLUMNS
    lines = []
    for each in series:
        columns = math.ceil(len(each) / math.ceil(len(each) / most))
        lines += [each[start : start + columns] for start in range(0, len(each), columns)]
    return lines


def _side_by_side(cells: list[_Cell], width: int) -> Bytes:
    height = max(0 if tile is None else len(tile) for _, tile in cells)
    return np.hstack([_card(*cell, (width, height)) for cell in cells])


def _card(row: Mapping[str, Any], tile: Array | None, size: Size) -> Bytes:
    width = size[0]
    swept = (
        f"{name} {as_word(value)}" for name, value in row["sweep"].items() if value is not None
    )
    figures = {"TMQI {:.3f}": row["tmqi"], "error {:.2f}": row["sampling_error"]}
    facts = [form.format(value) for form, value in figures.items() if value is not None]
    if facts and row["frames"] > 1:
        facts.append(f"over {row['frames']} frames")
    parts = (
        _padded(np.zeros((0, 0, 3), np.uint8) if tile is None else tile, size),
        _text(", ".join([row["operator"], *swept]), width, _BRIGHT),
        _text("failed" if row["error"] else ", ".join(facts), width, _DIM),
    )
    card = np.vstack(parts)
    return _padded(card, (width + _GAP, len(card) + _GAP))


def _text(text: str, width: int, grey: int) -> Bytes:
    margin = _FONT_SIZE // 2  # of the lettering's own, which would indent it
    ink = lettered(text, _FONT_SIZE, width + margin)[:, margin:, :3] / 255
    line = np.rint(_BACKGROUND + (grey - _BACKGROUND) * ink).astype(np.uint8)
    return _padded(line, (width, _LINE))


def _padded(pixels: Bytes, size: Size) -> Bytes:
    padded = np.full((size[1], size[0], 3), _BACKGROUND, np.uint8)
    padded[: len(pixels), : pixels.shape[1]] = pixels[: size[1], : size[0]]
    return padded
