"""Tracks: A, and B to compare it with, and how their frames and pixels line up."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..base.arrays import Array
from ..base.files import distinguishing_parts
from ..model.clip import TIME_ROUNDING, Clip, ClipSlice
from ..model.clip_info import ClipInfo
from ..model.frame import Float, Frame, Planar, square_pixel_size
from ..model.matching import have_same_shots
from ..tonemapping.look import Look

_SAME_RATE = 1e-4  # 24 and 23.976 are ten times as far apart.


@dataclass(frozen=True)
class Track:
    """A clip under a look. B has no clock of its own: A's frame decides which of its own shows."""

    clip: Clip
    look: Look
    label: str
    shot_labels: tuple[str, ...] = ()  # a cut's, where they say more than the shots' names

    @classmethod
    def of(cls, clip: Clip, look: Look, label: str | None = None) -> Self:
        """Here a look meets its source, and takes the defaults for that kind."""
        return cls(clip, look.for_clip(clip.info), label or clip.name)

    def look_for(self, frame: Frame, index: int | None = None) -> Look:
        """A stream may change its transfer function on the way. Packed frames have none left.

        Given its index, a cut's frame takes the defaults for its own source.
        """
        look = self.look
        if index is not None and self.clip.shots():
            look = look.for_clip(self.clip.origin(index)[0].info)
        return look.for_source(frame.eotf) if isinstance(frame.pixels, Planar) else look

    def label_at(self, index: int) -> str:
        if not (shot := self.clip.shot_at(index)):
            return self.label
        return self.shot_labels[self.clip.shots().index(shot)] if self.shot_labels else shot.name

    def beside(self, other: Clip | None) -> "Tracks":
        """With a second source, if there is one. They share a look, so that only they differ.

        Each label has as much of the path as tells the two apart.
        """
        if other is None:
            return Tracks(self)
        clip, a, b = self.clip, self, Track(other, self.look, other.name)
        if have_same_shots(clip, other):
            pairs = (
                _told_apart(
                    (one.name, two.name),
                    (clip.origin(one.indices[0])[0], other.origin(two.indices[0])[0]),
                )
                for one, two in zip(clip.shots(), other.shots(), strict=True)
            )
            of_a, of_b = zip(*pairs, strict=True)
            a, b = replace(a, shot_labels=of_a), replace(b, shot_labels=of_b)
        elif clip.name == other.name:
            first, second = _told_apart((clip.name, other.name), (clip, other))
            a, b = replace(a, label=first if clip.files() else a.label), replace(b, label=second)
        return Tracks(a, b)


def _told_apart(names: tuple[str, str], clips: tuple[Clip, Clip]) -> tuple[str, str]:
    """Namesakes take in their folders. A shot that is compared with itself needs none."""
    paths = [each.files()[0].resolve() for each in clips if each.files()]
    if (
        names[0] != names[1]
        or len(paths) < 2
        or (paths[0] == paths[1] and names[0] != clips[0].name)
    ):
        return names
    one, two = distinguishing_parts([each.parent for each in paths])
    return "/".join([*one, names[0]]), "/".join([*two, names[1]])


class Tracks(NamedTuple):
    a: Track
    b: Track | None = None
    compares_looks: bool = False  # B is A's own frames, under another look.

    def under(self, look: Look, info: ClipInfo | None = None) -> "Tracks":
        """With another look for A, and for a second source. `info` is that of a cut's shot."""
        a = replace(self.a, look=look.for_clip(info or self.a.clip.info))
        return self._replace(a=a, b=self.b and replace(self.b, look=a.look))


def matching_index(first: Clip, other: Clip, index: int, offset: int) -> tuple[int, bool]:
    """The index of the other's frame to show beside one of the first's, and if it is a stand-in."""
    nearest, is_beyond = nearest_index(first, other, index, offset)
    held = other.held(nearest)
    return held, is_beyond or held != nearest


def nearest_index(first: Clip, other: Clip, index: int, offset: int) -> tuple[int, bool]:
    """The other's index that goes with one of the first's, and whether it is only the nearest.

    Two videos go by time, and all else by number: if the two ranges overlap, and else from their
    starts. Two cuts go shot by shot, if they can.
    """
    if (shot := first.shot_at(index)) and have_same_shots(first, other):
        indices = other.shots()[first.shots().index(shot)].indices
        (source, own), beside = first.origin(index), other.origin(indices[0])[0]
        if len(beside) == len(indices):  # It is not trimmed.
            at, is_beyond = nearest_index(source, beside, own, offset)
            return indices[at], is_beyond
    last = len(other) - 1
    if (wanted := _at_same_moment(first, other, index)) is not None:
        nearest = min(max(wanted + offset, 0), last)
        is_exact = nearest == wanted + offset
    elif _share_numbers(first, other):
        number = first.number(index) + offset
        nearest = min(other.index_of(number), last)
        is_exact = other.number(nearest) == number
    else:
        nearest = min(max(index + offset, 0), last)
        is_exact = nearest == index + offset
    return nearest, last > 0 and not is_exact


def _share_numbers(first: Clip, other: Clip) -> bool:
    if first.shots() or other.shots():  # A cut's numbers only count its frames.
        return False
    ends = (each.number(len(each) - 1) for each in (first, other))
    return max(first.number(0), other.number(0)) <= min(ends)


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
        return 0.0 if clip.info.format in ("video", "cut") else None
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
