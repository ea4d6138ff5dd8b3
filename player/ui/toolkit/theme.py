"""Colours and measures. The greys are neutral, so that they do not sway the eye."""

from slimgui import imgui


def rgb(red: float, green: float, blue: float, alpha: float = 1) -> int:
    """ImGui's packed form of values from 0 to 1."""
    channels = (red, green, blue, alpha)
    return sum(round(255 * value) << 8 * place for place, value in enumerate(channels))


def grey(level: float, alpha: float = 1) -> int:
    return rgb(level, level, level, alpha)


TEXT = grey(0.92)
ICON = grey(0.8)
DIM = grey(0.64)
CUT = grey(1, 0.4)
FAINT = grey(1, 0.16)
HOVER = grey(1, 0.11)
FIELD = grey(1, 0.07)
SHADOW = grey(0, 0.5)
CARD = grey(0.08, 0.9)
PANEL = grey(0.11)
POPUP = grey(0.16)
ACCENT = rgb(0.45, 0.72, 1.0)
ACCENT_WASH = rgb(0.45, 0.72, 1.0, 0.25)
WARNING = rgb(1.0, 0.74, 0.35)
FAULT = rgb(1.0, 0.36, 0.32)

# In points.
MARGIN = 8
ROW = 24
LINE = 19  # of text in a table
ROUNDING = 4


def apply(font_size: int) -> None:
    style = imgui.get_style()
    style.window_border_size = 0
    style.window_min_size = (1, 1)
    style.window_padding = (10, 8)
    style.item_spacing = (6, 4)
    style.frame_padding = (6, (ROW - 2 - font_size) / 2)
    style.frame_rounding = style.popup_rounding = ROUNDING
    style.anti_aliased_lines_use_tex = False  # so that ui.vert can tell glyphs from shapes
    style.scrollbar_size = 10
    style.hover_delay_short = 0.4
    colours = {
        "TEXT": TEXT, "TEXT_DISABLED": DIM, "WINDOW_BG": PANEL, "POPUP_BG": POPUP, "BORDER": FIELD,
        "FRAME_BG": FIELD, "FRAME_BG_HOVERED": HOVER, "FRAME_BG_ACTIVE": FAINT,
        "BUTTON": FIELD, "BUTTON_HOVERED": FAINT, "BUTTON_ACTIVE": ACCENT_WASH,
        "HEADER": ACCENT_WASH, "HEADER_HOVERED": HOVER, "HEADER_ACTIVE": FAINT,
        "CHECK_MARK": ACCENT, "CHECKBOX_SELECTED_BG": FIELD, "TEXT_SELECTED_BG": ACCENT_WASH,
        "SCROLLBAR_BG": 0, "SCROLLBAR_GRAB": FAINT, "SEPARATOR": FIELD, "NAV_CURSOR": 0,
    }  # fmt: skip
    for name, colour in colours.items():
        style.colors[imgui.Col[name]] = imgui.color_convert_u32_to_float4(colour)
