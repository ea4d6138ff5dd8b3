"""A tone map as the inputs of tonemap.frag."""

import math
from dataclasses import asdict, astuple
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ...base.arrays import Floats, Size
from ...colour import gamuts
from ...colour.inverse_eotfs import HdrTransfer, InverseEotf
from ...colour.luts.chain import CURVES, LOG_CURVES, SHADER_NAME, Chain, Link
from ...colour.luts.shader import Shader
from ...tonemapping import headroom
from ...tonemapping.grid import LARGEST_CHANNEL_SHARE, LEVEL_SHIFT, node_places
from ...tonemapping.plugins.shader_text import LINE_BASE, MOST_TURNS
from ...tonemapping.tone_map import (
    BLEED_SHARES,
    LEAST_RATIO,
    SHADOWS_TOE,
    SHAPER_STOPS,
    ColourLut,
    ColourMap,
    ColourShader,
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
from .. import dither
from ..interface import Depth
from ..shader_trial import LINE_SCALE
from .glsl import Defines
from .gpu import Gpu, Inputs

_USUAL_LEVELS = 256  # A grid's texture has room to spare, since each frame has its own range.
_NO_LUT = Chain((), np.zeros((1, 1, 4), np.float32))
_NO_SHADOWS = Shadows(0.0, 1.0)
_LOOK_UPS = ("even_curves", "log_curves", "tetrahedral", "trilinear", "clipped")  # by kind


class ToneMapInputs:
    """Uploads a curve's texture only when the curve changes."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._curve: Curve | None = None
        self._curve_inputs = Inputs()
        self._tables: dict[str, tuple[Floats, object]] = {}  # each texture, and what it holds
        self._grid_levels = _USUAL_LEVELS

    def inputs(self, tone_map: ToneMap, size: Size, depth: Depth) -> Inputs:
        """For a frame of this size."""
        curve, shoulder = tone_map.curve, tone_map.shoulder or Shoulder()
        if curve is not self._curve:
            self._curve, self._curve_inputs = curve, self._upload(curve)
        defines: Defines = {
            "VIEW": "views/picture.glsl",
            "SATURATION": bool(tone_map.saturation != 1),
            "KEEP_HUE": tone_map.keep_hue,
            "SHOULDER": bool(tone_map.shoulder),
            "PRIMARIES": tone_map.primaries is not None,
            "OUTPUT_LUT": bool(tone_map.output_lut),
            "CHANNEL": tone_map.channel is not None,
        }
        uniforms: dict[str, object] = {
            "to_display": gamuts.IDENTITY if tone_map.primaries is None else tone_map.primaries,
            "display_weights": tone_map.weights,
            "saturation": tone_map.saturation,
            "channel": tone_map.channel or 0,
            "shoulder_width": shoulder.width,
            "shoulder_bleed": tuple(share * shoulder.bleed for share in BLEED_SHARES),
        }
        if isinstance(curve, GainGrid):
            uniforms |= _grid_axes(curve, size, self._curve_inputs.uniforms["grid"].size)
        last = self._chain("OUTPUT_CHAIN", "output_lut", tone_map.output_lut or _NO_LUT)
        colour = Inputs(defines, uniforms) | last | _shadows_inputs(tone_map.shadows or _NO_SHADOWS)
        precise = depth != 8 or bool(tone_map.output_lut)  # A steep LUT magnifies any error.
        return self._curve_inputs | colour | _transfer_inputs(tone_map.transfer, precise)

    def _upload(self, curve: Curve) -> Inputs:
        match curve:
            case ShaderCurve():
                return _by_luminance("shader_curve") | formula_inputs(curve)
            case Lut(corrections=np.ndarray() as corrections):
                texels = _with_rises(corrections.T).reshape(1, -1, 4)
                uniforms = {"corrections": self._gpu.upload("corrections", texels, "f4")}
                text = {"CURVE": "curves/corrected_lut.glsl"}
                knots = knots_inputs(self._gpu, "knots", curve)
                return Inputs(text, {**uniforms, "least_ratio": LEAST_RATIO}) | knots
            case Lut():
                return _by_luminance("lut") | knots_inputs(self._gpu, "knots", curve)
            case LocalCurve():  # Its passes make the map.
                return _by_luminance("gain_map")
            case ColourMap(values):
                colours = Inputs.of_textures(colour_map=self._gpu.upload("mapped", values, "f4"))
                return Inputs({"CURVE": "curves/colour_map.glsl"}) | colours
            case UserShader():
                return _user_inputs(curve)
            case GainMap(values):
                texture = self._gpu.upload("gain map", values.astype(np.float32, copy=False), "f4")
                return _by_luminance("gain_map") | Inputs.of_textures(gain_map=texture)
            case GainGrid(values=values):
                nodes = _with_rises(values.transpose(2, 0, 1))
                stacked = nodes.reshape(-1, *nodes.shape[2:])
                self._grid_levels = max(self._grid_levels, 1 << (len(nodes) - 1).bit_length())
                rows = self._grid_levels * len(values)
                texture = self._gpu.upload("grid", stacked, "f4", smooth=True, rows=rows)
                return Inputs({"CURVE": "curves/gain_grid.glsl"}, {"grid": texture})
            case ColourShader(shader, gain):
                view = Inputs({"CURVE": "curves/colour_shader.glsl"}, {"view_gain": gain})
                return view | self._shader("MANAGED", shader)
            case Chain(gain=gain):
                view = Inputs({"CURVE": "curves/colour_shader.glsl"}, {"view_gain": gain})
                return view | self._chain("MANAGED", "managed_view", curve)
            case ColourLut():
                own: Defines = {"CURVE": "curves/colour_lut.glsl", "LOGARITHMIC": curve.logarithmic}
                shaper = {
                    "colours_offset": curve.offset,
                    "colours_squeeze": SHAPER_STOPS / curve.stops,
                }
                return Inputs(own, shaper) | self._cube("colours", curve)

    def table(self, name: str, values: Floats, shape: tuple[int, ...], *, smooth: bool) -> object:
        """These outlive a curve, as when only the exposure changes."""
        if name not in self._tables or self._tables[name][0] is not values:
            array, gpu = values.reshape(shape), self._gpu
            upload = gpu.upload_volume if array.ndim == 4 else partial(gpu.upload, dtype="f4")
            self._tables[name] = values, upload(name, array, smooth=smooth)
        return self._tables[name][1]

    def _cube(self, name: str, lut: ColourLut) -> Inputs:
        size = len(lut.values)
        texture = self.table(name, lut.values, (-1, size, 4), smooth=False)
        return Inputs({}, {name: texture, f"{name}_size": size, f"{name}_matrix": lut.matrix})

    def _chain(self, define: str, name: str, chain: Chain) -> Inputs:
        texture = self.table(name, chain.entries, chain.entries.shape, smooth=False)
        source = chain_source(name, chain.links[chain.shaded :], bool(chain.shader))
        inputs = Inputs({define: source}, {f"{name}_tables": texture})
        return inputs | self._shader("FORMULAS", chain.shader) if chain.shader else inputs

    def _shader(self, define: str, shader: Shader) -> Inputs:
        tables = {
            name: self.table(name, values, values.shape, smooth=smooth)
            for name, (values, smooth) in shader.textures.items()
        }
        return Inputs({define: shader.source}, tables)


@lru_cache(maxsize=8)
def chain_source(name: str, links: tuple[Link, ...], has_shader: bool) -> str:
    """GLSL for `vec4 name(vec4)`, which reads the entries from the texture `name_tables`."""
    lines = ['#include "luts/chain.glsl"', f"uniform sampler2D {name}_tables;"]
    lines += [f"vec4 {name}(vec4 colour) {{", "    vec3 rgb = colour.rgb;"]
    if has_shader:
        lines[:0] = '#include "numbers.glsl"', "#include FORMULAS"
        lines.append(f"    rgb = {SHADER_NAME}(colour).rgb;")
        lines.append("    rgb = clamp(mix(rgb, vec3(0.0), is_nan(rgb)), 0.0, 1.0);")
    for matrix, kind, size, start, step in links:
        if matrix != tuple(np.eye(3, 4).flat):
            terms = ", ".join(f"{each:.8e}" for each in matrix)
            lines.append(f"    rgb = vec4(rgb, 1.0) * mat3x4({terms});")
        starts = f"{start} + {step} * ivec3(0, 1, 2)" if kind in (CURVES, LOG_CURVES) else start
        lines.append(f"    rgb = {_LOOK_UPS[kind]}({name}_tables, {starts}, {size}, rgb);")
    return "\n".join([*lines, "    return vec4(clamp(rgb, 0.0, 1.0), 1.0);", "}"])


@lru_cache(maxsize=4)
def _shadows_inputs(shadows: Shadows) -> Inputs:
    defines = {
        "SHADOWS_BEFORE": shadows.before_curve,
        "SHADOWS_AFTER": bool(shadows.lift) and not shadows.before_curve,
        "SHADOWS_OF_CODES": shadows.of_codes,
    }
    return Inputs(defines, {"shadows": (shadows.lift, shadows.reach, SHADOWS_TOE, shadows.white)})


def _user_inputs(shader: UserShader) -> Inputs:
    room = None if shader.is_trial else shader.headroom
    defines: Defines = {
        "CURVE": "curves/user_shader.glsl",
        "USER": shader.trial_source if shader.is_trial else shader.source,
        "TRIAL": shader.is_trial,
        "HEADROOM": bool(room),
    }
    uniforms = {"user_gains": shader.gains, "trial_numbers": (MOST_TURNS, LINE_BASE, LINE_SCALE)}
    shaping = (
        {"headroom": (headroom.KNEE, room[0]), "look_transfer": astuple(room[1])} if room else {}
    )
    return Inputs(defines, {**shader.values, **shader.scene, **uniforms, **shaping})


def formula_inputs(curve: ShaderCurve) -> Inputs:
    """A shader may ask for any uniform in stops, where float32 has range to spare."""
    stops = {f"log2_{key}": math.log2(x) for key, x in curve.uniforms.items() if x > 0}
    return Inputs({"OPERATOR": f"operators/{curve.name}.glsl"}, {**curve.uniforms, **stops})


def knots_inputs(gpu: Gpu, name: str, lut: Lut) -> Inputs:
    """For luts/knots.glsl, through the texture of this name."""
    last = len(lut.values) - 1
    axis = {"first_stop": lut.low, "knots_per_stop": last / (lut.high - lut.low), "last_knot": last}
    texture = gpu.upload(name, _with_rises(lut.values)[None], "f4")
    return Inputs({}, axis) | Inputs.of_textures(knots=texture)


def _by_luminance(name: str) -> Inputs:
    return Inputs({"CURVE": "curves/by_luminance.glsl", "LUMINANCE": f"luminances/{name}.glsl"})


def _with_rises(values: Floats) -> Floats:
    """Each value paired with the rise to the next along the first axis."""
    values = values.astype(np.float32, copy=False)
    pairs = np.empty((*values.shape, 2), np.float32)
    pairs[..., 0], pairs[-1, ..., 1] = values, 0
    np.subtract(values[1:], values[:-1], out=pairs[:-1, ..., 1])
    return pairs


def _grid_axes(grid: GainGrid, size: Size, texture_size: Size) -> dict[str, object]:
    rows, columns, levels = grid.values.shape
    x, y = 1 / texture_size[0], 1 / texture_size[1]
    left, top, across, down = node_places((columns, rows), grid.bars, size)
    first, last = grid.first_level, grid.first_level + levels - 1
    return {
        "grid_start": ((left + 0.5) * x, (top + 0.5) * y),
        "grid_step": (across * x, down * y, rows * y),
        "grid_ends": (0.5 * x, 0.5 * y, (columns - 0.5) * x, (rows - 0.5) * y),
        "grid_bits": (first << LEVEL_SHIFT, (last << LEVEL_SHIFT) - 1),
        "largest_channel_share": LARGEST_CHANNEL_SHARE,
    }


@lru_cache(maxsize=8)
def _transfer_inputs(transfer: InverseEotf | HdrTransfer, precise: bool) -> Inputs:
    """The inverse EOTF, as a quintic in x^¼ where that cannot move an exact code."""
    if isinstance(transfer, HdrTransfer):
        file = f"transfers/{'hlg' if transfer.hlg else 'pq'}.glsl"
        return Inputs({"TRANSFER": file}, {"transfer_peak": transfer.peak})

    def power(root: Floats) -> Floats:
        return (1 + transfer.offset) * root ** (4 * transfer.power) - transfer.offset

    roots = np.linspace(transfer.start**0.25, 1, 256)
    # Chebyshev's extrema spread the error evenly, and include both ends, so white stays exact.
    nodes = np.interp(chebyshev.chebpts2(6), (-1, 1), (roots[0], 1))
    quintic = polynomial.polyfit(nodes, power(nodes), 5)
    error = np.abs(polynomial.polyval(roots, quintic) - power(roots)).max()
    uniforms = {f"transfer_{name}": value for name, value in asdict(transfer).items()}
    uniforms |= {"quintic_low": quintic[:3], "quintic_high": quintic[3:]}
    is_close = bool(not precise and 255 * error < dither.MARGIN / 2)
    return Inputs({"TRANSFER": "transfers/power.glsl", "QUINTIC": is_close}, uniforms)
