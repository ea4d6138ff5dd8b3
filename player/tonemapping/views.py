"""An OpenColorIO view in place of the operator: its own GLSL, or tables made from it."""

import contextlib
import functools
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

import numpy as np
import PyOpenColorIO as Ocio

from ..colour import gamuts, ocio, ocio_chain
from ..colour.display import DisplayTarget
from ..colour.luts.chain import Chain, ChainBuilder, UnsupportedError
from ..kernels import background
from .tone_map import ColourLut, ColourShader, ShaderTexture

_CUBE_SIZE = 97
_HDR_STOPS = 3  # An HDR view goes on rising for this much longer than the shaper reaches.
_BEYOND_709 = 0.3 * gamuts.to_rec709(gamuts.PRIMARIES["rec2020"]).T  # its three primaries
_FUNCTION = "managed_view"
# The library's GLSL for ACES 2.0 gives a hue of 0 where it should be exactly ±90°.
_HUE_FIX = "(Aab.g == 0.0) ?", "(Aab.g == 0.0 && Aab.b == 0.0) ?"

Names = tuple[str, str, str, str]  # the config, display, view and input space


def curve_for(
    names: Names, target: DisplayTarget, exposure: float, *, backend: str, wide: bool
) -> ColourLut | ColourShader | Chain:
    """A `wide` frame may hold colours outside Rec.709."""
    processor = _processor(ocio.config(names[0]), *names[1:], target.name)
    if backend == "gl":
        return replace(_shader(processor), gain=2**exposure)
    lut = background.baked(_baking(processor, wide, target.is_hdr), f"the view {names[2]}")
    if isinstance(lut, Chain):
        return replace(lut, gain=2**exposure)
    return replace(lut, matrix=lut.matrix * 2**exposure)


def check(names: Names, target: DisplayTarget) -> None:
    """Raise for a name that the config lacks."""
    config, (_, display, view, space) = ocio.config(names[0]), names
    config.note_reads()
    if space:
        config.from_space(config.space(space))
    if display:
        config.display(display)
    if view:
        _processor(config, display, view, space, target.name)


@functools.lru_cache(maxsize=8)
def _processor(config: ocio.ColourConfig, display: str, view: str, space: str, target: str) -> Any:
    display = config.display(display, target)
    return config.to_view(display, config.view(view, display), space and config.space(space))


@functools.lru_cache(maxsize=4)
def _baking(processor: ocio.Processor, wide: bool, hdr: bool) -> Future[ColourLut | Chain]:
    return background.bake(_tables, processor, wide, hdr)


def _tables(processor: ocio.Processor, wide: bool, hdr: bool) -> ColourLut | Chain:
    with contextlib.suppress(UnsupportedError):
        ocio_chain.add_processor(processor, chain := ChainBuilder())
        return chain.built()
    return _baked(processor, wide, hdr)


def _baked(processor: ocio.Processor, wide: bool, hdr: bool) -> ColourLut:
    """A view bends most where a channel nears 0, so the LUT's primaries are as narrow as may be."""
    view = ocio.function_of(processor)
    beyond, clipped = (view(each).clip(0, 1) for each in (_BEYOND_709, _BEYOND_709.clip(0)))
    needs_wide = wide and not np.allclose(beyond, clipped, atol=1 / 255)
    scale = 2**_HDR_STOPS if hdr else 1
    matrix = gamuts.from_rec709("ap1" if needs_wide else "rec709") / scale
    back = np.linalg.inv(matrix)
    return ColourLut.baked(lambda rgb: view(rgb @ back.T), _CUBE_SIZE, matrix, logarithmic=True)


@functools.lru_cache(maxsize=4)
def _shader(processor: ocio.Processor) -> ColourShader:
    shader = Ocio.GpuShaderDesc.CreateShaderDesc(Ocio.GPU_LANGUAGE_GLSL_4_0, _FUNCTION)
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
    return ColourShader(shader.getShaderText().replace(*_HUE_FIX), textures)
