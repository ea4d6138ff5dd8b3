"""A target's whole picture: panes side by side, and overlays on top."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from ..base.arrays import Size
from ..base.rectangle import Rectangle
from ..model.frame import Frame, Planar, square_pixel_size
from ..tonemapping.tone_map import ToneMap
from .overlays import Overlay

Scaler = Literal["smooth", "sharp", "nearest"]

LOBES = 3  # of the sharp scaler: its radius, in pixels of the frame or the target


@dataclass(frozen=True)
class Placement:
    """Where a frame lands on its target, in whole pixels from the top left. It may overhang.

    At any size but the frame's own, display values go through the scaler. The smooth one is a tent
    filter. Its radius is one pixel of the frame or of the target, whichever is larger, and edge
    pixels repeat. `cpu/sharp.py` describes the sharp one.
    """

    left: int
    top: int
    width: int
    height: int
    crisp: bool = False  # Enlarge with the nearest pixel instead.
    scaler: Scaler = "smooth"

    @classmethod
    def fitted(cls, frame: Frame, target: Size) -> Self:
        """As large as fits, centred, at the frame's display aspect ratio."""
        width, height = square_pixel_size(frame.size, frame.pixel_aspect)
        scale = min(target[0] / width, target[1] / height)
        # Rounding leaves no bar of a single pixel.
        width, height = (
            room if room - side * scale <= 1 else max(round(side * scale), 1)
            for side, room in zip((width, height), target, strict=True)
        )
        return cls((target[0] - width) // 2, (target[1] - height) // 2, width, height)

    @property
    def area(self) -> Rectangle[int]:
        return Rectangle(self.left, self.top, self.left + self.width, self.top + self.height)

    @property
    def filter(self) -> Scaler:
        """The scaler for display values. Only the smooth one can be crisp."""
        return "smooth" if self.crisp and self.scaler == "sharp" else self.scaler

    def sharpens_chroma(self, frame: Frame) -> bool:
        """Not where the frame already has a chroma sample for each pixel that is drawn."""
        pixels = frame.pixels
        if self.scaler != "sharp" or not isinstance(pixels, Planar) or pixels.subsampling == (1, 1):
            return False
        return self.width > pixels.chroma_size[0] or self.height > pixels.chroma_size[1]


class Pane(NamedTuple):
    """A frame with black around it, in some of the target's columns."""

    frame: Frame
    tone_map: ToneMap
    placement: Placement
    columns: tuple[int, int]  # the first, and the one after the last


class Composition(NamedTuple):
    size: Size
    panes: tuple[Pane, ...]  # from left to right, with no gaps
    overlays: tuple[Overlay, ...] = ()
    # The luminance that shows as grey in false colour, which only OpenGL draws.
    false_colour: float | None = None

    @classmethod
    def of(cls, frame: Frame, tone_map: ToneMap, size: Size, at: Placement | None = None) -> Self:
        """One frame, fitted unless it is placed."""
        pane = Pane(frame, tone_map, at or Placement.fitted(frame, size), (0, size[0]))
        return cls(size, (pane,))
