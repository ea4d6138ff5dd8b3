"""Draws a cue's text: in its colours, with an outline."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from ...base.arrays import Bytes
from ...model.subtitles import Colour, CueText, TextRun
from . import fonts

# In units of the font's size
_LINE_HEIGHT = 1.25
_BASELINE = 1.15  # from the top of a row's image
_ROW_HEIGHT = 1.6  # with room for accents, descenders and the outline
_OUTLINE = 0.072
_SLANT = 0.2  # Italics are sheared, so that every script has them.
_THICKEN = 0.025  # for bold, in a font that has no such face
_DARK = 40  # Text with less luma than this code gets a white outline.
_MOST_ROWS = 12
# A word and the spaces after it. East Asian text may break after any character.
_WORD = re.compile("[\u2e80-\u9fff][、。，！？」』）]* *|[^ \u2e80-\u9fff]+ *| +")


class _Letter(NamedTuple):
    character: str
    font: str | None
    italic: bool
    thick: bool
    colour: Colour


def outlined(cue: CueText, size: int, room: int) -> Bytes:
    """Premultiplied RGBA. `size` is the font's, and lines wrap at `room`, both in pixels."""
    rows = (row for line in cue.lines for row in _wrapped(_letters(line), size, room - size))
    layers = [_row(row, size) for row in itertools.islice(rows, _MOST_ROWS)]
    width, step = max(layer.shape[1] for layer in layers), round(size * _LINE_HEIGHT)
    image = np.zeros((step * (len(layers) - 1) + len(layers[0]), width, 4), np.uint8)
    for number, layer in enumerate(layers):
        left = int((width - layer.shape[1]) * cue.across)
        under = image[number * step :, left:][: len(layer), : layer.shape[1]]
        np.maximum(under, layer, out=under)
    return image


def _letters(line: Sequence[TextRun]) -> list[_Letter]:
    """Spaces, punctuation and accents stay in the font before them, if it has them."""
    letters: list[_Letter] = []
    font = None
    for text, italic, bold, colour in line:
        for character in unicodedata.normalize("NFC", text):
            if font is None or character.isalpha() or not fonts.has_glyph(font, character):
                font = fonts.font_name(character)
            face = fonts.bold_of(font) if bold else None
            face = face if face and fonts.has_glyph(face, character) else None
            letters.append(_Letter(character, face or font, italic, bold and not face, colour))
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


def _runs(letters: list[_Letter]) -> Iterator[tuple[str, _Letter]]:
    """Each stretch of one style, with its first letter."""
    for _, group in itertools.groupby(letters, lambda each: each[1:]):
        alike = list(group)
        yield "".join(letter.character for letter in alike), alike[0]


def _width(letters: list[_Letter], size: int) -> float:
    return sum(fonts.sized(style.font, size).getlength(text) for text, style in _runs(letters))


def _row(letters: list[_Letter], size: int) -> Bytes:
    margin, baseline = size // 2, round(size * _BASELINE)
    shape = math.ceil(_width(letters, size)) + 2 * margin, round(size * _ROW_HEIGHT)
    shear = (1, _SLANT, -_SLANT * (baseline - size / 3), 0, 1, 0)
    masks: dict[tuple[bool, Colour, bool], Image.Image] = {}  # by is ink, colour and italic
    runs, x = list(_runs(letters)), float(margin)
    for text, style in reversed(runs) if _runs_leftwards(letters) else runs:
        font, thick = fonts.sized(style.font, size), max(round(size * _THICKEN), 1) * style.thick
        edge = 255 if np.dot(style.colour, (0.3, 0.59, 0.11)) < _DARK else 0
        outline = False, (edge, edge, edge), thick + max(round(size * _OUTLINE), 1)
        for is_ink, colour, stroke in (outline, (True, style.colour, thick)):
            mask = masks.setdefault((is_ink, colour, style.italic), Image.new("L", shape))
            draw = ImageDraw.Draw(mask)
            draw.text((round(x), baseline), text, 255, font, anchor="ls", stroke_width=stroke)
        x += font.getlength(text)
    row = Image.new("CMYK", shape)  # Pillow blends these four channels alike, which premultiplies.
    for (_, colour, italic), mask in sorted(masks.items()):
        how = Image.Transform.AFFINE, shear, Image.Resampling.BILINEAR
        row.paste((*colour, 255), (0, 0), mask.transform(shape, *how) if italic else mask)
    return np.asarray(row)


def _runs_leftwards(letters: list[_Letter]) -> bool:
    kinds = (unicodedata.bidirectional(letter.character) for letter in letters)
    return next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L"
