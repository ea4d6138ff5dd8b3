"""The GLSL that OpenColorIO writes for a processor."""

from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from . import ocio
from .luts.shader import Shader, ShaderTexture

# The library's GLSL for ACES 2.0 gives a hue of 0 where it should be exactly ±90°.
_HUE_FIX = "(Aab.g == 0.0) ?", "(Aab.g == 0.0 && Aab.b == 0.0) ?"


def shader_of(processor: ocio.Processor, name: str) -> Shader:
    """It defines `vec4 name(vec4)`. Its other names begin with that, so two fit in one program."""
    shader = Ocio.GpuShaderDesc.CreateShaderDesc(Ocio.GPU_LANGUAGE_GLSL_4_0, name)
    shader.setResourcePrefix(name)
    shader.setAllowTexture1D(False)
    # Grading controls would be uniforms. Nothing changes them here, so they become constants.
    flags = Ocio.OPTIMIZATION_DEFAULT.value | Ocio.OPTIMIZATION_NO_DYNAMIC_PROPERTIES.value
    gpu = processor.getOptimizedGPUProcessor(Ocio.OptimizationFlags(flags))
    gpu.extractGpuShaderInfo(shader)
    shapes: list[Any] = [(each, (each.height, each.width)) for each in shader.getTextures()]
    shapes += [(each, (each.edgeLen,) * 3) for each in shader.get3DTextures()]
    textures = {
        each.samplerName: ShaderTexture(
            np.array(each.getValues(), np.float32).reshape(*shape, -1),
            smooth=each.interpolation != Ocio.INTERP_NEAREST,
        )
        for each, shape in shapes
    }
    return Shader(shader.getShaderText().replace(*_HUE_FIX), textures)
