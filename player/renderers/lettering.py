"""A line of text as an overlay's pixels: white, on a dark card."""

import contextlib
import functools
from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Bytes
from ..base.text import escaped

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont, ImageFont

# File names, the best first. Pillow looks for them in the system's font folders.
_FONTS = (
    "DejaVuSans.ttf", "segoeui.ttf", "Helvetica.ttc", "NotoSans-Regular.ttf",
    "LiberationSans-Regular.ttf",
)  # fmt: skip
_EAST_ASIAN_FONTS = (
    "NotoSansCJK-Regular.ttc", "wqy-microhei.ttc", "msyh.ttc", "Arial Unicode.ttf",
    "Hiragino Sans GB.ttc",
)  # fmt: skip
_FIRST_EAST_ASIAN = "\u2e80"
_CARD_OPACITY = 0.6


@functools.lru_cache(maxsize=16)
def lettered(text: str, size: int, room: int) -> Bytes:
    """`size` is the font's, in pixels. The text loses its middle if it is wider than `room`."""
    from PIL import Image, ImageDraw

    text = shown = escaped(text)
    font = _font(size, is_east_asian=max(text, default="") >= _FIRST_EAST_ASIAN)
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


@functools.lru_cache(maxsize=8)
def _font(size: int, *, is_east_asian: bool) -> "FreeTypeFont | ImageFont":
    from PIL import ImageFont

    for name in (*_EAST_ASIAN_FONTS * is_east_asian, *_FONTS):
        with contextlib.suppress(OSError):
            return ImageFont.truetype(name, size)
    return ImageFont.load_default(size)
