"""Parses sizes, frame ranges, frame rates and amounts of memory."""

import re
from fractions import Fraction

from .arrays import MAX_PIXELS, MAX_SIDE, Size
from .errors import UsageError


def parse_size(text: str) -> Size:
    found = re.fullmatch(r"\s*(\d{1,6})\s*[xX×]\s*(\d{1,6})\s*", text)
    width, height = map(int, found.groups()) if found else (0, 0)
    if not (0 < width * height <= MAX_PIXELS and max(width, height) <= MAX_SIDE):
        raise UsageError(
            f"size cannot be {text!r}; write it as 1920x1080, with sides up to {MAX_SIDE} "
            "and up to 2^29 pixels"
        )
    return width, height


def parse_frames(text: str) -> tuple[int, int]:
    """The first and last numbers of "A-B", or of "A" alone. They may be negative."""
    found = re.fullmatch(r"\s*(-?\d{1,30})(?:\s*[-–]\s*(-?\d{1,30}))?\s*", text)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise UsageError(f"frames cannot be {text!r}; give the first and the last, as 1001-1100")
    return int(found[1]), int(found[2] or found[1])


def parse_bytes(text: str) -> int:
    found = re.fullmatch(r"(\d{1,15}(?:\.\d*)?)\s*([kmgt]?)(?:i?b)?", text.strip().lower())
    if not found:
        raise UsageError(f"cache cannot be {text!r}; give an amount of memory, as 512M or 2G")
    return int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " "))


def parse_fps(text: str) -> float:
    try:
        fps = float(Fraction(text) if "/" in text else text)
    except (ValueError, ZeroDivisionError, OverflowError):
        fps = 0.0
    if not 0.001 <= fps <= 10_000:
        raise UsageError(f"fps cannot be {text!r}; give 0.001 to 10000, as 23.976 or 24000/1001")
    return fps
