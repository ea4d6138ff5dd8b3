"""Finds a font of the system's for each character, and says which scripts have none."""

import functools
import unicodedata

from PIL import ImageFont, features
from PIL.ImageFont import FreeTypeFont

# File names, the best first. Pillow looks for them in the system's font folders.
_FONTS = (
    "DejaVuSans.ttf", "arial.ttf", "Arial.ttf", "NotoSans-Regular.ttf",
    "LiberationSans-Regular.ttf", "seguisym.ttf", "Apple Symbols.ttf",
    "NotoSansCJK-Regular.ttc", "wqy-microhei.ttc", "DroidSansFallbackFull.ttf", "msyh.ttc",
    "YuGothM.ttc", "malgun.ttf", "NanumGothic.ttf", "Hiragino Sans GB.ttc", "AppleSDGothicNeo.ttc",
    "Nirmala.ttf", "Nirmala.ttc", "LeelawUI.ttf", "Arial Unicode.ttf", "FreeSans.ttf",
)  # fmt: skip
_BUILT_IN = ""  # Pillow's own, which has little more than ASCII
_PROBE_SIZE = 24  # pixels
_UNASSIGNED = "\U0010ffff"
# Their letters join, reorder or run leftwards, which takes Pillow's Raqm layout.
_SHAPED = {
    "Arabic", "Hebrew", "Syriac", "Thaana", "Devanagari", "Bengali", "Gurmukhi", "Gujarati",
    "Oriya", "Tamil", "Telugu", "Kannada", "Malayalam", "Sinhala", "Tibetan", "Myanmar", "Khmer",
}  # fmt: skip


@functools.lru_cache(maxsize=4096)
def font_name(character: str) -> str | None:
    """The first font that has it. Noto names its files by script."""
    for name in (*_FONTS, f"NotoSans{_script(character)}-Regular.ttf", _BUILT_IN):
        if has_glyph(name, character):
            return name
    return None


@functools.lru_cache(maxsize=4096)
def has_glyph(name: str, character: str) -> bool:
    if (probe := _probe(name)) is None:
        return False
    if unicodedata.category(character) in ("Zs", "Cf"):  # It has no ink to compare.
        return True
    ours, missing = (probe.getmask(each) for each in (character, _UNASSIGNED))
    return (ours.size, bytes(ours)) != (missing.size, bytes(missing))


@functools.lru_cache(maxsize=16)
def sized(name: str | None, size: int) -> FreeTypeFont:
    """With no name, the font for plain text."""
    name = font_name("a") if name is None else name
    probe = _probe(name) if name else None
    return ImageFont.truetype(probe.path, size) if probe else _built_in(size)


@functools.cache
def bold_of(name: str | None) -> str | None:
    """A font's bold face, if the system has it."""
    stem = (name or "").removesuffix(".ttf").removesuffix("-Regular")
    faces = (f"{stem}{ending}.ttf" for ending in ("-Bold", "bd", " Bold"))
    return next((face for face in faces if stem and _probe(face)), None)


def problems(text: str) -> set[str]:
    """A clause for each script in it that will not come out right, with the way out."""
    found = set()
    for character in set(text):
        script = _script(character)
        if font_name(character) is None and character.isalpha():
            what = "accented letters" if script == "Latin" else f"the {script} script"
            found.add(f"no font here has {what}; install the Noto Sans fonts")
        elif script in _SHAPED and not features.check("raqm"):
            found.add(f"the {script} script cannot be laid out here; install the FriBiDi library")
    return found


def _script(character: str) -> str:
    word = unicodedata.name(character, "unknown").replace("-", " ").split()[0]
    return word if word == "CJK" else word.capitalize()


@functools.cache
def _probe(name: str) -> FreeTypeFont | None:
    if name == _BUILT_IN:
        return _built_in(_PROBE_SIZE)
    try:  # The basic layout shows a glyph as it is, with no dotted circle under a lone accent.
        return ImageFont.truetype(name, _PROBE_SIZE, layout_engine=ImageFont.Layout.BASIC)
    except OSError:
        return None


def _built_in(size: int) -> FreeTypeFont:
    font = ImageFont.load_default(size)
    assert isinstance(font, FreeTypeFont)
    return font
