"""The system's own interface font, and a fallback for the scripts that it lacks."""

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from slimgui import imgui

from ..platform.window import printable

_FOLDERS = (
    "/System/Library/Fonts",
    f"{os.environ.get('WINDIR', 'C:/Windows')}/Fonts",
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "/run/current-system/sw/share/X11/fonts",
    "~/.local/share/fonts",
)
# File names, the best first. ImGui sizes a font by its line height, so each has its own size.
_TEXT_SIZES = {
    "segoeui.ttf": 17, "SFNS.ttf": 16, "Helvetica.ttc": 13, "NotoSans-Regular.ttf": 18,
    "DejaVuSans.ttf": 15, "LiberationSans-Regular.ttf": 15, "FreeSans.ttf": 15,
}  # fmt: skip
_BUILT_IN_SIZE = 13
_SYMBOLS = ("seguisym.ttf", "Apple Symbols.ttf", "DejaVuSans.ttf", "LiberationSans-Regular.ttf")
_OTHER_SCRIPTS = (
    ("NotoSansCJK-Regular.ttc", "wqy-microhei.ttc", "DroidSansFallbackFull.ttf", "msyh.ttc",
     "Arial Unicode.ttf", "Hiragino Sans GB.ttc"),
    ("malgun.ttf", "AppleSDGothicNeo.ttc", "NanumGothic.ttf"),
)  # fmt: skip
_FIRST_EAST_ASIAN = "\u2e80"


class Fonts:
    """East Asian fonts are tens of megabytes, so they load when their first character is seen."""

    def __init__(self) -> None:
        self._wants_other_scripts = self._has_other_scripts = False
        atlas = imgui.get_io().fonts
        name, data = next(self._read(_TEXT_SIZES), ("", b""))
        self.size = _TEXT_SIZES.get(name, _BUILT_IN_SIZE)
        if data:
            atlas.add_font_from_memory_ttf(data, self.size)
        else:
            atlas.add_font_default()
        if name not in _SYMBOLS:
            self._merge(_SYMBOLS)

    def drawable(self, text: str) -> str:
        """The text on one line, fit to hand to ImGui."""
        if text.isascii() and text.isprintable():
            return text
        text = "".join(each if each >= " " else " " for each in printable(text))
        self._wants_other_scripts |= max(text) >= _FIRST_EAST_ASIAN
        return text

    def load_wanted(self) -> bool:
        """Call it between frames. It tells whether text will now look different."""
        if self._has_other_scripts or not self._wants_other_scripts:
            return False
        self._has_other_scripts = True
        for names in _OTHER_SCRIPTS:
            self._merge(names)
        return True

    def _merge(self, names: Iterable[str]) -> None:
        if found := next(self._read(names), None):
            config = imgui.FontConfig()
            config.merge_mode = True
            imgui.get_io().fonts.add_font_from_memory_ttf(found[1], 0, config)

    def _read(self, names: Iterable[str]) -> Iterator[tuple[str, bytes]]:
        for name in names:
            if name in self._installed and os.access(self._installed[name], os.R_OK):
                yield name, Path(self._installed[name]).read_bytes()

    @cached_property
    def _installed(self) -> dict[str, str]:
        return {
            name: f"{folder}/{name}"
            for root in _FOLDERS
            for folder, _, names in os.walk(os.path.expanduser(root))  # noqa: PTH111
            for name in names
        }
