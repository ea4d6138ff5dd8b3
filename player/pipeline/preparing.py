"""Prepares a frame's tone map from what is cached, and lists what was lacking."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ..base.arrays import Floats
from ..base.notices import Kind, Once
from ..model.cropping import cropped
from ..model.frame import Frame
from ..model.stats import Stats
from ..renderers import shader_trial
from ..renderers.interface import Renderer
from ..tonemapping import adaptation, curves
from ..tonemapping.curves import FramePixels
from ..tonemapping.look import CurvePath, Look
from ..tonemapping.scene import History, Scene
from ..tonemapping.tone_map import GainMap, ToneMap
from .prefetch.frame_sets import FrameSet, TrackFrame
from .prefetch.history import CachedHistory
from .prefetch.prefetcher import Prefetcher
from .sample_pool import SamplePool, pooled_frames
from .track import Track

_advised = Once()  # for each source, however many runs there are over it


@dataclass(frozen=True, eq=False, kw_only=True)
class Adapted:
    """A frame's scene. Once `settled`, it depends on the clip, index and look alone."""

    index: int  # of the frame that really shows: a missing or damaged one holds an earlier one
    scene: Scene
    settled: bool
    consulted: frozenset[int] = frozenset()  # frames whose statistics it asked for
    lacks_stats: frozenset[int] = frozenset()
    lacks_pixels: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class PreparedFrame(Adapted):
    """With its pixels, and A's tone map."""

    frames: FrameSet  # as the cache has them
    a: TrackFrame  # with its latest record and index
    stats: Stats
    look: Look
    tone_map: ToneMap
    window: tuple[int, ...] = ()  # the frames that the scene is mixed from

    @property
    def frame(self) -> Frame:
        return self.a.frame

    @property
    def reusable_tone_map(self) -> ToneMap | None:
        """To stand in for another frame's. A gain map fits only its own."""
        return None if isinstance(self.tone_map.curve, GainMap) else self.tone_map


class FramePreparer:
    def __init__(self, prefetcher: Prefetcher) -> None:
        self.prefetcher = prefetcher
        self._pool = SamplePool(prefetcher)

    def showing(self, index: int) -> int:
        """The frame that shows at an index: the last one up to it not known to be damaged."""
        clip, damaged = self.prefetcher.clip, self.prefetcher.cache.damaged
        earlier, shot = clip.held(index), clip.shot_at(index)
        span = shot.indices if shot else range(clip.known_length())
        while earlier in damaged and earlier > span.start:
            earlier = clip.held(earlier - 1)
        if earlier not in damaged:
            return earlier
        later = (clip.held(each) for each in range(index + 1, span.stop))
        return next((each for each in later if each not in damaged), clip.held(index))

    def expect(self, look: Look) -> None:
        """Have the workers make what this look will need of each frame."""
        if look.needs.histograms and not self.prefetcher.request.histograms:
            self.prefetcher.ask_for(lambda request: replace(request, histograms=True))

    def scene(self, index: int, look: Look) -> Scene:
        return adaptation.adapt(self._history(index), index, look.adaptation)

    def prepare(
        self,
        index: int,
        track: Track,
        renderer: Renderer,
        *,
        hurried: bool = False,
        adjust: Callable[[Scene], Scene] = lambda scene: scene,
        tone_map: ToneMap | None = None,
    ) -> PreparedFrame | None:
        """None until the frame is read. `adjust` may ease the scene, and a `tone_map` be held."""
        index = self.showing(index)
        frame, record = self.prefetcher.frame(index), self.prefetcher.record(index)
        if not (frame and record and record.stats):
            return None
        self.expect(look := track.look_for(frame, index))
        if not (frames := self.prefetcher.frames(index)):
            return None
        history = self._history(index)
        adapted = adaptation.adapt(history, index, look.adaptation)
        is_alone = not history.has(1) or look.adaptation[adaptation.ADAPT.name] == "none"
        if is_alone and adapted.frames == (record.stats,) and not record.is_estimate:
            margins = record.stats.bars.margins(frame.size)
            adapted = replace(adapted, picture=lambda: _luminance(cropped(frame, margins)))
        scene = adjust(adapted)
        if record.stats.lit and look.operator.advice and look.uses_operator:
            _advise(look, adapted, track.clip.name)
        a, unsampled = replace(frames.a, clip=track.clip, index=index, record=record), list[int]()
        is_exact = not record.is_estimate and scene is adapted
        if tone_map is None:
            tone_map, unsampled = self._tone_map(a, history, index, look, scene, renderer, hurried)
            if hurried and look.path is CurvePath.VIEW and not frames.b:  # A comparison is exact.
                from ..tonemapping import views

                wide = frame.needs_matrix or a.clip.origin(index)[0].info.primaries != "rec709"
                quick = views.hurried(tone_map, look.view_names, look.target, wide=wide)
                tone_map, is_exact = quick, is_exact and quick is tone_map
        return PreparedFrame(
            index=index,
            scene=scene,
            settled=is_exact and history.is_exact and not unsampled,
            consulted=frozenset(history.consulted),
            lacks_stats=frozenset(history.lacking),
            lacks_pixels=tuple(unsampled),
            frames=frames,
            a=a,
            stats=record.stats,
            look=look,
            tone_map=tone_map,
            window=history.in_clip(adapted.indices),
        )

    def tone_map_beside(
        self, prepared: PreparedFrame, b: TrackFrame, look: Look, renderer: Renderer
    ) -> ToneMap:
        """B's. It adapts to A's frames, since adapting to its own would hide a change of light."""
        if look == prepared.look and look.path in (CurvePath.SAMPLED, CurvePath.CUBE):
            return prepared.tone_map  # They are costly, and owe nothing to B's own frame.
        self.expect(look)
        index, scene = prepared.index, prepared.scene
        history = self._history(index)
        if look.adaptation != prepared.look.adaptation:
            scene = adaptation.adapt(history, index, look.adaptation)
        return self._tone_map(b, history, index, look, scene, renderer, hurried=False)[0]

    def _tone_map(
        self,
        subject: TrackFrame,
        history: History,
        index: int,
        look: Look,
        scene: Scene,
        renderer: Renderer,
        hurried: bool,
    ) -> tuple[ToneMap, list[int]]:
        """And the frames whose samples it lacks."""
        frame, unsampled = subject.frame, list[int]()

        def pool() -> Floats:
            frames = pooled_frames(history, index, look)
            samples, unsampled[:] = self._pool.gather(frames, look, renderer, hurried=hurried)
            return samples

        backend = renderer.backend if renderer.accepts(frame) else "cpu"
        stats = subject.record.stats
        luminance, colours = partial(_luminance, frame), partial(_colours, frame)
        pixels = FramePixels(stats, pool, luminance, subject.histograms, colours)
        tone_map = curves.tone_map_for(look, scene, pixels, backend)
        shader_trial.check(tone_map, renderer)
        return tone_map, unsampled

    def _history(self, index: int) -> CachedHistory:
        record = self.prefetcher.record(index)
        return CachedHistory(self.prefetcher, record.stats if record else None, around=index)


def _advise(look: Look, scene: Scene, source: str) -> None:
    operator = look.operator
    assert operator.advice
    if advice := operator.advice(scene, **operator.keywords(look.operator_values)):
        _advised.warn(f"{operator.name} {advice}", source, Kind.ADVICE)


def _luminance(frame: Frame) -> Floats:
    from ..tonemapping import metering  # numba takes a while to import

    return metering.luminance(frame)


def _colours(frame: Frame) -> Floats:
    from ..kernels.unpack.whole import unpacked

    return unpacked(frame)
