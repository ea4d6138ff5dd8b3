"""Prepares a frame's tone map from what is cached, and lists what was lacking."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..base.arrays import Floats
from ..model.frame import Frame, Planar
from ..model.stats import Stats
from ..renderers.interface import Renderer
from ..tonemapping import adaptation, curves
from ..tonemapping.grid import LocalHistograms
from ..tonemapping.look import Look
from ..tonemapping.scene import History, Scene
from ..tonemapping.tone_map import ToneMap
from .prefetch.history import CachedHistory
from .prefetch.prefetcher import Prefetcher
from .sample_pool import SamplePool, pooled_frames


@dataclass(frozen=True, eq=False)
class PreparedFrame:
    """A frame with its tone map. Once `settled`, it depends on the clip, index and look alone."""

    index: int  # of the frame that really shows: a missing or damaged one holds an earlier one
    frame: Frame
    stats: Stats
    scene: Scene
    tone_map: ToneMap
    settled: bool
    consulted: frozenset[int] = frozenset()  # frames whose statistics it asked for
    lacks_stats: frozenset[int] = frozenset()
    lacks_pixels: tuple[int, ...] = ()


class FramePixels(NamedTuple):
    """What a tone map may need of the pixels. Each is fetched only if the look asks for it."""

    pool: Callable[[range], Floats]  # the samples of these frames
    luminance: Callable[[], Floats]
    histograms: LocalHistograms | None
    wide: bool = False  # They may hold colours outside Rec.709.


def tone_map_at(
    history: History, index: int, look: Look, scene: Scene, backend: str, pixels: FramePixels
) -> ToneMap:
    pool = pixels.pool(pooled_frames(history, index, look)) if look.path == "sampled" else None
    luminance = pixels.luminance() if look.path == "local" else None
    stats = history.stats(index)
    return curves.tone_map_for(
        look,
        scene,
        stats,
        backend=backend,
        pool=pool,
        luminance=luminance,
        histograms=pixels.histograms,
        wide=pixels.wide,
    )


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

    def expect(self, look: Look) -> None:
        """Have the workers make what this look will need of each frame."""
        if look.path == "grid":
            self._prefetcher.make_histograms()

    def scene(self, index: int, look: Look) -> Scene:
        return adaptation.adapt(self._history(index), index, look.adaptation)

    def prepare(
        self,
        index: int,
        look: Look,
        renderer: Renderer,
        *,
        hurried: bool = False,
        adjust: Callable[[Scene], Scene] = lambda scene: scene,
    ) -> PreparedFrame | None:
        """None until the frame is read. `adjust` may ease the scene."""
        index = self.showing(index)
        frame, record = self._prefetcher.frame(index), self._prefetcher.record(index)
        if not (frame and record and record.stats):
            return None
        # A stream may change its transfer function on the way. Packed frames no longer have one.
        if isinstance(frame.pixels, Planar) and frame.eotf != self._prefetcher.clip.info.eotf:
            look = look.for_source(frame.eotf)
        else:
            look = look.for_clip(self._prefetcher.clip.info)
        self.expect(look)
        histograms = self._prefetcher.cache.histograms.get(index)
        if look.path == "grid" and histograms is None:
            return None
        history, unsampled = self._history(index), list[int]()

        def pool(frames: range) -> Floats:
            samples, unsampled[:] = self._pool.gather(frames, look, renderer, hurried=hurried)
            return samples

        adapted = adaptation.adapt(history, index, look.adaptation)
        scene = adjust(adapted)
        backend = renderer.backend if renderer.accepts(frame) else "cpu"
        wide = frame.needs_matrix or self._prefetcher.clip.info.primaries != "rec709"
        pixels = FramePixels(pool, lambda: _luminance(frame), histograms, wide)
        tone_map = tone_map_at(history, index, look, scene, backend, pixels)
        settled = history.is_exact and not (unsampled or record.is_estimate) and scene is adapted
        needs = frozenset(history.consulted), frozenset(history.lacking), tuple(unsampled)
        return PreparedFrame(index, frame, record.stats, scene, tone_map, settled, *needs)

    def _history(self, index: int) -> CachedHistory:
        record = self._prefetcher.record(index)
        return CachedHistory(self._prefetcher, fallback=record.stats if record else None)


def _luminance(frame: Frame) -> Floats:
    from ..tonemapping import metering  # numba takes a while to import

    return metering.luminance(frame)
