"""The part of a clip that the user asked for: by frame numbers, or by time."""

from dataclasses import dataclass
from functools import partial

from ..base.errors import UsageError
from ..base.notation import parse_frames, parse_time
from ..base.parameters import Notation
from ..base.setting import setting

_FRAMES = Notation(
    "frames", "Only these frames, inclusive, by the source's own numbers. Video counts from 0.",
    parse=parse_frames, write=lambda pair: f"{pair[0]}-{pair[1]}",
)  # fmt: skip
_START = Notation(
    "start", "Start at this time, in seconds or as 1:23.5.", parse=partial(parse_time, "start")
)
_END = Notation("end", "Stop just before this time.", parse=partial(parse_time, "end"))


@dataclass(frozen=True)
class Selection:
    """False for the whole clip. The end is left out, so adjoining times share no frame."""

    frames: tuple[int, int] | None = setting(_FRAMES, "A-B")
    start: float | None = setting(_START, "TIME")  # seconds from the first frame
    end: float | None = setting(_END, "TIME")

    def __post_init__(self) -> None:
        if self.frames and (self.start, self.end) != (None, None):
            raise UsageError("frames cannot go with start or end; give the range in one way")
        if self.end is not None and self.end <= (self.start or 0):
            raise UsageError(f"end cannot be {self.end:g}; give a time after the start")

    def __bool__(self) -> bool:
        return (self.frames, self.start, self.end) != (None, None, None)
