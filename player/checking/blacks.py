"""Black frames, but for those that a fade leads to or from, and a video's leader and pauses."""

from collections.abc import Iterator, Sequence

from .findings import Finding
from .pops import is_cut
from .records import Record, runs

_FADING = 0.85  # A frame with less than this share of its neighbour's light is part of a fade.
_FADED = 1 / 32  # and so is one with this share of the light a little further off
_REACH = 24  # frames
_PAUSE = 0.5  # seconds of black that an editor meant
_LEADER = 3  # frames at either end


def blacks(
    records: Sequence[Record], video_fps: float | None, *, is_whole: bool
) -> Iterator[Finding]:
    """`is_whole` if the records are all of a shot's. Then black throughout is no pause."""
    readable = [each for each in records if each.size]
    for run in runs(readable, lambda each: each.is_black):
        if (is_whole and len(run) == len(readable)) or not _is_meant(readable, run, video_fps):
            first, last = readable[run[0]].index, readable[run[-1]].index
            yield Finding(first, last, "black", "the picture is black")


def _is_meant(records: Sequence[Record], run: range, video_fps: float | None) -> bool:
    before = records[max(run.start - _REACH, 0) : run.start][::-1]
    after = records[run.stop : run.stop + _REACH]
    if video_fps and len(run) >= (_LEADER if bool(before) != bool(after) else _PAUSE * video_fps):
        return True
    fades_out, fades_in = _fades(before), _fades(after)
    if fades_out == fades_in:
        return fades_out
    # If the same picture goes on afterwards, this is a hole in a fade and not its end.
    step = after[0].step if before and after else None
    return not (step and abs(step.shift) < 1 and not is_cut(records, run.stop))


def _fades(outward: Sequence[Record]) -> bool:
    lights = [each.light for each in outward if each.light and not each.is_copy]
    if len(lights) < 2:
        return False
    return lights[0] < _FADING * lights[1] or lights[0] < _FADED * max(lights)
