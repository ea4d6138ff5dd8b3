"""Sizes cues for the part of the picture that shows, and places them in it."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Size
from ...base.rectangle import Rectangle
from ...model.subtitles import CueBitmap, CueText
from ..overlays import Overlay

_SIZES_IN_SIDE = 30  # of a square with the picture's area: 48 pixels at 1080p
_LEAST_SIZE = 11  # pixels
_MARGIN = 0.035  # of the height, above and below
_TEXT_WIDTH = 0.94  # of the width


class DrawnCue(NamedTuple):
    """Placed as if it showed alone, from the area's top left corner."""

    overlays: tuple[Overlay, ...] = ()
    text: CueText | None = None


def drawn(content: CueText | Sequence[CueBitmap], area: Size) -> DrawnCue:
    if not isinstance(content, CueText):
        return DrawnCue(tuple(_scaled(bitmap, area) for bitmap in content))
    if not content.lines:
        return DrawnCue()
    from .text import outlined  # Pillow loads only once there is text to draw.

    width, height = area
    size = max(round(math.sqrt(width * height) / _SIZES_IN_SIDE), _LEAST_SIZE)
    pixels, margin = outlined(content, size, round(width * _TEXT_WIDTH)), round(height * _MARGIN)
    top = margin if content.at_top else height - margin - len(pixels)
    return DrawnCue((Overlay(pixels, (width - pixels.shape[1]) // 2, top),), content)


def stacked(cues: Iterable[DrawnCue], area: Rectangle[int]) -> list[Overlay]:
    """Later text makes way for earlier, while there is room. ASS often repeats it in layers."""
    overlays, seen, taken = [], set(), {False: 0, True: 0}
    for images, text in cues:
        shift = 0
        if text:
            if text in seen or taken[text.at_top] > area.height / 3:
                continue
            seen.add(text)
            shift = taken[text.at_top] * (1 if text.at_top else -1)
            taken[text.at_top] += len(images[0].pixels)
        overlays += [
            Overlay(each.pixels, area.left + each.left, area.top + each.top + shift)
            for each in images
        ]
    return overlays


def _scaled(bitmap: CueBitmap, area: Size) -> Overlay:
    """Its canvas covers the area, since a film is often cropped and its subtitles are not."""
    from PIL import Image

    own = bitmap.pixels.shape[1::-1]
    scale = max(side / canvas for side, canvas in zip(area, bitmap.canvas, strict=True))
    scale = min(scale, area[0] / own[0], area[1] / own[1])
    width, height = (max(round(side * scale), 1) for side in own)
    image = Image.fromarray(bitmap.pixels).convert("RGBa")  # premultiplied
    pixels = np.asarray(image.resize((width, height), Image.Resampling.BILINEAR))

    def placed(at: int, length: int, axis: int) -> int:
        position = round(area[axis] / 2 + (at - bitmap.canvas[axis] / 2) * scale)
        is_cropped = bitmap.canvas[axis] * scale > area[axis] + 1
        margin = min(round(area[axis] * _MARGIN) * is_cropped, (area[axis] - length) // 2)
        return min(max(position, margin), area[axis] - length - margin)

    return Overlay(pixels, placed(bitmap.left, width, 0), placed(bitmap.top, height, 1))
