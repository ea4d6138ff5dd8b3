"""GLSL that a library wrote for a colour transform."""

from collections.abc import Mapping
from typing import NamedTuple

from ...base.arrays import Floats


class ShaderTexture(NamedTuple):
    values: Floats  # float32 (H, W, C) or (D, H, W, C)
    smooth: bool


class Shader(NamedTuple):
    source: str
    textures: Mapping[str, ShaderTexture]  # by sampler
