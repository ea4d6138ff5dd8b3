"""Rows of labelled controls, under headings that fold."""

from collections.abc import Callable

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.wording import capitalised
from . import icons, theme
from .kit import Kit, Options

RESET_WIDTH = 20  # at the end of each row
_LABEL_WIDTH = 156
_HEIGHT = theme.ROW - 2


def reset_box(control: Rectangle[float]) -> Rectangle[float]:
    return control._replace(left=control.right + 1, right=control.right + RESET_WIDTH + 3)


class Form:
    def __init__(self, kit: Kit, label_width: int = _LABEL_WIDTH) -> None:
        self.kit, self._label_width = kit, label_width
        self._unfolded: set[str] = set()
        self._just_unfolded = ""

    def row(self) -> Rectangle[float]:
        left, top = imgui.get_cursor_screen_pos()
        row = Rectangle(left, top, left + imgui.get_content_region_avail()[0], top + _HEIGHT)
        imgui.dummy((row.width, row.height))
        return row

    def title(self, text: str, panel: str, button_width: float) -> Rectangle[float]:
        """The first row, with the cross that closes the panel. Gives the box for a button."""
        row = self.row()
        self.kit.text(text, row)
        end = row.right - RESET_WIDTH
        self.kit.close_button(panel, row._replace(left=end + 3, right=end + 25))
        return row._replace(left=end - button_width, right=end)

    def labelled(self, label: str, about: str = "", footnote: str = "") -> Rectangle[float]:
        """Start a row, and give the room for its control."""
        row = self.row()
        if label:
            box = row._replace(right=row.left + self._label_width - 4)
            self.kit.region(f"{label} label", box)
            self.kit.tooltip(about, footnote)
            self.kit.text(capitalised(label), box, theme.DIM)
        return row._replace(left=row.left + self._label_width, right=row.right - RESET_WIDTH)

    def section(self, heading: str, draw: Callable[[], None], *, is_changed: bool = False) -> None:
        """It starts folded. A dot tells of a value inside that is not at its default."""
        kit, row = self.kit, self.row()
        is_open, is_clicked = heading in self._unfolded, kit.button(heading, "", row)
        middle = row.centre[1]
        kit.icon(icons.CHEVRON if is_open else icons.FOLDED, (row.left + 8, middle), theme.DIM)
        end = kit.text(heading, row._replace(left=row.left + 20))
        if is_changed:
            kit.canvas.add_circle_filled((end + 8, middle + 1), 2.5, theme.ACCENT)
        if is_open:
            draw()
            imgui.dummy((1, 2))
            if heading == self._just_unfolded and not imgui.is_item_visible():
                imgui.set_scroll_here_y(1)
        if is_clicked:
            self._unfolded ^= {heading}
            self._just_unfolded = heading
        elif heading == self._just_unfolded:
            self._just_unfolded = ""

    def choose(self, label: str, about: str, shown: str, options: Options) -> None:
        self.kit.dropdown(label, shown, options, self.labelled(label, about))

    def action(self, action: str, text: str) -> None:
        row = self.row()
        box = row._replace(right=row.right - RESET_WIDTH)
        self.kit.fill(box, theme.FIELD, theme.ROUNDING)
        self.kit.action_button(action, text, box)
