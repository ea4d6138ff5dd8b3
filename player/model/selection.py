"""The part of a clip that the user asked for: by frame numbers, or by time."""

import math
from dataclasses import dataclass

from ..base.errors import UsageError
from ..base.notation import parse_time


@dataclass(frozen=True)
class TimeRange:
    """Seconds from the first frame. The end is left out, so adjoining ranges share no frame."""

    start: float = 0.0
    end: float = math.inf


Selection = tuple[int, int] | TimeRange  # the first and last frame numbers, or times


def parse_selection(
    frames: tuple[int, int] | None, start: object = None, end: object = None
) -> Selection | None:
    """From flags or keywords. None means the whole clip."""
    if start is None and end is None:
        return frames
    if frames is not None:
        raise UsageError("frames cannot go with start or end; give the range in one way")
    times = TimeRange(_seconds("start", start, 0.0), _seconds("end", end, math.inf))
    if times.end <= times.start:
        raise UsageError(f"end cannot be {end}; give a time after the start")
    return times


def _seconds(name: str, given: object, default: float) -> float:
    if given is None:
        return default
    return parse_time(name, f"{given:f}" if isinstance(given, float) else str(given))
