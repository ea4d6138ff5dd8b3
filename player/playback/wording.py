"""How values are put into words on screen."""

from ..tonemapping.describing import SEPARATOR, look_facts, look_summary, operator_name, setting

__all__ = ["SEPARATOR", "look_facts", "look_summary", "operator_name", "setting"]  # re-exported


def timecode(seconds: float, *, longest: float) -> str:
    """Hundredths of a second for a short clip, and hours for a long one."""
    hundredths = int(seconds * 100 + 1e-6)
    minutes, whole = divmod(hundredths // 100, 60)
    if longest >= 3600:
        return f"{minutes // 60}:{minutes % 60:02}:{whole:02}"
    return f"{minutes}:{whole:02}" + (f".{hundredths % 100:02}" if longest < 60 else "")


def clock_time(seconds: float, *, longest: float) -> str:
    """Whole seconds, however short the clip."""
    return timecode(seconds, longest=max(longest, 60))


def timing(delay: float) -> str:
    """Of sound or subtitles, against the picture."""
    return f"{abs(delay):g} s {'later' if delay > 0 else 'earlier'}" if delay else "on time"


def loop_mode(mode: str, *, moves_on: bool) -> str:
    """Never "once", which as a flag means to exit at the end."""
    return mode if mode != "once" else "play all" if moves_on else "no loop"


def quantity(number: float, digits: int = 4) -> str:
    """With an exponent only for the very large and the very small."""
    text = f"{number:.{digits}g}"
    if 1e3 <= abs(rounded := float(text)) < 1e7:
        return f"{rounded:,.0f}"
    return text.replace("nan", "NaN").replace("inf", "Inf")


def percentage(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.0%}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def frame_range(first: int, last: int, more: str = "") -> str:
    """To follow a frame's number. Only where frames count from 1 is the last also their count."""
    return f" of {last}{more}" if first == 1 else f" ({first}–{last}{more})"
