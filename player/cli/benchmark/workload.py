"""What the user asked to measure."""

import contextlib
import math
from collections.abc import Sequence

from ...base.arrays import Size
from ...model.clip import DEFAULT_FPS, Clip
from ...pipeline.options import PipelineOptions
from ...renderers.interface import Renderer
from ...scoring.loops import Loop
from ...tonemapping.look import Look
from . import content

LARGE_EXR = 1920 * 1080  # pixels: larger files take seconds to write, and to start playing


class Workload:
    """With no clip, a scene is generated at each size. A clip is scaled to each."""

    def __init__(
        self,
        renderers: Sequence[Renderer],
        looks: Sequence[Look],
        sizes: Sequence[Size],
        options: PipelineOptions,
        clip: Clip | None = None,
    ) -> None:
        self.renderers, self.looks, self.sizes = renderers, looks, sizes
        self.cache_bytes = options.cache_bytes
        self.fps = clip.fps if clip else DEFAULT_FPS
        self.formats = (clip.info.format,) if clip else content.GENERATED_FORMATS  # on disk
        self._clip = clip
        self._given = content.from_source(clip, clip.span(options.selection)) if clip else []

    def frame_pixels(self, size: Size) -> int:
        """Of the frames that are read, when they are drawn at this size."""
        return math.prod(self._clip.info.size if self._clip else size)

    def has_large_exr(self, size: Size) -> bool:
        return not self._clip and math.prod(size) > LARGE_EXR

    def contents(
        self, size: Size, *, with_exr: bool
    ) -> contextlib.AbstractContextManager[list[Loop]]:
        """The one in memory, and then one for each format."""
        if self._given:
            return contextlib.nullcontext(self._given)
        return content.generated(size, with_exr=with_exr)
