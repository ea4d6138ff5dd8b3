"""What every panel draws with. Measures are in points."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from slimgui import imgui

from ...base.rectangle import Rectangle
from ...playback.actions import ACTIONS
from ...playback.controller import Command, Controller
from ...playback.engine.player import Player
from ...playback.view.zoom import Point
from ..input import bindings
from ..input.keymap import Keymap
from ..osd import Osd
from . import icons, theme
from .fonts import Fonts
from .long_list import LongList

_FIXED = (
    imgui.WindowFlags.NO_TITLE_BAR
    | imgui.WindowFlags.NO_RESIZE
    | imgui.WindowFlags.NO_MOVE
    | imgui.WindowFlags.NO_NAV
)
DOCKED = imgui.WindowFlags.NO_BACKGROUND | imgui.WindowFlags.NO_BRING_TO_FRONT_ON_FOCUS
STILL = imgui.WindowFlags.NO_SCROLLBAR | imgui.WindowFlags.NO_SCROLL_WITH_MOUSE
_TOOLTIP_WIDTH = 300
_OPTION_HEIGHT = 17
_MANY_OPTIONS = 60  # Of more, only those in view are drawn.


class Option(NamedTuple):
    """A line of a list to pick from."""

    text: str
    command: Command | None = None
    tooltip: str = ""
    is_heading: bool = False  # of those that follow. It cannot be picked.


Options = Iterable[Option] | LongList[Option]


class Kit:
    """Panels only read. They `send` commands, which run after the layout so as not to break it."""

    def __init__(self, controller: Controller, keymap: Keymap, osd: Osd) -> None:
        self.controller, self.view = controller, controller.view
        self.keymap, self.osd = keymap, osd
        self.fonts = Fonts()
        self.commands: list[Command] = []
        self.send = self.commands.append
        self.canvas: imgui.DrawList  # where drawing goes
        # Opaque boxes are cleared, not drawn: a software renderer does that twenty times as fast.
        self.backdrops: list[Rectangle[float]] = []
        self.opacity = 1.0
        self.tooltip_edge = 0.0  # Tooltips end here if there is room, clear of the controls.
        self.tooltip_floor = 0.0  # The same, for their bottom.
        self.is_double_click = False  # whether the last press was the second of two

    def begin_layout(self) -> None:
        self.canvas, self.backdrops = imgui.get_background_draw_list(), []
        if clicks := imgui.get_mouse_clicked_count(imgui.MouseButton.LEFT):
            self.is_double_click = clicks == 2

    @property
    def player(self) -> Player:
        return self.controller.player

    @property
    def has_playlist(self) -> bool:
        return len(self.controller.session.playlist.items) > 1

    def perform(self, action: str) -> None:
        self.send(bindings.command_for(ACTIONS[action], self.controller.session.layout))

    def keys_for(self, action: str) -> str:
        return "  ".join(self.keymap.keys_for(ACTIONS[action]))

    @contextlib.contextmanager
    def window(
        self,
        name: str,
        box: Rectangle[float],
        flags: imgui.WindowFlags = imgui.WindowFlags.NONE,
        colour: int = theme.PANEL,
        rounding: float = 0,
    ) -> Iterator[None]:
        """An area that takes the mouse."""
        imgui.set_next_window_pos(box[:2])
        imgui.set_next_window_size((box.width, box.height))
        imgui.push_style_var(imgui.StyleVar.WINDOW_ROUNDING, rounding)
        imgui.push_style_color(imgui.Col.WINDOW_BG, colour)
        imgui.begin(name, flags=_FIXED | flags)
        with self.drawing_on(imgui.get_window_draw_list()):
            yield
        imgui.end()
        imgui.pop_style_color()
        imgui.pop_style_var()

    @contextlib.contextmanager
    def docked(self, name: str, box: Rectangle[float], *, scrolls: bool) -> Iterator[None]:
        """A window along an edge. It stays behind the others."""
        if self.opacity == 1:
            self.backdrops.append(box)
        else:
            self.fill(box, theme.PANEL)
        with self.window(name, box, DOCKED if scrolls else DOCKED | STILL):
            yield

    @contextlib.contextmanager
    def drawing_on(self, canvas: imgui.DrawList) -> Iterator[None]:
        outer, self.canvas = self.canvas, canvas
        yield
        self.canvas = outer

    @contextlib.contextmanager
    def faded(self, opacity: float) -> Iterator[None]:
        self.opacity = opacity
        yield
        self.opacity = 1.0

    def ink(self, colour: int) -> int:
        if self.opacity == 1:
            return colour
        return colour & 0xFFFFFF | round((colour >> 24) * self.opacity) << 24

    def fill(self, box: Rectangle[float], colour: int, rounding: float = 0) -> None:
        self.canvas.add_rect_filled(box[:2], box[2:], self.ink(colour), rounding)

    def icon(self, icon: icons.Icon, centre: Point, colour: int) -> None:
        (left, top), ink = centre, self.ink(colour)
        for shape in icon.solids:
            self.canvas.add_convex_poly_filled([(left + x, top + y) for x, y in shape], ink)
        for shape in icon.lines:
            points = [(left + x, top + y) for x, y in shape]
            self.canvas.add_polyline(points, ink, imgui.DrawFlags.NONE, icon.stroke)

    def width_of(self, text: str) -> float:
        return imgui.calc_text_size(self.fonts.drawable(text))[0]

    def steady_width_of(self, text: str) -> float:
        """Room for the widest digits, which keeps the text still as it counts."""
        return self.width_of(re.sub(r"\d", "0", text)) + 1

    def text(
        self, text: str, box: Rectangle[float], colour: int = theme.TEXT, *, align: float = 0
    ) -> float:
        """One plain line, cut to fit. `align` is 0 for left to 1 for right. Gives where it ends."""
        text, width = self.shortened(text, box.width)
        left = round(box.left + align * (box.width - width))
        top = (box.top + box.bottom - self.fonts.size) // 2
        self.canvas.add_text((left, top), self.ink(colour), text)
        return left + width

    def shortened(self, text: str, room: float) -> tuple[str, float]:
        """The text, with its middle left out if need be, since a name's end tells most."""
        shown = text = self.fonts.drawable(text)
        kept = len(text)
        while (width := imgui.calc_text_size(shown)[0]) > room and kept:
            kept = max(min(kept - 1, int(kept * room / width)), 0)
            shown = f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}" if kept else ""
        return shown, width

    def label(
        self, text: str, room: Rectangle[float], colour: int = theme.TEXT, *, align: float = 0
    ) -> Rectangle[float]:
        """Text on a card of its own at the top of `room`, in as many lines as it takes."""
        text, wrap = self.fonts.drawable(text), max(room.width - 2 * theme.MARGIN, 1)
        width, height = imgui.calc_text_size(text, wrap_width=wrap)
        left, above = round(room.left + align * (wrap - width)), (theme.ROW - self.fonts.size) // 2
        bottom = room.top + theme.ROW + height - self.fonts.size
        card = Rectangle(left, room.top, left + width + 2 * theme.MARGIN, bottom)
        self.fill(card, theme.CARD, theme.ROUNDING)
        start = (left + theme.MARGIN, room.top + above)
        self.canvas.add_text(imgui.get_font(), self.fonts.size, start, self.ink(colour), text, wrap)
        return card

    def region(self, name: str, box: Rectangle[float]) -> bool:
        """Make a box answer the mouse, and tell whether it was clicked."""
        imgui.set_cursor_screen_pos(box[:2])
        return imgui.invisible_button(name, (max(box.width, 1), max(box.height, 1)))

    def button(
        self, name: str, face: icons.Icon | str, box: Rectangle[float], *, lit: bool = False
    ) -> bool:
        is_clicked, is_hovered = self.region(name, box), imgui.is_item_hovered()
        if is_hovered:
            self.fill(box, theme.HOVER, theme.ROUNDING)
        colour = theme.ACCENT if lit else theme.TEXT if is_hovered else theme.ICON
        if isinstance(face, str):
            self.text(face, box, colour, align=0.5)
        else:
            self.icon(face, box.centre, colour)
        return is_clicked

    def text_button(
        self, name: str, text: str, box: Rectangle[float], fill: int = theme.FIELD
    ) -> bool:
        self.fill(box, fill, theme.ROUNDING)
        return self.button(name, text, box)

    def close_button(self, panel: str, box: Rectangle[float]) -> None:
        """The action of the panel's own name closes it."""
        if self.button(f"close {panel}", icons.CLOSE, box):
            self.perform(panel)

    def action_button(
        self,
        action: str,
        face: icons.Icon | str,
        box: Rectangle[float],
        *,
        lit: bool = False,
        about: str = "",
    ) -> None:
        """`about` takes the place of the action's own help."""
        if self.button(action, face, box, lit=lit):
            self.perform(action)
        if imgui.is_item_hovered():
            self.tooltip(about or ACTIONS[action].help, self.keys_for(action))

    def slider(
        self, name: str, fraction: float, box: Rectangle[float], colour: int
    ) -> float | None:
        """Gives a new fraction while it is being dragged."""
        radius = 5
        self.region(name, box)
        moved = pointer_fraction(box.inset(radius, 0)) if imgui.is_item_active() else None
        left, right, middle = box.left + radius, box.right - radius, box.centre[1]
        knob = left + fraction * (right - left)
        self.fill(Rectangle(left, middle - 1, right, middle + 1), theme.FAINT)
        self.fill(Rectangle(left, middle - 1, knob, middle + 1), colour)
        size = radius + 1 if moved is not None or imgui.is_item_hovered() else radius
        self.canvas.add_circle_filled((knob, middle), size, self.ink(colour))
        return moved

    def dropdown(self, name: str, shown: str, options: Options, box: Rectangle[float]) -> None:
        """`options` are read only while the list is open, so a generator may be slow."""
        place_field(box)
        flags = imgui.ComboFlags.NO_ARROW_BUTTON | imgui.ComboFlags.HEIGHT_LARGEST
        if imgui.begin_combo(f"##{name}", "", flags):
            with self.drawing_on(imgui.get_window_draw_list()):
                self._draw_options(shown, options)
            imgui.end_combo()
        self.text(shown, Rectangle(box.left + 6, box.top, box.right - 20, box.bottom))
        self.icon(icons.CHEVRON, (box.right - 11, box.centre[1]), theme.DIM)

    def tooltip(self, text: str, footnote: str = "") -> None:
        """For the item just made."""
        if not (text and imgui.is_item_hovered(imgui.HoveredFlags.FOR_TOOLTIP)):
            return
        if self.tooltip_edge > _TOOLTIP_WIDTH:
            y = (imgui.get_item_rect_min()[1] + imgui.get_item_rect_max()[1]) // 2
            pivot = (1, y / imgui.get_io().display_size[1])  # which keeps it inside the window
            imgui.set_next_window_pos((self.tooltip_edge, y), pivot=pivot)
        elif self.tooltip_floor and imgui.get_item_rect_min()[1] > self.tooltip_floor:
            x = (imgui.get_item_rect_min()[0] + imgui.get_item_rect_max()[0]) // 2
            pivot_x = x / imgui.get_io().display_size[0]
            imgui.set_next_window_pos((x, self.tooltip_floor), pivot=(pivot_x, 1))
        if imgui.begin_tooltip():
            imgui.push_text_wrap_pos(_TOOLTIP_WIDTH - 10)
            imgui.text(self.fonts.drawable(text))
            if footnote:
                imgui.text_disabled(footnote)
            imgui.pop_text_wrap_pos()
            imgui.end_tooltip()

    def _draw_options(self, shown: str, options: Options) -> None:
        if isinstance(options, LongList) and options.count > _MANY_OPTIONS:
            self._draw_options_in_view(shown, options)
        else:
            every = (
                map(options.row, range(options.count)) if isinstance(options, LongList) else options
            )
            for position, option in enumerate(every):
                self._draw_option(position, option, shown, self.width_of(option.text))
        close_popup_on_escape()

    def _draw_options_in_view(self, shown: str, options: LongList[Option]) -> None:
        gap, (left, top) = imgui.get_style().item_spacing[1], imgui.get_cursor_screen_pos()
        pitch = _OPTION_HEIGHT + gap
        imgui.dummy((_TOOLTIP_WIDTH, options.count * pitch - gap))
        for position in {*options.in_view(pitch), options.current}:  # ImGui scrolls to that one.
            imgui.set_cursor_screen_pos((left, top + position * pitch))
            self._draw_option(position, options.row(position), shown, _TOOLTIP_WIDTH)

    def _draw_option(self, position: int, option: Option, shown: str, wanted_width: float) -> None:
        """The text is drawn apart, since ImGui would take "##" in a file's name for a mark."""
        text, command, tooltip, is_heading = option
        width = max(min(wanted_width, _TOOLTIP_WIDTH), imgui.get_content_region_avail()[0])
        left, top = imgui.get_cursor_screen_pos()
        box = Rectangle(left, top, left + width, top + _OPTION_HEIGHT)
        if is_heading:
            imgui.dummy((width, _OPTION_HEIGHT))
            self.text(text, box, theme.DIM)
            return
        is_picked, _ = imgui.selectable(
            f"##{position}", text == shown, size=(width, _OPTION_HEIGHT)
        )
        if is_picked and command:
            self.send(command)
        if text == shown:
            imgui.set_item_default_focus()
        self.text(text, box)
        self.tooltip(tooltip)


def place_field(box: Rectangle[float]) -> None:
    """For the next of ImGui's own widgets."""
    imgui.set_cursor_screen_pos(box[:2])
    imgui.set_next_item_width(box.width)


def pointer_fraction(box: Rectangle[float]) -> float:
    return min(max((imgui.get_mouse_pos()[0] - box.left) / max(box.width, 1), 0), 1)


def close_popup_on_escape() -> None:
    if imgui.is_key_pressed(imgui.Key.KEY_ESCAPE):
        imgui.close_current_popup()
