"""A line of text as an overlay's pixels: white, on a dark card."""

import functools

import numpy as np

from ..base.arrays import Bytes
from ..base.text import escaped

_FIRST_EAST_ASIAN = "\u2e80"
_CARD_OPACITY = 0.6


@functools.lru_cache(maxsize=16)
def lettered(text: str, size: int, room: int) -> Bytes:
    """`size` is the font's, in pixels. The text loses its middle if it is wider than `room`."""
    from PIL import Image, ImageDraw

    from .subtitles import fonts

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
