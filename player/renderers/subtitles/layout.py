"""Sizes cues for the picture, and places them in it or in the black bars beside it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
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
_ONE_LINE, _TWO_LINES = 1.6, 2.85  # their heights, in units of the font's size
_SIZE_IN_LINE = 0.86  # ASS states a line's height.
_SD_WIDTHS, _SD_HEIGHTS = (704, 720), (480, 576)  # Their pixels are not square.


class Stage(NamedTuple):
    """Where subtitles may go, in the target's pixels."""

    picture: Rectangle[int]  # as much of it as is on the target
    clear: Rectangle[int]  # what no panel covers, with the black round the picture
    bars: tuple[float, float] = (0.0, 0.0)  # the picture's own, above and below, in its heights
    scale: float = 1.0
    position: float = 1.0  # 0 is the top, and 1 the bottom

    @property
    def area(self) -> Rectangle[int]:
        return self.picture.within(self.clear)

    @property
    def size(self) -> Size:
        """That cues are drawn for. Controls that come and go only move them."""
        return self.area.width, self.picture.height

    def limits(self) -> tuple[int, int]:
        """The rows that text hangs from and stands on, whatever the cue, so that it never jumps.

        In a bar that holds a line, two lines lie next to the picture, or as far out as they can.
        """
        picture, clear, area = self.picture, self.clear, self.area
        font, margin = _font_size(self.size, self.scale), round(picture.height * _MARGIN)
        above, below = (round(share * picture.height) for share in self.bars)
        top, bottom, reach = picture.top + above, picture.bottom - below, round(font * _TWO_LINES)
        ceiling, floor = area.top + margin, area.bottom - margin
        if top - clear.top >= font * _ONE_LINE:
            ceiling = max(top - reach, clear.top)
        if clear.bottom - bottom >= font * _ONE_LINE:
            floor = min(bottom + reach, clear.bottom)
        return ceiling, floor


class DrawnCue(NamedTuple):
    """Placed from the picture's top left corner. Text that is stacked has no row yet."""

    overlays: tuple[Overlay, ...] = ()
    text: CueText | None = None
    is_pinned: bool = False  # a sign, which stays where it is


