"""Tone mapping for another moderngl program, which renders HDR into a texture of its own."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import moderngl
import numpy as np
from moderngl import Framebuffer, Texture
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Size
from ..base.errors import UsageError
from ..base.notation import parse_fps
from ..model.bars import Bars
from ..model.input_options import NITS
from ..model.stats import Stats
from ..pipeline.prefetch.history import RollingHistory
from ..pipeline.sample_pool import pooled_frames
from ..playback.view.inspection import grey_response
from ..renderers import shader_trial
from ..renderers.composition import Composition, Placement
from ..renderers.gl.frames import TextureFrame, texture_inputs
from ..renderers.gl.gpu import Inputs
from ..renderers.gl.meter import (
    read_colours,
    read_luminance,
    start_brightness,
    start_metering,
    start_sampling,
)
from ..renderers.gl.raw import RawGl
from ..renderers.gl.readback import Readback, Readbacks
from ..renderers.gl.renderer import GlRenderer
from ..renderers.gl.state import plain_state
from ..renderers.gl.surface import Surface
from ..renderers.interface import Depth
from ..settings.ignored import warn_of_ignored
from ..sources.discovery.search import Name
from ..tonemapping import adaptation, operators, sampling
from ..tonemapping.curves import FramePixels, tone_map_for
from ..tonemapping.grid import LocalHistograms
from ..tonemapping.look import REUSE, Look
from ..tonemapping.scene import Scene
from ..tonemapping.tone_map import GainMap, LocalCurve, ToneMap
from .keywords import parse_look
from .texture_bars import BarWatch, between

_LEAST_REMEMBERED = 600  # frames, at a few kilobytes each; more if the adaptation reaches further
_GREYS_AT_ONCE = 1024  # the widest texture that OpenGL 3.3 promises
_FLOAT_TYPES = ("f1", "f2", "f4", "nu1", "nu2", "ni1", "ni2")  # those that a shader reads as floats
_DEPTHS: dict[str, Depth] = {"nu2": 16, "f2": 32, "f4": 32}


class ToneMapper:
    """Meters each texture on the GPU, adapts over those that it has been given, and draws.

    `fps` is how often `draw` is called, and `nits` the cd/m² of the value 1.0. `settings` are the
    operator and its parameters, as for `hdrplay.tonemap`, and override the `preset`. `adapt` is
    "ramsey" unless either gives it: there is no future to look ahead to. The context must be
    current.
    """

    def __init__(
        self,
        ctx: moderngl.Context,
        *,
        fps: float = 60.0,
        nits: float = 100.0,
        preset: Name | None = None,
        **settings: Any,
    ) -> None:
        self._look = _look_of(preset, settings)
        warn_of_ignored(settings, self._look)
        self._history = RollingHistory(parse_fps(fps), float(NITS.parse(nits)))
        self._pool: deque[Floats] = deque(maxlen=int(REUSE.high))  # a frame's samples each
        self._pending: tuple[Callable[[], Stats], Callable[[], Floats] | None, Bars] | None = None
        self._brightness: tuple[Readback, Size, Bars] | None = None  # the last frame's, for a grid
        self._scene: Scene | None = None
        self._drawn: ToneMap | None = None
        self._ctx, self._gl = ctx, RawGl(ctx)
        self._open()

    @property
    def scene(self) -> Scene | None:
        """What the last frame drawn was adapted to, as an operator is given it."""
        return self._scene

    @property
    def samples(self) -> Floats | None:
        """The luminances that the last frame's curve was fitted to. None unless it was sampled."""
        samples = self._drawn.samples if self._drawn else None
        return None if samples is None else samples.copy()

    @property
    def curve(self) -> Callable[[ArrayLike], Floats] | None:
        """The last frame's curve: from the luminances of greys to display values, 0 to 1.

        None for an operator that has no one curve. A call waits for the GPU.
        """
        if self._drawn is None or isinstance(self._drawn.curve, GainMap | LocalCurve):
            return None
        return partial(self._greys, self._drawn)

    def draw(self, hdr_texture: moderngl.Texture, framebuffer: moderngl.Framebuffer) -> None:
        """Fill the framebuffer's viewport from a texture of linear Rec.709 light.

        The metering lags by one frame, so that nothing waits for the GPU. OpenGL's state is left
        as it was.
        """
        _check(hdr_texture, framebuffer)
        x, y, width, height = viewport = framebuffer.viewport
        if width <= 0 or height <= 0:  # a minimised window
            return
        surface = Surface(framebuffer, (width, height), _depth(framebuffer), True, (x, y))
        frame, filling = TextureFrame(texture=hdr_texture), Placement(0, 0, width, height)
        with plain_state(self._ctx, self._gl):
            tone_map = self._tone_map(texture_inputs(hdr_texture), frame.size)
            try:
                self._renderer.draw(Composition.of(frame, tone_map, surface.size, filling), surface)
            finally:
                framebuffer.viewport = viewport

    def set(self, **settings: Any) -> None:
        """Change these settings, and keep the others."""
        self._look = self._look.changed(settings)
        warn_of_ignored(settings, self._look)

    def reset(self) -> None:
        """Forget the frames so far, as at a cut: the next one is adapted to itself alone."""
        self._history.clear()
        self._pool.clear()
        self._bar_watch.reset()
        self._pending = self._brightness = self._scene = self._drawn = None

    def release(self) -> None:
        """Free its OpenGL objects."""
        self.reset()
        self._gpu.release()
        self._open()

    def _open(self) -> None:
        """It makes no OpenGL object until it draws."""
        self._renderer = GlRenderer(self._ctx)
        self._gpu, self._readbacks = self._renderer.gpu, Readbacks(self._renderer.gpu)
        self._bar_watch = BarWatch(self._gpu)

    def _tone_map(self, light: Inputs, size: Size) -> ToneMap:
        look, history = self._look, self._history
        history.aspect = size[0] / size[1]
        self._collect()
        bars = self._bar_watch.bars(light, size, wait=not history.has(history.last_lit))
        picture = between(bars, light, size)
        self._measure(*picture, bars)
        scene = adaptation.adapt(history, history.last_lit, look.adaptation)
        pixels = FramePixels(
            history.stats(history.end - 1),
            self._pooled,
            lambda: read_luminance(self._gpu, light, size, scene.peak),
            self._histograms(*picture, bars),
            colours=lambda: read_colours(self._gpu, light, size, scene.peak),
        )
        tone_map = tone_map_for(look, scene, pixels, "gl")
        shader_trial.check(tone_map, self._renderer)
        self._scene, self._drawn = scene, tone_map
        return tone_map

    def _greys(self, tone_map: ToneMap, luminance: ArrayLike) -> Floats:
        greys = np.asarray(luminance, np.float64)
        shown = np.empty(greys.size, np.float32)
        with plain_state(self._ctx, self._gl):
            for start in range(0, greys.size, _GREYS_AT_ONCE):
                part = slice(start, start + _GREYS_AT_ONCE)
                shown[part] = grey_response(self._renderer, tone_map, greys.flat[part])
        return shown.reshape(greys.shape)

    def _pooled(self) -> Floats:
        frames = pooled_frames(self._history, self._history.end - 1, self._look)
        return np.concatenate(list(self._pool)[-len(frames) :])

    def _histograms(self, light: Inputs, size: Size, bars: Bars) -> LocalHistograms | None:
        """The last frame's, like the statistics, unless this is the first."""
        earlier, self._brightness = self._brightness, None
        if not self._look.needs.histograms:
            return None
        from ..tonemapping import metering  # numba takes a while to import

        self._brightness = start_brightness(self._gpu, self._readbacks, light, size), size, bars
        samples, size, bars = earlier or self._brightness
        return replace(metering.histograms_of(samples.collect()[..., 0], size), bars=bars)

    def _measure(self, light: Inputs, size: Size, bars: Bars) -> None:
        """Start metering the picture that lies between these bars."""
        samples = None
        if self._look.needs.samples:
            regions = sampling.regions(self._look, size)
            samples = start_sampling(self._gpu, self._readbacks, light, regions).collect
        self._pending = start_metering(self._gpu, self._readbacks, light, size), samples, bars
        if not self._history.has(self._history.last_lit) or (samples and not self._pool):
            self._collect()  # With nothing to go on, one wait is better than a wrong picture.

    def _collect(self) -> None:
        if self._pending is None:
            return
        (measured, samples, bars), self._pending = self._pending, None
        behind, _ = adaptation.reach(self._look.adaptation, self._history.fps)
        stats = measured()
        stats = replace(stats, lit=stats.lit * math.prod(bars.picture), bars=bars)
        self._history.add(stats, keep=max(behind + 1, _LEAST_REMEMBERED))
        if samples:
            self._pool.append(samples().ravel())
        else:
            self._pool.clear()


