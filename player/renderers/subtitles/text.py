"""Draws a cue's text: white, with a black outline, in centred lines."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from ...base.arrays import Bytes
from ...model.subtitles import CueText, TextRun
from . import fonts

# In units of the font's size
_LINE_HEIGHT = 1.25
_BASELINE = 1.15  # from the top of a row's image
_ROW_HEIGHT = 1.6  # with room for accents, descenders and the outline
_OUTLINE = 0.065
_SLANT = 0.2  # Italics are sheared, so that every script has them.
_MOST_ROWS = 12
# A word and the spaces after it. East Asian text may break after any character.
_WORD = re.compile("[\u2e80-\u9fff][、。，！？」』）]* *|[^ \u2e80-\u9fff]+ *| +")


class _Letter(NamedTuple):
    character: str
    font: str | None
    italic: bool


def outlined(cue: CueText, size: int, room: int) -> Bytes:
    """Premultiplied RGBA. `size` is the font's, and lines wrap at `room`, both in pixels."""
    rows = (row for line in cue.lines for row in _wrapped(_letters(line), size, room - size))
    layers = [_row(row, size) for row in itertools.islice(rows, _MOST_ROWS)]
    width, step = max(layer.shape[1] for layer in layers), round(size * _LINE_HEIGHT)
    image = np.zeros((step * (len(layers) - 1) + len(layers[0]), width, 2), np.uint8)
    for number, layer in enumerate(layers):
        left = (width - layer.shape[1]) // 2
        under = image[number * step :, left:][: len(layer), : layer.shape[1]]
        np.maximum(under, layer, out=under)
    ink, alpha = image[..., 0], image.max(axis=2)
    return np.dstack([ink, ink, ink, alpha])


def _letters(line: Sequence[TextRun]) -> list[_Letter]:
    """Spaces, punctuation and accents stay in the font before them, if it has them."""
    letters: list[_Letter] = []
    for text, italic in line:
        for character in unicodedata.normalize("NFC", text):
            font = letters[-1].font if letters else None
            if font is None or character.isalpha() or not fonts.has_glyph(font, character):
                font = fonts.font_name(character)
            letters.append(_Letter(character, font, italic))
    return letters


def _wrapped(letters: list[_Letter], size: int, room: int) -> Iterator[list[_Letter]]:
    """As few rows as fit, of about one length."""
    whole = _width(letters, size)
    if whole <= room:
        yield _trimmed(letters)
        return
    aim = whole / math.ceil(whole / max(room, 1))
    row: list[_Letter] = []
    for found in _WORD.finditer("".join(letter.character for letter in letters)):
        word = letters[found.start() : found.end()]
        for piece in [word] if _width(word, size) <= room else [[each] for each in word]:
            is_full = _width(row, size) >= aim or _width(row + piece, size) > room
            if is_full and _trimmed(row):
                yield _trimmed(row)
                row = []
            row += piece
    if _trimmed(row):
        yield _trimmed(row)


def _trimmed(letters: list[_Letter]) -> list[_Letter]:
    inked = [at for at, letter in enumerate(letters) if letter.character != " "]
    return letters[inked[0] : inked[-1] + 1] if inked else []


def _runs(letters: list[_Letter]) -> Iterator[tuple[str, str | None, bool]]:
    for (font, italic), group in itertools.groupby(letters, lambda each: (each.font, each.italic)):
        yield "".join(letter.character for letter in group), font, italic


def _width(letters: list[_Letter], size: int) -> float:
    return sum(fonts.sized(font, size).getlength(text) for text, font, _ in _runs(letters))


def _row(letters: list[_Letter], size: int) -> Bytes:
    """(H, W, 2): the coverage of the letters, and of their outline."""
    margin, baseline = size // 2, round(size * _BASELINE)
    shape = math.ceil(_width(letters, size)) + 2 * margin, round(size * _ROW_HEIGHT)
    layers = {italic: [Image.new("L", shape) for _ in range(2)] for italic in (False, True)}
    runs, x = list(_runs(letters)), float(margin)
    for text, name, italic in reversed(runs) if _runs_leftwards(letters) else runs:
        font = fonts.sized(name, size)
        for layer, stroke in zip(layers[italic], (0, max(round(size * _OUTLINE), 1)), strict=True):
            draw = ImageDraw.Draw(layer)
            draw.text((round(x), baseline), text, 255, font, anchor="ls", stroke_width=stroke)
        x += font.getlength(text)
    row = np.asarray(Image.merge("LA", layers[False]))
    if any(italic for _, _, italic in runs):
        shear = (1, _SLANT, -_SLANT * (baseline - size / 3), 0, 1, 0)
        how = Image.Transform.AFFINE, shear, Image.Resampling.BILINEAR
        slanted = Image.merge("LA", [each.transform(shape, *how) for each in layers[True]])
        row = np.maximum(row, np.asarray(slanted))
    return row


def _runs_leftwards(letters: list[_Letter]) -> bool:
    kinds = (unicodedata.bidirectional(letter.character) for letter in letters)
    return next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L"
