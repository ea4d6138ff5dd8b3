"""A tone as the inputs of tonemap.frag."""

import math

import numpy as np

from ...tone import Curve, Formula, Map, Table, Tone
from .gpu import Gpu, Inputs


class Tones:
    """Uploads a table or a map only when the curve changes."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._curve: Curve | None = None
        self._curve_inputs = Inputs()

    def inputs(self, tone: Tone) -> Inputs:
        if tone.curve is not self._curve:
            self._curve, self._curve_inputs = tone.curve, self._upload(tone.curve)
        defines = {"SATURATION": bool(tone.saturation != 1), "KEEP_HUE": bool(tone.keep_hue)}
        uniforms = {
            "saturation": tone.saturation,
            "transfer_power": tone.transfer.power,
            "transfer_offset": tone.transfer.offset,
            "transfer_start": tone.transfer.start,
            "transfer_slope": tone.transfer.slope,
        }
        return self._curve_inputs | Inputs(defines, uniforms)

    def _upload(self, curve: Curve) -> Inputs:
        match curve:
            case Formula(name, uniforms):
                # A shader may ask for any uniform in stops, where float32 has range to spare.
                stops = {f"log2_{key}": math.log2(x) for key, x in uniforms.items() if x > 0}
                files = {"CURVE": "curves/formula.glsl", "OPERATOR": f"operators/{name}.glsl"}
                return Inputs(files, {**uniforms, **stops})
            case Table(low, high, values):
                knots = np.dstack([values, np.diff(values, append=values[-1])]).astype(np.float32)
                table = {
                    "knots": self._gpu.upload("knots", knots, "f4"),
                    "first_stop": low,
                    "knots_per_stop": (len(values) - 1) / (high - low),
                    "last_knot": len(values) - 1,
                }
                return Inputs({"CURVE": "curves/table.glsl"}, table)
            case Map(values):
                texture = self._gpu.upload("map", values.astype(np.float32, copy=False), "f4")
                return Inputs({"CURVE": "curves/map.glsl"}, {"luminance_map": texture})
