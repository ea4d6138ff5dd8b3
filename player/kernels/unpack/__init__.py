"""Reads rows of any pixel form as linear Rec.709 floats, for metering and the CPU back end."""

from .forms import YCBCR, Pixels, pixels_of, read_row
from .rows import (
    Plane,
    Rgb,
    Row,
    blacken,
    get_rgb,
    luminance_of,
    new_floats,
    new_row,
    plane_of,
    row_start,
    set_rgb,
)

__all__ = [
    "YCBCR",
    "Pixels",
    "Plane",
    "Rgb",
    "Row",
    "blacken",
    "get_rgb",
    "luminance_of",
    "new_floats",
    "new_row",
    "pixels_of",
    "plane_of",
    "read_row",
    "row_start",
    "set_rgb",
]
