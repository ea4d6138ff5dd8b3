"""A small picture of one frame, adapted to itself alone. Any thread may make one."""

import contextlib
from functools import partial

import numpy as np

from ..base.arrays import Bytes, Size
from ..colour import gamuts
from ..kernels import background
from ..model.clip import Clip
from ..model.frame import Frame
from ..model.stats import DARKEST_LIT, Stats
from ..tonemapping import adaptation, curves
from ..tonemapping.look import Look
from ..tonemapping.scene import Scene
from .prefetch.history import RollingHistory
from .track import Track


def thumbnail(clip: Clip, frame: Frame, look: Look, size: Size) -> Bytes | None:
    """(H, W, 3) codes for the look's target. While kernels compile it is a draft, or None."""
    from ..renderers.cpu.renderer import CpuRenderer  # numba takes a while to import
    from ..tonemapping import metering

    if look.operator.black_box:  # A user's function may hang, and need not expect another thread.
        look = Look().for_target(look.target)
    look = Track.of(clip, look.without_own_adaptation()).look_for(frame)

    def adapted_to(stats: Stats) -> Scene:
        history = RollingHistory(clip.fps, clip.info.nits)
        history.aspect = size[0] / size[1]
        history.add(stats, keep=1)
        return adaptation.adapt(history, 0, look.adaptation)

    with background.if_ready(), contextlib.closing(CpuRenderer(threads=1)) as renderer:
        scene = adapted_to(stats := metering.meter(frame))
        pixels = curves.FramePixels(
            stats,
            luminance=partial(metering.luminance, frame),
            histograms=metering.local_histograms(frame) if look.needs.histograms else None,
        )
        return renderer.render(frame, curves.tone_map_for(look, scene, pixels, "cpu"), size)
    if look.target.is_hdr:
        return None
    return draft(frame, look, adapted_to(metering.estimate(frame)), size)


def draft(frame: Frame, look: Look, scene: Scene, size: Size) -> Bytes:
    """The operator's plain curve on a lattice of pixels, in NumPy. At least `size`."""
    every = slice(None, None, max(frame.size[0] // size[0], 1))
    light = np.clip(np.nan_to_num(frame.region(every, every)), 0, 1e9)
    apply = partial(look.operator.apply, scene=scene, values=look.operator_values)
    if look.operator.rgb:
        shown = apply(light)
    else:
        luminance = np.maximum(gamuts.luminance(light), DARKEST_LIT)
        shown = light * (apply(luminance) / luminance)[..., None]
    codes: Bytes = np.rint(255 * look.transfer(np.clip(shown, 0, 1))).astype(np.uint8)
    return codes
