"""A whole clip's black bars, from frames spread over it: to crop by, and to place subtitles by."""

import contextlib
import statistics
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..base.errors import Error, FrameError, log
from ..model.bar_finding import RINGING, dark_margins, find_bars
from ..model.bars import NO_BARS, Bars
from ..model.clip import Clip
from ..model.frame import Frame

_SAMPLES = 24  # frames, for a crop
_QUICK_SAMPLES = 7  # keyframes
_AGREEING = 0.2  # of those with anything to see, that must show a bar
_SHORT = 500  # frames: a video of no more is quick to decode all through
_FEWEST_KEYFRAMES = 6  # With fewer, the frames between them are decoded too.


def narrowest_bars(clip: Clip) -> Bars:
    """What no sampled frame has picture in. A dark frame tells only where there is no bar."""
    indices = _spread(clip, _SAMPLES)
    keyframes = set(map(clip.keyframe_before, indices))
    is_enough = len(clip) > _SHORT and len(keyframes) >= _FEWEST_KEYFRAMES
    size, found, dark = clip.info.size, [], []
    for frame, bars in _sampled(clip.read, keyframes if is_enough else indices):
        found.append(bars.margins(size))
        dark.append(Bars.of(dark_margins(frame), frame.size).margins(size))
    lit = [index for index, each in enumerate(dark) if 2 * each[1] + 2 < size[1]]
    left, top, right, bottom = (
        _least([found[at][side] for at in lit], [dark[at][side] for at in lit]) for side in range(4)
    )
    margins = left, top, right, bottom
    log.debug("%s: its bars are %s pixels, by %d frames", clip.name, margins, len(found))
    return Bars.of(margins, size)


def usual_bars(clip: Clip) -> Bars:
    """What most of a few keyframes have. It is quick, and takes no decoder from play."""
    indices = _spread(clip, _QUICK_SAMPLES + 2)[1:-1]  # Titles have bars of their own.
    try:
        with clip.previews() as read:
            found = [bars for _, bars in _sampled(read, map(clip.keyframe_before, indices))]
    except Error:
        log.debug("%s: its bars are not known", clip.name, exc_info=True)
        return NO_BARS
    return Bars(*map(statistics.median_high, zip(*found, strict=True)))


def _spread(clip: Clip, count: int) -> list[int]:
    return [round(each) for each in np.linspace(0, len(clip) - 1, count)]


def _sampled(read: Callable[[int], Frame], indices: Iterable[int]) -> Iterator[tuple[Frame, Bars]]:
    for index in sorted(set(indices)):
        with contextlib.suppress(FrameError):  # It is reported when its turn comes.
            frame = read(index)
            yield frame, Bars.of(find_bars(frame), frame.size)


def _least(bars: list[int], dark: list[int]) -> int:
    """One side's margin, from each frame's bar there, or 0, and how far in that frame is dark."""
    seen = [bar for bar in bars if bar]
    if not seen or len(seen) < _AGREEING * len(bars):
        return 0
    usual = statistics.median_low(seen)

    def limit(bar: int, clear: int) -> int:
        """A codec's smear lights the last lines of a bar."""
        edge = bar or usual
        return max(edge, clear) if clear and clear + RINGING >= edge else clear

    return min(usual, *map(limit, bars, dark))
