"""Parses sizes, ranges, times, rates, tracks and amounts of memory, and lists frame numbers."""

import itertools
import math
import numbers
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from .arrays import MAX_PIXELS, MAX_SIDE, Size
from .errors import Error, UsageError

_MOST_RUNS = 12  # named in a list of frames


@dataclass(frozen=True)
class Rows:
    """A size such as 720p, whose width follows from the picture's shape."""

    count: int

    def for_shape(self, shape: Size, *, even: bool = False) -> Size:
        """The nearest size that a picture fills: fitting stretches it by a pixel at most."""
        exact, step = shape[0] * self.count / shape[1], 2 if even else 1

        def is_filled(width: int) -> bool:
            scale = min(width / shape[0], self.count / shape[1])
            return max(width - shape[0] * scale, self.count - shape[1] * scale) <= 1

        above = math.ceil(exact / step) * step
        nearest = sorted({above, max(above - step, step)}, key=lambda w: (abs(w - exact), -w))
        width = next(filter(is_filled, nearest), math.ceil(exact))
        return _checked_size(f"{self.count}p", width, self.count)


SizeChoice = Size | Rows


def parse_size(given: object) -> SizeChoice:
    """From text, or from a program's pair."""
    otherwise = ', or rows as "720p"'
    text = given if isinstance(given, str) else "{}x{}".format(*_pair("size", given, otherwise))
    if rows := re.fullmatch(r"\s*(\d{1,6})[pP]\s*", text):
        return Rows(_checked_size(text, 1, int(rows[1]))[1])
    if found := re.fullmatch(r"\s*(\d{1,6})\s*[xX×]\s*(\d{1,6})\s*", text):
        return _checked_size(text, int(found[1]), int(found[2]))
    if re.fullmatch(r"\s*[1-9]\d{1,3}\s*", text):
        raise UsageError(f"size cannot be {text!r}; did you mean {text.strip()}p?")
    raise UsageError(f"size cannot be {text!r}; write it as 1920x1080 or 720p")


def size_for(choice: SizeChoice | None, shape: Size) -> Size | None:
    return choice.for_shape(shape) if isinstance(choice, Rows) else choice


def _checked_size(text: str, width: int, height: int) -> Size:
    if not (0 < width * height <= MAX_PIXELS and max(width, height) <= MAX_SIDE):
        raise UsageError(
            f"size cannot be {text!r}; write it as 1920x1080 or 720p, with sides up to {MAX_SIDE} "
            "and up to 2^29 pixels"
        )
    return width, height


def _pair(name: str, given: object, otherwise: str = "") -> tuple[int, int]:
    match given:
        case [numbers.Integral() as first, numbers.Integral() as second]:
            return int(first), int(second)
    raise UsageError(f"{name} cannot be {given!r}; give a tuple of two whole numbers{otherwise}")


def parse_frames(text: object) -> tuple[int, int]:
    """The first and last numbers of "A-B", of "A" alone, or of a pair. They may be negative."""
    if not isinstance(text, str):
        return _pair("frames", text)
    found = re.fullmatch(r"\s*(-?\d{1,30})(?:\s*[-–]\s*(-?\d{1,30}))?\s*", text)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise UsageError(f"frames cannot be {text!r}; give the first and the last, as 1001-1100")
    return int(found[1]), int(found[2] or found[1])


def parse_time(name: str, given: object) -> float:
    """Seconds, from "83.5", "1:23.5" or "0:01:23.5"."""
    text = f"{given:f}" if isinstance(given, float) else str(given)
    found = re.fullmatch(r"\s*((?:\d{1,6}:){0,2})(\d{1,9}(?:\.\d*)?|\.\d+)\s*", text)
    parts = [*map(float, found[1].split(":")[:-1]), float(found[2])] if found else []
    if not parts or max(parts[1:], default=0) >= 60:
        raise UsageError(f"{name} cannot be {text!r}; give seconds, or a time such as 1:23.5")
    return sum(part * 60**place for place, part in enumerate(reversed(parts)))


def format_runs(frames: Sequence[int]) -> str:
    """Ascending frame numbers, as "3, 7-9"."""
    grouped = itertools.groupby(enumerate(frames), lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in group] for _, group in grouped]
    named = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_RUNS]]
    return ", ".join(named) + (f"… ({len(frames):,} in all)" if len(runs) > _MOST_RUNS else "")


def parse_bytes(text: object) -> int:
    found = re.fullmatch(r"(\d{1,15}(?:\.\d*)?)\s*([kmgt]?)(?:i?b)?", str(text).strip().lower())
    if not found:
        raise UsageError(f"cache cannot be {text!r}; give an amount of memory, as 512M or 2G")
    return int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " "))


def parse_fps(given: object) -> float:
    text = str(given)
    try:
        fps = float(Fraction(text) if "/" in text else text)
    except (ValueError, ZeroDivisionError, OverflowError):
        fps = 0.0
    if not 0.001 <= fps <= 10_000:
        raise UsageError(f"fps cannot be {text!r}; give 0.001 to 10000, as 23.976 or 24000/1001")
    return fps


def parse_sizes(text: str) -> list[SizeChoice]:
    return [parse_size(each) for each in text.split(",")]


def parse_ratio(name: str, given: object, otherwise: str = "") -> float:
    """Width over height."""
    width, colon, height = str(given).replace("/", ":").partition(":")
    try:
        ratio = float(width) / (float(height) if colon else 1)
    except (ValueError, ZeroDivisionError):
        ratio = 0.0
    if not 0.1 <= ratio <= 10:
        remedy = f"give {otherwise}a ratio from 0.1 to 10, as 2.39 or 16:9"
        raise UsageError(f"{name} cannot be {str(given)!r}; {remedy}")
    return ratio


def parse_track(kind: str, given: object) -> Path | int:
    """A file, a number from 1, or 0 for none. A file called 2 is written ./2."""
    text = str(given)
    if not isinstance(given, os.PathLike):
        if given is False or text.lower() == "none":
            return 0
        if re.fullmatch("[1-9][0-9]{0,5}", text):
            return int(text)
    if os.path.isfile(text):  # noqa: PTH113 (never raises)
        return Path(text)
    remedy = "give a file, a track number from 1, or none"
    raise Error(f"{given}: there is no such {kind} file; {remedy}")