def _look_of(preset: Name | None, settings: dict[str, Any]) -> Look:
    if preset is not None and settings.get("operator") is not None:
        operator = operators.find(settings["operator"])
        settings = settings | {"operator": operator}
        if any(each.name == "preset" for each in operator.parameters):  # Its own argument wins.
            preset, settings = None, settings | {"preset": preset}
    look = parse_look(preset, settings)
    return replace(look, chosen={adaptation.ADAPT: "ramsey", **look.chosen})


def _check(texture: object, framebuffer: object) -> None:
    if not (isinstance(texture, Texture) and isinstance(framebuffer, Framebuffer)):
        given = f"{type(texture).__name__} and {type(framebuffer).__name__}"
        raise UsageError(f"draw takes a moderngl Texture and Framebuffer, not {given}")
    if texture.samples:
        raise UsageError("the texture is multisampled; resolve it first, with copy_framebuffer")
    if texture.components < 3 or texture.dtype not in _FLOAT_TYPES:
        layout = f"{texture.components} × {texture.dtype}"
        raise UsageError(f"the texture has {layout}; use 3 or 4 × f2 or f4")
    attachments = framebuffer.color_attachments or ()
    if texture in attachments:
        raise UsageError("the texture is attached to the framebuffer; draw into another one")
    if len(attachments) > 1:
        raise UsageError("the framebuffer has several colour attachments; use one that has one")


def _depth(framebuffer: moderngl.Framebuffer) -> Depth:
    """A window has no attachments to ask."""
    attachments = framebuffer.color_attachments
    return _DEPTHS.get(attachments[0].dtype, 8) if attachments else 8
