"""A tone map as the inputs of tonemap.frag."""

import functools
import math
from dataclasses import asdict

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ...base.arrays import Floats
from ...colour.inverse_eotfs import InverseEotf
from ...tonemapping.tone_map import Curve, GainMap, Lut, ShaderCurve, ToneMap
from .. import dither
from ..interface import Depth
from .gpu import Gpu, Inputs


class ToneMapInputs:
    """Uploads a LUT or a gain map only when the curve changes."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._curve: Curve | None = None
        self._curve_inputs = Inputs()

    def inputs(self, tone_map: ToneMap, depth: Depth) -> Inputs:
        if tone_map.curve is not self._curve:
            self._curve, self._curve_inputs = tone_map.curve, self._upload(tone_map.curve)
        defines = {"SATURATION": bool(tone_map.saturation != 1), "KEEP_HUE": tone_map.keep_hue}
        colour = Inputs(defines, {"saturation": tone_map.saturation})
        return self._curve_inputs | colour | _transfer_inputs(tone_map.transfer, depth)

    def _upload(self, curve: Curve) -> Inputs:
        match curve:
            case ShaderCurve(name, uniforms):
                # A shader may ask for any uniform in stops, where float32 has range to spare.
                stops = {f"log2_{key}": math.log2(x) for key, x in uniforms.items() if x > 0}
                files = {"CURVE": "curves/shader_curve.glsl", "OPERATOR": f"operators/{name}.glsl"}
                return Inputs(files, {**uniforms, **stops})
            case Lut(low, high, values):
                knots = np.dstack([values, np.diff(values, append=values[-1])]).astype(np.float32)
                axis = {
                    "first_stop": low,
                    "knots_per_stop": (len(values) - 1) / (high - low),
                    "last_knot": len(values) - 1,
                }
                texture = self._gpu.upload("knots", knots, "f4")
                lut = Inputs({"CURVE": "curves/lut.glsl"}, axis)
                return lut | Inputs.of_textures(knots=texture)
            case GainMap(values):
                texture = self._gpu.upload("gain map", values.astype(np.float32, copy=False), "f4")
                files = {"CURVE": "curves/gain_map.glsl"}
                return Inputs(files) | Inputs.of_textures(gain_map=texture)


@functools.lru_cache(maxsize=8)
def _transfer_inputs(transfer: InverseEotf, depth: Depth) -> Inputs:
    """The inverse EOTF, as a quintic in x^¼ where that cannot move an exact code."""

    def power(root: Floats) -> Floats:
        return (1 + transfer.offset) * root ** (4 * transfer.power) - transfer.offset

    roots = np.linspace(transfer.start**0.25, 1, 256)
    # Chebyshev's extrema spread the error evenly, and include both ends, so white stays exact.
    nodes = np.interp(chebyshev.chebpts2(6), (-1, 1), (roots[0], 1))
    quintic = polynomial.polyfit(nodes, power(nodes), 5)
    error = np.abs(polynomial.polyval(roots, quintic) - power(roots)).max()
    uniforms = {f"transfer_{name}": value for name, value in asdict(transfer).items()}
    uniforms |= {"quintic_low": quintic[:3], "quintic_high": quintic[3:]}
    return Inputs({"QUINTIC": bool(depth == 8 and 255 * error < dither.MARGIN / 2)}, uniforms)
