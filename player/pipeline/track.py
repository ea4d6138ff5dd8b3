"""A second clip, read beside the first by the same workers, and how their frames line up."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..base.arrays import Array
from ..base.unique_paths import distinguishing_parts
from ..model.clip import Clip
from ..model.frame import Float, Frame, square_pixel_size


@dataclass(frozen=True)
class Track:
    """B, of a comparison. It has no clock of its own: A's frame decides which of its own shows."""

    clip: Clip
    labels: tuple[str, str]  # A's name and B's, with as much of their paths as tells them apart

    @classmethod
    def beside(cls, first: Clip, clip: Clip) -> Self:
        if first.name != clip.name or not (first.files() and clip.files()):
            return cls(clip, (first.name, clip.name))
        folders = distinguishing_parts([each.files()[0].resolve().parent for each in (first, clip)])
        one, other = ("/".join([*each, clip.name]) for each in folders)
        return cls(clip, (one, other))

    def match(self, first: Clip, index: int, offset: int) -> tuple[int, bool]:
        """The index that goes with one of A's, and whether that is only the nearest there is.

        Frames go by their numbers if the two ranges overlap, and else from their starts.
        """
        clip, last = self.clip, len(self.clip) - 1
        low, high = clip.number(0), clip.number(last)
        if low <= first.number(len(first) - 1) and first.number(0) <= high:
            number = first.number(index) + offset
            nearest = min(clip.index_of(number), last)
            is_exact = clip.number(nearest) == number
        else:
            nearest = min(max(index + offset, 0), last)
            is_exact = nearest == index + offset
        held = clip.held(nearest)
        return held, last > 0 and not (is_exact and held == nearest)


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
