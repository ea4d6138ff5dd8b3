"""The interface of both back ends."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal

import numpy as np

from ..base.arrays import Array, Floats, Size
from ..model.frame import Frame
from ..tonemapping.tone_map import ToneMap
from .composition import Composition, Placement, Scaler

Depth = Literal[8, 16, 32]  # bits a channel: uint8, uint16, or undithered float32
DTYPES = {8: np.uint8, 16: np.uint16, 32: np.float32}

# A region is read at every `ceil(side / REGION_TAPS)`th pixel, from its first, each way.
REGION_TAPS = 64


class Renderer(ABC):
    """Use a renderer only on the thread that made it."""

    backend: str  # "gl" or "cpu"
    device: str  # for people, such as the OpenGL renderer's name
    auto_scaler: Scaler = "smooth"  # what the setting's `auto` stands for

    @abstractmethod
    def draw(self, composition: Composition, target: Array | None = None) -> None:
        """The one draw call. The target is an (H, W, 3) array of zeros, of one of DTYPES.

        With none, it draws into its window, or else as for one into a buffer off screen.
        """

    def accepts(self, frame: Frame) -> bool:
        """False beyond the GPU's largest texture. The CPU then draws, and takes no ShaderCurve."""
        return True

    def hold(self, frame: Frame, read_again: Callable[[], Frame]) -> Frame | None:
        """The same frame, kept in the renderer's memory alone. None if there is no room for it.

        It can `read_again`, if its pixels are wanted where the renderer cannot give them back.
        """
        return None

    def to_array(self, composition: Composition, depth: Depth = 8) -> Array:
        """A new (H, W, 3) array of display values."""
        width, height = composition.size
        image = np.zeros((height, width, 3), DTYPES[depth])
        self.draw(composition, image)
        return image

    def start_array(self, composition: Composition, depth: Depth = 8) -> Callable[[], Array]:
        """As `to_array`. The returned function collects it; called a frame later, it is ready."""
        image = self.to_array(composition, depth)
        return lambda: image

    def render(
        self,
        frame: Frame,
        tone_map: ToneMap,
        size: Size,
        depth: Depth = 8,
        at: Placement | None = None,
    ) -> Array:
        """One frame alone, as for a probe."""
        return self.to_array(Composition.of(frame, tone_map, size, at), depth)

    @abstractmethod
    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        """Start finding the mean luminance of each region: int32 rows of left, top, width, height.

        The returned function collects the means; called a frame later, it waits for nothing.
        Pixels with Y ≤ 0 count as 0 and those with +Inf are left out. If none is left, it is 0.
        """

    @abstractmethod
    def close(self) -> None: ...
