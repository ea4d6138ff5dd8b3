"""From a look and a scene to the tone map that a renderer draws."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..colour import eotfs
from ..colour.inverse_eotfs import LINEAR
from ..model.bars import NO_BARS
from ..model.stats import DARKEST_LIT, Stats
from . import baking, data_view, headroom
from .barred_frames import between_bars
from .grid import LocalHistograms
from .look import DITHER, GAMUT, LUT, SATURATION, SHADOWS, CurvePath, Look
from .operators.registry import EXPOSURE
from .output_lut import output_lut
from .plugins.loading import needs_opengl
from .scene import Scene
from .tone_map import (
    LUT_KNOTS,
    SHAPER_STOPS,
    SHAPER_TOE,
    ColourLut,
    ColourMap,
    Curve,
    GainGrid,
    GainMap,
    LocalCurve,
    Lut,
    ShaderCurve,
    Shadows,
    Shoulder,
    ToneMap,
    UserShader,
)

_MARGIN = 4  # stops of LUT beyond the metered range: video is metered on a part of its pixels
_BRIGHTEST = 2.0**24  # display luminance far past white, and safe in float32 arithmetic
_GRID_BELOW, _GRID_ABOVE = 12, 36  # the most stops of a grid, from the average
# A colour operator runs on every knot of its cube for every frame. They lie two to a stop.
_CUBE_BELOW, _CUBE_ABOVE = 6, 10  # the usual stops from the average
_CUBE_FINE_STOPS = 32  # Over more than this, the knots lie further apart.
_CUBE_MOST_ABOVE = 58
_FITTED_STOPS = -20, 15  # of a local operator's result, for the LUT that takes it to HDR
_SIGNAL_PEAK = eotfs.PQ_PEAK / eotfs.REFERENCE_WHITE
# At full strength the darkest light gains under three stops. A stronger lift also reaches higher,
# which spreads the contrast that it must give up.
_MOST_LIFT = 7.0
_REACH = 0.02, 0.05  # of white, from no lift to the most


class FramePixels(NamedTuple):
    """What a tone map may need of the pixels. The costly ones are fetched only if it does."""

    stats: Stats | None = None
    pool: Callable[[], Floats] | None = None  # the samples of this frame and those before it
    luminance: Callable[[], Floats] | None = None
    histograms: LocalHistograms | None = None
    colours: Callable[[], Floats] | None = None  # (H, W, 3), which may be changed


def tone_map_for(look: Look, scene: Scene, pixels: FramePixels, backend: str) -> ToneMap:
    stats, pool, luminance, histograms, colours = pixels
    if limits := look.data_limits:
        return data_view.linear_map(*limits, look.target)
    target, operator, values = look.target, look.operator, look.operator_values
    last = output_lut(look[LUT], target)
    curve: Curve
    if look.path is CurvePath.VIEW:
        from . import views

        curve = views.curve_for(look.view_names, target, look[EXPOSURE], backend=backend)
        return ToneMap(curve, LINEAR, dither=look[DITHER], output_lut=last, shadows=_shadows(look))

    def shown(light: Floats) -> Floats:
        return _on_target(operator.apply(light, scene, values), look)

    keywords = operator.keywords(values)
    bars = stats.bars if stats else NO_BARS
    if operator.shader:
        curve = _user_shader(operator.shader(scene, **keywords), look, backend)
    elif local := _local(look, scene, stats, lambda light: _bounded(shown(light))):
        curve = local
    elif operator.colours:
        gain = operator.gains(values)[1]
        key = gain, target.is_hdr, target.ceiling, look.artistic_transfer
        fixed = operator.colours(scene, **keywords)
        curve = baking.baked(fixed, lambda rgb: _on_target(gain * rgb, look), key)
    elif colours and operator.rgb and look.needs.luminance:
        light = _finite(colours(), _extent(scene, stats)[1])
        curve = ColourMap(between_bars(lambda light: _bounded(shown(light)), light, bars))
    elif luminance and look.needs.luminance:
        curve = GainMap(between_bars(lambda light: _bounded(shown(light)), luminance(), bars))
    elif operator.detail:
        curve = _grid(look, scene, stats, histograms or LocalHistograms.empty())
    elif operator.rgb:
        curve = _colour_lut(shown, scene, _extent(scene, stats) if operator.black_box else None)
    elif pool and look.needs.samples:
        samples = pool()
        samples = samples[(samples >= DARKEST_LIT) & (samples < np.inf)]
        fitted = _fit(look, scene, stats, samples)
        table = _lut(lambda knots: _on_target(fitted(knots), look), look, scene, stats)
        curve = replace(table, samples=samples)
    elif (
        look.path is CurvePath.SHADER
        and backend == "gl"
        and operator.uniforms
        and not target.is_hdr
    ):
        curve = ShaderCurve(operator.name, operator.uniforms(scene, **keywords))
    else:
        curve = _lut(shown, look, scene, stats)
    saturation = operator.saturation(scene, **keywords) if operator.saturation else 1.0
    if target.is_hdr and not operator.rgb:
        saturation *= headroom.saturation_as_seen(look.artistic_transfer)
    shoulder = operator.shoulder(scene, **keywords) if operator.shoulder else Shoulder()
    return ToneMap(
        curve,
        target.transfer or look.transfer,
        saturation=saturation * look[SATURATION],
        keep_hue=look[GAMUT] == "hue",
        dither=look[DITHER],
        shoulder=shoulder if look[GAMUT] == "soft" else None,
        primaries=target.matrix,
        output_lut=last,
        shadows=_shadows(look),
    )


def _local(
    look: Look, scene: Scene, stats: Stats | None, shown: Callable[[Floats], Floats]
) -> LocalCurve | None:
    operator, values = look.operator, look.operator_values
    keywords = operator.keywords(values)
    surround = operator.surround(scene, **keywords) if operator.surround else None
    if not (surround and operator.uniforms):
        return None
    formula, fitting = ShaderCurve(operator.name, operator.uniforms(scene, **keywords)), None
    if look.target.is_hdr:
        knots = np.exp2(np.linspace(*_FITTED_STOPS, LUT_KNOTS))
        fitting = Lut(*_FITTED_STOPS, _bounded(_on_target(knots, look)))
    bars, peak = (stats.bars, stats.peak) if stats else (NO_BARS, scene.peak)
    return LocalCurve(surround, formula, operator.gains(values)[1], fitting, shown, bars, peak)


def _shadows(look: Look) -> Shadows | None:
    if not (strength := look[SHADOWS]) or SHADOWS not in look.active_parameters():
        return None
    shadows = Shadows(_MOST_LIFT * strength, float(np.interp(strength, (0, 1), _REACH)))
    if look.path is CurvePath.VIEW:
        return shadows._replace(white=2.0 ** -look[EXPOSURE], before_curve=True)
    of_codes = look.operator.encoded and not look.target.is_hdr
    return shadows._replace(white=1 / look.target.ceiling, of_codes=of_codes)


def _on_target(display: Floats, look: Look) -> Floats:
    """From an operator's result to a share of the display's peak."""
    target, way = look.target, look.operator.headroom
    if not target.is_hdr or way == "fitted":
        return display
    light = headroom.as_seen(_bounded(display), look.artistic_transfer)
    light = headroom.expanded(light, target.ceiling) if way == "expanded" else light
    return light / target.ceiling


def _lut(curve: Callable[[Floats], Floats], look: Look, scene: Scene, stats: Stats | None) -> Lut:
    darkest, brightest = _extent(scene, stats)
    if look.eotf != "linear":
        brightest = max(brightest, _SIGNAL_PEAK)
    low = max(math.floor(math.log2(darkest)) - _MARGIN, math.log2(DARKEST_LIT))
    high = min(math.ceil(math.log2(brightest)) + _MARGIN, 128)
    knots, corrections = np.exp2(np.linspace(low, high, LUT_KNOTS)), None
    if (operator := look.operator).corrections:
        exposed = knots * operator.gains(values := look.operator_values)[0]
        corrections = _bounded(operator.corrections(exposed, scene, **operator.keywords(values)))
    return Lut(low, high, _bounded(curve(knots)), corrections=corrections)


def _grid(look: Look, scene: Scene, stats: Stats | None, histograms: LocalHistograms) -> GainGrid:
    operator = look.operator
    assert operator.detail
    values, (darkest, brightest) = look.operator_values, _extent(scene, stats)
    spanned = histograms.between(
        max(darkest / 2**_MARGIN, scene.average / 2**_GRID_BELOW),
        min(brightest * 2**_MARGIN, scene.average * 2**_GRID_ABOVE),
    )
    display = operator.apply(spanned.brightness, scene, values)
    plain = np.minimum(np.maximum(display, 2.0**-100), _BRIGHTEST).astype(np.float32)
    if histograms.fractions.size:
        from .gains import rising  # numba takes a while to import

        nodes = rising(np.log2(plain), operator.detail(spanned, scene, **operator.keywords(values)))
    else:
        nodes = np.broadcast_to(plain, spanned.fractions.shape)
    nodes, plain = (
        _on_target(each, look).astype(np.float32, copy=False) for each in (nodes, plain)
    )
    return GainGrid(spanned.first_level, nodes, plain, spanned.bars)


def _user_shader(shader: UserShader, look: Look, backend: str) -> UserShader:
    if backend != "gl":
        raise needs_opengl(shader.file)
    room = (look.target.ceiling, look.artistic_transfer) if look.target.is_hdr else None
    return replace(shader, gains=look.operator.gains(look.operator_values), headroom=room)


def _finite(rgb: Floats, peak: float) -> Floats:
    """In place, and not negative. NaN is 0, and infinity is the peak."""
    np.fmax(rgb, 0, out=rgb)
    if rgb.max(initial=0) == np.inf:
        rgb[np.isinf(rgb).any(axis=-1)] = min(peak, float(np.finfo(np.float32).max))
    return rgb


def _colour_lut(
    curve: Callable[[Floats], Floats], scene: Scene, extent: tuple[float, float] | None
) -> ColourLut:
    """Its knots move with the scene's average, so any unit of light gets the same precision.

    They cover the `extent`, if there is one: ours are level beyond the usual, but a user's may
    not be. Below the lowest knot a channel falls straight to 0.
    """
    below, stops = _CUBE_BELOW, SHAPER_STOPS
    if extent:
        darkest, brightest = (math.log2(each / scene.average) for each in extent)
        above = min(max(math.ceil(brightest) + _MARGIN, _CUBE_ABOVE), _CUBE_MOST_ABOVE)
        below = max(min(math.ceil(-darkest), _CUBE_FINE_STOPS - above), _CUBE_BELOW)
        stops = -(-(below + above) // 4) * 4  # so that its texture seldom changes size
    unit = scene.average / 2**below / SHAPER_TOE
    size, matrix = 2 * min(stops, _CUBE_FINE_STOPS) + 1, np.identity(3) / unit
    return ColourLut.baked(
        lambda rgb: curve(rgb * unit), size, matrix, logarithmic=True, stops=stops
    )


def _fit(look: Look, scene: Scene, stats: Stats | None, lit: Floats) -> Callable[[Floats], Floats]:
    """Run the operator on the samples alone, and join its answers.

    Artusi et al. 2003, "Delivering Interactivity to Complex Tone Mapping Operators".
    """
    operator, values = look.operator, look.operator_values
    samples = np.concatenate([lit, [scene.minimum, scene.peak]], dtype=np.float64)
    if operator.black_box:
        # It may normalise its input, which would undo exposure, so that waits for the look-up.
        before, after = operator.gains(values)
        display = operator.curve(samples.copy(), scene, **operator.keywords(values))
    else:
        before, after = 1.0, 1.0
        samples = np.concatenate([samples, _extent(scene, stats)])
        display = operator.apply(samples, scene, values)
    stops, group, counts = np.unique(np.log2(samples), return_inverse=True, return_counts=True)
    levels = np.bincount(group, np.clip(display, 0, _BRIGHTEST)) / counts
    # Exposure can push pixels past the last sample: carry on at the slope of the last stop.
    slope = max(levels[-1] - float(np.interp(stops[-1] - 1, stops, levels)), 0)

    # Curves run straight in Y through the shadows, where samples are sparse, and in log Y above.
    knee = stops[min(int(np.searchsorted(stops, math.log2(scene.average))), len(stops) - 1)]

    def fitted(luminance: Floats) -> Floats:
        exposed = luminance * before
        at = np.log2(exposed)
        shadows = np.interp(exposed, np.append(0, np.exp2(stops)), np.append(0, levels))
        lights = np.interp(at, stops, levels) + slope * np.maximum(at - stops[-1], 0)
        display: Floats = after * np.where(at < knee, shadows, lights)
        return display

    return fitted


def _extent(scene: Scene, stats: Stats | None) -> tuple[float, float]:
    """A frame can reach beyond the scene that the viewer is adapted to."""
    if stats is None or not stats.lit:
        return scene.minimum, scene.peak
    return min(scene.minimum, stats.minimum), max(scene.peak, stats.peak)


def _bounded(display: Floats) -> Floats:
    return np.clip(display, 0, _BRIGHTEST).astype(np.float32, copy=False)
