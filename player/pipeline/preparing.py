"""Works out a frame's picture from whatever the supply holds, and says what it lacked."""

from collections.abc import Callable
from dataclasses import dataclass

from ..model.frame import Frame
from ..model.stats import Stats
from ..renderers.interface import Renderer
from ..tonemapping import adaptation, curves
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from ..tonemapping.tone_map import ToneMap
from .history import CachedHistory
from .prefetcher import Prefetcher
from .sample_pool import SamplePool


@dataclass(frozen=True, eq=False)
class PreparedFrame:
    """A frame with its tone. Once `settled`, it depends on the clip, index and look alone."""

    index: int  # of the frame that really shows: a missing or damaged one holds an earlier one
    frame: Frame
    stats: Stats
    scene: Scene
    tone_map: ToneMap
    settled: bool
    consulted: frozenset[int] = frozenset()  # frames whose statistics it asked for
    lacks_stats: frozenset[int] = frozenset()
    lacks_pixels: tuple[int, ...] = ()


class FramePreparer:
    def __init__(self, prefetcher: Prefetcher) -> None:
        self._prefetcher = prefetcher
        self._pool = SamplePool(prefetcher)

    def showing(self, index: int) -> int:
        """The frame that shows at an index: the last one up to it not known to be damaged."""
        clip, damaged = self._prefetcher.clip, self._prefetcher.cache.damaged
        earlier = clip.held(index)
        while earlier in damaged and earlier > 0:
            earlier = clip.held(earlier - 1)
        if earlier not in damaged:
            return earlier
        later = (clip.held(each) for each in range(index + 1, clip.known_length()))
        return next((each for each in later if each not in damaged), clip.held(index))

    def scene(self, index: int, look: Look) -> Scene:
        return adaptation.adapt(self._history(index), index, look.values(adaptation.PARAMETERS))

    def prepare(
        self,
        index: int,
        look: Look,
        renderer: Renderer,
        *,
        hurried: bool = False,
        adjust: Callable[[Scene], Scene] = lambda scene: scene,
    ) -> PreparedFrame | None:
        """The picture, or None until the frame is read. `adjust` may ease the scene."""
        index = self.showing(index)
        frame, record = self._prefetcher.frame(index), self._prefetcher.record(index)
        if not (frame and record and record.stats):
            return None
        history = self._history(index)
        adapted = adaptation.adapt(history, index, look.values(adaptation.PARAMETERS))
        scene = adjust(adapted)
        pool = luminance = None
        unsampled: list[int] = []
        if look.path == "sampled":
            pool, unsampled = self._pool.gather(history, index, look, renderer, hurried=hurried)
        elif look.path == "local":
            from ..tonemapping import metering

            luminance = metering.luminance(frame)
        backend = renderer.backend if renderer.accepts(frame) else "cpu"
        tone_map = curves.tone_map_for(
            look, scene, record.stats, backend=backend, pool=pool, luminance=luminance
        )
        return PreparedFrame(
            index,
            frame,
            record.stats,
            scene,
            tone_map,
            settled=history.is_exact and not unsampled and scene is adapted,
            consulted=frozenset(history.consulted),
            lacks_stats=frozenset(history.lacking),
            lacks_pixels=tuple(unsampled),
        )

    def _history(self, index: int) -> CachedHistory:
        record = self._prefetcher.record(index)
        return CachedHistory(self._prefetcher, fallback=record.stats if record else None)
