"""The interface of both back ends, and the placement of a frame on its target."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol, Self

import numpy as np

from ..base.arrays import Array, Floats, Size
from ..model.frame import Frame, square_pixel_size
from ..tonemapping.tone_map import ToneMap

Depth = Literal[8, 16, 32]  # bits a channel: uint8, uint16, or undithered float32
DTYPES = {8: np.uint8, 16: np.uint16, 32: np.float32}

# A region is read at every `ceil(side / REGION_TAPS)`th pixel, from its first, each way.
REGION_TAPS = 64


@dataclass(frozen=True)
class Placement:
    """Where a frame lands on its target, in whole pixels from the top left. It may overhang.

    At any size but the frame's own, display values go through a tent filter. Its radius is one
    pixel of the frame or of the target, whichever is larger, and edge pixels repeat.
    """

    left: int
    top: int
    width: int
    height: int
    crisp: bool = False  # Enlarge with the nearest pixel instead.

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


class Renderer(Protocol):
    """Use a renderer only on the thread that made it."""

    backend: str  # "gl" or "cpu"
    device: str  # for people, such as the OpenGL renderer's name

    def accepts(self, frame: Frame) -> bool:
        """False beyond the GPU's largest texture. The CPU then draws, and takes no ShaderCurve."""

    def render(
        self,
        frame: Frame,
        tone_map: ToneMap,
        size: Size,
        depth: Depth = 8,
        at: Placement | None = None,
    ) -> Array:
        """A new (H, W, 3) array of display values: the frame on black, fitted unless placed."""

    def present(self, frame: Frame, tone_map: ToneMap, size: Size) -> None:
        """Draw as the window would, into a reused off-screen target, and wait until it is done."""

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        """Start finding the mean luminance of each region: int32 rows of left, top, width, height.

        The returned function collects the means; called a frame later, it waits for nothing.
        Pixels with Y ≤ 0 count as 0 and those with +Inf are left out. If none is left, it is 0.
        """

    def close(self) -> None: ...
