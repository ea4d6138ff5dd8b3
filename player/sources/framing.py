"""Gives a clip the shape that `--aspect` asks for, and then crops it as `--crop` does."""

import contextlib
from dataclasses import replace

from ..base.arrays import MAX_SIDE, Size
from ..base.errors import Error
from ..model.bars import NO_BARS, Bars, Margins
from ..model.clip import Clip
from ..model.cropping import cropped, size_within
from ..model.frame import Frame
from ..model.input_options import InputOptions
from ..model.stats import Stats
from .bar_survey import narrowest_bars
from .wrapped import WrappedClip, layers


def framed(clip: Clip, options: InputOptions) -> Clip:
    """It closes the clip if it fails."""
    if options.crop in (None, "none") and not options.aspect:
        return clip
    with contextlib.ExitStack() as on_failure:
        on_failure.enter_context(clip)
        bars = narrowest_bars(clip) if options.crop == "auto" else NO_BARS
        ratio = options.crop if isinstance(options.crop, float) else None
        result = FramedClip(clip, options.aspect, ratio or bars)
        if max(result.info.display_size) > MAX_SIDE:
            raise Error(f"{clip.name}: that aspect makes it too large to draw; give a milder one")
        on_failure.pop_all()
    return result


def margins_of(clip: Clip) -> Margins:
    """The pixels that `--crop` has taken off each side."""
    crops = (each.margins for each in layers(clip) if isinstance(each, FramedClip))
    return next(crops, (0, 0, 0, 0))


class FramedClip(WrappedClip):
    """Its frames are views of the stored ones."""

    def __init__(self, stored: Clip, aspect: float | None, crop: Bars | float) -> None:
        """`crop` is the bars to take off, or the ratio to leave."""
        super().__init__(stored)
        self._aspect, self._crop = aspect, crop
        size = stored.info.size
        pixel_aspect = self._pixel_aspect(size, stored.info.pixel_aspect)
        self.margins = self._bars(size, pixel_aspect).margins(size)
        size = size_within(size, self.margins)
        self.info = replace(stored.info, size=size, pixel_aspect=pixel_aspect)

    def read_alpha(self, index: int) -> Frame | None:
        alpha = self.stored.read_alpha(index)
        return alpha and self.converted(alpha)

    def identity(self, index: int) -> str | None:
        stored = self.stored.identity(index)
        return stored and f"{stored}|{self._aspect}|{self._crop}"

    def stored_stats(self, index: int) -> Stats | None:
        return None if any(self.margins) else self.stored.stored_stats(index)

    def relisted(self) -> Clip | None:
        stored = self.stored.relisted()
        return None if stored is None else FramedClip(stored, self._aspect, self._crop)

    def converted(self, frame: Frame) -> Frame:
        frame = replace(frame, pixel_aspect=self._pixel_aspect(frame.size, frame.pixel_aspect))
        return cropped(frame, self._bars(frame.size, frame.pixel_aspect).margins(frame.size))

    def _pixel_aspect(self, size: Size, own: float) -> float:
        return self._aspect * size[1] / size[0] if self._aspect else own

    def _bars(self, size: Size, pixel_aspect: float) -> Bars:
        if isinstance(self._crop, Bars):
            return self._crop
        (width, height), ratio = size, self._crop / pixel_aspect
        # A video's sides and corner stay even, as its chroma and most encoders need.
        unit = 2 if self.stored.info.is_video else 1
        across, down = (
            max(side - max(round(kept / unit), 1) * unit, 0) if kept <= side - 1 else 0
            for side, kept in ((width, height * ratio), (height, width / ratio))
        )
        left, top = across // (2 * unit) * unit, down // (2 * unit) * unit
        return Bars.of((left, top, across - left, down - top), size)
