"""The text that a burn-in writes along the bottom of the picture."""

import math

from ...model.clip import Clip
from ...renderers.composition import Rectangle
from ...renderers.lettering import lettered
from ...renderers.overlays import Overlay
from ...tonemapping import describing, exposure
from ...tonemapping.look import Look
from .layout import PlacedSide
from .review import Review
from .sides import Sides

_SIZE = 1 / 52  # of the picture's mean side: 28 pixels at 1080p
_LEAST_SIZE = 10  # pixels
_HEIGHT = 4  # font sizes, for both rows and their margins


def burn_in(
    sides: Sides, placed: list[PlacedSide], look: Look, review: Review, area: Rectangle
) -> list[Overlay]:
    """Two rows of cards in the corners of `area`: the sources, then the look and the time."""
    a, b, shown, info = sides.a, sides.b, placed[0].side, sides.a.clip.info
    names = (shown.label, "") if b is None or review.mode == "flip" else (a.label, b.label)
    settings = [shown.label] * (shown is sides.difference)
    settings += [str(info.layer)] * (len(info.layers) > 1)
    if exposure.adapts(look):
        settings.append(describing.automatic_exposure(look, sides.scene))
    settings += describing.look_facts(look)
    settings += [f"{review.channel} only"] * bool(review.channel)
    when = f"{a.clip.number(a.index)}{describing.SEPARATOR}{timecode(a.clip, a.index)}"
    rows = (describing.SEPARATOR.join(settings), when), names

    size = _font_size(area)
    margin, overlays = size // 2, []
    room, bottom = area.width - 3 * margin, area.bottom - margin
    for left_text, right_text in rows:
        right = lettered(right_text, size, room // 2)
        left = lettered(left_text, size, room - right.shape[1])
        top = bottom - left.shape[0]
        overlays += [
            Overlay(left, area.left + margin, top),
            Overlay(right, area.right - margin - right.shape[1], top),
        ]
        bottom = top - margin // 2
    return overlays


def burn_in_top(area: Rectangle) -> int:
    """No card reaches above this row."""
    return area.bottom - _HEIGHT * _font_size(area)


def _font_size(area: Rectangle) -> int:
    return max(round(math.sqrt(area.width * area.height) * _SIZE), _LEAST_SIZE)


def timecode(clip: Clip, index: int) -> str:
    """Hours, minutes, seconds and frames from the clip's start, with no frames dropped."""
    rate = max(round(clip.fps), 1)
    seconds, frames = divmod(round(clip.time(index) * clip.fps), rate)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}:{frames:02}"
