"""Tracks: A, and B to compare it with, and how their frames and pixels line up."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..base.arrays import Array
from ..base.files import distinguishing_parts
from ..model.clip import TIME_ROUNDING, Clip, ClipSlice
from ..model.frame import Float, Frame, Planar, square_pixel_size
from ..tonemapping.look import Look

_SAME_RATE = 1e-4  # 24 and 23.976 are ten times as far apart.


@dataclass(frozen=True)
class Track:
    """A clip under a look. B has no clock of its own: A's frame decides which of its own shows."""

    clip: Clip
    look: Look
    label: str

    @classmethod
    def of(cls, clip: Clip, look: Look, label: str | None = None) -> Self:
        """Here a look meets its source, and takes the defaults for that kind."""
        return cls(clip, look.for_clip(clip.info), label or clip.name)

    def look_for(self, frame: Frame) -> Look:
        """A stream may change its transfer function on the way. Packed frames have none left."""
        return self.look.for_source(frame.eotf) if isinstance(frame.pixels, Planar) else self.look

    def beside(self, other: Clip | None) -> "Tracks":
        """With a second source, if there is one. They share a look, so that only they differ.

        Each label has as much of the path as tells the two apart.
        """
        if other is None:
            return Tracks(self)
        labels, clips = (self.label, other.name), (self.clip, other)
        if self.clip.name == other.name and self.clip.files() and other.files():
            folders = distinguishing_parts([each.files()[0].resolve().parent for each in clips])
            one, two = ("/".join([*each, other.name]) for each in folders)
            labels = one, two
        return Tracks(replace(self, label=labels[0]), Track(other, self.look, labels[1]))


class Tracks(NamedTuple):
    a: Track
    b: Track | None = None
    compares_looks: bool = False  # B is A's own frames, under another look.

    def under(self, look: Look) -> "Tracks":
        """With another look for A, and for a second source."""
        a = Track.of(self.a.clip, look, self.a.label)
        return self._replace(a=a, b=self.b and replace(self.b, look=a.look))


def matching_index(first: Clip, other: Clip, index: int, offset: int) -> tuple[int, bool]:
    """The other's index that goes with one of the first's, and whether it is only the nearest.

    Two videos go by time, and all else by number: if the two ranges overlap, and else from their
    starts.
    """
    last = len(other) - 1
    if (wanted := _at_same_moment(first, other, index)) is not None:
        nearest = min(max(wanted + offset, 0), last)
        is_exact = nearest == wanted + offset
    elif other.number(0) <= first.number(len(first) - 1) and first.number(0) <= other.number(last):
        number = first.number(index) + offset
        nearest = min(other.index_of(number), last)
        is_exact = other.number(nearest) == number
    else:
        nearest = min(max(index + offset, 0), last)
        is_exact = nearest == index + offset
    held = other.held(nearest)
    return held, last > 0 and not (is_exact and held == nearest)


def _at_same_moment(first: Clip, other: Clip, index: int) -> int | None:
    """The other's index, counted on past its ends. None unless both are videos."""
    start, other_start = _video_start(first), _video_start(other)
    if start is None or other_start is None:
        return None
    length, shift = other.time(len(other)), start - other_start
    overlaps = not shift or -first.time(len(first)) < shift < length
    seconds = first.time(index) + (shift if overlaps else 0)
    # At one rate, only jitter keeps two frames' times apart, so the nearest is the one.
    is_one_rate = math.isclose(first.fps, other.fps, rel_tol=_SAME_RATE)
    slack = 0.49 / other.fps if is_one_rate else 2 * TIME_ROUNDING
    if not shift and index < len(other) and abs(other.time(index) - seconds) <= slack:
        return index  # Several frames may be that near.
    if seconds + slack < 0:
        return math.floor((seconds + slack) * other.fps)
    if seconds + slack >= length:
        return len(other) + math.floor((seconds + slack - length) * other.fps)
    return other.index_at(seconds + slack)


def _video_start(clip: Clip) -> float | None:
    """When it starts within the whole video. None if it is no unbroken part of one."""
    if not isinstance(clip, ClipSlice):
        return 0.0 if clip.info.format == "video" else None
    start = _video_start(clip.whole) if clip.indices.step == 1 else None
    return None if start is None else start + clip.whole.time(clip.indices.start)


def matching_pixels(first: Frame, other: Frame) -> tuple[Array, Array]:
    """The other frame's column for each of the first's, and its rows, once it is fitted into it.

    They are −1 where it does not reach.
    """
    outer, inner = (square_pixel_size(each.size, each.pixel_aspect) for each in (first, other))
    scale = min(room / side for room, side in zip(outer, inner, strict=True))
    found = []
    for count, room, own, side in zip(first.size, outer, other.size, inner, strict=True):
        centred = ((np.arange(count) + 0.5) / count - 0.5) * room / (side * scale)
        at = np.floor((centred + 0.5) * own).astype(np.intp)
        found.append(np.where((at >= 0) & (at < own), at, -1))
    return found[0], found[1]


def difference(first: Frame, other: Frame) -> Frame:
    """`|A − B|` in linear Rec.709, at A's size. NaN counts as 0, as it does in a picture."""
    from ..kernels.unpack.whole import unpacked  # numba takes a while to import

    a, b = unpacked(first), unpacked(other)
    if (first.size, first.pixel_aspect) != (other.size, other.pixel_aspect):
        columns, rows = matching_pixels(first, other)
        b = b[rows].take(columns, axis=1)
        b[rows < 0], b[:, columns < 0] = 0, 0
    with np.errstate(invalid="ignore", over="ignore"):  # Inf − Inf is NaN, which is drawn black.
        np.abs(np.subtract(a, b, out=a), out=a)
    return Frame(Float(a), nits=first.nits, pixel_aspect=first.pixel_aspect)
