"""The text that a burn-in writes along the bottom of the picture."""

import functools
import math

import numpy as np

from ...base.arrays import Bytes
from ...base.rectangle import Rectangle
from ...base.text import escaped
from ...model.clip import Clip
from ...renderers.overlays import Overlay
from ...tonemapping import describing, exposure
from .layout import PlacedSide
from .review import CHANNEL_NAMES, Review
from .sides import Sides

_SIZE = 1 / 52  # of the picture's mean side: 28 pixels at 1080p
_LEAST_SIZE = 10  # pixels
_FIRST_EAST_ASIAN = "\u2e80"
_CARD_OPACITY = 0.6
_HEIGHT = 4  # font sizes, for both rows and their margins


def burn_in(
    sides: Sides,
    placed: list[PlacedSide],
    review: Review,
    area: Rectangle[int],
    index: int | None = None,
) -> list[Overlay]:
    """Two rows of cards in the corners of `area`: the sources, then the look and the time.

    `index` is the playhead's, where A's frame may only be held.
    """
    a, b, shown = sides.a, sides.other_source, placed[0].side
    look, info = sides.tracks.a.look_for(a.frame, a.index), a.info
    index, shot = a.index if index is None else index, a.clip.shot_at(a.index)
    if b and review.mode != "flip":
        names = a.label, b.label
    else:
        names = (shot or a.clip).name if sides.tracks.compares_looks else shown.label, ""
    settings = [shown.label] if shown is sides.difference else []
    if len(info.layers) > 1:
        settings.append(str(info.layer))
    if exposure.adapts(look):
        settings.append(describing.automatic_exposure(look, sides.scene))
    settings += describing.look_facts(look)
    if review.channel:
        settings.append(f"{CHANNEL_NAMES[review.channel]} only")
    when = f"{frame_label(a.clip, index, a.index)}{describing.SEPARATOR}{timecode(a.clip, index)}"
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


def frame_label(clip: Clip, index: int, shown: int) -> str:
    """Its own source's number, and that of the frame which stands in for it, if one does."""
    (source, wanted), held = clip.origin(index), clip.origin(shown)[1]
    note = "" if (held := source.held(held)) == wanted else f" (held {source.label(held)})"
    return source.label(wanted) + note


def burn_in_top(area: Rectangle[int]) -> int:
    """No card reaches above this row."""
    return area.bottom - _HEIGHT * _font_size(area)


def _font_size(area: Rectangle[int]) -> int:
    return max(round(math.sqrt(area.width * area.height) * _SIZE), _LEAST_SIZE)


@functools.lru_cache(maxsize=16)
def lettered(text: str, size: int, room: int) -> Bytes:
    """White on a dark card, at a font size in pixels. Text wider than `room` loses its middle."""
    from PIL import Image, ImageDraw

    from ...renderers.subtitles import fonts

    text = shown = escaped(text)
    highest = max(text, default="")
    font = fonts.sized(fonts.font_name(highest) if highest >= _FIRST_EAST_ASIAN else None, size)
    padding, height, kept = size // 2, size * 3 // 2, len(text)
    while (width := round(font.getlength(shown)) + 2 * padding) > room and kept:
        kept = max(min(kept - 1, kept * room // width), 0)
        shown = f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}"
    if not kept:
        return np.zeros((height, 0, 4), np.uint8)
    coverage = Image.new("L", (width, height))
    ImageDraw.Draw(coverage).text((padding, height / 2), shown, 255, font, anchor="lm")
    ink = np.asarray(coverage)
    alpha = np.rint(ink + (255 - ink) * _CARD_OPACITY).astype(np.uint8)
    return np.dstack([ink, ink, ink, alpha])


def timecode(clip: Clip, index: int) -> str:
    """Hours, minutes, seconds and frames from the clip's start, with no frames dropped.

    A part of a cut keeps the cut's, which a timeline may start at any time.
    """
    since = clip.source_time(index) + clip.info.start_time if clip.shots() else clip.time(index)
    rate = max(round(clip.fps), 1)
    seconds, frames = divmod(round(since * clip.fps), rate)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}:{frames:02}"
