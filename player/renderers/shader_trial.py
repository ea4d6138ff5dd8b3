"""Tries a user's shader on a few colours first, so that no picture is drawn with a faulty one.

An endless loop would hang the GPU, so the trial's own copy counts the turns of its loops.
"""

import weakref
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..base.errors import Error
from ..colour.inverse_eotfs import LINEAR
from ..model.frame import Float, Frame
from ..tonemapping.operators.user import NotFiniteError
from ..tonemapping.plugins.loading import PluginError
from ..tonemapping.plugins.shader_text import MOST_TURNS, compile_error
from ..tonemapping.tone_map import ToneMap, UserShader
from .interface import Renderer

LINE_SCALE = 4096  # The trial returns a line's number over this.
_TINTS = np.array([[1, 1, 1], [1, 0.3, 0.1], [0.1, 1, 0.3], [0.3, 0.1, 1]])
_LEVELS = 16
_REMEMBERED = 8  # trials. A comparison has two shaders in use.

_Fault = tuple[type[Error], str]
_tried: "weakref.WeakKeyDictionary[Renderer, dict[Hashable, _Fault | None]]"
_tried = weakref.WeakKeyDictionary()


def check(tone_map: ToneMap, renderer: Renderer) -> None:
    """Raise if its shader is faulty. Only a new file or a new parameter's value costs a draw."""
    if not isinstance(shader := tone_map.curve, UserShader):
        return
    faults = _tried.setdefault(renderer, {})
    key = shader.file, shader.source, _has_range(shader), *shader.values.items()
    if key not in faults:
        error = _fault_in(shader, renderer)
        faults[key] = (type(error), str(error)) if error else None
        if len(faults) > _REMEMBERED:
            del faults[next(iter(faults))]
    if fault := faults[key]:
        raise fault[0](fault[1])


def _has_range(shader: UserShader) -> bool:
    """A flat or black frame may make any sound formula divide 0 by 0."""
    return bool(shader.scene["scene_peak"] > 2 * shader.scene["scene_minimum"])


def _fault_in(shader: UserShader, renderer: Renderer) -> Error | None:
    levels = np.geomspace(shader.scene["scene_minimum"], shader.scene["scene_peak"], _LEVELS + 2)
    colours = (levels[1:-1, None, None] * _TINTS).reshape(1, -1, 3).clip(0, 1e30)
    frame = Frame(Float(colours.astype(np.float32)))
    trial = ToneMap(replace(shader, is_trial=True), LINEAR, dither=False)
    try:
        is_nan, is_endless, line = renderer.render(frame, trial, frame.size, 32)[0].T
    except Error as error:
        return compile_error(str(error.__cause__ or error), shader.file)
    if is_endless.max() > 0.5:
        number = round(float(line[is_endless.argmax()]) * LINE_SCALE)
        return PluginError(
            f"{shader.file}, line {number}: its loops turn over {MOST_TURNS:,} times for one "
            "pixel; look for an endless loop"
        )
    if is_nan.max() > 0.5 and _has_range(shader):
        colour = ", ".join(f"{each:.4g}" for each in colours[0, is_nan.argmax()] * shader.gains[0])
        return NotFiniteError(
            f"{shader.file}: it returned NaN for the colour {colour}; return a finite colour"
        )
    return None
