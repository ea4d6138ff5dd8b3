"""The checkerboard that shows through a transparent picture."""

import functools

import numpy as np

from ..base.rectangle import Rectangle
from ..colour.display import DisplayTarget
from ..model.frame import Frame, Planar
from .composition import Placement
from .overlays import Overlay, for_target

_SQUARE = 12  # pixels of the target
_GREYS = (70, 110)  # sRGB codes


@functools.lru_cache(maxsize=2)
def checkerboard(
    alpha: Frame, at: Placement, area: Rectangle[int], target: DisplayTarget
) -> Overlay:
    """The picture is drawn over black, so this only adds: `checks · (1 − alpha)`."""
    assert not isinstance(alpha.pixels, Planar)
    box = area.within(at.area)
    x, y = np.arange(box.left, box.right), np.arange(box.top, box.bottom)
    columns = ((x - at.left + 0.5) * (alpha.size[0] / at.width)).astype(np.intp)
    rows = ((y - at.top + 0.5) * (alpha.size[1] / at.height)).astype(np.intp)
    cover = alpha.pixels.data[..., 0][rows].take(columns, axis=1).astype(np.float32)
    swatches = np.array([[(grey, grey, grey, 255) for grey in _GREYS]], np.uint8)
    dark, light = for_target(Overlay(swatches, 0, 0), target).pixels[0, :, 1]
    checks = np.where((x // _SQUARE % 2 == 0) ^ (y[:, None] // _SQUARE % 2 == 0), dark, light)
    # One multiplication spreads a grey over the three low bytes, and leaves alpha 0.
    words = (checks * (1 - np.fmin(np.fmax(cover, 0), 1)) + 0.5).astype("<u4") * 0x010101
    return Overlay(words.view(np.uint8).reshape(*words.shape, 4), box.left, box.top)