def drawn(content: CueText | Sequence[CueBitmap], area: Size, scale: float = 1.0) -> DrawnCue:
    if not isinstance(content, CueText):
        return DrawnCue(_enlarged([_scaled(each, area, scale) for each in content], area, scale))
    if not content.lines:
        return DrawnCue()
    from .text import outlined  # Pillow loads only once there is text to draw.

    (width, height), at, size = area, content.position, _font_size(area, scale)
    if at and at.size:
        size = min(max(round(at.size * height * _SIZE_IN_LINE), _LEAST_SIZE // 2), height // 3 + 1)
    pixels = outlined(content, size, round(width * _TEXT_WIDTH))
    rows, columns = pixels.shape[:2]
    x = at.x if at else 0.5 + (content.across - 0.5) * _TEXT_WIDTH
    # The image has half a size to spare at each side, and a fifth above and below.
    left = round(x * width - size / 2 - content.across * (columns - size))
    top = round(at.y * height - size / 5 - at.down * (rows - 0.4 * size)) if at else 0
    return DrawnCue((Overlay(pixels, left, top),), content, is_pinned=bool(at))


def within_crop(signs: Sequence[Overlay], kept: Rectangle[int]) -> tuple[Overlay, ...]:
    """From the whole frame to the part that is kept. What was put in a bar moves in from it."""
    margin, area = round(kept.height * _MARGIN), Rectangle(0, 0, kept.width, kept.height)
    overlays = []
    for each in signs:
        rows, columns = each.pixels.shape[:2]
        left, top = each.left - kept.left, each.top - kept.top
        if not 0 <= top + rows // 2 < kept.height:
            top = min(max(top, margin), kept.height - margin - rows)
        shown = Rectangle(left, top, left + columns, top + rows).within(area)
        if not shown.is_empty:
            pixels = each.pixels[shown.top - top :, shown.left - left :]
            overlays.append(Overlay(pixels[: shown.height, : shown.width], shown.left, shown.top))
    return tuple(overlays)


def placed(cues: Iterable[DrawnCue], stage: Stage) -> list[Overlay]:
    """Signs lie under the dialogue, and take none of its room."""
    # ASS often repeats a text in layers, of which the last is on top.
    distinct = {_wording(cue.text) if cue.text else at: cue for at, cue in enumerate(cues)}.values()
    corner, signs = stage.picture[:2], (cue for cue in distinct if cue.is_pinned)
    overlays = [_moved(each, *corner) for cue in signs for each in cue.overlays]
    flowing = [cue for cue in distinct if not cue.is_pinned]
    images = [_moved(each, *corner) for cue in flowing if not cue.text for each in cue.overlays]
    overlays += _raised(images, stage)
    for at_top in (True, False):
        texts = [cue.overlays[0] for cue in flowing if cue.text and cue.text.at_top == at_top]
        overlays += _stacked(texts, stage, at_top=at_top)
    return overlays


def _wording(text: CueText) -> object:
    return text._replace(lines=()), tuple("".join(run.text for run in row) for row in text.lines)


def _font_size(area: Size, scale: float) -> int:
    usual = max(math.sqrt(area[0] * area[1]) / _SIZES_IN_SIDE, _LEAST_SIZE)
    return round(usual * scale)


def _moved(overlay: Overlay, across: int, down: int) -> Overlay:
    return replace(overlay, left=overlay.left + across, top=overlay.top + down)


def _stacked(texts: list[Overlay], stage: Stage, *, at_top: bool) -> list[Overlay]:
    """Later text makes way for earlier, while there is room."""
    (ceiling, floor), overlays, taken = stage.limits(), [], 0
    for each in texts:
        if taken <= stage.picture.height / 3:
            before, taken = taken, taken + len(each.pixels)
            overlays.append(_moved(each, stage.area.left, before if at_top else -taken))
    base = max(round(ceiling + (floor - ceiling) * stage.position), min(ceiling + taken, floor))
    return [_moved(each, 0, ceiling if at_top else base) for each in overlays]


def _raised(images: list[Overlay], stage: Stage) -> list[Overlay]:
    """Images keep their author's rows, but the lower ones clear the controls, and may be raised."""
    picture = stage.picture
    lower = [
        each for each in images if each.top + len(each.pixels) > picture.top + picture.height * 0.6
    ]
    if not lower:
        return images
    covered = max(picture.bottom - stage.clear.bottom, 0)
    rise = max(round((1 - stage.position) * picture.height), covered)
    rise = max(min(rise, min(each.top for each in lower) - picture.top), 0)
    return [_moved(each, 0, -rise) if each in lower else each for each in images]


def _scaled(bitmap: CueBitmap, area: Size, factor: float) -> tuple[Overlay, Size]:
    """Its canvas covers the area, since a film is often cropped and its subtitles are not.

    It is placed as if `factor` were 1, and comes with the size that it would then have.
    """
    from PIL import Image

    own, canvas, widen = bitmap.pixels.shape[1::-1], bitmap.canvas, 1.0
    if canvas[0] in _SD_WIDTHS and canvas[1] in _SD_HEIGHTS:
        widen = min(area[0] / area[1], 16 / 9) * canvas[1] / canvas[0]
    scale = max(area[0] / (canvas[0] * widen), area[1] / canvas[1])
    scale = min(scale, area[0] / (own[0] * widen), area[1] / own[1])
    scales = scale * widen, scale
    width, height = (max(round(side * by), 1) for side, by in zip(own, scales, strict=True))
    factor = min(factor, area[0] / width, area[1] / height)
    size = max(round(width * factor), 1), max(round(height * factor), 1)
    image = Image.fromarray(bitmap.pixels).convert("RGBa")  # premultiplied
    pixels = np.asarray(image.resize(size, Image.Resampling.BILINEAR))

    def along(at: int, length: int, axis: int) -> int:
        position = round(area[axis] / 2 + (at - canvas[axis] / 2) * scales[axis])
        is_cropped = canvas[axis] * scales[axis] > area[axis] + 1
        margin = min(round(area[axis] * _MARGIN) * is_cropped, (area[axis] - length) // 2)
        return min(max(position, margin), area[axis] - length - margin)

    return Overlay(pixels, along(bitmap.left, width, 0), along(bitmap.top, height, 1)), (
        width,
        height,
    )


def _enlarged(images: list[tuple[Overlay, Size]], area: Size, factor: float) -> tuple[Overlay, ...]:
    """Those in each half grow together, away from the picture's nearer edge."""
    overlays = []
    for each, (width, height) in images:
        is_low = 2 * each.top + height > area[1]
        half = [(it, size) for it, size in images if (2 * it.top + size[1] > area[1]) == is_low]
        edge = (
            max(it.top + size[1] for it, size in half) if is_low else min(it.top for it, _ in half)
        )
        rows, columns = each.pixels.shape[:2]
        left = min(max(each.left + (width - columns) // 2, 0), area[0] - columns)
        top = edge + round((each.top - edge) * min(factor, rows / height))
        overlays.append(replace(each, left=left, top=min(max(top, 0), area[1] - rows)))
    return tuple(overlays)
