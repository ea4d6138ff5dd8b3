"""A frame's specks, and how far each outshines all that the adjoining frames have near it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats
from .scanning import BLOCK, TILE, Scan

_KEPT = 12  # of a frame's strongest
_WEAKEST_KEPT = 2.0
_SPARKLING = 20  # times its surround, which noise seldom reaches
_SEVERAL = 4
_FLARE = 8  # A star or a glint may brighten this many times from one frame to the next.
_DARKEST_SURROUND = 0.25  # of the frame's usual light. A speck that is dimmer does not show.


class Specks(NamedTuple):
    strongest: float = 1.0
    kept: Floats | None = None  # rows of strength, brightness, x and y, the strongest first
    strong: int = 0  # how many are within a few stops of the strongest
    sparkle: float = 0.0  # a brightness that several reach, of those that do not stay put


def new_specks(scan: Scan, neighbours: Sequence[Scan]) -> Specks:
    """With no neighbour, a firefly cannot be told from a star."""
    neighbours = [each for each in neighbours if each.size == scan.size]
    found = scan.specks[scan.specks[..., 0] > 0].astype(np.float64)
    if not (neighbours and len(found)):
        return Specks()
    peak, surround, x, y = found.T
    level = _usual_light(scan)
    expected = np.maximum(surround, _DARKEST_SURROUND * level)
    is_sparkle = peak > _SPARKLING * expected
    for other in neighbours:
        gain = max(level / _usual_light(other), 1)  # A pop brightens the stars too.
        near, in_place = _light_near(other, x.astype(int), y.astype(int))
        expected = np.maximum(expected, gain * np.maximum(near, _FLARE * in_place))
        is_sparkle &= _FLARE * in_place < peak
    sparkle = float(np.sort(peak[is_sparkle])[-_SEVERAL]) if is_sparkle.sum() >= _SEVERAL else 0.0
    from_edge = np.minimum.reduce([x, y, scan.size[0] - 1 - x, scan.size[1] - 1 - y])
    strength = peak / expected / np.where(from_edge < 2, 2, 1)  # It may be the tip of something.
    if len(neighbours) == 1:  # It may just have come into view, above all at an edge.
        strength *= np.where(from_edge < BLOCK, 0, 0.5)
    order = np.argsort(-strength)[:_KEPT]
    strongest = max(float(strength[order[0]]), 1.0)
    if strongest < _WEAKEST_KEPT:
        return Specks(strongest, sparkle=sparkle)
    kept = np.column_stack([strength, peak, x, y])[order[strength[order] >= _WEAKEST_KEPT]]
    strong = int((strength > max(strongest / 16, 2 * _WEAKEST_KEPT)).sum())
    return Specks(strongest, kept, strong, sparkle)


def _usual_light(scan: Scan) -> float:
    lit = scan.cells[scan.cells > 0]
    return float(np.median(lit)) if lit.size else 1.0


def _light_near(scan: Scan, x: Array, y: Array) -> tuple[Floats, Floats]:
    """The most brightness near each point, and that of any speck right on it.

    Specks count by their exact distance, so one that moves steadily always does, or never.
    """
    light, in_place = np.zeros((2, len(x)))
    width, height = scan.size
    for down in (-1, 0, 1):
        for across in (-1, 0, 1):
            rows = np.clip(y + down * BLOCK, 0, height - 1) // BLOCK
            columns = np.clip(x + across * BLOCK, 0, width - 1) // BLOCK
            light = np.maximum(light, scan.peaks[rows, columns])
            rows = np.clip(y + down * TILE, 0, height - 1) // TILE
            columns = np.clip(x + across * TILE, 0, width - 1) // TILE
            peak, _, at_x, at_y = scan.specks[rows, columns].T
            distance = np.maximum(np.abs(at_x - x), np.abs(at_y - y))
            light = np.maximum(light, peak * (distance <= TILE))
            in_place = np.maximum(in_place, peak * (distance <= 2))
    return light, in_place
